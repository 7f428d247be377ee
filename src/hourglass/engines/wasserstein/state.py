"""The state of a sweep: a node for each point, a's on the left and b's on the right."""

from typing import NamedTuple

import numpy as np

from hourglass.jit.compiled import Records, kernel, record

# A point's piece, its mate and its price. A matched right node has a `parent`: the left node whose
# edge to it is tight, or NONE if its price is 0. `expires` is when the forms of those edges change.
# A left node's children are a list, from `first_child` on through their `sibling`s.
NODE = record(
    "end birth_x birth_y death_x death_y expires",
    "family mate parent first_child sibling first_edge price_0 price_1 price_2",
)
# Two points that may gain from a match between `opens` and `closes`. Its gain keeps one form until
# it `expires`, and its certificate holds until `due`. It waits in the calendar until about when it
# opens, and is then on the lists of both its ends, `links` of which remain.
EDGE = record(
    "opens closes expires due", "left right after_left after_right links gain_0 gain_1 gain_2"
)
# How many edges have ever been `used`, the head of the list of `spare` ones, and the last `day` of
# the calendar that has been opened.
POOL = record(integers="used spare day")
# The root of either tree.
TOP = 1


class State(NamedTuple):
    order: int
    lefts: int  # the right nodes come after this many. The last leaf stands for the essentials
    nodes: Records
    edges: Records
    pool: Records
    calendar: Records  # a list of edges for each of a power of two of equal spans of time
    # Two complete binary trees with a leaf for each node: the soonest failure, and the total cost.
    soonest: Records
    costs: Records
    stack: Records
    # Where half a turn stands for the whole, each half's essential classes have their cost in a row
    # of this, and not in the last leaf. Otherwise it has no rows.
    halves: Records


@kernel
def due_at(state: State, node: int) -> float:
    return state.soonest[len(state.soonest) // 2 + node]


@kernel
def set_due(state: State, node: int, time: float) -> None:
    tree = state.soonest
    at = np.uint64(len(state.soonest) // 2 + node)
    while at and tree[at] != time:
        tree[at] = time
        time = min(time, tree[at ^ np.uint64(1)])
        at >>= np.uint64(1)


@kernel
def first_due(state: State) -> int:
    """Return the node whose certificate fails first."""
    tree = state.soonest
    at = TOP
    while at < len(tree) // 2:
        at = 2 * at if tree[2 * at] == tree[TOP] else 2 * at + 1
    return at - len(tree) // 2
