"""Choosing among measures that differ only by rounding.

Symmetric and pixel shapes have measures that are exactly equal. A plain comparison would then be
decided by the last bit, and so by the order of the vertices and by the processor.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hourglass.shapes.complex import Points

# Measures are equal if they differ by less than this share of their scale.
TIE = 1e-9
# In radians. No two lattice points, or corners of an upright regular polygon, are level along them.
OBLIQUE = (2.0, 4.0, 6.0)


def ties_with(values: NDArray[np.float64], most: ArrayLike, scale: ArrayLike) -> NDArray[np.bool_]:
    """Mark the values that reach `most`. If that has overflowed, all are marked."""
    return ~(values < most - np.multiply(TIE, scale))


def ties_for_most(values: NDArray[np.float64], scale: float) -> NDArray[np.bool_]:
    return ties_with(values, values.max(), scale)


def winner(measures: Sequence[NDArray[np.number]]) -> int:
    """Return the place with the most of the first measure. Each later one settles what ties."""
    places = np.arange(len(measures[0]))
    for measure in measures:
        values = measure[places].astype(float)
        places = places[ties_for_most(values, abs(values.max()))]
    return int(places[0])


def heights(points: Points, direction: float) -> NDArray[np.float64]:
    """Return how far each point is beyond the lowest one, along a direction."""
    offsets = points - points[0]
    along = offsets[:, 0] * math.cos(direction) + offsets[:, 1] * math.sin(direction)
    for z in offsets.T[2:]:
        along += z * math.tan(direction / 7)
    return along - along.min()


def reaches(points: Points, part_of: NDArray[np.integer]) -> list[NDArray[np.float64]]:
    """Return how far each part reaches in each oblique direction. That tells parts by place."""
    by_direction = []
    for direction in OBLIQUE:
        reach = np.zeros(part_of.max() + 1)
        np.maximum.at(reach, part_of, heights(points, direction))
        by_direction.append(reach)
    return by_direction
