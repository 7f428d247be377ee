"""Fewer vertices for a shape with triangles, which keeps its number of components.

No theorem bounds what decimating does to a diagram, so each try is measured.
"""

import math
from collections.abc import Callable

import numpy as np

from hourglass.shapes import graphs
from hourglass.shapes.complex import Complex, replace
from hourglass.shapes.simplify import farthest_in_space, is_within, simplify_graph
from hourglass.shapes.spatial.decimate import Decimator, Mesh

FEWEST_TRIANGLES = 24
# Each try has this many times the triangles of the next smaller one.
RUNG = math.sqrt(2)
# The rims of an open surface are thinned last, by the first of these shares that is not too much.
RIM_SHARES = (1 / 2, 1 / 4, 1 / 8)


class Parts:
    """A shape's surfaces, each to be decimated by itself so that no small one vanishes.

    Components without triangles are thinned. Those that have both triangles and other edges stay.
    """

    def __init__(self, shape: Complex, tolerance: float) -> None:
        self.shape = shape
        component = graphs.component_of_each_vertex(shape)
        of_triangle = component[shape.triangles[:, 0]]
        counts = np.bincount(of_triangle, minlength=component.max() + 1)
        is_surface = counts > FEWEST_TRIANGLES
        is_surface[component[graphs.distinct_edges(graphs.loose_edges(shape))]] = False

        self.rest = []
        if (is_graph := counts == 0).any():
            wires = graphs.restricted(shape, is_graph[component])
            self.rest.append(simplify_graph(wires, tolerance, farthest_in_space)[0])
        if (stays := ~is_surface & ~is_graph).any():
            self.rest.append(graphs.restricted(shape, stays[component]))
        by_component = np.split(np.argsort(of_triangle, kind="stable"), np.cumsum(counts)[:-1])
        self.surfaces = []
        for number in np.flatnonzero(is_surface):
            used, corners = np.unique(shape.triangles[by_component[number]], return_inverse=True)
            self.surfaces.append(Mesh(shape.vertices[used], corners.reshape(-1, 3)))
        self.decimators = [Decimator(mesh, tolerance) for mesh in self.surfaces]
        self.has_rims = any(decimator.rim_edges for decimator in self.decimators)
        self.most_triangles = int(counts[is_surface].max(initial=FEWEST_TRIANGLES))

    def with_share(self, share: float, rim_tolerance: float = 0.0) -> Complex:
        """Return the shape with about this share of its triangles."""
        parts = []
        for mesh, decimator in zip(self.surfaces, self.decimators, strict=True):
            count = max(round(share * len(mesh.triangles)), FEWEST_TRIANGLES)
            smaller = decimator.down_to(count, rim_tolerance)
            if smaller is None or graphs.component_of_each_vertex(smaller).any():
                smaller = Complex(mesh.points, (), triangles=mesh.triangles)
            parts.append(smaller)
        one = graphs.side_by_side(parts + self.rest)
        return replace(self.shape, vertices=one.vertices, edges=one.edges, triangles=one.triangles)


def simplify_mesh(
    shape: Complex, tolerance: float, move_to: Callable[[Complex], float]
) -> tuple[Complex, float]:
    """Return a smaller shape and its `move_to`, which is within the tolerance, or else this one.

    It is found by bisection on the number of triangles, so it need not be the smallest.
    """
    parts = Parts(shape, tolerance)
    best = shape, 0.0

    def is_better(smaller: Complex) -> bool:
        """Keep it if so. A surface that fell apart has stayed whole, and is then no smaller."""
        nonlocal best
        if len(smaller.vertices) >= len(best[0].vertices):
            return False
        move = move_to(smaller)
        if is_within(move, tolerance):
            best = smaller, move
        return best[0] is smaller

    passed = 0
    failed = 2 + int(math.log(parts.most_triangles / FEWEST_TRIANGLES, RUNG))
    while failed - passed > 1:
        rung = (passed + failed + 1) // 2
        if is_better(parts.with_share(RUNG**-rung)):
            passed = rung
        else:
            failed = rung
    for share in RIM_SHARES if parts.has_rims or parts.rest else ():
        if is_better(parts.with_share(RUNG**-passed, share * tolerance)):
            break
    return best
