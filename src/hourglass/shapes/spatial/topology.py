"""One surface from the faces of a mesh file, which may repeat its vertices and faces."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import coo_array, csgraph
from scipy.spatial import KDTree

from hourglass.shapes.building.drawing import Indices, Points
from hourglass.shapes.complex import Complex, sides
from hourglass.shapes.graphs import distinct_edges

# The widest gap that counts as rounding, as a share of the median edge on the rims.
CRACK = 1e-4
MOST_AT_A_CRACK = 8  # neighbours that are looked for; others are reached through those


def first_alike(rows: NDArray[np.number]) -> Indices:
    """Return for each of the (n, 3) rows the place of the first that equals it."""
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
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    return triangles[first_alike(np.sort(triangles, axis=1)) == np.arange(len(triangles))]


def across_cracks(vertices: Points, triangles: Indices) -> Indices:
    """Return for each vertex the first one that only rounding parts it from, along the rims."""
    twin = np.arange(len(vertices))
    codes, uses = np.unique(sides(triangles) @ [len(vertices), 1], return_counts=True)
    tails, heads = np.divmod(codes[uses == 1], len(vertices))
    if not len(tails):
        return twin
    rim = np.union1d(tails, heads)
    unit = vertices / np.abs(vertices[rim]).max()  # Squares must not overflow.
    gap = CRACK * np.median(np.linalg.norm(unit[heads] - unit[tails], axis=1))
    _, near = KDTree(unit[rim]).query(unit[rim], MOST_AT_A_CRACK, distance_upper_bound=gap)
    own, rank = np.nonzero(near < len(rim))
    links = coo_array((np.ones(len(own)), (own, near[own, rank])), shape=(len(rim), len(rim)))
    twin[rim] = rim[first_of_each_kind(csgraph.connected_components(links, directed=False)[1])]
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
