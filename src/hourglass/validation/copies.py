"""Simplified copies of a pair that is too large for the paper's structure, on both engines."""

from typing import Any

import numpy as np

from hourglass.compare.comparison import Comparison
from hourglass.engines.flight_plans import estimated_rows
from hourglass.shapes.complex import Complex
from hourglass.shapes.graphs import distinct_edges
from hourglass.shapes.planar.arrangement import join_crossings
from hourglass.shapes.simplify import farthest_in_plane, simplify_graph
from hourglass.validation.checks import compare_totals
from hourglass.vines.vines import Vines, vines_of

# About a fifth of a second on the heap.
ROW_BUDGET = 1000
# Of the larger radius.
TOLERANCES = [2 ** (k / 2) / 32 for k in range(10)]


def simplified(vines: Vines, tolerance: float) -> Vines:
    """Vertices in one square of a grid become the first of them, so that branches go as well."""
    vertices = vines.shape.vertices
    squares = np.floor(vines.shape.vertices / tolerance)
    _, first, square = np.unique(squares, axis=0, return_index=True, return_inverse=True)
    merged = Complex(vertices[first], distinct_edges(square[vines.shape.edges]), vines.name)
    shape, _ = simplify_graph(merged, tolerance, farthest_in_plane)
    return vines_of(join_crossings(shape) if vines.extended else shape, vines.extended)


def check_copies(a: Vines, b: Vines, row_limit: int) -> tuple[dict[str, Any], float] | None:
    """Return a record of the copies and the engines' difference, or None if they stay too large."""
    for share in TOLERANCES:
        tolerance = share * (max(a.radius, b.radius) or 1)
        copies = simplified(a, tolerance), simplified(b, tolerance)
        rows = estimated_rows(copies[0].pieces, copies[1].pieces)
        if rows <= min(ROW_BUDGET, row_limit):
            break
    if rows > row_limit:
        return None
    lazy, heap = (Comparison(name).engine.curve(*copies) for name in ("lazy", "heap"))
    ours, theirs = ({"integral": c.integral, "maximum": c.maximum} for c in (lazy, heap))
    source = f"the heap engine's, on copies simplified by {tolerance!r},"
    error = compare_totals(Comparison(dimensions=2), *copies, ours, theirs, lazy.argmax, source)
    vertices = [len(copy.shape.vertices) for copy in copies]
    return {"tolerance": tolerance, "vertices": vertices, "estimated_rows": rows}, error
