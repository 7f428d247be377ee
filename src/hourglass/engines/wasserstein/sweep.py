"""Through each quadrant, from one change of a piece or failing certificate to the next."""

import math
from typing import NamedTuple

import numpy as np

from hourglass.engines.lazy.tally import Tally, add_arc, both_halves, empty_tally
from hourglass.engines.wasserstein.edges import add_edges, open_edges
from hourglass.engines.wasserstein.essentials import pair_essentials
from hourglass.engines.wasserstein.forms import (
    NEVER,
    Cost,
    Form,
    cost_at,
    has_factors,
    is_same,
    no_cost,
    price,
    summed,
)
from hourglass.engines.wasserstein.simplex import detach, outdate, reprice, update_cost, wake
from hourglass.engines.wasserstein.state import (
    EDGE,
    NODE,
    POOL,
    TOP,
    State,
    due_at,
    first_due,
    set_due,
)
from hourglass.geometry.predicates import BROKEN, Vector, cross, dot, in_quadrant, unit
from hourglass.jit.compiled import Records, allocating, kernel, record
from hourglass.jit.interrupt import Flag
from hourglass.vines.index import ESSENTIAL
from hourglass.vines.pairing.contraction import NONE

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


class Costs(NamedTuple):
    """The total on the first half of the turn, and opposite it. Only a halved sweep has two."""

    first: Cost
    second: Cost


class Limit(NamedTuple):
    integral: float
    maximum: float


@kernel
def is_past(tally: Tally, limit: Limit) -> bool:
    return tally.integral > limit.integral or tally.maximum > limit.maximum


@kernel
def square_at(cost: Cost, u: Vector) -> float:
    return cost.xx * u.x * u.x + 2 * cost.xy * u.x * u.y + cost.yy * u.y * u.y


@kernel
def add_square_arc(tally: Tally, cost: Cost, until: Vector) -> Tally:
    u, w = tally.since, unit(until)
    mean = (cost.xx + cost.yy) / 2
    half = (cost.xx - cost.yy) / 2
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
    state: State,
    output: Output,
    rows: Records,
    quadrant: int,
    costs: Costs,
    arc: tuple[float, float],
) -> Output:
    """Write down that the totals were these costs between two times."""
    since, now = arc
    count = output.rows
    for half in range(max(len(state.halves), 1)):
        if count < len(rows):
            row = rows[count]
            cost = costs.second if half else costs.first
            row.quadrant = quadrant + 2 * half
            row.time = since
            is_linear = state.order == 1
            row.a, row.b, row.d = (cost.xx, cost.xy, 0.0) if is_linear else (cost.a, cost.b, cost.d)
        count += 1
    until = Vector(1 - now, now)
    tally = add_cost(state.order, output.tally, costs.first, until)
    if len(state.halves):
        opposite = Tally(0.0, tally.maximum, tally.argmax, output.tally.since)
        tally = both_halves(tally, add_cost(state.order, opposite, costs.second, until))
    return Output(tally, count)


@kernel
def add_cost(order: int, tally: Tally, cost: Cost, until: Vector) -> Tally:
    if order == 1:
        return add_arc(tally, Vector(cost.xx, cost.xy), until)
    return add_square_arc(tally, cost, until)


@kernel
def total_costs(state: State) -> Costs:
    total = cost_at(state.costs, TOP)
    if not len(state.halves):
        return Costs(total, total)
    with_factors = has_factors(state.costs)
    first = summed(total, cost_at(state.halves, 0), with_factors)
    return Costs(first, summed(total, cost_at(state.halves, 1), with_factors))


@kernel
def was_better(new: Cost, old: Cost, since: float, now: float) -> bool:
    """Was a matching that a pivot has just found no worse all along?

    A pivot comes ε late. Near a distance of 0 the square root would show that, and this hides it.
    """
    first = Vector(1 - since, since)
    middle = Vector(1 - (since + now) / 2, (since + now) / 2)
    room = 2.0**-50 * (old.xx + old.yy)
    return (
        square_at(new, first) <= square_at(old, first) + room
        and square_at(new, middle) <= square_at(old, middle) + room
    )


@kernel
def apply_change(state: State, side: Side, at: int, now: float) -> bool:
    """Give a node its next piece, or empty it. Return False if there is no room for its edges."""
    change = side.changes[at]
    node = side.first_node + change.slot
    point = state.nodes[node]
    point.family = change.family
    point.end = change.end
    point.birth_x, point.birth_y = side.scale * change.birth_x, side.scale * change.birth_y
    point.death_x, point.death_y = side.scale * change.death_x, side.scale * change.death_y
    if change.family == ESSENTIAL:
        set_due(state, len(state.nodes), now)
        return True
    if change.family != NONE and not add_edges(state, node, now):
        return False
    is_alone = point.mate == point.first_child == point.first_edge == NONE
    if is_alone and price(point) == Form(0, 0, 0):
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
        if state.soonest[TOP] > now or stop[0]:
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
    cursors: Records,
    ranks: Records,
    output: Output,
    rows: Records,
    limit: Limit,
    stop: Flag,
) -> Output:
    """`cursors` say how far each side's changes have been read."""
    quadrant = sides[0].changes[cursors[0]].quadrant
    now = 0.0
    since = 0.0
    costs = Costs(no_cost(), no_cost())
    while now < 1 and not stop[0]:
        has_changed = False
        for s in range(2):
            while next_change(sides[s], cursors[s], quadrant) <= now:
                if not apply_change(state, sides[s], cursors[s], now):
                    return Output(output.tally, NO_ROOM)
                cursors[s] += 1
                has_changed = True
        has_changed |= due_at(state, len(state.nodes)) <= now  # the essential classes
        settle(state, ranks, now, stop)
        new = total_costs(state)
        if (
            has_changed
            or not is_same(new.first, costs.first)
            or not is_same(new.second, costs.second)
        ):
            if now > since and (
                has_changed
                or state.order == 1
                or not was_better(new.first, costs.first, since, now)
                or not was_better(new.second, costs.second, since, now)
            ):
                output = close_row(state, output, rows, quadrant, costs, (since, now))
                since = now
                if is_past(output.tally, limit):
                    return output
            costs = new
        now = min(
            state.soonest[TOP],
            next_change(sides[0], cursors[0], quadrant),
            next_change(sides[1], cursors[1], quadrant),
        )
        now = open_edges(state, now)
    return close_row(state, output, rows, quadrant, costs, (since, 1.0))


@allocating
def state_for(
    order: int, slots: tuple[int, int], changes: int, room: int, rows: int, halved: bool
) -> State:
    """Make room for both sides' points, for so many edges, and for the costs that rows need."""
    count = slots[0] + slots[1]
    leaves = 2
    while leaves <= count:
        leaves *= 2
    days = 1
    while days < changes // 4:
        days *= 2
    width = 6 if order == 2 and rows else 3
    return State(
        order,
        slots[0],
        np.zeros(count, NODE),
        np.empty(room, EDGE),
        np.zeros(1, POOL),
        np.empty(days, np.int64),
        np.empty(2 * leaves),
        np.empty((2 * leaves, width)),
        np.empty(count, np.int64),
        np.zeros((2 if halved else 0, width)),
    )


@kernel
def sweep(
    state: State,
    sides: tuple[Side, Side],
    cursors: Records,
    ranks: Records,
    rows: Records,
    limit: Limit,
    stop: Flag,
) -> Output:
    """Go through all quadrants. Past the limit, or with NO_ROOM, both totals are infinite.

    `cursors` (2,) start at 0, and `ranks` (halves, 2, e) has room for the essential classes.
    """
    output = Output(empty_tally(), 0)
    axis = argmax = Vector(1.0, 0.0)
    while cursors[0] < len(sides[0].changes) and not stop[0]:
        for node in state.nodes:
            node.family = node.mate = node.parent = node.first_child = node.first_edge = NONE
            node.end = 0.0
            node.price_0 = 0
            node.price_1 = 0
            node.price_2 = 0
        halves, _, essentials = ranks.shape
        for half in range(halves):
            for k in range(essentials):
                ranks[half, 0, k] = half * essentials + k
                ranks[half, 1, k] = state.lefts + half * essentials + k
        state.pool[0].used = 0
        state.pool[0].spare = NONE
        state.pool[0].day = 0
        state.calendar[:] = NONE
        state.soonest[:] = NEVER
        state.costs[:] = 0.0
        before = output.tally
        quadrant = sides[0].changes[cursors[0]].quadrant
        start = Output(Tally(before.integral, before.maximum, argmax, axis), output.rows)
        output = sweep_quadrant(state, sides, cursors, ranks, start, rows, limit, stop)
        tally = output.tally
        if output.rows == NO_ROOM or is_past(tally, limit):
            return Output(Tally(np.inf, np.inf, axis, axis), output.rows)
        if tally.maximum > before.maximum:
            argmax = in_quadrant(quadrant, tally.argmax.x, tally.argmax.y)
    return Output(Tally(output.tally.integral, output.tally.maximum, argmax, axis), output.rows)
