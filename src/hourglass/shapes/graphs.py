"""Taking shapes apart and putting them together."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hourglass.shapes.complex import LONGEST_SHARED_RING, Complex, is_ring, replace, sides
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


def components(count: int, links: NDArray[np.integer]) -> NDArray[np.int32]:
    """Return the component of each of so many nodes, which the (m, 2) links join."""
    from scipy.sparse import coo_array, csgraph

    graph = coo_array((np.ones(len(links), bool), links.T), shape=(count, count))
    return csgraph.connected_components(graph, directed=False)[1]


def component_of_each_vertex(shape: Complex) -> NDArray[np.int32]:
    return components(len(shape.vertices), shape.edges)


def restricted(shape: Complex, keep: NDArray[np.bool_]) -> Complex:
    """Return the part on the marked vertices."""
    number = np.cumsum(keep) - 1
    edges, triangles = (number[c[keep[c].all(axis=1)]] for c in (shape.edges, shape.triangles))
    return replace(shape, vertices=shape.vertices[keep], edges=edges, triangles=triangles)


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


def is_outline(shape: Complex) -> bool:
    """Tell whether it is closed outlines in the plane: two edges at each vertex, and no more."""
    if shape.edges.shape != shape.vertices.shape or len(shape.triangles):
        return False
    if len(shape.edges) <= LONGEST_SHARED_RING and is_ring(shape):  # That is quick to see.
        return True
    # It is planar, with as many edges as vertices. So the mean is two.
    return bool(np.bincount(shape.edges.ravel()).max() == 2)
