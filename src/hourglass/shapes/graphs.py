"""Taking shapes apart and putting them together."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hourglass.shapes.building.drawing import Points
from hourglass.shapes.complex import Complex, replace, sides
from hourglass.shapes.ties import reaches, winner


def side_by_side(parts: Sequence[Complex]) -> Complex:
    """Return the disjoint union."""
    if len(parts) == 1:
        return parts[0]
    firsts = np.cumsum([0, *(len(part.vertices) for part in parts)])
    placed = list(zip(parts, firsts, strict=False))
    return Complex(
        np.concatenate([part.vertices for part in parts]),
        np.concatenate([part.edges + first for part, first in placed]),
        triangles=np.concatenate([part.triangles + first for part, first in placed]),
    )


def component_of_each_vertex(shape: Complex) -> NDArray[np.int32]:
    from scipy.sparse import coo_array, csgraph

    size = len(shape.vertices)
    links = coo_array((np.ones(len(shape.edges)), shape.edges.T), shape=(size, size))
    return csgraph.connected_components(links, directed=False)[1]


def restricted(shape: Complex, keep: NDArray[np.bool_]) -> Complex:
    """Return the part on the marked vertices."""
    number = np.cumsum(keep) - 1
    edges, triangles = (number[c[keep[c].all(axis=1)]] for c in (shape.edges, shape.triangles))
    return replace(shape, vertices=shape.vertices[keep], edges=edges, triangles=triangles)


def welded(shape: Complex, joints: Points) -> Complex:
    """Make one vertex of all that lie exactly at one of the joints."""
    points = shape.vertices @ [1, 1j]
    at = np.flatnonzero(np.isin(points, joints @ [1, 1j]))
    _, first, group = np.unique(points[at], return_index=True, return_inverse=True)
    if len(first) == len(at):
        return shape
    twin = np.arange(len(points))
    twin[at] = at[first][group]
    triangles = twin[shape.triangles]
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    joined = replace(shape, edges=distinct_edges(twin[shape.edges]), triangles=triangles)
    return restricted(joined, twin == np.arange(len(points)))


def largest_component(shape: Complex) -> Complex:
    """Choose by filled area, then by length of edges, then by place."""
    component = component_of_each_vertex(shape)
    points = shape.vertices / max(np.abs(shape.vertices).max(), 1e-300) @ [1, 1j]
    a, b, c = points[shape.triangles.T]
    tails, heads = wire_edges(shape).T
    count = component.max() + 1
    areas = np.bincount(
        component[shape.triangles[:, 0]], np.abs(((b - a).conj() * (c - a)).imag), count
    )
    lengths = np.bincount(component[tails], np.abs(points[heads] - points[tails]), count)
    largest = winner([areas, lengths, *reaches(shape.vertices, component)])
    return restricted(shape, component == largest)


def loose_edges(shape: Complex) -> NDArray[np.int64]:
    """Return the edges that belong to no triangle."""
    code = [len(shape.vertices), 1]
    edges = np.sort(shape.edges, axis=1) @ code
    # On a large mesh, `np.isin` takes several times as long.
    taken = np.sort(sides(shape.triangles) @ code)
    return shape.edges[np.searchsorted(taken, edges) == np.searchsorted(taken, edges, "right")]


def loose_part(shape: Complex) -> Complex | None:
    """Return the edges and vertices that belong to no triangle, if there are any."""
    edges = loose_edges(shape)
    keep = np.ones(len(shape.vertices), bool)
    keep[shape.triangles], keep[edges] = False, True
    return restricted(Complex(shape.vertices, edges), keep) if keep.any() else None


def wire_edges(shape: Complex) -> NDArray[np.int64]:
    """Return the edges that are not inside a filled region."""
    if not len(shape.triangles):
        return shape.edges
    both = np.concatenate([np.unique(np.sort(shape.edges, axis=1), axis=0), sides(shape.triangles)])
    edges, uses = np.unique(both, axis=0, return_counts=True)
    return edges[uses < 3]


def distinct_edges(edges: NDArray[np.int64]) -> NDArray[np.int64]:
    """Return the edges in sorted order, without loops or repeats."""
    tails, heads = edges[edges[:, 0] != edges[:, 1]].T
    low, high = np.minimum(tails, heads), np.maximum(tails, heads)
    # One number for each edge is many times quicker to sort than rows are.
    base = int(high.max(initial=0)) + 1
    codes = np.sort(low.astype(np.int64) * base + high)
    is_new = np.ones(len(codes), bool)
    is_new[1:] = codes[1:] != codes[:-1]
    return np.column_stack(np.divmod(codes[is_new], base))


def degrees_of(shape: Complex) -> NDArray[np.intp]:
    return np.bincount(distinct_edges(shape.edges).ravel(), minlength=len(shape.vertices))
