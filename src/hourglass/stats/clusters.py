"""The average-linkage tree of a matrix, laid out for drawing."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from hourglass.stats.ordination import Matrix, settled

# Distances within this share of the largest are equal, so that rounding decides no join.
RESOLUTION = 1e-9
# Up to this many leaves are ordered so that neighbours are alike, which takes cubic time.
MOST_ORDERED = 300


class Tree(NamedTuple):
    order: NDArray[np.intp]
    # For each join, four corners of (place among the leaves, height).
    brackets: NDArray[np.float64]


def tree_of(matrix: Matrix) -> Tree:
    count = len(matrix)
    if count < 2:
        return Tree(np.arange(count), np.empty((0, 4, 2)))
    step = RESOLUTION * float(matrix.max()) or 1.0
    distances = squareform(settled(matrix, step), checks=False)
    joins = hierarchy.linkage(distances, "average", optimal_ordering=2 < count <= MOST_ORDERED)
    order = hierarchy.leaves_list(joins)
    nodes = [(float(place), 0.0) for place in np.argsort(order)]
    brackets = []
    for left, right, steps, _ in joins:
        a, b = nodes[int(left)], nodes[int(right)]
        height = steps * step
        brackets.append([a, (a[0], height), (b[0], height), b])
        nodes.append(((a[0] + b[0]) / 2, height))
    return Tree(order, np.array(brackets))
