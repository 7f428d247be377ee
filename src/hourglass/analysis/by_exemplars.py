"""From a question and the distances to the exemplars to an `Analysis` of every shape."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hourglass.analysis.analyse import AXES, INFINITE, Answers, begun, tested, without_tests
from hourglass.analysis.copies import sets_of, warnings_on_copies
from hourglass.analysis.distances import Distances
from hourglass.analysis.question import Question
from hourglass.analysis.results import Analysis, Exemplars, Map
from hourglass.errors import InputError
from hourglass.stats.bases import members_of
from hourglass.stats.exemplars import Fidelity, coordinates_from, fidelity_of, variances
from hourglass.stats.members import Surroundings
from hourglass.stats.ordination import Matrix, coordinates, settled, shares
from hourglass.stats.ratios import Values
from hourglass.stats.spaces import Coordinates
from hourglass.stats.terms import Codes, codes_of


class FurtherPairs(NamedTuple):
    """Distances that were computed between shapes that are no exemplars."""

    a: Codes
    b: Codes
    distances: Values


def of_exemplars(
    names: list[str],
    question: Question,
    distances: Distances,
    further: FurtherPairs,
    permutations: int,
    seed: int,
) -> Answers:
    """An exemplar that is excluded plays no part, like any other such shape."""
    found = begun(names, 0, question)
    found = replace(found, columns=sorted(set(distances.exemplars) - set(found.excluded)))
    if len(found.columns) < 2:
        raise InputError(
            f"setting 'groups.exclude' leaves {len(found.columns)} of the "
            f"{len(distances.exemplars)} exemplars, which is too few. Ask for more exemplars, or "
            "remove those shapes from the input."
        )
    matrix = distances.between(found.rows, found.columns)
    own_rows = np.searchsorted(found.rows, found.columns)
    near = nearest_exemplars(found, matrix, own_rows, distances.resolution)
    if np.isinf(matrix).any():
        found = replace(found, exemplars=Exemplars(len(found.columns)))
        return Answers(without_tests(found, question, INFINITE[distances.dimensions]), near)

    space = coordinates_from(matrix, own_rows)
    levels = next(iter(found.groupings.values()), [None] * len(names))
    to_group = to_own_groups(space, codes_of(levels[i] for i in found.rows))
    near = {
        i: replace(near[i], to_group=mean) for i, mean in zip(found.rows, to_group, strict=True)
    }
    explained = variances(space)
    _, negative = shares(coordinates(matrix[own_rows]).coordinates, matrix[own_rows])
    points = space.points * space.length
    found = replace(
        found,
        warnings=[*found.warnings, *warnings_on_copies(sets_of(found.rows, space.copies()), names)],
        sample=found.rows,
        map=Map(points[:, :AXES].tolist(), explained[:AXES].tolist(), negative),
        exemplars=Exemplars(
            count=len(found.columns),
            axes=len(explained),
            held=float(explained.sum()),
            fidelity=measured_fidelity(found, space, further, distances.resolution),
        ),
    )
    answers = tested(found, near, space, question, distances, permutations, seed)
    return answers._replace(coordinates=points)


def nearest_exemplars(
    found: Analysis, matrix: Matrix, own_rows: Codes, resolution: float
) -> dict[int, Surroundings]:
    near = dict.fromkeys(found.rows, Surroundings(None, math.inf, None))
    ranks = settled(matrix, resolution)
    ranks[own_rows, np.arange(len(own_rows))] = np.inf
    places = ranks.argmin(axis=1)
    for row in np.flatnonzero(ranks.min(axis=1) < np.inf).tolist():
        distance = float(matrix[row, places[row]])
        near[found.rows[row]] = Surroundings(found.columns[places[row]], distance, None)
    return near


def to_own_groups(space: Coordinates, groups: Codes) -> list[float]:
    """Return each shape's mean distance to the rest of its group, or NaN if it is alone."""
    means = np.full(len(groups), np.nan)
    for members in members_of(groups):
        if len(members) > 1:
            means[members] = space.among(members).within(np.zeros(len(members), np.intp))[:, 0]
    return means.tolist()


def measured_fidelity(
    found: Analysis, space: Coordinates, further: FurtherPairs, resolution: float
) -> Fidelity | None:
    is_kept = np.isin(further.a, found.rows) & np.isin(further.b, found.rows)
    a, b = (np.searchsorted(found.rows, side[is_kept]) for side in (further.a, further.b))
    exact = further.distances[is_kept]
    return fidelity_of(space, a, b, np.where(exact > resolution, exact, 0.0))
