"""From a question and the distances to an `Analysis`."""

import random
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hourglass.analysis.columns import LOG_SIZE, SIZE, Texts
from hourglass.analysis.copies import copies_by_nearest, warnings_on_copies
from hourglass.analysis.distances import Distances
from hourglass.analysis.factors import doubts, factor_values, groupings
from hourglass.analysis.predictions import classes_of
from hourglass.analysis.question import Question, Unit
from hourglass.analysis.results import Analysis, Map
from hourglass.analysis.units import unit_warnings
from hourglass.stats.members import Group, Surroundings, accuracy, placed, ranked, survey
from hourglass.stats.ordination import Matrix, coordinates, shares
from hourglass.stats.permutation.outcomes import Outcome, TermOutcomes
from hourglass.stats.permutation.study import Study
from hourglass.stats.spaces import Pairwise, Space
from hourglass.stats.terms import name_of

# Past this, the tests and the axes of the map come from a seeded sample.
MOST_SHAPES = 2000
AXES = 5
# By the number of dimensions.
INFINITE = {
    2: "some distances are infinite; --extended makes them finite",
    3: "some distances are infinite; components=largest makes them finite",
}
Near = dict[int, Surroundings]


class Answers(NamedTuple):
    analysis: Analysis
    near: Near
    study: Study | None = None  # if any tests were made
    coordinates: Matrix | None = None  # if there are more than the map has


def begun(names: list[str], references: int, question: Question) -> Analysis:
    """Return what follows from the question alone."""
    rows = [i for i in question.kept if i >= references]
    sources = question.columns.own[question.columns.source]
    some_share_one = 1 < len({sources[i] for i in rows}) < len(rows)
    return Analysis(
        names,
        rows,
        columns=[i for i in question.kept if i < references] or rows,
        excluded=question.excluded,
        groupings=groupings(question),
        unit=question.unit,
        sheet_columns=list(question.columns.sheet),
        shared_source=question.columns.source if some_share_one and not question.unit else None,
        notes=doubts(question),
        warnings=list(unit_warnings(question)),
    )


def of_search(names: list[str], references: int, question: Question, near: Near) -> Answers:
    """A search knows only the nearest shapes, whatever their units."""
    found = begun(names, references, question)
    found = without_tests(found, question, "a search for neighbours computes no matrix")
    return Answers(with_accuracy(found, near), near)


def of_matrix(
    names: list[str], question: Question, distances: Distances, permutations: int, seed: int
) -> Answers:
    """Return all that a square matrix, or one against a reference set, tells."""
    found = begun(names, distances.references, question)
    levels = next(iter(found.groupings.values()), [None] * len(names))
    units = question.units()
    with_values = [cells for cells in found.groupings.values() if any(cells)]
    labelled = [j for j in found.columns if all(cells[j] for cells in with_values)]
    rows = distances.rows(found.rows)
    # A query that is in the reference set is rightly matched to itself.
    is_square = not distances.references
    near = survey(rows, found.columns, levels, units, labelled, distances.resolution, is_square)
    if is_square:
        copies = copies_by_nearest(near, distances.resolution)
        found = replace(found, warnings=[*found.warnings, *warnings_on_copies(copies, names)])
    if units is None or any(units):
        found = replace(with_accuracy(found, near, units), accuracy_unit=question.unit)
    if reason := why_no_tests(found, distances):
        return Answers(without_tests(found, question, reason), near)

    sample = sorted(random.Random(seed).sample(found.rows, min(len(found.rows), MOST_SHAPES)))
    matrix = distances.between(sample, sample)
    found = replace(found, sample=sample, map=mapped(matrix, sample, found.rows, distances))
    return tested(found, near, Pairwise(matrix), question, distances, permutations, seed)


def tested(
    found: Analysis,
    near: Near,
    space: Space,
    question: Question,
    distances: Distances,
    permutations: int,
    seed: int,
) -> Answers:
    """Add the tests, the typical and the odd, and the classes. `space` is of `found.sample`."""
    factor, first_grouping = next(iter(found.groupings.items()), (None, None))
    study = study_of(space, found.sample, question, permutations, seed)
    found = replace(
        found,
        permutations=permutations,
        terms=[with_numbering(term, question) for term in study.outcomes()],
        groups=ranked_groups(near, first_grouping, distances.resolution),
    )
    if factor:
        found = replace(found, classes=classes_of(factor, found, study, distances))
    return Answers(found, near, study)


def why_no_tests(found: Analysis, distances: Distances) -> str | None:
    if distances.references:
        return "with a reference set, the shapes are not compared with each other"
    if len(found.rows) < 2:
        return "there is only one shape"
    # Where any distance is infinite, every row has such a one.
    _, first_row = next(distances.rows(found.rows))
    if np.isinf(first_row[found.columns]).any():
        return INFINITE[distances.dimensions]
    return None


def without_tests(found: Analysis, question: Question, reason: str) -> Analysis:
    asked = [*((name,) for name in question.factors), *question.interactions]
    terms = [TermOutcomes(Outcome(name_of(p), "permanova", note=reason), list(p)) for p in asked]
    return replace(found, reason=reason, terms=terms)


def with_accuracy(found: Analysis, near: Near, units: list[Unit | None] | None = None) -> Analysis:
    outsiders = {i: around.outsider for i, around in near.items()}
    shapes = {*found.rows, *found.columns}
    scores = {}
    for name, levels in found.groupings.items():
        has_groups = len({levels[i] for i in shapes}) < len(shapes)
        if has_groups and (score := accuracy(outsiders, levels, found.columns, units)):
            scores[name] = score
    return replace(found, accuracy=scores)


def study_of(
    space: Space, sample: list[int], question: Question, permutations: int, seed: int
) -> Study:
    units = question.units()
    sizes = question.columns.comparable_sizes
    allows_for_size = SIZE in question.factors or LOG_SIZE in question.factors
    return Study(
        space,
        {name: [values[i] for i in sample] for name, values in factor_values(question).items()},
        question.interactions,
        units=None if units is None else [units[i] for i in sample],
        sizes=None if allows_for_size else [sizes[i] for i in sample],
        permutations=permutations,
        seed=seed,
    )


def with_numbering(term: TermOutcomes, question: Question) -> TermOutcomes:
    is_numbered = term.group_count > 0 and not question.first_non_number(term.name)
    return replace(term, has_numbered_groups=is_numbered)


def mapped(matrix: Matrix, sample: list[int], shapes: list[int], distances: Distances) -> Map:
    axes = coordinates(matrix).coordinates
    explained, negative = shares(axes, matrix)
    rows = (row for _, row in distances.rows(shapes))
    points = placed(rows, sample, axes[:, :AXES], np.searchsorted(shapes, sample).tolist())
    return Map(points.tolist(), explained[:AXES], negative)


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
