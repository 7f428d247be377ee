"""Two diagrams in one direction, with an optimal matching: what plots and pages both show."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csgraph, csr_array

from hourglass.vines.contraction import NONE
from hourglass.vines.pieces import MIRRORED, Family, Pieces
from hourglass.vines.vines import Vines

Points = NDArray[np.float64]


class Link(NamedTuple):
    """An edge of the matching, between places in the two diagrams. NONE is the diagonal."""

    cost: float
    a: int
    b: int


class View(NamedTuple):
    pieces: tuple[Pieces, Pieces]
    points: tuple[Points, Points]
    # The costliest first. Points without a link go to the diagonal at no more than that.
    links: list[Link]

    def ends(self, link: Link) -> Points:
        """Return the link as a segment. A point goes to its projection on the diagonal."""
        points = [side[i] for side, i in zip(self.points, link[1:], strict=True) if i != NONE]
        return np.array([points[0], points[1] if points[1:] else np.full(2, points[0].mean())])

    def responsible(self, side: int) -> list[int]:
        """Return the birth vertex and any death vertex at one end of the bottleneck edge."""
        if not self.links or (place := int(self.links[0][1 + side])) == NONE:
            return []
        piece = self.pieces[side][place]
        vertices = [int(v) for v in (piece["birth_vertex"], piece["death_vertex"]) if v != NONE]
        return vertices[::-1] if piece["family"] in MIRRORED else vertices


def match_family(p: Points, q: Points, limit: float) -> list[tuple[float, int, int]]:
    """Return the tidiest matching with no edge over the limit, among the points that need one."""
    half_p, half_q = (np.diff(points)[:, 0] / 2 for points in (p, q))
    with np.errstate(invalid="ignore"):  # Two infinite deaths do not differ.
        gaps = np.fmax(*(np.abs(p[:, None, axis] - q[:, axis]) for axis in (0, 1)))
    i, j = np.nonzero((gaps <= limit) & ((half_p[:, None] > limit) | (half_q > limit)))
    own_p, own_q = np.flatnonzero(half_p <= limit), np.flatnonzero(half_q <= limit)
    # The paper's graph: points first, then the other side's projections.
    left = np.concatenate([i, own_p, len(p) + own_q, len(p) + j])
    right = np.concatenate([j, len(q) + own_p, own_q, len(q) + i])
    costs = np.concatenate([gaps[i, j], half_p[own_p], half_q[own_q], np.zeros(len(i))])
    size = len(p) + len(q) if np.isfinite(half_p).all() else len(p)
    inside = (left < size) & (right < size)
    weights = np.rint(1e6 * (costs / (limit or 1)) ** 2) + 1
    graph = csr_array((weights[inside], (left[inside], right[inside])), shape=(size, size))
    links = []
    for u, v in (
        zip(*csgraph.min_weight_full_bipartite_matching(graph), strict=True) if size else ()
    ):
        if u < len(p) and v < len(q):
            links.append((gaps[u, v], u, v))
        elif u < len(p) or v < len(q):
            links.append((half_p[u], u, NONE) if u < len(p) else (half_q[v], NONE, v))
    return links


def assign_family(p: Points, q: Points, order: int, unit: float) -> list[tuple[float, int, int]]:
    """Return the matching of least total cost. A link's cost is its own Wasserstein distance."""
    p, q = p / unit, q / unit
    if np.isinf(p).any():
        pairs = zip(np.argsort(p[:, 0]), np.argsort(q[:, 0]), strict=True)
        return [(unit * abs(p[i, 0] - q[j, 0]), i, j) for i, j in pairs]
    alone_p, alone_q = (2 * (np.diff(points)[:, 0] / 2) ** order for points in (p, q))
    costs = sum(np.abs(p[:, None, axis] - q[:, axis]) ** order for axis in (0, 1))
    gains = np.maximum(alone_p[:, None] + alone_q - costs, 0)
    i, j = linear_sum_assignment(gains, maximize=True)
    i, j = i[gains[i, j] > 0], j[gains[i, j] > 0]
    links = [*zip(np.asarray(costs)[i, j], i, j, strict=True)]
    links += [(alone_p[u], u, NONE) for u in np.delete(np.arange(len(p)), i)]
    links += [(alone_q[v], NONE, v) for v in np.delete(np.arange(len(q)), j)]
    return [(unit * cost ** (1 / order), u, v) for cost, u, v in links]


def view_at(a: Vines, b: Vines, theta: float, distance: float, order: int = 0) -> View:
    """`distance` is the exact curve's value there, so only the matching has to be found."""
    (of_a, p), (of_b, q) = (t.points_at(np.cos(theta), np.sin(theta)) for t in (a, b))
    # These heights are rounded, which the curve's value is not to the same bit.
    limit, links = distance + 2.0 ** (max(a.exponent, b.exponent) + 6), []
    for family in Family if np.isfinite(distance) else ():
        ours, theirs = (
            np.append(np.flatnonzero(x["family"] == family), NONE) for x in (of_a, of_b)
        )
        sides = p[ours[:-1]], q[theirs[:-1]]
        found = assign_family(*sides, order, limit) if order else match_family(*sides, limit)
        links += [Link(float(cost), int(ours[u]), int(theirs[v])) for cost, u, v in found]
    links.sort(reverse=True)
    for pieces, points in ((of_a, p), (of_b, q)):
        under = np.isin(pieces["family"], MIRRORED)
        points[under] = points[under, ::-1]
    shown = [
        link for link in links if order or NONE not in link[1:] or link.cost > links[0].cost / 4
    ]
    return View((of_a, of_b), (p, q), shown)
