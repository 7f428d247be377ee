"""A 3D shape's lowest height in many directions, on its circles and off them.

That height is the birth of the first essential class, and for a convex shape the whole diagram.
These samples estimate the error of the quadrature, and are features. No distance rests on them.
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hourglass.jit.compiled import entry_point
from hourglass.jit.interrupt import interruptible
from hourglass.shapes.bundle import Bundle
from hourglass.shapes.complex import Complex, Indices
from hourglass.vines.circles import GOLDEN, Numbers, golden_spiral, great_circles, projected

# Directions on each half of a circle. A prime, so that no usual polygon is in step with them.
PER_HALF_CIRCLE = 31
# A rotation that takes the spiral's pole off every axis and diagonal.
TILT = np.array([[-20, 4, 22], [20, -10, 20], [10, 28, 4]]) / 30


class Support(NamedTuple):
    """Both have a row for each circle, of `PER_HALF_CIRCLE` directions and then their opposites.

    The directions off the circles are as many, and evenly spread over the sphere.
    """

    on_circles: Numbers
    off_circles: Numbers


@lru_cache(maxsize=4)
def sampled_directions(count: int) -> tuple[Numbers, Numbers]:
    """Return those on so many circles and those off them, each as (3, n), without the opposites."""
    circles = np.repeat(np.arange(count), PER_HALF_CIRCLE)
    steps = np.tile(np.arange(PER_HALF_CIRCLE), count) + circles * GOLDEN % 1
    on_circles = great_circles(count).direction(circles, math.pi * steps / PER_HALF_CIRCLE)
    off_circles = projected(golden_spiral(len(circles)), TILT)
    return on_circles.T.copy(), off_circles.T.copy()


@entry_point
def lowest_heights(points: Numbers, starts: Indices, directions: Numbers) -> Numbers:
    """Return (k, 2, n): k shapes' lowest heights along n directions, and along their opposites.

    `points` (p, 3) are theirs end to end, from `starts` (k + 1,). `directions` is (3, n).
    """
    count = directions.shape[1]
    lowest = np.empty((len(starts) - 1, 2, count))
    # The minimum goes from one row to the other. In place, it would be a slow masked store.
    along = np.empty((2, count))
    against = np.empty((2, count))
    dx, dy, dz = directions[0], directions[1], directions[2]
    for shape in range(len(lowest)):
        new = 0
        for k in range(count):
            along[new, k] = against[new, k] = np.inf
        for p in range(starts[shape], starts[shape + 1]):
            x, y, z = points[p, 0], points[p, 1], points[p, 2]
            old, new = new, 1 - new
            for k in range(count):
                height = x * dx[k] + y * dy[k] + z * dz[k]
                along[new, k] = height if height < along[old, k] else along[old, k]
                against[new, k] = -height if -height < against[old, k] else against[old, k]
        for k in range(count):
            lowest[shape, 0, k], lowest[shape, 1, k] = along[new, k], against[new, k]
    return lowest


def support_of(shape: Complex, circles: int) -> Support:
    _, points, starts = Bundle.of([shape])

    def sampled(directions: Numbers) -> Numbers:
        (halves,) = interruptible(lambda _: lowest_heights(points, starts, directions), len(points))
        return np.hstack([half.reshape(circles, -1) for half in halves])

    return Support(*map(sampled, sampled_directions(circles)))


Supports = Iterable[tuple[Support, Support]]  # of each pair's two shapes


def supports_of(
    shapes: Iterable[tuple[int, Complex]], pairs: Iterable[tuple[int, int]], circles: int
) -> Supports:
    """Yield both for each pair of numbers. No shape is taken until the first pair is."""
    support = {number: support_of(shape, circles) for number, shape in shapes}
    yield from ((support[i], support[j]) for i, j in pairs)
