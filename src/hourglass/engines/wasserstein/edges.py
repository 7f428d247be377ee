"""The pairs of points that may gain from a match, and their certificates."""

import math

import numpy as np

from hourglass.engines.wasserstein.forms import NEVER, Form, failure, gain, less, price
from hourglass.engines.wasserstein.state import State, due_at, set_due
from hourglass.geometry.predicates import Vector, minus
from hourglass.jit.compiled import kernel
from hourglass.vines.index import birth, death
from hourglass.vines.pairing.contraction import NONE


@kernel
def while_positive(form: Vector, opens: float, closes: float) -> tuple[float, float]:
    """Cut an interval of time down to where the form is positive."""
    zero = form.x / (form.x - form.y)
    if form.x == form.y:
        return opens, closes if form.x > 0 else opens
    return (max(opens, zero), closes) if form.y > form.x else (opens, min(closes, zero))


@kernel
def while_near(p: np.record, q: np.record, opens: float, closes: float) -> tuple[float, float]:
    """For order 2, points gain only while their middles are closer than this reach."""
    reach = math.sqrt(2 * longest(p, opens, closes) * longest(q, opens, closes))
    m = minus(minus(birth(p), birth(q)), minus(death(q), death(p)))
    opens, closes = while_positive(Vector(reach - m.x, reach - m.y), opens, closes)
    return while_positive(Vector(reach + m.x, reach + m.y), opens, closes)


@kernel
def longest(point: np.record, opens: float, closes: float) -> float:
    """Return the point's largest persistence between two times."""
    size = minus(death(point), birth(point))
    return max(size.x + max(opens * (size.y - size.x), closes * (size.y - size.x)), 0.0)


@kernel
def link(state: State, at: int) -> None:
    """Put an edge on the lists of both its ends, with its gain and certificate due at once."""
    edge = state.edges[at]
    left, right = state.nodes[edge.left], state.nodes[edge.right]
    edge.after_left = left.first_edge
    left.first_edge = at
    edge.after_right = right.first_edge
    right.first_edge = at
    edge.expires = -1.0
    edge.due = -1.0
    edge.links = 2


@kernel
def open_edges(state: State, horizon: float) -> float:
    """Certify the edges that open by the horizon. Return it, or when one fails before it."""
    pool = state.pool[0]
    while pool.day + 1 <= horizon * len(state.calendar) and pool.day + 1 < len(state.calendar):
        pool.day += 1
        at = state.calendar[pool.day]
        while at != NONE:
            edge = state.edges[at]
            following = edge.after_left
            link(state, at)
            edge.due = edge_failure(state, edge, edge.opens)
            at = following
            if edge.due < due_at(state, edge.right):
                set_due(state, edge.right, edge.due)
                horizon = min(horizon, edge.due)
    return horizon


@kernel
def list_overlaps(state: State, node: int, now: float) -> int:
    """Put the points that may overlap this one on the stack, and count them.

    This is the hottest loop, so it has no branch: every point is written, and the count moves
    past it only if it passes.
    """
    point = state.nodes[node]
    count = 0
    lefts = state.lefts
    first, last = (lefts, len(state.nodes)) if node < lefts else (0, lefts)
    for other in range(first, last):
        partner = state.nodes[np.uint64(other)]
        end = min(point.end, partner.end)
        u = minus(death(point), birth(partner))
        v = minus(death(partner), birth(point))
        state.stack[np.uint64(count)] = other
        count += (
            (max(now * (u.y - u.x), end * (u.y - u.x)) >= -u.x)
            & (max(now * (v.y - v.x), end * (v.y - v.x)) >= -v.x)
            & (partner.family == point.family)
        )
    return count


@kernel
def add_edges(state: State, node: int, now: float) -> bool:
    """List the points that a new piece can gain from. Return False if there is no more room."""
    nodes = state.nodes
    pool = state.pool[0]
    point = nodes[node]
    for other in state.stack[: list_overlaps(state, node, now)]:
        partner = nodes[other]
        u = minus(death(point), birth(partner))
        v = minus(death(partner), birth(point))
        opens, closes = while_positive(v, *while_positive(u, now, min(point.end, partner.end)))
        if state.order == 2 and opens < closes:
            opens, closes = while_near(point, partner, opens, closes)
        if opens >= closes:
            continue
        if pool.spare != NONE:
            new = pool.spare
            pool.spare = state.edges[new].after_left
        elif pool.used < len(state.edges):
            new = pool.used
            pool.used += 1
        else:
            return False
        edge = state.edges[new]
        day = int(opens * len(state.calendar))
        edge.left = min(node, other)
        edge.right = max(node, other)
        edge.opens = opens
        edge.closes = closes
        if day <= pool.day:
            link(state, new)
        else:
            edge.after_left = state.calendar[day]
            state.calendar[day] = new
    return True


@kernel
def edge_failure(state: State, edge: np.record, now: float) -> float:
    """Return when the edge first gains more than the prices of its ends, or NEVER."""
    left, right = state.nodes[edge.left], state.nodes[edge.right]
    if right.mate == edge.left or right.parent == edge.left:
        return NEVER
    now = max(now, edge.opens)
    if edge.expires <= now:
        form, edge.expires = gain(state.order, left, right, now)
        edge.gain_0, edge.gain_1, edge.gain_2 = form
    spare = less(price(left), less(Form(edge.gain_0, edge.gain_1, edge.gain_2), price(right)))
    return failure(spare, now, edge.closes)


@kernel
def certify(state: State, node: int, now: float, is_repriced: bool) -> tuple[float, int]:
    """Renew the certificates at a node: all of them, or those that are due. Drop closed edges.

    Return when the first of its edges fails, and that edge's other end. A right node keeps the
    time for all its edges, and is woken at it; waking too early does no harm.
    """
    is_left = node < state.lefts
    previous = NONE
    at = state.nodes[node].first_edge
    soonest = NEVER
    failing_left = NONE
    while at >= 0:
        edge = state.edges[at]
        following = edge.after_left if is_left else edge.after_right
        if edge.closes <= now:
            if previous == NONE:
                state.nodes[node].first_edge = following
            elif is_left:
                state.edges[previous].after_left = following
            else:
                state.edges[previous].after_right = following
            edge.links -= 1
            if not edge.links:
                edge.after_left = state.pool[0].spare
                state.pool[0].spare = at
        else:
            previous = at
            if is_repriced or edge.due <= now:
                edge.due = edge_failure(state, edge, now)
                if is_left and edge.due < due_at(state, edge.right):
                    set_due(state, edge.right, edge.due)
            if edge.due < soonest:
                soonest = edge.due
                failing_left = edge.left
        at = following
    return soonest, failing_left
