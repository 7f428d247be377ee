"""Which shapes the report and the figures show: neighbours, and the typical and the odd."""

from typing import NamedTuple

import numpy as np

from hourglass.analysis.distances import Distances
from hourglass.analysis.results import Analysis
from hourglass.stats.ordination import settled

NEIGHBOURS = 5
MOST_ODD = 3
MOST_GROUPS = 12
Neighbours = dict[int, list[tuple[int, float]]]


def nearest_in(distances: Distances, rows: list[int], columns: list[int]) -> Neighbours:
    places = distances.places(columns)
    numbers = np.array(columns)
    neighbours = {}
    for i, whole_row in distances.rows(rows):
        row = whole_row[places]
        others = np.flatnonzero((numbers != i) & np.isfinite(row))
        order = np.argsort(settled(row[others], distances.resolution), kind="stable")
        neighbours[i] = [(columns[k], float(row[k])) for k in others[order[:NEIGHBOURS]].tolist()]
    return neighbours


class Extremes(NamedTuple):
    level: str | None
    size: int
    shapes: list[int]  # the most typical, and then the oddest from the less typical half


def typical_and_odd(found: Analysis) -> list[Extremes]:
    """Return the largest groups, in their own order."""
    by_size = sorted(found.groups, key=lambda group: -len(group.members))
    largest = {group.level for group in by_size[:MOST_GROUPS]}
    extremes = []
    for group in found.groups:
        if group.level in largest:
            size = len(group.members)
            oddest = group.members[::-1][: min(size // 2, MOST_ODD)]
            extremes.append(Extremes(group.level, size, [group.members[0], *oddest]))
    return extremes
