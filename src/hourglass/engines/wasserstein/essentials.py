"""Classes that never die lie on a line, where sorted order is the cheapest matching."""

from hourglass.engines.wasserstein.forms import (
    NEVER,
    cost_of,
    has_factors,
    no_cost,
    set_cost,
    sign_until,
    summed,
)
from hourglass.engines.wasserstein.state import State, set_due
from hourglass.geometry.compiled import Records, kernel
from hourglass.geometry.predicates import minus
from hourglass.vines.index import birth


@kernel
def sort_births(nodes: Records, ranks: Records, now: float) -> float:
    """Mend a nearly sorted list, and return when it next goes out of order."""
    for k in range(1, len(ranks)):
        while k and sign_until(minus(birth(nodes[ranks[k - 1]]), birth(nodes[ranks[k]])), now)[0]:
            ranks[k - 1], ranks[k] = ranks[k], ranks[k - 1]
            k -= 1
    until = NEVER
    for k in range(1, len(ranks)):
        until = min(
            until, sign_until(minus(birth(nodes[ranks[k - 1]]), birth(nodes[ranks[k]])), now)[1]
        )
    return until


@kernel
def pair_essentials(state: State, ranks: Records, now: float) -> None:
    """`ranks` has a row of nodes for each side."""
    nodes, total, until = state.nodes, no_cost(), NEVER
    for side in range(2):
        until = min(until, sort_births(nodes, ranks[side], now))
    for k in range(ranks.shape[1]):
        gap = minus(birth(nodes[ranks[0, k]]), birth(nodes[ranks[1, k]]))
        total = summed(total, cost_of(state.order, gap, now), has_factors(state))
        until = min(until, sign_until(gap, now)[1] if state.order == 1 else NEVER)
    set_cost(state, len(nodes), total)
    set_due(state, len(nodes), until)
