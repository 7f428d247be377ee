"""Cutting a nest of minima apart, so that a flip inside it does not hold up all around it.

A *valley* is a connected set of nodes. Suppose that all along an arc its lowest way out is one
edge, that no edge that holds it together is higher, and that the way out leads to a node under all
of it. Then its oldest class dies at that edge, whichever class that is. So the edge may as well
lead to the *sink*, a vertex under all others, and the rest of the graph sees the valley contracted.
"""

import numpy as np

from hourglass.jit.compiled import Records, kernel, record
from hourglass.vines.pairing.contraction import (
    NONE,
    Arc,
    contract,
    find,
    flips,
    is_lower,
    link,
    lowest_edge,
    next_half,
    obstacle,
    prepend,
    separate,
)

# At a valley's lowest node: its lowest at the arc's end, and the top of its edges at both ends.
VALLEY = record(integers="last_low first_high last_high")


@kernel
def widen(vertices: Records, valley: np.record, low: int, high: int, arc: Arc) -> None:
    if flips(vertices, valley.last_low, low, arc):
        valley.last_low = low
    if is_lower(vertices, valley.first_high, high, arc.start):
        valley.first_high = high
    if flips(vertices, high, valley.last_high, arc):
        valley.last_high = high


@kernel
def is_closed(vertices: Records, valley: np.record, top: int, beyond: int, arc: Arc) -> bool:
    """Does a valley stay between the node beyond its way out and that edge's top?"""
    return not (
        is_lower(vertices, top, valley.first_high, arc.start)
        or flips(vertices, valley.last_high, top, arc)
        or flips(vertices, beyond, valley.last_low, arc)
    )


@kernel
def is_blocked(vertices: Records, edges: Records, v: int, e: int, beyond: int, arc: Arc) -> bool:
    blocked, _ = obstacle(vertices, edges, v, e, beyond, arc)
    return blocked


@kernel
def cut_off(vertices: Records, edges: Records, v: int, e: int, beyond: int) -> None:
    """Lead the way out to the sink, and hand the valley's other edges to the node beyond it."""
    sink = len(vertices) - 1
    half = vertices[v].first
    vertices[v].first = NONE
    while half != NONE:
        edge = edges[half >> 1]
        following = next_half(edges, half)
        is_way_out = half >> 1 == e
        if bool(half & 1) != is_way_out:
            edge.head = sink if is_way_out else beyond
        else:
            edge.tail = sink if is_way_out else beyond
        if not is_way_out:
            prepend(vertices, edges, v, half, half)
        half = following


@kernel
def cut_valleys(
    vertices: Records, valleys: Records, nodes: Records, edges: Records, arc: Arc
) -> None:
    """Grow valleys as the arc's first moment merges them, and cut off each that is closed."""
    separate(vertices, nodes)
    link(vertices, edges)
    for v in nodes:
        valleys[v].last_low = valleys[v].first_high = valleys[v].last_high = v
    for v in nodes:
        e, u = lowest_edge(vertices, edges, v, arc.start)
        if e == NONE:
            continue
        edge = edges[e]
        valley = valleys[v]
        beyond = edge.tail if find(vertices, edge.tail) == u else edge.head
        if (
            is_lower(vertices, beyond, v, arc.start)
            and is_closed(vertices, valley, edge.top, beyond, arc)
            and not is_blocked(vertices, edges, v, e, beyond, arc)
        ):
            cut_off(vertices, edges, v, e, beyond)
        elif u != len(vertices) - 1:
            for high in (valley.first_high, valley.last_high, edge.top, edge.bottom):
                widen(vertices, valleys[u], valley.last_low, high, arc)
        contract(vertices, edges, v, u)
