"""The second half of the turn for closed outlines, from the first.

On a cycle, a finite point pairs a local minimum with a local maximum. In the opposite direction
the same two are paired, with their roles swapped; docs/method/method.md has the proof. Only the
essential classes are new, and they are born on the upper side of each cycle's convex hull.
"""

import numpy as np

from hourglass.geometry.predicates import Vector, before, cross, negated, quarter_turn, same
from hourglass.jit.compiled import Records, allocating, kernel
from hourglass.jit.sorting import sort_by
from hourglass.vines.pairing.arcs import AXES, PAIRING
from hourglass.vines.pairing.contraction import MOMENT, NONE, VERTEX, find, position, rise

LEFT, DOWN, RIGHT = 2, 3, 4  # the moments at π, 3π/2 and 2π


@kernel
def unite(vertices: Records, u: int, v: int) -> None:
    """The lowest index stands for a set."""
    u, v = find(vertices, u), find(vertices, v)
    vertices[max(u, v)].parent = min(u, v)


@allocating
def chain_upper_hulls(vertices: Records) -> None:
    """List the upper hull of each set of vertices, from the right, by Andrew's monotone chain.

    The set's own vertex has the `last` of the list, and each has the one before it as its `first`.
    """
    order: Records = np.empty(len(vertices), np.int64)
    leftness = np.empty(len(vertices))
    for place, vertex in enumerate(vertices):
        order[place] = place
        leftness[place] = -vertex.x
        vertex.last = NONE
    sort_by(leftness, order)
    for v in order:
        hull = vertices[find(vertices, v)]
        last = hull.last
        if last != NONE and vertices[last].x == vertices[v].x:
            if vertices[last].y >= vertices[v].y:
                continue
            last = vertices[last].first
        while last != NONE and vertices[last].first != NONE:
            if cross(rise(vertices, vertices[last].first, last), rise(vertices, last, v)) > 0:
                break
            last = vertices[last].first
        vertices[v].first = last
        hull.last = v


@kernel
def write(piece: np.record, birth: int, death: int, start: int, end: int) -> None:
    piece.birth = birth
    piece.death = death
    piece.start = start
    piece.end = end


@kernel
def add_essentials(
    vertices: Records, v: int, pieces: Records, count: int, moments: Records, moment: int
) -> tuple[int, int]:
    """Go back along an upper hull from its last vertex. Return the new counts of both arrays."""
    down = Vector(0.0, -1.0)
    end = RIGHT
    while v != NONE:
        earlier_vertex = vertices[v].first
        start = LEFT
        if earlier_vertex != NONE:
            level = quarter_turn(rise(vertices, earlier_vertex, v))
            moments[moment].x, moments[moment].y = level
            start = DOWN if level.x == 0 else moment
            moment += 1
        # A piece lies in one quadrant.
        if position(moments, start).x < 0 and before(down, position(moments, end)):
            write(pieces[count], v, NONE, DOWN, end)
            count += 1
            end = DOWN
        write(pieces[count], v, NONE, start, end)
        count += 1
        v, end = earlier_vertex, start
    return count, moment


@allocating
def whole_turn(
    points: Records, ends: Records, half: Records, half_moments: Records
) -> tuple[Records, Records]:
    """Return what `pair_vertices` would for four quadrants, from what it gave for two.

    `points` is (n, 2), in whole grid units, and `ends` (m, 2) are the edges of cycles. `half` is
    (p,) of PAIRING, and `half_moments` (t,) of MOMENT.
    """
    vertices = np.empty(len(points), VERTEX)
    for v, vertex in enumerate(vertices):
        vertex.x, vertex.y = points[v, 0], points[v, 1]
        vertex.parent = v
    # Of neighbours in one place, the lowest index gives birth.
    for e in range(len(ends)):
        if same(position(vertices, ends[e, 0]), position(vertices, ends[e, 1])):
            unite(vertices, ends[e, 0], ends[e, 1])

    known = len(half_moments)
    moments = np.empty(2 * known + len(points), MOMENT)
    opposite = np.empty(known, np.int64)
    for t in range(known):
        moments[t] = half_moments[t]
        moments[known + t].x, moments[known + t].y = negated(position(half_moments, t))
        opposite[t] = t + LEFT if t < AXES else known + t

    pieces = np.empty(2 * len(half) + 2 * len(points), PAIRING)
    count = len(half)
    for p, piece in enumerate(half):
        pieces[p] = piece
        if piece.death != NONE:
            birth = find(vertices, piece.death)
            write(pieces[count], birth, piece.birth, opposite[piece.start], opposite[piece.end])
            count += 1

    for e in range(len(ends)):
        unite(vertices, ends[e, 0], ends[e, 1])
    chain_upper_hulls(vertices)
    moment = 2 * known
    for v, vertex in enumerate(vertices):
        if vertex.parent == v:
            count, moment = add_essentials(vertices, vertex.last, pieces, count, moments, moment)
    return pieces[:count], moments[:moment]
