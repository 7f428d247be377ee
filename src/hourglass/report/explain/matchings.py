"""An optimal matching of two families of points, to be drawn. No distance comes from here."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csgraph, csr_array

from hourglass.shapes.complex import Points
from hourglass.vines.pairing.contraction import NONE


class Link(NamedTuple):
    """An edge of the matching, between places in the two diagrams. NONE is the diagonal."""

    cost: float
    a: int
    b: int

    @property
    def places(self) -> tuple[int, int]:
        return self.a, self.b


def half_persistences(points: Points) -> NDArray[np.float64]:
    return (points[:, 1] - points[:, 0]) / 2


def gaps_between(p: Points, q: Points) -> list[NDArray[np.float64]]:
    """Return the (p, q) gaps in birth, and those in death."""
    return [np.abs(p[:, None, axis] - q[:, axis]) for axis in (0, 1)]


def bottleneck_links(p: Points, q: Points, limit: float) -> list[Link]:
    """Return the tidiest matching with no edge over the limit, among the points that need one."""
    half_p = half_persistences(p)
    half_q = half_persistences(q)
    # Classes that never die have no projections on the diagonal.
    size = len(p) + len(q) if np.isfinite(half_p).all() else len(p)
    if not size:
        return []
    with np.errstate(invalid="ignore"):  # Two infinite deaths do not differ.
        gaps = np.fmax(*gaps_between(p, q))
    i, j = np.nonzero((gaps <= limit) & ((half_p[:, None] > limit) | (half_q > limit)))
    short_p = np.flatnonzero(half_p <= limit)
    short_q = np.flatnonzero(half_q <= limit)
    # The paper's graph: points first, then the other side's projections.
    left = np.concatenate([i, short_p, len(p) + short_q, len(p) + j])
    right = np.concatenate([j, len(q) + short_p, short_q, len(q) + i])
    costs = np.concatenate([gaps[i, j], half_p[short_p], half_q[short_q], np.zeros(len(i))])
    inside = (left < size) & (right < size)
    # The solver wants whole weights, and takes 0 for no edge.
    weights = np.rint(1e6 * (costs / (limit or 1)) ** 2) + 1
    graph = csr_array((weights[inside], (left[inside], right[inside])), shape=(size, size))
    links = []
    for u, v in zip(*csgraph.min_weight_full_bipartite_matching(graph), strict=True):
        if u < len(p) and v < len(q):
            links.append(Link(gaps[u, v], u, v))
        elif u < len(p):
            links.append(Link(half_p[u], u, NONE))
        elif v < len(q):
            links.append(Link(half_q[v], NONE, v))
    return links


def wasserstein_links(p: Points, q: Points, order: int, unit: float) -> list[Link]:
    """Return the matching of least total cost. A link's cost is its own Wasserstein distance.

    Lengths are taken in this unit, so that their powers neither overflow nor vanish.
    """
    p = p / unit
    q = q / unit
    if np.isinf(p).any():
        by_birth = zip(np.argsort(p[:, 0]), np.argsort(q[:, 0]), strict=True)
        return [Link(unit * abs(p[i, 0] - q[j, 0]), i, j) for i, j in by_birth]
    alone_p = 2 * half_persistences(p) ** order
    alone_q = 2 * half_persistences(q) ** order
    in_birth, in_death = gaps_between(p, q)
    costs = in_birth**order + in_death**order
    gains = np.maximum(alone_p[:, None] + alone_q - costs, 0)
    i, j = linear_sum_assignment(gains, maximize=True)
    is_gain = gains[i, j] > 0
    i, j = i[is_gain], j[is_gain]
    powers = [*zip(costs[i, j], i, j, strict=True)]
    powers += [(alone_p[u], u, NONE) for u in np.delete(np.arange(len(p)), i)]
    powers += [(alone_q[v], NONE, v) for v in np.delete(np.arange(len(q)), j)]
    return [Link(unit * power ** (1 / order), u, v) for power, u, v in powers]
