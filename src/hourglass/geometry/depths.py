"""Depth maps: how near a shape comes to the viewer at each pixel of a square image.

A point is (column, row, nearness), all in pixels, and lies inside the image. A pixel's centre has
whole coordinates. Where there is nothing, the nearness is −∞.
"""

import math

import numpy as np
from numpy.typing import NDArray

from hourglass.jit.compiled import entry_point, kernel

Depths = NDArray[np.float64]
Points = NDArray[np.float64]
Indices = NDArray[np.int64]
Point = tuple[float, float, float]
COLUMN, ROW, NEARNESS = range(3)


@kernel
def point_at(points: Points, place: int) -> Point:
    return points[place, COLUMN], points[place, ROW], points[place, NEARNESS]


@kernel
def between(a: Point, b: Point, share: float) -> Point:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])


@kernel
def crossing(a: Point, b: Point, axis: int, level: int) -> Point:
    """Return the point of a segment at which this coordinate has this level."""
    return between(a, b, (level - a[axis]) / (b[axis] - a[axis]))


@kernel
def in_order(a: Point, b: Point, axis: int) -> tuple[Point, Point]:
    return (b, a) if b[axis] < a[axis] else (a, b)


@kernel
def mark(depths: Depths, row: int, column: int, nearness: float) -> None:
    if 0 <= row < len(depths) and 0 <= column < len(depths) and nearness > depths[row, column]:
        depths[row, column] = nearness


@entry_point
def surface_depths(points: Points, triangles: Indices, size: int) -> Depths:
    """Fill `triangles` (t, 3) of `points` (n, 3) row by row. The result is (size, size)."""
    depths = np.full((size, size), -np.inf)
    for corners in triangles:
        top, middle = in_order(point_at(points, corners[0]), point_at(points, corners[1]), ROW)
        middle, bottom = in_order(middle, point_at(points, corners[2]), ROW)
        top, middle = in_order(top, middle, ROW)
        for row in range(math.ceil(top[ROW]), math.ceil(bottom[ROW])):
            upper, lower = (top, middle) if row < middle[ROW] else (middle, bottom)
            on_short, on_long = crossing(upper, lower, ROW, row), crossing(top, bottom, ROW, row)
            left, right = in_order(on_short, on_long, COLUMN)
            for column in range(math.ceil(left[COLUMN]), math.ceil(right[COLUMN])):
                mark(depths, row, column, crossing(left, right, COLUMN, column)[NEARNESS])
    return depths


@kernel
def mark_dot(depths: Depths, dot: Point) -> None:
    mark(depths, round(dot[ROW]), round(dot[COLUMN]), dot[NEARNESS])


@entry_point
def line_depths(points: Points, edges: Indices, is_dot: NDArray[np.bool_], size: int) -> Depths:
    """Draw the marked `points` (n, 3), and `edges` (m, 2) between their ends, one pixel wide."""
    depths = np.full((size, size), -np.inf)
    for place in range(len(points)):
        if is_dot[place]:
            mark_dot(depths, point_at(points, place))
    for ends in edges:
        tail, head = point_at(points, ends[0]), point_at(points, ends[1])
        steps = math.ceil(max(abs(head[COLUMN] - tail[COLUMN]), abs(head[ROW] - tail[ROW])))
        for step in range(1, steps):
            mark_dot(depths, between(tail, head, step / steps))
    return depths
