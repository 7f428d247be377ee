"""From a question and the distances to an `Analysis`."""

import random
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from hourglass.analysis.columns import LOG_SIZE, SIZE, Texts
from hourglass.analysis.distances import Distances
from hourglass.analysis.factors import doubts, factor_values, groupings, unit_warnings
from hourglass.analysis.question import Question
from hourglass.analysis.results import Analysis, Map
from hourglass.stats.members import Group, Surroundings, accuracy, placed, ranked, survey
from hourglass.stats.ordination import Matrix, coordinates, shares
from hourglass.stats.outcomes import Outcome, TermOutcomes
from hourglass.stats.study import Study
from hourglass.stats.terms import name_of

# Past this, the tests and the axes of the map come from a seeded sample.
MOST_SHAPES = 2000
AXES = 5
Near = dict[int, Surroundings]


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


def of_search(names: list[str], references: int, question: Question, near: Near) -> Analysis:
    """A search knows only the nearest shapes, whatever their units."""
    found = begun(names, references, question)
    found = without_tests(found, question, "a search for neighbours computes no matrix")
    return with_accuracy(found, near)


def of_matrix(
    names: list[str], question: Question, distances: Distances, permutations: int, seed: int
) -> tuple[Analysis, Near]:
    found = begun(names, distances.references, question)
    first_grouping = next(iter(found.groupings.values()), None)
    levels = first_grouping or [None] * len(names)
    units = question.units()
    near = survey(distances.rows(found.rows), found.columns, levels, units, distances.resolution)
    if units is None or any(units):
        found = replace(with_accuracy(found, near), accuracy_unit=question.unit)
    if reason := why_no_tests(found, distances):
        return without_tests(found, question, reason), near

    sample = sorted(random.Random(seed).sample(found.rows, min(len(found.rows), MOST_SHAPES)))
    matrix = distances.among(sample)
    found = replace(
        found,
        sample=sample,
        permutations=permutations,
        terms=tested(matrix, sample, question, permutations, seed),
        map=mapped(matrix, sample, found.rows, distances),
        groups=ranked_groups(near, first_grouping, distances.resolution),
    )
    return found, near


def why_no_tests(found: Analysis, distances: Distances) -> str | None:
    if distances.references:
        return "with a reference set, the shapes are not compared with each other"
    if len(found.rows) < 2:
        return "there is only one shape"
    # Where any distance is infinite, every row has such a one.
    _, first_row = next(distances.rows(found.rows))
    if np.isinf(first_row[found.columns]).any():
        return "some distances are infinite; --extended makes them finite"
    return None


def without_tests(found: Analysis, question: Question, reason: str) -> Analysis:
    asked = [*((name,) for name in question.factors), *question.interactions]
    terms = [TermOutcomes(Outcome(name_of(p), "permanova", note=reason), list(p)) for p in asked]
    return replace(found, reason=reason, terms=terms)


def with_accuracy(found: Analysis, near: Near) -> Analysis:
    outsiders = {i: around.outsider for i, around in near.items()}
    shapes = {*found.rows, *found.columns}
    scores = {}
    for name, levels in found.groupings.items():
        has_groups = len({levels[i] for i in shapes}) < len(shapes)
        if has_groups and (score := accuracy(outsiders, levels, found.columns)):
            scores[name] = score
    return replace(found, accuracy=scores)


def tested(
    matrix: Matrix, sample: list[int], question: Question, permutations: int, seed: int
) -> list[TermOutcomes]:
    units = question.units()
    allows_for_size = SIZE in question.factors or LOG_SIZE in question.factors
    study = Study(
        matrix,
        {name: [values[i] for i in sample] for name, values in factor_values(question).items()},
        question.interactions,
        units=None if units is None else [units[i] for i in sample],
        sizes=None if allows_for_size else [question.columns.sizes[i] for i in sample],
        permutations=permutations,
        seed=seed,
    )
    return [
        replace(term, has_numbered_groups=not question.first_non_number(term.name))
        if term.group_count
        else term
        for term in study.outcomes()
    ]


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
