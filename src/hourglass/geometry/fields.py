"""The signed distance from points to the outline of a region."""

import math

import numpy as np
from numpy.typing import NDArray

from hourglass.jit.compiled import entry_point

Numbers = NDArray[np.float64]


@entry_point
def signed_distances(rim: Numbers, x: Numbers, y: Numbers) -> Numbers:
    """Return the distance from each point (x, y), which is negative inside.

    `rim` is (segments, 4): the two ends of each segment of some closed rings. A point is inside if
    a ray from it to the right crosses an odd number of them.
    """
    squares = np.full(len(x), np.inf)
    nearer = np.empty(len(x))
    crossings = np.zeros(len(x), np.int64)
    for k in range(len(rim)):
        tail_x, tail_y, head_x, head_y = rim[k]
        across = head_x - tail_x
        up = head_y - tail_y
        square = across * across + up * up
        inverse = 1 / square if square > 1e-300 else 0.0
        slope = across / up if up != 0 else 0.0
        # Every step is a choice between two values, so that this loop takes several points at once.
        # In place, the minimum would become a masked store, which is slow on many processors.
        for p in range(len(x)):
            right = x[p] - tail_x
            above = y[p] - tail_y
            along = (right * across + above * up) * inverse
            along = 0.0 if along < 0 else along
            along = 1.0 if along > 1 else along
            gap = (right - along * across) ** 2 + (above - along * up) ** 2
            nearer[p] = gap if gap < squares[p] else squares[p]
            crosses = ((tail_y > y[p]) != (head_y > y[p])) & (right < above * slope)
            crossings[p] += crosses
        squares, nearer = nearer, squares
    distances = np.empty(len(x))
    for p in range(len(x)):
        distances[p] = (1 - 2 * (crossings[p] & 1)) * math.sqrt(squares[p])
    return distances
