"""A heaviest matching, with prices that prove it.

Prices are never negative, are 0 at a free point, and add up to at least the gain along every edge.
They are equal to it along a forest: from a root of price 0, down to a matched right node, on to its
mate, and so forth. When one of these certificates fails, one pivot mends it.
"""

import math

import numpy as np

from hourglass.engines.wasserstein.forms import (
    NEVER,
    Form,
    cost_of,
    failure,
    gain,
    has_factors,
    less,
    no_cost,
    price,
    set_cost,
    summed,
)
from hourglass.engines.wasserstein.state import State, due_at, set_due
from hourglass.geometry.compiled import kernel
from hourglass.geometry.predicates import Vector, minus
from hourglass.vines.contraction import NONE
from hourglass.vines.index import birth, death

ROOT_OF_HALF = 0.5**0.5


@kernel
def while_positive(form: Vector, opens: float, closes: float) -> tuple[float, float]:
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
    size = minus(death(point), birth(point))
    return max(size.x + max(opens * (size.y - size.x), closes * (size.y - size.x)), 0.0)


@kernel
def link(state: State, at: int) -> None:
    edge = state.edges[at]
    left, right = state.nodes[edge.left], state.nodes[edge.right]
    edge.after_left, left.first_edge = left.first_edge, at
    edge.after_right, right.first_edge = right.first_edge, at
    edge.expires, edge.due, edge.links = -1.0, -1.0, 2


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
            edge.due, at = edge_failure(state, edge, edge.opens), following
            if edge.due < due_at(state, edge.right):
                set_due(state, edge.right, edge.due)
                horizon = min(horizon, edge.due)
    return horizon


@kernel
def list_overlaps(state: State, node: int, now: float) -> int:
    """Put the points that may overlap this one on the stack, and count them. No branch is taken."""
    point, count, lefts = state.nodes[node], 0, state.lefts
    first, last = (lefts, len(state.nodes)) if node < lefts else (0, lefts)
    for other in range(first, last):
        partner = state.nodes[np.uint64(other)]
        end = min(point.end, partner.end)
        u, v = minus(death(point), birth(partner)), minus(death(partner), birth(point))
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
    nodes, pool = state.nodes, state.pool[0]
    point = nodes[node]
    for other in state.stack[: list_overlaps(state, node, now)]:
        partner = nodes[other]
        u, v = minus(death(point), birth(partner)), minus(death(partner), birth(point))
        opens, closes = while_positive(v, *while_positive(u, now, min(point.end, partner.end)))
        if state.order == 2 and opens < closes:
            opens, closes = while_near(point, partner, opens, closes)
        if opens >= closes:
            continue
        if pool.spare != NONE:
            new, pool.spare = pool.spare, state.edges[pool.spare].after_left
        elif pool.used < len(state.edges):
            new, pool.used = pool.used, pool.used + 1
        else:
            return False
        edge, day = state.edges[new], int(opens * len(state.calendar))
        edge.left, edge.right, edge.opens, edge.closes = (
            min(node, other),
            max(node, other),
            opens,
            closes,
        )
        if day <= pool.day:
            link(state, new)
        else:
            edge.after_left, state.calendar[day] = state.calendar[day], new
    return True


@kernel
def edge_failure(state: State, edge: np.record, now: float) -> float:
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
    is_left, previous, at = node < state.lefts, NONE, state.nodes[node].first_edge
    soonest, culprit = NEVER, NONE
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
                edge.after_left, state.pool[0].spare = state.pool[0].spare, at
        else:
            previous = at
            if is_repriced or edge.due <= now:
                edge.due = edge_failure(state, edge, now)
                if is_left and edge.due < due_at(state, edge.right):
                    set_due(state, edge.right, edge.due)
            if edge.due < soonest:
                soonest, culprit = edge.due, edge.left
        at = following
    return soonest, culprit


@kernel
def update_cost(state: State, node: int, now: float) -> None:
    """A matched pair's cost stands at its left node."""
    point, cost = state.nodes[node], no_cost()
    if point.mate == NONE and point.family != NONE:
        size, share = minus(death(point), birth(point)), 1.0 if state.order == 1 else ROOT_OF_HALF
        cost = cost_of(state.order, Vector(share * size.x, share * size.y), now)
    elif point.mate > node:
        mate = state.nodes[point.mate]
        births = cost_of(state.order, minus(birth(point), birth(mate)), now)
        deaths = cost_of(state.order, minus(death(point), death(mate)), now)
        cost = summed(births, deaths, has_factors(state))
    set_cost(state, node, cost)


@kernel
def reprice(state: State, top: int, now: float) -> None:
    """Work out the prices, costs and certificates of a subtree."""
    nodes, stack, size = state.nodes, state.stack, 1
    stack[0] = top
    while size:
        size -= 1
        node = stack[size]
        point, is_left = nodes[node], node < state.lefts
        above, own, point.expires = point.mate if is_left else point.parent, Form(0, 0, 0), NEVER
        if above != NONE:
            form, point.expires = gain(
                state.order, nodes[min(node, above)], nodes[max(node, above)], now
            )
            own = less(form, price(nodes[above]))
        is_repriced = own != price(point)
        point.price_0, point.price_1, point.price_2 = own
        update_cost(state, node, now)
        soonest = certify(state, node, now, is_repriced)[0]
        set_due(
            state, node, min(NEVER if is_left else soonest, point.expires, failure(own, now, NEVER))
        )
        if not is_left and point.mate != NONE:
            stack[size], size = point.mate, size + 1
        child = point.first_child
        while child != NONE:
            stack[size], size, child = child, size + 1, nodes[child].sibling


@kernel
def hang(state: State, right: int, parent: int) -> None:
    nodes, point = state.nodes, state.nodes[right]
    if point.parent != NONE:
        elder = nodes[point.parent].first_child
        if elder == right:
            nodes[point.parent].first_child = point.sibling
        else:
            while nodes[elder].sibling != right:
                elder = nodes[elder].sibling
            nodes[elder].sibling = point.sibling
    if parent != NONE:
        point.sibling, nodes[parent].first_child = nodes[parent].first_child, right
    point.parent = parent


@kernel
def flip(state: State, left: int, right: int) -> int:
    """Give `left` the mate `right`, and pass partners on up the tree. Return one that is left free.

    The path ends at a root, or at the old mate of `right`. Its edges stay in the forest, reversed.
    """
    nodes, head = state.nodes, right
    while True:
        given_up, nodes[left].mate = nodes[left].mate, right
        if right != NONE:
            nodes[right].mate = left
        if given_up in (NONE, head):
            return NONE
        parent = nodes[given_up].parent
        if parent == NONE:
            nodes[given_up].mate = NONE
            return given_up
        hang(state, given_up, left)
        left, right = parent, given_up


@kernel
def is_under(state: State, left: int, right: int) -> bool:
    while left != NONE and state.nodes[left].mate not in (NONE, right):
        left = state.nodes[state.nodes[left].mate].parent
    return left != NONE and state.nodes[left].mate == right


@kernel
def wake(state: State, node: int, now: float) -> tuple[int, int]:
    """Pivot on a certificate of this node that has failed. Return the subtrees to price anew."""
    point = state.nodes[node]
    if point.expires <= now:
        return node, NONE
    soonest, left = (NEVER, NONE) if node < state.lefts else certify(state, node, now, False)
    if soonest <= now:
        if point.mate == NONE or is_under(state, left, node):
            return node, flip(state, left, node)
        hang(state, node, left)
        return node, NONE
    own = failure(price(point), now, NEVER)
    if own > now:
        set_due(state, node, min(soonest, own, point.expires))
        return NONE, NONE
    if node < state.lefts:
        return node, flip(state, node, NONE)
    hang(state, node, NONE)
    return node, NONE


@kernel
def detach(state: State, node: int) -> int:
    """Take a point that has vanished out of the forest. Return its mate, which is now free.

    Its children and the mate are due at once, so that they are priced anew.
    """
    nodes, mate = state.nodes, state.nodes[node].mate
    if mate != NONE:
        hang(state, max(node, mate), NONE)
        nodes[node].mate = nodes[mate].mate = NONE
    while nodes[node].first_child != NONE:
        outdate(state, nodes[node].first_child)
        hang(state, nodes[node].first_child, NONE)
    return mate


@kernel
def outdate(state: State, node: int) -> None:
    """Have a node priced anew before any pivot: it is due before now."""
    if node != NONE:
        state.nodes[node].expires = -1.0
        set_due(state, node, -1.0)
