"""How a mesh hangs together: its rim, welding its vertices, and which points its surface encloses.

Building any shape imports this, so pandas and SciPy load only on use.
"""

import math

import numpy as np
from numpy.typing import NDArray

from hourglass.shapes.complex import Complex, Indices, Points, replace, sides
from hourglass.shapes.graphs import components, distinct_edges, restricted

# The widest gap that counts as rounding, as a share of the median edge on the rims.
CRACK = 1e-4
MOST_AT_A_CRACK = 8  # neighbours that are looked for; others are reached through those


def rim_edges(triangles: Indices) -> Indices:
    """Return the edges that have one triangle, sorted, as (m, 2)."""
    base = triangles.max(initial=0) + 1
    codes, uses = np.unique(sides(triangles) @ [base, 1], return_counts=True)
    return np.column_stack(np.divmod(codes[uses == 1], base))


def without_collapsed(triangles: Indices) -> Indices:
    """Drop those that repeat a corner."""
    return triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]


def first_alike(rows: NDArray[np.number]) -> Indices:
    """Return for each of the (n, 3) rows the place of the first that equals it."""
    import pandas as pd

    # Two numbers make one complex key exactly, and hashing those is quicker than sorting rows.
    x, y, z = (rows + 0.0).T
    kinds = pd.factorize(pd.factorize(x + 1j * y)[0] + 1j * z)[0]
    return first_of_each_kind(kinds)


def first_of_each_kind(kinds: NDArray[np.integer]) -> Indices:
    firsts = np.full(kinds.max(initial=0) + 1, len(kinds))
    np.minimum.at(firsts, kinds, np.arange(len(kinds)))
    return firsts[kinds]


def distinct_triangles(triangles: Indices) -> Indices:
    """Drop those that repeat a corner, and all but the first on the same three corners.

    One without area stays if its corners differ, since it may hold its neighbours together.
    """
    triangles = without_collapsed(triangles)
    return triangles[first_alike(np.sort(triangles, axis=1)) == np.arange(len(triangles))]


def across_cracks(vertices: Points, triangles: Indices) -> Indices:
    """Return for each vertex the first one that only rounding parts it from, along the rims."""
    from scipy.spatial import KDTree

    twin = np.arange(len(vertices))
    tails, heads = rim_edges(triangles).T
    if not len(tails):
        return twin
    rim = np.union1d(tails, heads)
    unit = vertices / np.abs(vertices[rim]).max()  # Squares must not overflow.
    gap = CRACK * np.median(np.linalg.norm(unit[heads] - unit[tails], axis=1))
    _, near = KDTree(unit[rim]).query(unit[rim], MOST_AT_A_CRACK, distance_upper_bound=gap)
    own, rank = np.nonzero(near < len(rim))
    links = np.column_stack([own, near[own, rank]])
    twin[rim] = rim[first_of_each_kind(components(len(rim), links))]
    return twin


def welded_surface(vertices: Points, triangles: Indices, edges: Indices) -> Complex:
    """Merge split vertices, and drop repeated faces and unused vertices. The order stays."""
    twin = first_alike(vertices)
    triangles = distinct_triangles(twin[triangles])
    mended = across_cracks(vertices, triangles)
    if (mended != np.arange(len(vertices))).any():
        triangles = distinct_triangles(mended[triangles])
    edges = distinct_edges(mended[twin[edges]])
    is_used = np.zeros(len(vertices), bool)
    is_used[triangles] = True
    is_used[edges] = True
    number = np.cumsum(is_used) - 1
    return Complex(vertices[is_used], number[edges], triangles=number[triangles])


def welded_at(shape: Complex, joints: Points) -> Complex:
    """Make one vertex of all in a planar shape that lie exactly at one of the joints."""
    points = shape.vertices @ [1, 1j]
    at = np.flatnonzero(np.isin(points, joints @ [1, 1j]))
    _, first, group = np.unique(points[at], return_index=True, return_inverse=True)
    if len(first) == len(at):
        return shape
    twin = np.arange(len(points))
    twin[at] = at[first][group]
    triangles = without_collapsed(twin[shape.triangles])
    joined = replace(shape, edges=distinct_edges(twin[shape.edges]), triangles=triangles)
    return restricted(joined, twin == np.arange(len(points)))


def welded_in_order(points: Points, triangles: Indices) -> tuple[Points, Indices]:
    """Sort the points, and merge equal ones."""
    order = np.lexsort(points.T)
    points = points[order]
    is_new = np.append(True, (points[1:] != points[:-1]).any(axis=1))
    number = np.empty(len(points), np.int64)
    number[order] = np.cumsum(is_new) - 1
    return points[is_new], without_collapsed(number[triangles])


def ray_crossings(corners: Points) -> tuple[int, int]:
    """Count the triangles over the origin along z, and those under it. `corners` is (t, 3, 3)."""
    x, y, z = corners.T
    # Barycentric coordinates of the ray, up to a common factor.
    weights = x[[1, 2, 0]] * y[[2, 0, 1]] - x[[2, 0, 1]] * y[[1, 2, 0]]
    is_hit = (weights > 0).all(axis=0) | (weights < 0).all(axis=0)
    heights = (np.abs(weights) * z).sum(axis=0)[is_hit]
    return int((heights > 0).sum()), int((heights < 0).sum())


def winds_around(corners: Points, point: Points) -> bool:
    """Tell whether triangles that are wound one way fill most of the view from a point.

    The formula for their solid angles is Van Oosterom and Strackee's.
    """
    rays = corners - point
    rays /= np.linalg.norm(rays, axis=2, keepdims=True) + np.finfo(float).tiny
    a, b, c = rays.swapaxes(0, 1)
    across = np.einsum("ij,ij->i", a, np.cross(b, c))
    along = 1 + (a * b + b * c + c * a).sum(axis=1)
    return bool(abs(np.arctan2(across, along).sum()) > math.pi)
