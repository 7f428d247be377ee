"""From a shape as read to the shape that is compared: posed, and simplified on request."""

import math
from typing import NamedTuple

from hourglass.settings import Settings, pose_of
from hourglass.shapes.normalize import Frame
from hourglass.shapes.plane import join_crossings
from hourglass.shapes.pose import chord, principal_angle, radius
from hourglass.shapes.shape import Shape
from hourglass.shapes.simplify import simplify_graph, simplify_region

# Added to a bound, relative to the shape's radius, for the grid and for the bound's own rounding.
ROUNDING = 2.0**-44
ATTEMPTS = 4


class Prepared(NamedTuple):
    shape: Shape
    moved: float = 0.0  # by simplifying: a bound in every direction, in the units of the results


def prepare(shape: Shape, settings: Settings) -> Prepared:
    """The frame is the unsimplified shape's, so the bound holds against an unsimplified run."""
    frame, tolerance = Frame(shape, **pose_of(settings)), settings["simplify"]

    def finish(version: Shape) -> Shape:
        # Scaling rounds coordinates, so what is stored is made plane once more.
        framed = frame.apply(version)
        return join_crossings(framed) if settings["extended"] else framed

    whole = finish(shape)
    if not tolerance:
        return Prepared(whole)
    rounding = ROUNDING * radius(whole)
    for attempt in range(ATTEMPTS):
        if len(shape.triangles):
            smaller = finish(simplify_region(shape, tolerance / 2**attempt))
        else:
            smaller, gap = simplify_graph(shape, tolerance / 2**attempt)
            smaller, moved = finish(smaller), frame.length(gap)
        if len(shape.triangles) or settings["extended"]:
            moved = measured_move(whole, smaller, settings["extended"])
        if moved <= frame.length(tolerance) + rounding:
            if settings["align"]["rotations"] == "principal":
                tilt = math.remainder(principal_angle(whole) - principal_angle(smaller), math.pi)
                moved += chord(radius(whole), tilt)
            return Prepared(smaller, moved + rounding)
    return Prepared(whole)


def measured_move(whole: Shape, smaller: Shape, extended: bool) -> float:
    """No theorem bounds the move of a region, or of edges that may have come to cross."""
    from hourglass.compare.pair import pair_curve
    from hourglass.vines.transform import of_complex

    return pair_curve(of_complex(whole, extended), of_complex(smaller, extended)).maximum


def distance_bounds(prepared: list[Prepared]) -> dict[str, float]:
    """Return how far simplifying can have moved any distance, by the triangle inequality."""
    two_largest = sum(sorted(item.moved for item in prepared)[-2:])
    return {"integral": math.tau * two_largest, "maximum": two_largest}
