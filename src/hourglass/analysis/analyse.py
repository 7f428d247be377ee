"""From a question and the distances to an `Analysis`."""

import random
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hourglass.analysis.averages.results import MOST_AXES
from hourglass.analysis.columns import LOG_SIZE, SIZE, Texts
from hourglass.analysis.copies import copies_by_nearest, copy_warnings
from hourglass.analysis.distances import Distances, Near
from hourglass.analysis.factors import doubts, factor_values, groupings
from hourglass.analysis.predictions import (
    Classified,
    FeatureSource,
    Learner,
    classes_of,
    no_features,
)
from hourglass.analysis.question import Question, Unit
from hourglass.analysis.results import Analysis, Embedding, Map, Neighbours, Scope, Tests
from hourglass.analysis.units import unit_warnings
from hourglass.compare.phrases import Phrases
from hourglass.settings.types import GroupSettings
from hourglass.stats.classifier.model import Predictions
from hourglass.stats.members import Accuracy, Group, Surroundings, accuracy, placed, ranked, survey
from hourglass.stats.ordination import Matrix, coordinates, shares
from hourglass.stats.permutation.outcomes import Outcome, TermOutcomes
from hourglass.stats.permutation.study import Study
from hourglass.stats.spaces import Pairwise, Space
from hourglass.stats.terms import name_of

# Past this, the tests and the axes of the map come from a seeded sample.
MOST_SHAPES = 2000
AXES = 5


class Answers(NamedTuple):
    """All that the distances tell. The analysis still lacks its morphology."""

    analysis: Analysis
    near: Near
    study: Study | None = None  # if any tests were made
    coordinates: Matrix | None = None  # of each analysed shape: the map's, and further ones
    predictions: Predictions | None = None  # of each analysed shape, if there are classes


def scope_of(names: list[str], references: int, question: Question, phrases: Phrases) -> Scope:
    rows = [i for i in question.kept if i >= references]
    sources = question.columns.own[question.columns.source]
    some_share_one = 1 < len({sources[i] for i in rows}) < len(rows)
    return Scope(
        names,
        rows,
        columns=[i for i in question.kept if i < references] or rows,
        phrases=phrases,
        excluded=question.excluded,
        groupings=groupings(question),
        unit=question.unit,
        sheet_columns=list(question.columns.sheet),
        shared_source=question.columns.source if some_share_one and not question.unit else None,
        notes=doubts(question),
        warnings=list(unit_warnings(question)),
    )


def analyse_search(scope: Scope, question: Question, near: Near) -> Answers:
    """A search knows only the nearest shapes, whatever their units."""
    tests = no_tests(question, "a search for neighbours computes no matrix")
    return Answers(Analysis(scope, Neighbours(accuracies(scope, near)), Embedding(), tests), near)


def analyse_matrix(
    scope: Scope,
    question: Question,
    distances: Distances,
    asked: GroupSettings,
    features: FeatureSource = no_features,
) -> Answers:
    """Return all that a square matrix, or one against a reference set, tells."""
    levels = next(iter(scope.groupings.values()), [None] * len(scope.names))
    units = question.units()
    with_values = [cells for cells in scope.groupings.values() if any(cells)]
    labelled = [j for j in scope.columns if all(cells[j] for cells in with_values)]
    rows = distances.rows(scope.rows)
    # A query that is in the reference set is rightly matched to itself.
    is_square = not distances.references
    near = survey(rows, scope.columns, levels, units, labelled, distances.resolution, is_square)
    copies = copies_by_nearest(near, distances.resolution) if is_square else []
    scores = accuracies(scope, near, units) if units is None or any(units) else {}
    neighbours = Neighbours(scores, scope.unit, list(copy_warnings(copies, scope.names)))
    if reason := why_no_tests(scope, distances):
        return Answers(Analysis(scope, neighbours, Embedding(), no_tests(question, reason)), near)

    sample = sample_of(scope.rows, asked.seed)
    matrix = distances.between(sample, sample)
    plane, points = mapped(matrix, sample, scope.rows, distances)
    embedding = Embedding(sample, plane)
    study = study_of(Pairwise(matrix), sample, question, asked)
    tests = tests_of(study, scope, question, near, distances.resolution)
    answers = Answers(Analysis(scope, neighbours, embedding, tests), near, study, points)
    classified = classes_in(study, scope, embedding.sample, distances, features, asked.priors)
    return with_classes(answers, classified)


def sample_of(rows: list[int], seed: int) -> list[int]:
    return sorted(random.Random(seed).sample(rows, min(len(rows), MOST_SHAPES)))


def tests_of(
    study: Study, scope: Scope, question: Question, near: Near, resolution: float
) -> Tests:
    return Tests(
        terms=[with_numbering(term, question) for term in study.outcomes()],
        permutations=study.permutations,
        groups=ranked_groups(near, next(iter(scope.groupings.values()), None), resolution),
    )


def classes_in(
    study: Study,
    scope: Scope,
    sample: list[int],
    distances: Distances,
    features: FeatureSource,
    priors: str,
) -> Classified | None:
    """Classify by the first grouping, if that can be done and scored."""
    factor = next(iter(scope.groupings), None)
    if not (factor and factor in study.usable and study.space.has_extent):
        return None
    return classes_of(Learner(factor, sample, study, features, priors), scope.rows, distances)


def with_classes(answers: Answers, classified: Classified | None) -> Answers:
    if not classified:
        return answers
    tests = replace(answers.analysis.tests, classes=classified.classes)
    analysis = replace(answers.analysis, tests=tests)
    return answers._replace(analysis=analysis, predictions=classified.predictions)


def why_infinite(scope: Scope) -> str:
    return f"some distances are infinite; {scope.phrases.finite_by} makes them finite"


def why_no_tests(scope: Scope, distances: Distances) -> str | None:
    if distances.references:
        return "with a reference set, the shapes are not compared with each other"
    if len(scope.rows) < 2:
        return "there is only one shape"
    # Where any distance is infinite, every row has such a one.
    _, first_row = next(distances.rows(scope.rows))
    return (
        why_infinite(scope) if np.isinf(first_row[distances.places(scope.columns)]).any() else None
    )


def no_tests(question: Question, reason: str) -> Tests:
    asked = [*((name,) for name in question.factors), *question.interactions]
    terms = [TermOutcomes(Outcome(name_of(p), "permanova", note=reason), list(p)) for p in asked]
    return Tests(terms, reason)


def accuracies(
    scope: Scope, near: Near, units: list[Unit | None] | None = None
) -> dict[str, Accuracy]:
    outsiders = {i: around.outsider for i, around in near.items()}
    shapes = {*scope.rows, *scope.columns}
    scores = {}
    for name, levels in scope.groupings.items():
        has_groups = len({levels[i] for i in shapes}) < len(shapes)
        if has_groups and (score := accuracy(outsiders, levels, scope.columns, units)):
            scores[name] = score
    return scores


def study_of(space: Space, sample: list[int], question: Question, asked: GroupSettings) -> Study:
    units = question.units()
    sizes = question.columns.comparable_sizes
    allows_for_size = SIZE in question.factors or LOG_SIZE in question.factors
    return Study(
        space,
        {name: [values[i] for i in sample] for name, values in factor_values(question).items()},
        question.interactions,
        units=None if units is None else [units[i] for i in sample],
        sizes=None if allows_for_size else [sizes[i] for i in sample],
        permutations=asked.permutations,
        seed=asked.seed,
    )


def with_numbering(term: TermOutcomes, question: Question) -> TermOutcomes:
    is_numbered = term.group_count > 0 and not question.first_non_number(term.name)
    return replace(term, has_numbered_groups=is_numbered)


def mapped(
    matrix: Matrix, sample: list[int], shapes: list[int], distances: Distances
) -> tuple[Map, Matrix]:
    """Also return the shapes' coordinates on more axes than the map keeps."""
    axes = coordinates(matrix).coordinates
    explained, negative = shares(axes, matrix)
    rows = (row for _, row in distances.rows(shapes))
    points = placed(rows, sample, axes[:, :MOST_AXES], np.searchsorted(shapes, sample).tolist())
    return Map(points[:, :AXES].tolist(), explained[:AXES], negative), points


def ranked_groups(
    near: Mapping[int, Surroundings], levels: Texts | None, resolution: float
) -> list[Group]:
    """Shapes without a value are no group, unless no shape has one."""
    to_group: dict[str | None, dict[int, float]] = {}
    for i, around in near.items():
        to_group.setdefault(levels[i] if levels else None, {})[i] = around.to_group
    if len(to_group) > 1:
        to_group.pop(None, None)
    return [ranked(level, means, resolution) for level, means in to_group.items()]
