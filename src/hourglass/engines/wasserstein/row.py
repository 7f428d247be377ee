"""One shape against many, in one compiled call."""

import math

import numpy as np

from hourglass.engines.totals import write_totals
from hourglass.engines.wasserstein.schedule import CHANGE
from hourglass.engines.wasserstein.sweep import NO_ROOM, Limit, Side, state_for, sweep
from hourglass.geometry.grid import GRID_BITS
from hourglass.jit.compiled import Records, allocating, entry_point
from hourglass.jit.interrupt import Flag
from hourglass.jit.pointers import borrowed, pointer

CHANGE_BYTES = CHANGE.itemsize


@allocating
def difference(a: np.record, b: np.record) -> int:
    """Order two lent schedules by its sign, which is 0 only if they are the same."""
    if a.count != b.count:
        return a.count - b.count
    if a.exponent != b.exponent:
        return a.exponent - b.exponent
    ours = borrowed(pointer(a.changes), a.count * CHANGE_BYTES, np.uint8)
    theirs = borrowed(pointer(b.changes), b.count * CHANGE_BYTES, np.uint8)
    for at in range(len(ours)):
        if ours[at] != theirs[at]:
            return -1 if ours[at] < theirs[at] else 1
    return 0


@allocating
def borrowed_side(loan: np.record, exponent: int, first_node: int) -> Side:
    scale = math.ldexp(1.0, int(loan.exponent - exponent))
    return Side(borrowed(pointer(loan.changes), loan.count, CHANGE), scale, first_node)


@entry_point
def kinetic_wasserstein(
    order: int,
    loans: Records,
    essentials: int,
    halved: bool,
    rows: Records,
    integral_limit: float,
    maximum_limit: float,
    stop: Flag,
) -> tuple[Records, int]:
    """Return the first side's `Totals` with each other, as (p, 3), and the last's number of rows.

    `loans` (p + 1,) of LOAN are `Schedule`s, only read, with the same quadrants and number of
    `essentials`, and all `halved` or none. `rows` (r,) of ROW is filled as far as it has room, with
    the halves in turns. The limits are on the order's power, in a unit in which no radius is over
    1; past one, both totals are infinite.

    Between events, the prices prove the matching optimal to within the ε of `forms`. No pair leaves
    anything to the next. Once `stop[0]` is set, the result means nothing.
    """
    limit = Limit(integral_limit, maximum_limit)
    totals = np.zeros((len(loans) - 1, 3))
    count = 0
    for pair in range(len(totals)):
        if stop[0]:
            break
        sign = difference(loans[0], loans[pair + 1])
        if sign == 0:
            count = 1
            for row in rows[:1]:
                row.time = row.a = row.b = row.d = 0.0
                row.quadrant = 0
            continue
        # The sides go in an order of their own, so that swapping them changes no bit.
        left = loans[0 if sign < 0 else pair + 1]
        right = loans[pair + 1 if sign < 0 else 0]
        exponent = max(left.exponent, right.exponent)
        sides = (borrowed_side(left, exponent, 0), borrowed_side(right, exponent, left.slots))
        ranks = np.empty((2 if halved else 1, 2, essentials), np.int64)
        room = 128 * (left.slots + right.slots)
        while True:
            slots = left.slots, right.slots
            state = state_for(order, slots, left.count + right.count, room, len(rows), halved)
            tally, count = sweep(state, sides, np.zeros(2, np.int64), ranks, rows, limit, stop)
            if count != NO_ROOM:
                break
            room *= 4
        integral, maximum = tally.integral ** (1 / order), tally.maximum ** (1 / order)
        write_totals(totals[pair], integral, maximum, tally.argmax, exponent + GRID_BITS)
    return totals, count
