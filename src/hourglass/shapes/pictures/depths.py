"""Depth maps: how near a shape comes to the viewer at each pixel of a square image.

A point is (column, row, nearness), all in pixels, and lies inside the image. A pixel's centre has
whole coordinates. Where there is nothing, the nearness is −∞.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hourglass.shapes.complex import Indices, Points

Depths = NDArray[np.float64]
# So many pixels or rows of triangles are in memory at a time.
BATCH = 200_000


def ranges(starts: Indices, stops: Indices) -> Iterator[tuple[Indices, Indices]]:
    """Yield, in batches, every whole number of these ranges: its range's place, and itself."""
    counts = stops - starts
    ends = np.cumsum(counts)
    cuts = np.searchsorted(ends, np.arange(BATCH, counts.sum(), BATCH))
    for batch in np.split(np.arange(len(counts)), cuts):
        owners = np.repeat(batch, counts[batch])
        if len(owners):
            before = ends[owners] - counts[owners]
            yield owners, starts[owners] + np.arange(len(owners)) + before[0] - before


def ceiling(values: Points) -> Indices:
    return np.ceil(values).astype(np.int64)


def crossing(starts: Points, ends: Points, axis: int, levels: Indices) -> Points:
    """Return the point of each segment at which this coordinate has this level."""
    shares = (levels - starts[:, axis]) / (ends[:, axis] - starts[:, axis])
    return starts + shares[:, None] * (ends - starts)


def surface_depths(points: Points, triangles: Indices, size: int) -> Depths:
    """Fill the triangles row by row, so that the time goes with the pixels that they cover."""
    depths = np.full(size * size, -np.inf)
    by_row = np.take_along_axis(triangles, np.argsort(points[triangles, 1], axis=1), axis=1)
    first_rows = ceiling(points[:, 1])
    for owners, rows in ranges(first_rows[by_row[:, 0]], first_rows[by_row[:, 2]]):
        top, middle, bottom = points[by_row[owners].T]
        is_upper = (rows < middle[:, 1])[:, None]
        on_long = crossing(top, bottom, 1, rows)
        on_short = crossing(
            np.where(is_upper, top, middle), np.where(is_upper, middle, bottom), 1, rows
        )
        long_is_left = on_long[:, :1] < on_short[:, :1]
        left = np.where(long_is_left, on_long, on_short)
        right = np.where(long_is_left, on_short, on_long)
        for spans, columns in ranges(ceiling(left[:, 0]), ceiling(right[:, 0])):
            nearness = crossing(left[spans], right[spans], 0, columns)[:, 2]
            np.maximum.at(depths, rows[spans] * size + columns, nearness)
    return depths.reshape(size, size)


def line_depths(points: Points, edges: Indices, is_dot: NDArray[np.bool_], size: int) -> Depths:
    """Draw these points, and the edges between their ends, one pixel wide."""
    depths = np.full(size * size, -np.inf)

    def mark(dots: Points) -> None:
        columns, rows = np.rint(dots[:, :2]).astype(np.int64).T
        np.maximum.at(depths, rows * size + columns, dots[:, 2])

    mark(points[is_dot])
    tails, heads = edges.T
    across, down = (np.abs(points[heads, axis] - points[tails, axis]) for axis in (0, 1))
    steps = np.maximum(ceiling(np.maximum(across, down)), 1)
    for owners, step in ranges(np.ones_like(steps), steps):
        starts = points[tails[owners]]
        mark(starts + (step / steps[owners])[:, None] * (points[heads[owners]] - starts))
    return depths.reshape(size, size)
