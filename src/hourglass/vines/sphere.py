"""The vines of a shape on each of its great circles, of which a planar shape has one."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hourglass.geometry.grid import GRID_BITS, grid_exponent, to_grid
from hourglass.shapes.bundle import Bundle
from hourglass.shapes.complex import Complex, radius
from hourglass.vines.circles import great_circles, projected
from hourglass.vines.pairing.cells import gluing_of
from hourglass.vines.pieces import graph_of, sublevel_pieces
from hourglass.vines.support import Support, support_of
from hourglass.vines.vines import Vines, vines_of, vines_of_each


class SphereVines:
    """A 3D shape's `Vines` on each of its `circles`. Their vertex numbers are the shape's own."""

    extended = False

    def __init__(self, per_circle: Sequence[Vines]) -> None:
        self.per_circle = tuple(per_circle)
        self.circles = great_circles(len(per_circle))
        self.shape = per_circle[0].shape
        self.name = self.shape.name
        self.essentials = per_circle[0].essentials

    @cached_property
    def radius(self) -> float:
        return radius(self.shape)

    @cached_property
    def support(self) -> Support:
        return support_of(self.shape, len(self.per_circle))

    def diagram_along(
        self, direction: NDArray[np.float64], family: str | None
    ) -> NDArray[np.float64]:
        """Return the diagram along any unit vector, whether on a circle or not."""
        heights = (self.shape.vertices * direction).sum(axis=1)
        line = Complex(np.column_stack([heights, np.zeros(len(heights))]), self.shape.edges)
        return vines_of(line, extended=False).diagram_at(1.0, 0.0, family)

    def __reduce__(self) -> tuple[object, ...]:
        return SphereVines, (self.per_circle,), {"name": self.name}


ShapeVines = Vines | SphereVines


def projection(bundle: Bundle, circle: int, circles: int) -> Bundle:
    """Return the shapes at planar points, where they have their diagrams on one of the circles."""
    if bundle.shapes[0].dimensions == 3:
        return bundle.at(projected(bundle.points, great_circles(circles).axes[circle]))
    return bundle


class Projector:
    """Gives a 3D shape's vines on any great circle. All have the grid of the whole shape."""

    def __init__(self, shape: Complex) -> None:
        self.shape = shape
        self.exponent = grid_exponent(shape.vertices)
        self.gluing = gluing_of(shape)
        # In grid units first, where no sum overflows.
        self.scaled = np.ldexp(shape.vertices, -self.exponent)

    def vines(self, axes: NDArray[np.float64]) -> Vines:
        """`axes` is (2, 3), with the circle's directions at the angles 0 and π/2."""
        points = to_grid(projected(self.scaled, axes), 0)
        # Rounding must not take a point off the grid.
        points = points.clip(-(2.0**GRID_BITS), 2.0**GRID_BITS)
        (pieces,) = sublevel_pieces([graph_of(points, self.gluing)])
        return Vines(self.shape, pieces, self.exponent)


def vines_by_circle(
    shapes: Sequence[Complex], extended: bool, circles: int
) -> Iterator[list[Vines]]:
    """Yield the vines of all these shapes on each circle in turn."""
    if shapes[0].dimensions == 3:
        projectors = list(map(Projector, shapes))
        for axes in great_circles(circles).axes:
            yield [projector.vines(axes) for projector in projectors]
    else:
        yield vines_of_each(shapes, extended)


def from_circles(per_circle: Sequence[Vines]) -> ShapeVines:
    return SphereVines(per_circle) if per_circle[0].shape.dimensions == 3 else per_circle[0]


def shape_vines(shape: Complex, extended: bool, circles: int) -> ShapeVines:
    """`extended` is for a planar shape, and `circles` for a 3D one."""
    return from_circles([vines for (vines,) in vines_by_circle([shape], extended, circles)])
