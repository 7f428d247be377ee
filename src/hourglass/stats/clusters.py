"""The average-linkage tree of a matrix, laid out for drawing."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from hourglass.stats.ordination import Matrix


class Tree(NamedTuple):
    order: NDArray[np.intp]
    # For each join, four corners of (place among the leaves, height).
    brackets: NDArray[np.float64]


def tree_of(matrix: Matrix) -> Tree:
    count = len(matrix)
    if count < 2:
        return Tree(np.arange(count), np.empty((0, 4, 2)))
    joins = hierarchy.linkage(
        squareform(matrix, checks=False), "average", optimal_ordering=2 < count <= 300
    )
    order = hierarchy.leaves_list(joins)
    nodes, brackets = [(float(place), 0.0) for place in np.argsort(order)], []
    for left, right, height, _ in joins:
        a, b = nodes[int(left)], nodes[int(right)]
        brackets.append([a, (a[0], height), (b[0], height), b])
        nodes.append(((a[0] + b[0]) / 2, height))
    return Tree(order, np.array(brackets))
