"""One step of the vine computation: settle every pairing that lasts a whole arc.

The graph's nodes are vertices, and each edge enters the filtration with its *top* vertex. If, all
along the arc, an edge is the lowest at node v and leads to a lower node u, then v's class dies at
that edge's top. Contracting v into u changes no other pairing. At a single moment this rule uses
up the whole graph, highest node first. Over an arc it leaves the nodes at which some order flips.
"""

from typing import NamedTuple

import numpy as np

from hourglass.geometry.predicates import Vector, is_negative, just_after, minus, quarter_turn
from hourglass.jit.compiled import Records, kernel, record

NONE = -1

# Beside its position: the node it went into, its list of half-edges, and scratch for
# `drop_parallels`. The last vertex is the sink of `valleys`, and takes no turn.
VERTEX = record("x y", "parent first last kept")
# `tail` and `head` are nodes. `top` and `bottom` are the original ends, equal once their order
# is known to last the arc. `after_tail` and `after_head` link the half-edges at a node.
EDGE = record(integers="tail head top bottom after_tail after_head")
MOMENT = record("x y")


class Arc(NamedTuple):
    start: Vector
    end: Vector


@kernel
def row(rows: Records, index: int) -> np.record:
    """An unsigned index spares the test for one that counts from the end."""
    return rows[np.uint64(index)]


@kernel
def position(rows: Records, index: int) -> Vector:
    return Vector(row(rows, index).x, row(rows, index).y)


@kernel
def rise(vertices: Records, low: int, high: int) -> Vector:
    return minus(position(vertices, high), position(vertices, low))


@kernel
def is_lower(vertices: Records, u: int, v: int, moment: Vector) -> bool:
    """Order vertices just after the moment: by height, then its slope, then index."""
    sign = just_after(rise(vertices, u, v), moment)
    return sign > 0 or (sign == 0 and u < v)


@kernel
def flips(vertices: Records, low: int, high: int, arc: Arc) -> bool:
    """Do two vertices, in this order at the arc's start, change places inside it?"""
    return is_negative(rise(vertices, low, high), arc.end)


@kernel
def find(vertices: Records, v: int) -> int:
    while row(vertices, v).parent != v:
        parent = row(vertices, v).parent
        row(vertices, v).parent = row(vertices, parent).parent
        v = row(vertices, v).parent
    return v


@kernel
def sort_highest_first(vertices: Records, nodes: Records, moment: Vector) -> None:
    """Shell sort: in place, and quick on the nearly sorted nodes that a parent arc leaves."""
    gap = 1
    while 9 * gap < len(nodes):
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, len(nodes)):
            v = nodes[i]
            j = i
            while j >= gap and is_lower(vertices, nodes[j - gap], v, moment):
                nodes[j] = nodes[j - gap]
                j -= gap
            nodes[j] = v
        gap //= 3


@kernel
def next_half(edges: Records, half: int) -> int:
    return row(edges, half >> 1).after_head if half & 1 else row(edges, half >> 1).after_tail


@kernel
def set_next_half(edges: Records, half: int, following: int) -> None:
    if half & 1:
        row(edges, half >> 1).after_head = following
    else:
        row(edges, half >> 1).after_tail = following


@kernel
def far_node(vertices: Records, edges: Records, half: int) -> int:
    return find(vertices, row(edges, half >> 1).tail if half & 1 else row(edges, half >> 1).head)


@kernel
def prepend(vertices: Records, edges: Records, v: int, first: int, last: int) -> None:
    """Put a chain of half-edges on the node's list."""
    set_next_half(edges, last, row(vertices, v).first)
    if row(vertices, v).first == NONE:
        row(vertices, v).last = last
    row(vertices, v).first = first


@kernel
def separate(vertices: Records, nodes: Records) -> None:
    """Make each of these, and the sink, a node of its own with no edge."""
    for v in nodes:
        row(vertices, v).parent = v
        row(vertices, v).first = NONE
        row(vertices, v).kept = NONE
    sink = vertices[len(vertices) - 1]
    sink.parent = len(vertices) - 1
    sink.first = NONE
    sink.kept = NONE


@kernel
def inherit(vertices: Records, inherited: Records, edges: Records, arc: Arc) -> int:
    """Copy the inherited edges with their tops on this arc, and count them.

    No edge is ever below a node at its end: that holds at first, and nodes go only into lower ones.
    So a node that tops an edge of its own all along the arc dies at birth, whatever the others do.
    It is contracted at once, and the edge is not copied.
    """
    count = 0
    for old in inherited:
        top, bottom = old.top, old.bottom
        if top != bottom:
            if is_lower(vertices, top, bottom, arc.start):
                top, bottom = bottom, top
            if not flips(vertices, bottom, top, arc):
                bottom = top
        is_topped_by_an_end = top == bottom and (top == old.tail) != (top == old.head)
        if is_topped_by_an_end and row(vertices, top).parent == top:
            row(vertices, top).parent = old.tail + old.head - top
            continue
        edge = row(edges, count)
        edge.tail, edge.head = old.tail, old.head
        edge.top, edge.bottom = top, bottom
        count += 1
    return count


@kernel
def link(vertices: Records, edges: Records) -> None:
    """List each edge at the nodes that its ends have gone into."""
    for e, edge in enumerate(edges):
        edge.tail, edge.head = find(vertices, edge.tail), find(vertices, edge.head)
        prepend(vertices, edges, edge.tail, 2 * e, 2 * e)
        prepend(vertices, edges, edge.head, 2 * e + 1, 2 * e + 1)


@kernel
def lowest_edge(vertices: Records, edges: Records, v: int, moment: Vector) -> tuple[int, int]:
    """Return the lowest edge at v and the node it leads to, dropping loops from v's list.

    Among edges with one top, one that keeps it all along the arc wins, which spares a split. Then
    the lowest far node wins, so that a hub's edges do not change hands again and again.
    """
    best = best_node = last = NONE
    half = row(vertices, v).first
    while half != NONE:
        following = next_half(edges, half)
        u = far_node(vertices, edges, half)
        if u != v:
            last = half
            top = row(edges, half >> 1).top
            is_settled = row(edges, half >> 1).bottom == top
            if best == NONE:
                is_better = True
            elif top != row(edges, best).top:
                is_better = is_lower(vertices, top, row(edges, best).top, moment)
            elif is_settled != (row(edges, best).bottom == top):
                is_better = is_settled
            else:
                is_better = is_lower(vertices, u, best_node, moment)
            if is_better:
                best = half >> 1
                best_node = u
        elif last == NONE:
            row(vertices, v).first = following
        else:
            set_next_half(edges, last, following)
        half = following
    row(vertices, v).last = last
    return best, best_node


@kernel
def obstacle(
    vertices: Records, edges: Records, v: int, e: int, u: int, arc: Arc
) -> tuple[bool, Vector]:
    """Does an order flip that v's death at e, into the lower node u, rests on? If so, when?"""
    top = row(edges, e).top
    if row(edges, e).bottom != top:
        return True, quarter_turn(rise(vertices, row(edges, e).bottom, top))
    if flips(vertices, u, v, arc):
        return True, quarter_turn(rise(vertices, u, v))
    half = row(vertices, v).first
    while half != NONE:
        # An edge is never below the vertex that was its top at the start.
        rival = row(edges, half >> 1).top
        if flips(vertices, top, rival, arc):
            return True, quarter_turn(rise(vertices, top, rival))
        half = next_half(edges, half)
    return False, arc.end


@kernel
def contract(vertices: Records, edges: Records, v: int, u: int) -> None:
    row(vertices, v).parent = u
    if row(vertices, v).first != NONE:
        prepend(vertices, edges, u, row(vertices, v).first, row(vertices, v).last)


@kernel
def dominates(vertices: Records, edges: Records, e: int, f: int, arc: Arc) -> bool:
    """Is edge e at or under edge f all along the arc?"""
    low, high = row(edges, e).top, row(edges, f).top
    return (
        row(edges, e).bottom == low
        and not is_lower(vertices, high, low, arc.start)
        and not flips(vertices, low, high, arc)
    )


@kernel
def drop_parallels(vertices: Records, nodes: Records, edges: Records, arc: Arc) -> None:
    """Make a loop of each edge that stays above a parallel one.

    Otherwise the long borders between the basins of a mesh would go down to every smallest arc.
    """
    for v in nodes:
        half = row(vertices, v).first
        while half != NONE:
            e = half >> 1
            u = far_node(vertices, edges, half)
            if u > v:
                row(edges, e).tail, row(edges, e).head = (u, v) if half & 1 else (v, u)
                twin = row(vertices, u).kept
                if twin == NONE or (row(edges, twin).tail != v and row(edges, twin).head != v):
                    row(vertices, u).kept = e
                elif dominates(vertices, edges, twin, e, arc):
                    row(edges, e).tail, row(edges, e).head = v, v
                elif is_lower(vertices, row(edges, e).top, row(edges, twin).top, arc.start):
                    if dominates(vertices, edges, e, twin, arc):
                        row(edges, twin).tail, row(edges, twin).head = v, v
                    row(vertices, u).kept = e
            half = next_half(edges, half)


@kernel
def keep_edges(vertices: Records, edges: Records) -> int:
    """Move the edges that are no loops to the front, and count them."""
    count = 0
    for edge in edges:
        tail, head = find(vertices, edge.tail), find(vertices, edge.head)
        if tail != head:
            kept = row(edges, count)
            kept.tail = tail
            kept.head = head
            kept.top = edge.top
            kept.bottom = edge.bottom
            count += 1
    return count
