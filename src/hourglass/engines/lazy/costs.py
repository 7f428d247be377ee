"""The cost of matching two points, and quick ways to rule a partner out."""

from typing import NamedTuple

import numpy as np

from hourglass.engines.lazy.cover import Side
from hourglass.geometry.compiled import Records, kernel
from hourglass.geometry.predicates import Vector, exceeds, just_after, minus, negated
from hourglass.vines.contraction import NONE
from hourglass.vines.index import BATCH, ROUNDING, birth, death, estimate, on_diamond


class Reach(NamedTuple):
    """In this direction, a partner within reach is born by one height and lives to another."""

    direction: Vector
    latest_birth: float
    earliest_death: float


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
def in_reach(sketch: Records, y: int, first: Reach, last: Reach) -> bool:
    """False if the entry is born too late, or dies too early, at both ends of an arc."""
    at = np.uint64(y)  # Unsigned, so that no test for a negative index hinders vectorising.
    born, dies = Vector(sketch[0, at], sketch[1, at]), Vector(sketch[2, at], sketch[3, at])
    return (
        (estimate(born, first.direction) <= first.latest_birth)
        | (estimate(born, last.direction) <= last.latest_birth)
    ) & (
        (estimate(dies, first.direction) >= first.earliest_death)
        | (estimate(dies, last.direction) >= last.earliest_death)
    )


@kernel
def next_in_reach(targets: Side, y: int, first: Reach, last: Reach) -> int:
    """Return the first entry from y on that may come within reach on an arc, or NONE."""
    least = min(least_peak(first), least_peak(last))
    while y < targets.last and targets.entries[y].peak >= least:
        if in_reach(targets.sketch, y, first, last):
            return y
        skip = BATCH
        for k in range(BATCH):
            skip = min(skip, k if in_reach(targets.sketch, y + k, first, last) else BATCH)
        y += skip
    return NONE
