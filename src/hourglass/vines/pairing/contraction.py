"""One step of the vine computation: settle every pairing that lasts a whole arc.

The graph's nodes are vertices, and each edge enters the filtration with its *top* vertex. If, all
along the arc, an edge is the lowest at node v and leads to a lower node u, then v's class dies at
that edge's top. Contracting v into u changes no other pairing. At a single moment this rule uses
up the whole graph, highest node first. Over an arc it leaves the nodes at which some order flips.
"""

from typing import NamedTuple

from hourglass.geometry.predicates import Vector, is_negative, just_after, minus, quarter_turn
from hourglass.jit.compiled import Records, kernel, record

NONE = -1

# Beside its position: the node it went into, its list of half-edges, and scratch for `keep_edges`.
# The last vertex is the sink of `valleys`, and takes no turn.
VERTEX = record("x y", "parent first last kept")
# `tail` and `head` are nodes. `top` and `bottom` are the original ends, equal once their order
# is known to last the arc. `after_tail` and `after_head` link the half-edges at a node.
EDGE = record(integers="tail head top bottom after_tail after_head")
MOMENT = record("x y")


class Arc(NamedTuple):
    start: Vector
    end: Vector


@kernel
def position(rows: Records, index: int) -> Vector:
    return Vector(rows[index].x, rows[index].y)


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
    while vertices[v].parent != v:
        vertices[v].parent = vertices[vertices[v].parent].parent
        v = vertices[v].parent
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
    return edges[half >> 1].after_head if half & 1 else edges[half >> 1].after_tail


@kernel
def set_next_half(edges: Records, half: int, following: int) -> None:
    if half & 1:
        edges[half >> 1].after_head = following
    else:
        edges[half >> 1].after_tail = following


@kernel
def far_node(vertices: Records, edges: Records, half: int) -> int:
    return find(vertices, edges[half >> 1].tail if half & 1 else edges[half >> 1].head)


@kernel
def prepend(vertices: Records, edges: Records, v: int, first: int, last: int) -> None:
    """Put a chain of half-edges on the node's list."""
    set_next_half(edges, last, vertices[v].first)
    if vertices[v].first == NONE:
        vertices[v].last = last
    vertices[v].first = first


@kernel
def link(vertices: Records, nodes: Records, inherited: Records, edges: Records, arc: Arc) -> None:
    """Copy the inherited edges, find their tops on this arc, and list them at their nodes."""
    for v in nodes:
        vertices[v].parent = v
        vertices[v].first = NONE
        vertices[v].kept = NONE
    sink = vertices[len(vertices) - 1]
    sink.parent = len(vertices) - 1
    sink.first = NONE
    sink.kept = NONE
    for e in range(len(inherited)):
        top, bottom = inherited[e].top, inherited[e].bottom
        if top != bottom:
            if is_lower(vertices, top, bottom, arc.start):
                top, bottom = bottom, top
            if not flips(vertices, bottom, top, arc):
                bottom = top
        edge = edges[e]
        edge.tail, edge.head = inherited[e].tail, inherited[e].head
        edge.top, edge.bottom = top, bottom
        prepend(vertices, edges, edge.tail, 2 * e, 2 * e)
        prepend(vertices, edges, edge.head, 2 * e + 1, 2 * e + 1)


@kernel
def lowest_edge(vertices: Records, edges: Records, v: int, moment: Vector) -> tuple[int, int]:
    """Return the lowest edge at v and the node it leads to, dropping loops from v's list.

    Among edges with one top, one that keeps it all along the arc wins, which spares a split. Then
    the lowest far node wins, so that a hub's edges do not change hands again and again.
    """
    best = NONE
    best_node = NONE
    half = vertices[v].first
    vertices[v].first = NONE
    while half != NONE:
        following = next_half(edges, half)
        u = far_node(vertices, edges, half)
        if u != v:
            prepend(vertices, edges, v, half, half)
            top = edges[half >> 1].top
            is_settled = edges[half >> 1].bottom == top
            if best == NONE:
                is_better = True
            elif top != edges[best].top:
                is_better = is_lower(vertices, top, edges[best].top, moment)
            elif is_settled != (edges[best].bottom == top):
                is_better = is_settled
            else:
                is_better = is_lower(vertices, u, best_node, moment)
            if is_better:
                best = half >> 1
                best_node = u
        half = following
    return best, best_node


@kernel
def obstacle(
    vertices: Records, edges: Records, v: int, e: int, u: int, arc: Arc
) -> tuple[bool, Vector]:
    """Does an order flip that v's death at e, into the lower node u, rests on? If so, when?"""
    top = edges[e].top
    if edges[e].bottom != top:
        return True, quarter_turn(rise(vertices, edges[e].bottom, top))
    if flips(vertices, u, v, arc):
        return True, quarter_turn(rise(vertices, u, v))
    # No edge at a node is ever below it: that holds at first, and nodes go only into lower ones.
    # So an edge that is as low as v has no rival, and v dies at birth.
    half = NONE if top == v else vertices[v].first
    while half != NONE:
        # An edge is never below the vertex that was its top at the start.
        rival = edges[half >> 1].top
        if flips(vertices, top, rival, arc):
            return True, quarter_turn(rise(vertices, top, rival))
        half = next_half(edges, half)
    return False, arc.end


@kernel
def contract(vertices: Records, edges: Records, v: int, u: int) -> None:
    vertices[v].parent = u
    if vertices[v].first != NONE:
        prepend(vertices, edges, u, vertices[v].first, vertices[v].last)


@kernel
def dominates(vertices: Records, edges: Records, e: int, f: int, arc: Arc) -> bool:
    """Is edge e at or under edge f all along the arc?"""
    low, high = edges[e].top, edges[f].top
    return (
        edges[e].bottom == low
        and not is_lower(vertices, high, low, arc.start)
        and not flips(vertices, low, high, arc)
    )


@kernel
def keep_edges(vertices: Records, nodes: Records, edges: Records, arc: Arc) -> int:
    """Move the edges that still matter to the front, and count them.

    Loops do not matter, nor does an edge that stays above a parallel one. Without that, the long
    borders between the basins of a mesh would be carried down to every smallest arc.
    """
    for v in nodes:
        half = vertices[v].first
        while half != NONE:
            e = half >> 1
            u = far_node(vertices, edges, half)
            if u > v:
                edges[e].tail, edges[e].head = (u, v) if half & 1 else (v, u)
                twin = vertices[u].kept
                if twin == NONE or (edges[twin].tail != v and edges[twin].head != v):
                    vertices[u].kept = e
                elif dominates(vertices, edges, twin, e, arc):
                    edges[e].tail, edges[e].head = v, v
                elif is_lower(vertices, edges[e].top, edges[twin].top, arc.start):
                    if dominates(vertices, edges, e, twin, arc):
                        edges[twin].tail, edges[twin].head = v, v
                    vertices[u].kept = e
            half = next_half(edges, half)
    count = 0
    for edge in edges:
        tail, head = find(vertices, edge.tail), find(vertices, edge.head)
        if tail != head:
            kept = edges[count]
            kept.tail = tail
            kept.head = head
            kept.top = edge.top
            kept.bottom = edge.bottom
            count += 1
    return count
