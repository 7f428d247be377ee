"""What the report of a run shows, from its matrix or its neighbours."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.analysis.distances import Distances
from hourglass.analysis.results import Analysis
from hourglass.report import layout
from hourglass.report.layout import Matrix
from hourglass.stats.clusters import tree_of
from hourglass.stats.ordination import coordinates, settled

NEIGHBOURS = 5
MOST_GROUPS = 12
MOST_ODD = 3
Neighbours = dict[int, list[tuple[int, float]]]
MAP_WIDTH, MAP_HEIGHT = 1000, 700


def nearest_in(distances: Distances, found: Analysis) -> Neighbours:
    columns = np.array(found.columns)
    neighbours = {}
    for i, row in distances.rows(found.rows):
        others = columns[(columns != i) & np.isfinite(row[columns])]
        order = np.argsort(settled(row[others], distances.resolution), kind="stable")
        neighbours[i] = [(j, float(row[j])) for j in others[order[:NEIGHBOURS]].tolist()]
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


def heat_and_map(
    matrix: Matrix, rows: NDArray[Any], columns: NDArray[Any], is_square: bool, points: Any
) -> dict[str, Any]:
    """`rows` and `columns` are the numbers of the shapes in this part of the matrix.

    `points` are the principal coordinates of the rows, if the analysis has any.
    """
    scaled = layout.bounded(matrix)
    among_rows = scaled if is_square else layout.between_rows(scaled)
    down, brackets = tree_of(among_rows)
    across = down if is_square else tree_of(layout.between_rows(scaled.T)).order
    corners = (
        np.add(brackets, [0.5, 0]) / [len(rows), brackets[..., 1].max(initial=0) or 1] * [800, 100]
    )
    finite = matrix[np.isfinite(matrix) & (matrix > 0)]
    # A few outliers should not use up the colours.
    top = float(np.quantile(finite, 0.99)) if len(finite) else 1.0
    heat = {
        "image": layout.heat_image(matrix[np.ix_(down, across)], top),
        "rows": rows[down].tolist(),
        "columns": columns[across].tolist(),
        "top": top,
        "tree": "".join("M{1} {0}H{3}V{4}H{7}".format(*c.ravel()) for c in corners.round(1)),
        "ramp": layout.RAMP,
        "infinite": "rgb({},{},{})".format(*layout.INFINITE) if np.isinf(matrix).any() else None,
    }

    if points is None:
        points = np.pad(coordinates(among_rows).coordinates, [(0, 0), (0, 2)])[:, :2]
    points, size = points * [1, -1], 56 if len(rows) <= 20 else 34
    spans = np.ptp(points, axis=0)
    scale = 1 / (max(spans / (np.array([MAP_WIDTH, MAP_HEIGHT]) - 2 * size)) or 1)
    points = (points - points.min(axis=0)) * scale + size
    points[:, 0] += (MAP_WIDTH - 2 * size - spans[0] * scale) / 2
    drawn = set(layout.with_room(points, size * (0.6 if len(rows) <= 150 else 0.95)))
    marks = [(int(rows[i]), *points[i].round(1).tolist(), i in drawn) for i in range(len(rows))]
    plane = {
        "marks": marks,
        "size": size,
        "width": MAP_WIDTH,
        "height": round(spans[1] * scale + 2 * size),
    }
    return {"heat": heat, "map": plane}
