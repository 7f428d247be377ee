"""Through each quadrant, from one change of a piece or failing certificate to the next."""

import math
from typing import NamedTuple

import numpy as np

from hourglass.engines.lazy.tally import Tally, add_arc, empty_tally
from hourglass.engines.wasserstein.edges import add_edges, open_edges
from hourglass.engines.wasserstein.essentials import pair_essentials
from hourglass.engines.wasserstein.forms import NEVER, Cost, Form, cost_at, no_cost, price
from hourglass.engines.wasserstein.simplex import (
    detach,
    outdate,
    reprice,
    update_cost,
    wake,
)
from hourglass.engines.wasserstein.state import EDGE, NODE, POOL, State, first_due, set_due
from hourglass.geometry.compiled import Records, entry_point, kernel, record
from hourglass.geometry.interrupt import Flag
from hourglass.geometry.predicates import BROKEN, Vector, cross, dot, in_quadrant, unit
from hourglass.vines.contraction import NONE
from hourglass.vines.index import ESSENTIAL

# From `time` to the next row's, the distance is the length of (a·x + b·y, d·y), where (x, y) is the
# direction on the quadrant's axes.
ROW = record("time a b d", "quadrant")
# In place of a number of rows.
NO_ROOM = -1


class Side(NamedTuple):
    changes: Records
    scale: float  # to the pair's common unit
    first_node: int


class Output(NamedTuple):
    """The totals are of the distance to the power of the order, on the quadrant's axes."""

    tally: Tally
    rows: int


@kernel
def square_at(cost: Cost, u: Vector) -> float:
    return cost.xx * u.x * u.x + 2 * cost.xy * u.x * u.y + cost.yy * u.y * u.y


@kernel
def add_square_arc(tally: Tally, cost: Cost, until: Vector) -> Tally:
    u, w = tally.since, unit(until)
    mean, half = (cost.xx + cost.yy) / 2, (cost.xx - cost.yy) / 2
    maximum, argmax = tally.maximum, tally.argmax
    for end in (u, w):
        if square_at(cost, end) > maximum:
            maximum, argmax = square_at(cost, end), end
    if cost.xy > 0:  # Else the crest is outside the quadrant.
        swing = math.sqrt(half * half + cost.xy * cost.xy)
        crest = Vector(swing + half, cost.xy) if half > 0 else Vector(cost.xy, swing - half)
        if mean + swing > maximum and cross(u, crest) > 0 and cross(crest, w) > 0:
            maximum, argmax = mean + swing, unit(crest)
    waves = half * (w.x * w.y - u.x * u.y) + cost.xy * (w.y - u.y) * (w.y + u.y)
    sine = cross(u, w)
    # Most arcs are so short that three terms of the arcsine's series give every bit.
    series = sine + sine**3 * (1 / 6 + 3 / 40 * sine * sine)
    area = mean * (series if sine < 2.0**-9 else math.atan2(sine, dot(u, w))) + waves
    return Tally(tally.integral + max(area, 0.0), maximum, argmax, w)


@kernel
def close_row(
    order: int, output: Output, rows: Records, quadrant: int, cost: Cost, arc: Vector
) -> Output:
    """Write down that the total was this cost from time `arc.x` to `arc.y`."""
    if output.rows < len(rows):
        row = rows[output.rows]
        row.quadrant, row.time = quadrant, arc.x
        row.a, row.b, row.d = (cost.xx, cost.xy, 0.0) if order == 1 else (cost.a, cost.b, cost.d)
    until = Vector(1 - arc.y, arc.y)
    if order == 1:
        return Output(add_arc(output.tally, Vector(cost.xx, cost.xy), until), output.rows + 1)
    return Output(add_square_arc(output.tally, cost, until), output.rows + 1)


@kernel
def was_better(new: Cost, old: Cost, since: float, now: float) -> bool:
    """Was a matching that a pivot has just found no worse all along?

    A pivot comes ε late. Near a distance of 0 the square root would show that, and this hides it.
    """
    first, middle = Vector(1 - since, since), Vector(1 - (since + now) / 2, (since + now) / 2)
    room = 2.0**-50 * (old.xx + old.yy)
    return (
        square_at(new, first) <= square_at(old, first) + room
        and square_at(new, middle) <= square_at(old, middle) + room
    )


@kernel
def apply_change(state: State, side: Side, at: int, now: float) -> bool:
    change = side.changes[at]
    node = side.first_node + change.slot
    point = state.nodes[node]
    point.family, point.end = change.family, change.end
    point.birth_x, point.birth_y = side.scale * change.birth_x, side.scale * change.birth_y
    point.death_x, point.death_y = side.scale * change.death_x, side.scale * change.death_y
    if change.family == ESSENTIAL:
        set_due(state, len(state.nodes), now)
        return True
    if change.family != NONE and not add_edges(state, node, now):
        return False
    if point.mate == point.first_child == point.first_edge == NONE and price(point) == Form(
        0, 0, 0
    ):
        update_cost(state, node, now)  # It has no certificate.
        return True
    outdate(state, node)
    if change.family == NONE:
        outdate(state, detach(state, node))
    return True


@kernel
def settle(state: State, ranks: Records, now: float, stop: Flag) -> None:
    """Pivot until no certificate fails. Each is truly negative, so no basis can come twice."""
    for _ in range(1000 * (len(state.nodes) + 1) ** 2):
        if state.soonest[1] > now or stop[0]:
            return
        node = first_due(state)
        if node == len(state.nodes):
            pair_essentials(state, ranks, now)
            continue
        for top in wake(state, node, now):
            if top != NONE:
                reprice(state, top, now)
    raise RuntimeError(BROKEN)


@kernel
def next_change(side: Side, at: int, quadrant: int) -> float:
    is_over = at == len(side.changes) or side.changes[at].quadrant != quadrant
    return 1.0 if is_over else side.changes[at].time


@kernel
def sweep_quadrant(
    state: State,
    sides: tuple[Side, Side],
    places: Records,
    ranks: Records,
    output: Output,
    rows: Records,
    limit: Vector,
    stop: Flag,
) -> Output:
    """`places` holds how far each side's changes have been read."""
    quadrant, now, since, cost = sides[0].changes[places[0]].quadrant, 0.0, 0.0, no_cost()
    while now < 1 and not stop[0]:
        has_changed = False
        for s in range(2):
            while next_change(sides[s], places[s], quadrant) <= now:
                if not apply_change(state, sides[s], places[s], now):
                    return Output(output.tally, NO_ROOM)
                places[s], has_changed = places[s] + 1, True
        has_changed |= state.soonest[len(state.soonest) // 2 + len(state.nodes)] <= now
        settle(state, ranks, now, stop)
        new = cost_at(state, 1)
        if has_changed or new.xx != cost.xx or new.xy != cost.xy or new.yy != cost.yy:
            if now > since and (
                has_changed or state.order == 1 or not was_better(new, cost, since, now)
            ):
                output, since = (
                    close_row(state.order, output, rows, quadrant, cost, Vector(since, now)),
                    now,
                )
                if output.tally.integral > limit.x or output.tally.maximum > limit.y:
                    return output
            cost = new
        now = min(
            state.soonest[1],
            next_change(sides[0], places[0], quadrant),
            next_change(sides[1], places[1], quadrant),
        )
        now = open_edges(state, now)
    return close_row(state.order, output, rows, quadrant, cost, Vector(since, 1.0))


@entry_point
def kinetic_wasserstein(
    order: int,
    changes: tuple[Records, Records],
    slots: tuple[int, int],
    scales: tuple[float, float],
    essentials: int,
    room: int,
    rows: Records,
    limit: tuple[float, float],
    stop: Flag,
) -> tuple[float, float, float, float, int]:
    """Return the integral and maximum of the order's power, its direction, and the number of rows.

    That number is NO_ROOM if more than `room` edges are needed. `rows` is filled as far as it
    goes. Past the `limit` on either total, the sweep is abandoned and they are infinite.
    """
    count, leaves = slots[0] + slots[1], 2
    while leaves <= count:
        leaves *= 2
    days = 1
    while days < (len(changes[0]) + len(changes[1])) // 4:
        days *= 2
    state = State(
        order,
        slots[0],
        np.zeros(count, NODE),
        np.empty(room, EDGE),
        np.zeros(1, POOL),
        np.empty(days, np.int64),
        np.empty(2 * leaves),
        np.empty((2 * leaves, 6 if order == 2 and len(rows) else 3)),
        np.empty(count, np.int64),
    )
    sides = Side(changes[0], scales[0], 0), Side(changes[1], scales[1], slots[0])
    places, ranks = np.zeros(2, np.int64), np.empty((2, essentials), np.int64)
    output, argmax = Output(empty_tally(), 0), Vector(1.0, 0.0)
    while places[0] < len(changes[0]) and not stop[0]:
        for node in state.nodes:
            node.family = node.mate = node.parent = node.first_child = node.first_edge = NONE
            node.end, node.price_0, node.price_1, node.price_2 = 0.0, 0, 0, 0
        for k in range(essentials):
            ranks[0, k], ranks[1, k] = k, slots[0] + k
        state.pool[0].used, state.pool[0].spare, state.pool[0].day = 0, NONE, 0
        state.calendar[:] = NONE
        state.soonest[:], state.costs[:] = NEVER, 0.0
        before, quadrant = output.tally, changes[0][places[0]].quadrant
        start = Output(
            Tally(before.integral, before.maximum, argmax, Vector(1.0, 0.0)), output.rows
        )
        output = sweep_quadrant(state, sides, places, ranks, start, rows, Vector(*limit), stop)
        tally = output.tally
        if output.rows == NO_ROOM or tally.integral > limit[0] or tally.maximum > limit[1]:
            return np.inf, np.inf, 1.0, 0.0, output.rows
        if tally.maximum > before.maximum:
            argmax = in_quadrant(quadrant, tally.argmax.x, tally.argmax.y)
    return output.tally.integral, output.tally.maximum, argmax.x, argmax.y, output.rows
