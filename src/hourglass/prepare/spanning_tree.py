"""The tree along which templates pass on their pose."""

import numpy as np
from numpy.typing import NDArray


def spanning_tree(gaps: NDArray[np.float64]) -> dict[int, int]:
    """Return each shape's parent, parents first. The medoid comes first, and is its own.

    This is Prim's method, written out so that every tie goes to the earlier shape.
    """
    root = int(gaps.sum(axis=1).argmin())
    parents = {root: root}
    nearest = np.full(len(gaps), root)
    while len(parents) < len(gaps):
        to_tree = gaps[np.arange(len(gaps)), nearest]
        to_tree[list(parents)] = np.inf
        child = int(to_tree.argmin())
        parents[child] = int(nearest[child])
        nearest[gaps[child] < to_tree] = child
    return parents
