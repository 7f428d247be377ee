"""From a shape as read to the shape that is compared: posed, and simplified on request."""

import math
from typing import NamedTuple

import numpy as np

from hourglass.settings import Settings, pose_of
from hourglass.shapes.normalize import Frame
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
    whole = frame.apply(shape)
    if not tolerance:
        return Prepared(whole)
    rounding = ROUNDING * float(np.hypot(*whole.vertices.T).max())
    if not len(shape.triangles):
        smaller, moved = simplify_graph(shape, tolerance)
        return Prepared(frame.apply(smaller), frame.length(moved) + rounding)

    # No theorem bounds this move, so the engine measures it.
    from hourglass.compare.pair import lazy_curve
    from hourglass.vines.transform import pht

    original = pht(whole)
    for attempt in range(ATTEMPTS):
        smaller = frame.apply(simplify_region(shape, tolerance / 2**attempt))
        moved = lazy_curve(original, pht(smaller)).maximum
        if moved <= frame.length(tolerance) + rounding:
            return Prepared(smaller, moved + rounding)
    return Prepared(whole)


def distance_bounds(prepared: list[Prepared]) -> dict[str, float]:
    """Return how far simplifying can have moved any distance, by the triangle inequality."""
    two_largest = sum(sorted(item.moved for item in prepared)[-2:])
    return {"integral": math.tau * two_largest, "maximum": two_largest}
