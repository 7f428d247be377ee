"""Two closed outlines are swept for half a turn, which gives the curve on both halves.

Their finite points are as far apart in one direction as in the opposite one. Only the floors
differ. The sweep keeps its root over the lower of the two, and each half's curve is the larger of
that root and its own floor. The second half goes by the first one's time, with its forms negated.
"""

from typing import NamedTuple

import numpy as np

from hourglass.engines.lazy.essentials import Floor, Line, next_floor
from hourglass.engines.totals import INTEGRAL_LIMIT, Rows
from hourglass.geometry.predicates import (
    Vector,
    before,
    earlier,
    exceeds,
    first_failure,
    minus,
    negated,
)
from hourglass.jit.compiled import Records, kernel
from hourglass.jit.interrupt import Flag
from hourglass.vines.pieces import Family


class Floors(NamedTuple):
    """Each half's floor. The `lower` lasts until either changes, or they cross."""

    first: Floor
    second: Floor
    lower: Floor
    is_first_lower: bool


@kernel
def next_floors(
    lines: tuple[Line, Line], floors: Floors, halved: bool, now: Vector, axis: Vector, stop: Flag
) -> Floors:
    first, second = floors.first, floors.second
    if not before(now, first.until):
        first = next_floor(lines[0], now, axis, stop)
    if not halved:
        return Floors(first, first, first, True)
    if not before(now, second.until):
        form, a, b, until = next_floor(lines[1], negated(now), negated(axis), stop)
        second = Floor(negated(form), a, b, negated(until))
    is_first_lower = not exceeds(first.form, second.form, now)
    low, high = (first, second) if is_first_lower else (second, first)
    until = first_failure(minus(high.form, low.form), earlier(first.until, second.until))
    return Floors(first, second, Floor(low.form, low.a, low.b, until), is_first_lower)


@kernel
def both_forms(
    root: Vector, floors: Floors, now: Vector, horizon: Vector
) -> tuple[Vector, Vector, Vector]:
    """Return the distance on each half just after now, and until when neither changes."""
    higher = floors.second.form if floors.is_first_lower else floors.first.form
    top, under = (higher, root) if exceeds(higher, root, now) else (root, higher)
    horizon = first_failure(minus(top, under), horizon)
    return (root, top, horizon) if floors.is_first_lower else (top, root, horizon)


def unfolded(rows: Rows) -> Rows:
    """Return the rows of the whole turn, from those of the two halves in turns."""
    second = rows[1::2].copy()
    for column in ("start_x", "start_y", "x", "y"):
        second[column] = 0.0 - second[column]
    is_finite = second["family"] != Family.ESSENTIAL
    for side in "ab":
        births, deaths = second[f"{side}_birth"], second[f"{side}_death"]
        births[is_finite], deaths[is_finite] = deaths[is_finite], births[is_finite]
    return np.concatenate([rows[::2], second]).view(rows.dtype)


def folded_limits(limits: Records) -> Records:
    """Return limits for each sector of the first half, which is swept together with its opposite.

    A limit on the integral is that on the whole, less a bound on the sectors still to come.
    """
    if len(limits) < 2:
        return limits
    first, second = np.split(limits, 2)
    folded = second.copy()
    if np.isfinite(first[:, INTEGRAL_LIMIT]).all():
        folded[:, INTEGRAL_LIMIT] -= first[-1, INTEGRAL_LIMIT] - first[:, INTEGRAL_LIMIT]
    return folded
