"""Preparing a shape by a run's settings. The bound on simplifying depends on the comparison."""

import math

from hourglass.compare.comparison import PRINCIPAL, Comparison
from hourglass.settings import Settings, pose_of
from hourglass.shapes.complex import Complex
from hourglass.shapes.pose import chord, principal_angle, radius
from hourglass.shapes.prepare import Preparation, Prepared


def prepare(shape: Complex, settings: Settings) -> Prepared:
    comparison = Comparison(extended=settings["extended"], **settings["align"])

    def measure(*pair: Complex) -> float:
        from hourglass.vines.vines import vines_of  # Loads the compiler, which few runs need here.

        return comparison.engine.curve(*(vines_of(s, comparison.extended) for s in pair)).maximum

    preparation = Preparation(
        **pose_of(settings), simplify=settings["simplify"], plane=comparison.extended
    )
    smaller, whole, moved = preparation.apply(shape, measure)
    if moved and comparison.rotations == PRINCIPAL:
        tilt = math.remainder(principal_angle(whole) - principal_angle(smaller), math.pi)
        moved += chord(radius(whole), tilt)
    return Prepared(smaller, whole, moved)
