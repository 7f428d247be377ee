"""What the report of a run shows, from its matrix or its neighbours."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hourglass.report import layout
from hourglass.report.layout import Matrix
from hourglass.stats.clusters import tree_of
from hourglass.stats.ordination import coordinates

NEIGHBOURS = 5
MOST_GROUPS = 12
Neighbours = dict[int, list[tuple[int, float]]]
MAP_WIDTH, MAP_HEIGHT = 1000, 700


def nearest_in(matrix: Any, rows: range, is_square: bool) -> Neighbours:
    """Read the matrix a row at a time, as it may be larger than memory."""
    found = {}
    for i, stored in zip(rows, matrix, strict=True):
        row = np.array(stored)
        if is_square:
            row[i] = np.inf
        near = np.flatnonzero(
            row <= np.partition(row, min(NEIGHBOURS, len(row)) - 1)[:NEIGHBOURS].max()
        )
        near = near[np.argsort(row[near], kind="stable")][:NEIGHBOURS]
        found[i] = [(int(j), float(row[j])) for j in near if np.isfinite(row[j])]
    return found


def typical_and_odd(analysis: dict[str, Any]) -> list[tuple[Any, int, list[int]]]:
    """Return the largest groups, each with its size, its most typical shape and its oddest."""
    largest = sorted(analysis["members"], key=lambda group: -len(group[1]))[:MOST_GROUPS]
    return [
        (level, len(members), [members[0], *members[: (len(members) - 1) // 2 : -1][:3]])
        for level, members in analysis["members"]
        if [level, members] in largest
    ]


def heat_and_map(
    matrix: Matrix, rows: NDArray[Any], columns: NDArray[Any], is_square: bool, points: Any
) -> dict[str, Any]:
    """`rows` and `columns` are the numbers of the shapes in this part of the matrix.

    `points` are the principal coordinates of all shapes, if the analysis has any.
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
    else:
        points = np.array(points)[rows]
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
