"""Exact integrals of the first persistence landscape at fixed heights.

The landscape at height x is the largest of min(x − birth, death − x) over the points, or zero.
Within a sector, x is taken as a linear form, so that the usual exact signs apply.
"""

import numpy as np

from hourglass.geometry.grid import GRID_BITS
from hourglass.geometry.predicates import (
    Vector,
    advanced,
    before,
    cross,
    earlier,
    exceeds,
    first_failure,
    later,
    minus,
    unit,
    while_negative,
)
from hourglass.jit.compiled import Records, entry_point, kernel
from hourglass.vines.index import Entries, birth, boundary, death, end, estimate, is_alive, start
from hourglass.vines.pairing.contraction import NONE

# In grid units. A normalised shape has heights up to about 1.25, which these span.
STEPS = 15
SPACING = 2.0**GRID_BITS / 24
HEIGHTS = 2 * STEPS + 1


@kernel
def integrate(entries: Entries, near: Records, x: Vector, now: Vector, until: Vector) -> float:
    """Integrate the landscape of the entries listed in `near`."""
    total = 0.0
    while before(now, until):
        top = Vector(0.0, 0.0)
        spare = Vector(0.0, 0.0)
        holder = NONE
        for e in near:
            left, right = minus(x, birth(entries[e])), minus(death(entries[e]), x)
            low, high = (right, left) if exceeds(left, right, now) else (left, right)
            if is_alive(entries[e], now) and exceeds(low, top, now):
                top = low
                spare = high
                holder = e
        horizon = first_failure(top, first_failure(minus(spare, top), until))
        if holder != NONE:
            horizon = earlier(horizon, end(entries[holder]))
        for e in near:
            opens = later(now, start(entries[e]))
            closes = earlier(horizon, end(entries[e]))
            for side in (minus(x, birth(entries[e])), minus(death(entries[e]), x)):
                opens, closes = while_negative(minus(top, side), opens, closes)
            horizon = opens if before(opens, closes) else horizon
        total += cross(top, minus(unit(horizon), unit(now)))
        now = advanced(now, horizon)
    return total


@entry_point
def landscape_integrals(entries: Entries, spans: Records, sectors: int) -> Records:
    """Return the landscape's integral at each height on each sector, as (HEIGHTS, sectors).

    `entries` (n,) of ENTRY are an `Index`'s, and `spans` (s, 2) its offsets for one family with
    a diagonal. `sectors` and s are powers of two, from 4 up. The heights depend only on the grid
    and the sector, so the results of two shapes on one grid can be compared.
    """
    found = np.zeros((HEIGHTS, sectors))
    arcs = max(sectors, len(spans))
    near = np.empty((HEIGHTS, (spans[:, 1] - spans[:, 0]).max()), np.int64)
    counts = np.empty(HEIGHTS, np.int64)
    for arc in range(arcs):
        span = spans[arc * len(spans) // arcs]
        sector = arc * sectors // arcs
        opens, closes = boundary(arc, arcs // 4), boundary(arc + 1, arcs // 4)
        middle = unit(boundary(2 * sector + 1, sectors // 2))
        u, w = in_steps(opens, middle), in_steps(closes, middle)
        counts[:] = 0
        for e in range(span[0], span[1]):
            if before(start(entries[e]), closes) and before(opens, end(entries[e])):
                low = min(estimate(birth(entries[e]), u), estimate(birth(entries[e]), w))
                high = max(estimate(death(entries[e]), u), estimate(death(entries[e]), w))
                # An entry that rounding keeps off a list reaches that height by a rounding only.
                first_step = max(int(np.ceil(low)), -STEPS)
                last_step = min(int(np.floor(high)), STEPS)
                for step in range(first_step, last_step + 1):
                    near[STEPS + step, counts[STEPS + step]] = e
                    counts[STEPS + step] += 1
        for row in range(HEIGHTS):
            height = (row - STEPS) * SPACING
            x = Vector(np.rint(height * middle.x), np.rint(height * middle.y))
            if counts[row]:
                found[row, sector] += integrate(entries, near[row, : counts[row]], x, opens, closes)
    return found


@kernel
def in_steps(moment: Vector, middle: Vector) -> Vector:
    """Scale a moment so that values in it count steps of SPACING along the sector's middle."""
    scale = 1 / (SPACING * estimate(middle, moment))
    return Vector(moment.x * scale, moment.y * scale)
