"""The cost of matching two points."""

import numpy as np

from hourglass.geometry.predicates import Vector, exceeds, first_failure, just_after, minus, negated
from hourglass.jit.compiled import kernel
from hourglass.vines.index import birth, death


@kernel
def magnitude(form: Vector, now: Vector) -> Vector:
    return negated(form) if just_after(form, now) < 0 else form


@kernel
def cost(point: np.record, partner: np.record, now: Vector) -> Vector:
    """Return the form that equals the points' ∞-norm distance just after now."""
    births = magnitude(minus(birth(point), birth(partner)), now)
    deaths = magnitude(minus(death(point), death(partner)), now)
    return deaths if exceeds(deaths, births, now) else births


@kernel
def first_excess(point: np.record, partner: np.record, level: Vector, horizon: Vector) -> Vector:
    """Return the first moment after which the edge costs more than a level, or the horizon.

    The edge must be at or under the level now. It is the largest of four forms.
    """
    for gap in (minus(birth(point), birth(partner)), minus(death(point), death(partner))):
        horizon = first_failure(minus(level, gap), horizon)
        horizon = first_failure(minus(level, negated(gap)), horizon)
    return horizon
