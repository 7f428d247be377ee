"""A heaviest matching, with prices that prove it.

Prices are never negative, are 0 at a free point, and add up to at least the gain along every edge.
They are equal to it along a forest: from a root of price 0, down to a matched right node, on to its
mate, and so forth. When one of these certificates fails, one pivot mends it.
"""

from hourglass.engines.wasserstein.edges import certify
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
from hourglass.engines.wasserstein.state import State, set_due
from hourglass.geometry.predicates import Vector, minus
from hourglass.jit.compiled import kernel
from hourglass.vines.index import birth, death
from hourglass.vines.pairing.contraction import NONE

ROOT_OF_HALF = 0.5**0.5


@kernel
def update_cost(state: State, node: int, now: float) -> None:
    """A matched pair's cost stands at its left node."""
    point = state.nodes[node]
    cost = no_cost()
    if point.mate == NONE and point.family != NONE:
        size = minus(death(point), birth(point))
        share = 1.0 if state.order == 1 else ROOT_OF_HALF
        cost = cost_of(state.order, Vector(share * size.x, share * size.y), now)
    elif point.mate > node:
        mate = state.nodes[point.mate]
        births = cost_of(state.order, minus(birth(point), birth(mate)), now)
        deaths = cost_of(state.order, minus(death(point), death(mate)), now)
        cost = summed(births, deaths, has_factors(state.costs))
    set_cost(state, node, cost)


@kernel
def reprice(state: State, top: int, now: float) -> None:
    """Work out the prices, costs and certificates of a subtree."""
    nodes = state.nodes
    stack = state.stack
    size = 1
    stack[0] = top
    while size:
        size -= 1
        node = stack[size]
        point = nodes[node]
        is_left = node < state.lefts
        above = point.mate if is_left else point.parent
        own = Form(0, 0, 0)
        point.expires = NEVER
        if above != NONE:
            form, point.expires = gain(
                state.order, nodes[min(node, above)], nodes[max(node, above)], now
            )
            own = less(form, price(nodes[above]))
        is_repriced = own != price(point)
        point.price_0, point.price_1, point.price_2 = own
        update_cost(state, node, now)
        soonest, _ = certify(state, node, now, is_repriced)
        set_due(
            state, node, min(NEVER if is_left else soonest, point.expires, failure(own, now, NEVER))
        )
        if not is_left and point.mate != NONE:
            stack[size] = point.mate
            size += 1
        child = point.first_child
        while child != NONE:
            stack[size] = child
            size += 1
            child = nodes[child].sibling


@kernel
def hang(state: State, right: int, parent: int) -> None:
    """Move a right node from its parent's list of children to another's, or to none."""
    nodes = state.nodes
    point = state.nodes[right]
    if point.parent != NONE:
        elder = nodes[point.parent].first_child
        if elder == right:
            nodes[point.parent].first_child = point.sibling
        else:
            while nodes[elder].sibling != right:
                elder = nodes[elder].sibling
            nodes[elder].sibling = point.sibling
    if parent != NONE:
        point.sibling = nodes[parent].first_child
        nodes[parent].first_child = right
    point.parent = parent


@kernel
def flip(state: State, left: int, right: int) -> int:
    """Give `left` the mate `right`, and pass partners on up the tree. Return one that is left free.

    The path ends at a root, or at the old mate of `right`. Its edges stay in the forest, reversed.
    """
    nodes = state.nodes
    head = right
    while True:
        given_up = nodes[left].mate
        nodes[left].mate = right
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
    """Is a left node in the subtree of a right node?"""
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
    nodes = state.nodes
    mate = state.nodes[node].mate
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
