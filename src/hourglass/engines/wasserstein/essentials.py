"""Classes that never die lie on a line, where sorted order is the cheapest matching."""

from hourglass.engines.wasserstein.forms import (
    NEVER,
    cost_of,
    has_factors,
    no_cost,
    set_cost,
    sign_until,
    summed,
    write_cost,
)
from hourglass.engines.wasserstein.state import State, set_due
from hourglass.geometry.predicates import minus
from hourglass.jit.compiled import Records, kernel
from hourglass.vines.index import birth


@kernel
def rank_lead(nodes: Records, ranks: Records, k: int, now: float) -> tuple[bool, float]:
    """Is the birth at rank k − 1 over that at rank k just after now, and when does that change?"""
    return sign_until(minus(birth(nodes[ranks[k - 1]]), birth(nodes[ranks[k]])), now)


@kernel
def sort_births(nodes: Records, ranks: Records, now: float) -> float:
    """Mend a nearly sorted list, and return when it next goes out of order."""
    for last in range(1, len(ranks)):
        for k in range(last, 0, -1):
            is_out_of_order, _ = rank_lead(nodes, ranks, k, now)
            if not is_out_of_order:
                break
            ranks[k - 1], ranks[k] = ranks[k], ranks[k - 1]
    until = NEVER
    for k in range(1, len(ranks)):
        _, crossing = rank_lead(nodes, ranks, k, now)
        until = min(until, crossing)
    return until


@kernel
def pair_essentials(state: State, ranks: Records, now: float) -> None:
    """`ranks` (halves, 2, e) has a row of nodes for each side."""
    nodes = state.nodes
    until = NEVER
    for half in range(len(ranks)):
        rows = ranks[half]
        total = no_cost()
        for side in range(2):
            until = min(until, sort_births(nodes, rows[side], now))
        for k in range(rows.shape[1]):
            gap = minus(birth(nodes[rows[0, k]]), birth(nodes[rows[1, k]]))
            total = summed(total, cost_of(state.order, gap, now), has_factors(state.costs))
            if state.order == 1:  # A square keeps its form when the gap changes sign.
                _, crossing = sign_until(gap, now)
                until = min(until, crossing)
        if len(state.halves):
            write_cost(state.halves, half, total)
        else:
            set_cost(state, len(nodes), total)
    set_due(state, len(nodes), until)
