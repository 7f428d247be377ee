"""From a question and the distances to the exemplars to an `Analysis` of every shape."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hourglass.analysis.analyse import (
    AXES,
    Answers,
    classes_in,
    no_tests,
    study_of,
    tests_of,
    why_infinite,
    with_classes,
)
from hourglass.analysis.copies import copy_warnings, sets_of
from hourglass.analysis.distances import Distances
from hourglass.analysis.predictions import FeatureSource, no_features
from hourglass.analysis.question import Question
from hourglass.analysis.results import Analysis, Embedding, Exemplars, Map, Neighbours, Scope
from hourglass.base.together import together
from hourglass.errors import InputError
from hourglass.settings.types import GroupSettings
from hourglass.stats.bases import members_of
from hourglass.stats.exemplars import Fidelity, coordinates_from, fidelity_of, variances
from hourglass.stats.members import Surroundings
from hourglass.stats.ordination import Matrix, coordinates, settled, shares
from hourglass.stats.ratios import Values
from hourglass.stats.spaces import Coordinates
from hourglass.stats.terms import Codes, codes_of


class ProbePairs(NamedTuple):
    """Distances that were computed between shapes that are no exemplars."""

    a: Codes = np.empty(0, np.intp)
    b: Codes = np.empty(0, np.intp)
    distances: Values = np.empty(0)


def among_exemplars(scope: Scope, distances: Distances) -> Scope:
    """An exemplar that is excluded plays no part, like any other such shape."""
    columns = sorted(set(distances.exemplars) - set(scope.excluded))
    if len(columns) < 2:
        raise InputError(
            f"setting 'groups.exclude' leaves {len(columns)} of the {len(distances.exemplars)} "
            "exemplars, which is too few. Ask for more exemplars, or remove those shapes from the "
            "input."
        )
    return replace(scope, columns=columns)


def analyse_exemplars(
    scope: Scope,
    question: Question,
    distances: Distances,
    pairs: ProbePairs,
    how: GroupSettings,
    features: FeatureSource = no_features,
) -> Answers:
    scope = among_exemplars(scope, distances)
    rows, count = scope.rows, len(scope.columns)
    matrix = distances.between(rows, scope.columns)
    own_rows = np.searchsorted(rows, scope.columns)
    near = nearest_exemplars(scope, matrix, own_rows, distances.resolution)
    if np.isinf(matrix).any():
        embedding = Embedding(exemplars=Exemplars(count))
        tests = no_tests(question, why_infinite(scope))
        return Answers(Analysis(scope, Neighbours(), embedding, tests), near)

    space = coordinates_from(matrix, own_rows)
    levels = next(iter(scope.groupings.values()), [None] * len(scope.names))
    to_group = to_own_groups(space, codes_of(levels[i] for i in rows))
    near = {i: replace(near[i], to_group=mean) for i, mean in zip(rows, to_group, strict=True)}
    copies = sets_of(rows, space.copies())
    neighbours = Neighbours(warnings=list(copy_warnings(copies, scope.names)))

    explained = variances(space)
    _, negative = shares(coordinates(matrix[own_rows]).coordinates, matrix[own_rows])
    del matrix  # The tests and the classifier need its memory.
    fidelity = measured_fidelity(scope, space, pairs, distances.resolution)
    plane = space.points[:, :AXES] * space.length
    embedding = Embedding(
        sample=rows,
        map=Map(plane.tolist(), explained[:AXES].tolist(), negative),
        exemplars=Exemplars(count, len(explained), float(explained.sum()), fidelity),
    )
    study = study_of(space, rows, question, how)
    tests, classified = together(
        lambda: tests_of(study, scope, question, near, distances.resolution),
        lambda: classes_in(study, scope, rows, distances, features, how.priors),
    )
    points = space.points * space.length
    answers = Answers(Analysis(scope, neighbours, embedding, tests), near, study, points)
    return with_classes(answers, classified)


def nearest_exemplars(
    scope: Scope, matrix: Matrix, own_rows: Codes, resolution: float
) -> dict[int, Surroundings]:
    near = dict.fromkeys(scope.rows, Surroundings(None, math.inf, None))
    ranks = settled(matrix, resolution)
    ranks[own_rows, np.arange(len(own_rows))] = np.inf
    places = ranks.argmin(axis=1)
    for row in np.flatnonzero(ranks.min(axis=1) < np.inf).tolist():
        distance = float(matrix[row, places[row]])
        near[scope.rows[row]] = Surroundings(scope.columns[places[row]], distance, None)
    return near


def to_own_groups(space: Coordinates, groups: Codes) -> list[float]:
    """Return each shape's mean distance to the rest of its group, or NaN if it is alone."""
    means = np.full(len(groups), np.nan)
    for members in members_of(groups):
        if len(members) > 1:
            means[members] = space.among(members).mean_distances()
    return means.tolist()


def measured_fidelity(
    scope: Scope, space: Coordinates, further: ProbePairs, resolution: float
) -> Fidelity | None:
    is_kept = np.isin(further.a, scope.rows) & np.isin(further.b, scope.rows)
    a, b = (np.searchsorted(scope.rows, side[is_kept]) for side in (further.a, further.b))
    exact = further.distances[is_kept]
    return fidelity_of(space, a, b, np.where(exact > resolution, exact, 0.0))
