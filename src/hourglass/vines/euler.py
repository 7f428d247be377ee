"""Euler characteristic curves in sampled directions. They are features: no distance rests on them.

The curve at a height counts the vertices under it, less the edges, plus the triangles. Each edge
and triangle enters with its highest vertex, so the curve is a sum of one step for each vertex.
Heights are rounded to a fine grid first. The sums are then of whole numbers, and no order of the
vertices changes a bit.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.jit.compiled import entry_point, kernel
from hourglass.shapes.complex import Indices
from hourglass.vines.circles import Numbers

BANDS = 64
STEP_BITS = 32
BAND = 1 << STEP_BITS  # in steps of the grid
TOP = BANDS * BAND
Wholes = NDArray[np.int64]


class Cells(NamedTuple):
    """No edge or triangle is given twice."""

    points: Numbers  # (p, 3)
    edges: Indices
    triangles: Indices


@kernel
def fill_bands(heights: Wholes, steps: Wholes, sums: Wholes, means: Numbers) -> None:
    """Average over each band the curve that rises by `steps` at `heights`. `sums` is scratch."""
    for band in range(len(sums)):
        sums[band] = 0
    for vertex in range(len(heights)):
        if steps[vertex]:
            band = heights[vertex] >> STEP_BITS
            below = heights[vertex] - band * BAND
            sums[band] += steps[vertex] * (BAND - below)
            sums[band + 1] += steps[vertex] * below
    level = 0
    for band in range(BANDS):
        level += sums[band]
        means[band] = level / BAND


@entry_point
def euler_curves(
    cells: Cells, starts: tuple[Indices, Indices, Indices], rulers: Numbers
) -> Numbers:
    """Return (s, 2, n, BANDS): each curve's mean in each band, along n rulers and against them.

    The `cells` are those of s shapes end to end, and each kind has its `starts` (s + 1,). Each
    shape has its own `rulers`, (s, n, 4). A ruler (a, b, c, d) measures ax + by + cz + d, and the
    bands divide 0 to 1.
    """
    curves = np.empty((len(rulers), 2, rulers.shape[1], BANDS))
    scratch = np.empty((4, max(len(cells.points), BANDS + 2)), np.int64)
    of_points, of_edges, of_triangles = starts
    for s in range(len(rulers)):
        own = Cells(
            cells.points[of_points[s] : of_points[s + 1]],
            cells.edges[of_edges[s] : of_edges[s + 1]],
            cells.triangles[of_triangles[s] : of_triangles[s + 1]],
        )
        fill_curves(own, rulers[s], scratch, curves[s])
    return curves


@kernel
def fill_curves(cells: Cells, rulers: Numbers, scratch: Wholes, curves: Numbers) -> None:
    points, edges, triangles = cells
    heights, steps_up, steps_down = scratch[0, : len(points)], scratch[1], scratch[2]
    sums = scratch[3, : BANDS + 2]
    for k in range(len(rulers)):
        a, b, c, d = rulers[k, 0], rulers[k, 1], rulers[k, 2], rulers[k, 3]
        for p in range(len(points)):
            height = a * points[p, 0] + b * points[p, 1] + c * points[p, 2] + d
            heights[p] = np.int64(min(max(height, 0.0), 1.0) * TOP + 0.5)
            steps_up[p] = steps_down[p] = 1
        for e in range(len(edges)):
            u, v = edges[e, 0], edges[e, 1]
            high = u if heights[u] > heights[v] else v
            steps_up[high] -= 1
            steps_down[u + v - high] -= 1
        for t in range(len(triangles)):
            u, v, w = triangles[t, 0], triangles[t, 1], triangles[t, 2]
            high = u if heights[u] > heights[v] else v
            low = u + v - high
            steps_up[high if heights[high] > heights[w] else w] += 1
            steps_down[low if heights[low] < heights[w] else w] += 1
        fill_bands(heights, steps_up, sums, curves[0, k])
        for p in range(len(points)):
            heights[p] = TOP - heights[p]
        fill_bands(heights, steps_down, sums, curves[1, k])
