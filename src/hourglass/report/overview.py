"""What the report of a run shows, from its matrix or its neighbours."""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hourglass.report import layout
from hourglass.report.layout import Matrix

NEIGHBOURS = 5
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


def accuracy(
    neighbours: Neighbours, labels: list[str | None], columns: range
) -> dict[str, Any] | None:
    """Score the labelled shapes. One with no neighbour at a finite distance counts as a miss."""
    scored = [i for i in neighbours if labels[i] is not None]
    if not scored or len({labels[j] for j in columns} - {None}) < 2:
        return None
    hits = Counter(
        labels[i] for i in scored if neighbours[i] and labels[neighbours[i][0][0]] == labels[i]
    )
    sizes = Counter(labels[i] for i in scored)
    return {
        "hits": hits.total(),
        "of": len(scored),
        "by_label": {k: (hits[k], n) for k, n in sizes.items()},
    }


def heat_and_map(
    matrix: Matrix, rows: NDArray[Any], columns: NDArray[Any], is_square: bool
) -> dict[str, Any]:
    """`rows` and `columns` are the numbers of the shapes in this part of the matrix."""
    scaled = layout.bounded(matrix)
    among_rows = scaled if is_square else layout.between_rows(scaled)
    down = layout.cluster_order(among_rows)
    across = down if is_square else layout.cluster_order(layout.between_rows(scaled.T))
    finite = matrix[np.isfinite(matrix) & (matrix > 0)]
    # A few outliers should not use up the colours.
    top = float(np.quantile(finite, 0.99)) if len(finite) else 1.0
    heat = {
        "image": layout.heat_image(matrix[np.ix_(down, across)], top),
        "rows": rows[down].tolist(),
        "columns": columns[across].tolist(),
        "top": top,
        "ramp": layout.RAMP,
        "infinite": "rgb({},{},{})".format(*layout.INFINITE) if np.isinf(matrix).any() else None,
    }

    points, size = layout.scaling(among_rows), 56 if len(rows) <= 20 else 34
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
