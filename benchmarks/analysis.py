"""The analysis of 1400 shapes with 999 permutations, beside their pairs. One thread for each."""

from dataclasses import replace
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

import hourglass as hg
from benchmarks.common import header, row, silhouettes, timed
from hourglass.analysis.analyse import analyse_matrix, scope_of
from hourglass.analysis.by_shapes import morphology_of
from hourglass.analysis.columns import Columns
from hourglass.analysis.distances import Distances
from hourglass.analysis.predictions import Learner, classes_of, no_features
from hourglass.analysis.question import question_of
from hourglass.compare.phrases import PLANAR
from hourglass.morphology.measures import measures_of
from hourglass.settings.load import reading_settings
from hourglass.stats.classes import by_view
from hourglass.stats.terms import codes_of


def seconds_of(shapes, matrix, factors, units):
    """Time the three parts of the analyse stage, without reading and writing its files."""
    names = [shape.name for shape in shapes]
    # Sizes differ with every factor, so that each is also tested given size.
    sizes = 1 + sum(map(codes_of, factors.values())) + np.arange(len(names)) % 7 / 7
    sheet = factors | {"u": units} if units else factors
    columns = Columns({"label": names, "file": names}, sheet, sizes.tolist())
    settings = reading_settings()
    asked = replace(settings.groups, factors=list(factors), unit="u" if units else None)
    question = question_of(names, 0, columns, replace(settings, groups=asked))
    distances = Distances(lambda: iter(matrix), 0, 1e-10)
    scope = scope_of(names, 0, question, PLANAR)
    tests, answers = timed(lambda: analyse_matrix(scope, question, distances, asked))
    learn = partial(Learner, next(iter(factors)), scope.rows, answers.study, priors="sizes")
    # Those tests came with the classes of the distance alone.
    alone, _ = timed(lambda: classes_of(learn(no_features), scope.rows, distances))
    features = by_view(hg.features(shapes))
    classes, _ = timed(lambda: classes_of(learn(lambda _: [features]), scope.rows, distances))

    def describe():
        measures = dict(enumerate(measures_of(shapes)))
        morphology_of(answers, question, measures, lambda numbers: [shapes[i] for i in numbers])

    description, _ = timed(describe)
    return tests - alone, classes, description


def designs(shapes):
    numbers = range(len(shapes))
    three, two = ([str(n % k) for n in numbers] for k in (3, 2))
    yield "One of 70 groups", {"class": [shape.name.rpartition("-")[0] for shape in shapes]}, None
    yield "Two, of 3 and 2 groups", {"a": three, "b": two}, None
    by_unit = [str(n // 10 % 3) for n in numbers]
    yield "The same, in 140 units", {"a": by_unit, "b": two}, [str(n // 10) for n in numbers]


def main():
    shapes = hg.normalize(silhouettes(1400))
    transforms = [hg.pht(shape) for shape in shapes]
    pairs, matrix = timed(lambda: hg.distance_matrix(transforms))
    header("Factors", "Pairs", "Tests and map", "Classes", "Measures and means", "All")
    for title, factors, units in designs(shapes):
        with threadpool_limits(1):
            parts = seconds_of(shapes, matrix, factors, units)
        shares = [f"{seconds / pairs:.1%}" for seconds in (*parts, sum(parts))]
        row(title, f"{pairs:.0f} s", *shares)
