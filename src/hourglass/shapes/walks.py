"""Where to start along a chain of vertices, and which way to go, whatever order they came in.

The distances from the chain's middle decide, so a turned or mirrored copy is walked alike. Where
they tie, as under a symmetry, the heights in an oblique direction decide.
"""

import numpy as np
from numpy.typing import NDArray

from hourglass.shapes.complex import Points
from hourglass.shapes.ties import OBLIQUE, TIE, heights, ties_for_most


def distances_from_middle(points: Points) -> NDArray[np.float64]:
    """The largest is 1, unless all are 0."""
    offsets = points - points[0]
    distances = np.hypot.reduce(offsets - offsets.mean(axis=0), axis=1)
    return distances / (distances.max() or 1)


def path_walk(points: Points) -> NDArray[np.int64]:
    """Return the places forwards or backwards: the way that is first to be farther, or higher."""
    places = np.arange(len(points))
    if len(points) <= 3:
        return places
    for values in (distances_from_middle(points), heights(points, OBLIQUE[0])):
        leads = values - values[::-1]
        leads = leads[np.abs(leads) > TIE * values.max()]
        if len(leads):
            return places if leads[0] > 0 else places[::-1]
    return places


def cycle_walk(points: Points) -> NDArray[np.int64]:
    """Return the places once round, from the farthest vertex back to it.

    The last of the points repeats the first.
    """
    count = len(points) - 1
    distances = distances_from_middle(points[:-1])
    starts = np.flatnonzero(ties_for_most(distances, 1))
    # Seen from a vertex, how much farther out the cycle lies one way round than the other.
    excess = distances - distances.mean()
    running = np.cumsum(excess) - excess / 2
    imbalance = np.abs(running - running.mean())
    starts = starts[ties_for_most(imbalance[starts], count)]
    start = starts[heights(points[starts], OBLIQUE[0]).argmax()]
    places = (start + np.arange(count + 1)) % count
    return places[path_walk(points[places])]
