"""The cost of matching two points, and quick ways to rule a partner out."""

from typing import NamedTuple

import numpy as np

from hourglass.geometry.compiled import kernel
from hourglass.geometry.predicates import Vector, before, exceeds, just_after, minus, negated
from hourglass.vines.index import birth, death, end, estimate, on_diamond, start

# A bound, in grid units, on the rounding in a sum of up to four estimates: each is of a form under
# 2⁵² and off by at most 4. Estimates only skip exact tests whose outcome this bound makes certain.
ROUNDING = 32.0


class Reach(NamedTuple):
    """In this direction, a partner within reach is born by one height and lives to another."""

    direction: Vector
    latest_birth: float
    earliest_death: float


@kernel
def is_alive(entry: np.record, now: Vector) -> bool:
    return not before(now, start(entry)) and before(now, end(entry))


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
def reach(point: np.record, radius: Vector, moment: Vector) -> Reach:
    direction = on_diamond(moment)
    margin = estimate(radius, direction) + ROUNDING
    return Reach(
        direction,
        estimate(birth(point), direction) + margin,
        estimate(death(point), direction) - margin,
    )


@kernel
def least_peak(within: Reach) -> float:
    """Return the half persistence under which no partner is within reach."""
    return 0.5 * (within.earliest_death - within.latest_birth)


@kernel
def born_late(partner: np.record, within: Reach) -> bool:
    return estimate(birth(partner), within.direction) > within.latest_birth


@kernel
def dies_early(partner: np.record, within: Reach) -> bool:
    return estimate(death(partner), within.direction) < within.earliest_death
