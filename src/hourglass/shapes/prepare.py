"""The one way from a shape as read to the shape that is compared."""

import math
from collections.abc import Callable
from typing import NamedTuple

from hourglass.errors import checked_flag
from hourglass.shapes.complex import Complex, Like, moved
from hourglass.shapes.frame import Frame, frame_of
from hourglass.shapes.plane import join_crossings
from hourglass.shapes.pose import radius
from hourglass.shapes.shape import Shape, checked_shape
from hourglass.shapes.simplify import simplify_graph, simplify_region

# Added to a bound, relative to the shape's radius, for the grid and for the bound's own rounding.
ROUNDING = 2.0**-44
ATTEMPTS = 4


class Prepared(NamedTuple):
    shape: Complex
    whole: Complex  # as it would be without simplifying
    moved: float = 0.0  # by simplifying: a bound in every direction, in the units of the results


class Preparation(NamedTuple):
    centre: bool
    scale: bool
    simplify: float = 0.0
    plane: bool = False  # as the extended transform needs it

    def frame(self, shape: Complex) -> Frame | None:
        return frame_of(shape, self.centre, self.scale) if self.centre or self.scale else None

    def finish(self, shape: Like, frame: Frame | None) -> Like:
        shape = moved(shape, frame) if frame else shape
        return join_crossings(shape) if self.plane else shape

    def apply(self, shape: Complex, measure: Callable[[Complex, Complex], float]) -> Prepared:
        """`measure` gives the largest distance between two shapes' diagrams.

        The frame is the unsimplified shape's, so the bound holds against an unsimplified run.
        """
        frame = self.frame(shape)
        whole, length = self.finish(shape, frame), frame.length if frame else float
        rounding = ROUNDING * radius(whole)
        for attempt in range(ATTEMPTS if self.simplify else 0):
            if len(shape.triangles):
                smaller = self.finish(simplify_region(shape, self.simplify / 2**attempt), frame)
            else:
                smaller, gap = simplify_graph(shape, self.simplify / 2**attempt)
                smaller, move = self.finish(smaller, frame), length(gap)
            # No theorem bounds the move of a region, or of edges that may have come to cross.
            if len(shape.triangles) or self.plane:
                move = measure(whole, smaller)
            if move <= length(self.simplify) + rounding:
                return Prepared(smaller, whole, move + rounding)
        return Prepared(whole, whole)


def distance_bounds(prepared: list[Prepared]) -> dict[str, float]:
    """Return how far simplifying can have moved any distance, by the triangle inequality."""
    two_largest = sum(sorted(item.moved for item in prepared)[-2:])
    return {"integral": math.tau * two_largest, "maximum": two_largest}


def normalize(shape: Shape, *, centre: bool = True, scale: bool = True) -> Shape:
    """Take position and size out of a shape. The library never does this unasked.

    The result is the same for any translated or uniformly scaled copy. It remembers where edges
    touched before rounding, so that its extended transform loses no hole.

    Parameters
    ----------
    shape : Shape
    centre : bool
        Move the Steiner point of its convex hull to the origin.
    scale : bool
        Scale about the origin until the hull's perimeter is 2π. A single point is not scaled.

    Returns
    -------
    Shape
        With the same edges, name and label.

    Examples
    --------
    >>> hg.normalize(hg.Shape.from_outline([(3, 5), (7, 5)])).vertices.round(4).tolist()
    [[-1.5708, 0.0], [1.5708, 0.0]]
    """
    preparation = Preparation(checked_flag("centre", centre), checked_flag("scale", scale))
    return preparation.finish(shape, preparation.frame(checked_shape(shape)))
