"""Fewer triangles for one connected surface, by the quadric errors of fast-simplification.

That library takes edges in their order, and the last bit can choose between two. So it is given
vertices that are rounded to a grid and sorted, and triangles that are sorted too.
"""

import threading
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hourglass.shapes.complex import Complex, Indices, Points
from hourglass.shapes.draw_order import OFFSET
from hourglass.shapes.simplify import farthest_in_space, thinned_chains
from hourglass.shapes.topology import rim_edges, welded_in_order, without_collapsed

# The grid has at least this many steps in the tolerance, and this many across the surface.
STEPS_IN_TOLERANCE = 2**8
STEPS_ACROSS = 2**14
# The library raises its limit on errors by fixed amounts. They are small for this size of step.
STEP_FOR_THE_LIBRARY = 2.0**-7
# Far fewer triangles than this are made from a copy with so many, which spares a large mesh.
TRIANGLES_IN_A_DRAFT = 64_000
# The library keeps its mesh in global variables.
LIBRARY = threading.Lock()


class Mesh(NamedTuple):
    points: Points
    triangles: Indices


class Decimator:
    def __init__(self, mesh: Mesh, tolerance: float) -> None:
        self.origin = mesh.points.min(axis=0)
        extent = float(np.ptp(mesh.points, axis=0).max()) or tolerance
        step = max(min(tolerance / STEPS_IN_TOLERANCE, extent / STEPS_ACROSS), extent * 2.0**-40)
        self.unit = step / STEP_FOR_THE_LIBRARY
        points = np.floor((mesh.points - self.origin) / step + OFFSET) * STEP_FOR_THE_LIBRARY
        # The library is stuck where an edge has no length.
        welded = Mesh(*welded_in_order(points, mesh.triangles))
        self.mesh, self.is_rewound = in_canonical_order(welded)
        self.rim_edges = len(rim_edges(self.mesh.triangles))

    @cached_property
    def draft(self) -> Mesh:
        return collapsed(self.mesh, TRIANGLES_IN_A_DRAFT + self.rim_edges)

    def down_to(self, count: int, rim_tolerance: float) -> Complex | None:
        """Return about so many triangles, wound as before, or None if the library fails."""
        source = self.draft if 4 * count < TRIANGLES_IN_A_DRAFT else self.mesh
        mesh = collapsed(source, count + self.rim_edges)
        if not (len(mesh.triangles) and np.isfinite(mesh.points).all()):
            return None
        points, triangles = with_thinner_rim(mesh, rim_tolerance / self.unit)
        if not len(triangles):
            return None
        wound = triangles[:, ::-1] if self.is_rewound else triangles
        return Complex(self.origin + points * self.unit, (), triangles=wound)


def in_canonical_order(mesh: Mesh) -> tuple[Mesh, bool]:
    """Sort the triangles. Also tell whether all were rewound, to make the first one rise."""
    triangles = mesh.triangles
    if not len(triangles):
        return mesh, False
    rising = np.sort(triangles, axis=1)
    by_corners = np.lexsort(rising.T)
    rises_twice = np.count_nonzero(triangles < np.roll(triangles, -1, axis=1), axis=1) == 2
    rising = rising[by_corners]
    rises_twice = rises_twice[by_corners]
    is_as_the_first = rises_twice == rises_twice[0]
    triangles = np.where(is_as_the_first[:, None], rising, rising[:, [0, 2, 1]])
    return Mesh(mesh.points, triangles), not rises_twice[0]


def collapsed(mesh: Mesh, count: int) -> Mesh:
    """The rim stays, with a triangle on each edge, or the library would shrink it at no cost."""
    import fast_simplification

    if len(mesh.triangles) <= count:
        return mesh
    with LIBRARY:
        points, triangles = fast_simplification.simplify(
            *mesh, target_count=count, preserve_border=True
        )
    return Mesh(points, triangles.astype(np.int64))


def with_thinner_rim(mesh: Mesh, tolerance: float) -> Mesh:
    """Thin the rim as an outline, and merge each vertex that goes into the next one that stays."""
    on_rim, edges = np.unique(rim_edges(mesh.triangles), return_inverse=True)
    merged_into = np.arange(len(mesh.points))
    if len(on_rim) and tolerance:
        rim = Complex(mesh.points[on_rim], edges.reshape(-1, 2))
        for chain, places, _ in thinned_chains(rim, tolerance, farthest_in_space):
            run = on_rim[chain]
            for first, last in pairwise(places):
                middle = (first + last + 1) // 2
                merged_into[run[first:middle]] = run[first]
                merged_into[run[middle:last]] = run[last]
    triangles = without_collapsed(merged_into[mesh.triangles])
    used, corners = np.unique(triangles, return_inverse=True)
    return Mesh(mesh.points[used], corners.reshape(-1, 3))
