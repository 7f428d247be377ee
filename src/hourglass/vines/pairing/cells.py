"""A far smaller graph with the same diagrams as a triangulated shape in the plane.

Two triangles are *glued* if they alone share a side, and lie on opposite sides of it. Where a
surface is projected, all are but those along its folds and its border. Two exact steps follow.

1. A vertex whose triangles are all glued, and go round it once, has a star that covers a polygon
   one to one. Any other triangulation of that polygon is the same set with the same heights, so the
   vertex goes.
2. The part of a convex cell under any height is connected, and so is that part of its rim. So the
   edge between two cells goes if their union is convex.
"""

from typing import NamedTuple

import numpy as np

from hourglass.geometry.predicates import BROKEN, Vector, cross, dot, minus
from hourglass.jit.compiled import Records, allocating, entry_point, kernel, record
from hourglass.shapes.complex import Complex, sides
from hourglass.shapes.graphs import loose_edges
from hourglass.vines.pairing.contraction import NONE

# A side of a cell, which has the cell on its left. `after` and `before` are the cell's next and
# last side, and `twin` is the one that it is glued to. An `origin` of NONE marks it as gone.
HALF = record(integers="origin after before twin")
# Taking vertices of few neighbours first keeps the others' stars small.
FIRST_DEGREE = 7


class Gluing(NamedTuple):
    """How a shape's triangles meet, however it is projected. Side 3t + k starts at corner k."""

    triangles: Records  # (t, 3)
    mates: Records  # (3t,): for each side, the only other along the same edge, or NONE
    loose: Records  # (m, 2): the edges that are no triangle's side


def gluing_of(shape: Complex) -> Gluing:
    if not len(shape.triangles):
        return Gluing(shape.triangles, np.empty(0, np.int64), shape.edges)
    codes = sides(shape.triangles) @ [len(shape.vertices), 1]
    order = np.argsort(codes)
    codes = codes[order]
    starts = np.flatnonzero(np.diff(codes, prepend=-1, append=-1))
    firsts = starts[:-1][np.diff(starts) == 2]
    mates = np.full(len(codes), NONE)
    mates[order[firsts]] = order[firsts + 1]
    mates[order[firsts + 1]] = order[firsts]
    return Gluing(shape.triangles.copy(), mates, loose_edges(shape))


@kernel
def between(points: Records, tail: int, head: int) -> Vector:
    return minus(Vector(points[head, 0], points[head, 1]), Vector(points[tail, 0], points[tail, 1]))


@kernel
def head_of(halves: Records, half: int) -> int:
    return halves[halves[half].after].origin


@kernel
def follow(halves: Records, first: int, second: int) -> None:
    halves[first].after = second
    halves[second].before = first


@allocating
def glued_halves(points: Records, triangles: Records, mates: Records) -> Records:
    """Return the triangles' sides, (3t,) of HALF. One without area is glued to nothing."""
    halves = np.empty(len(mates), HALF)
    has_area = np.empty(len(triangles), np.bool_)
    for t, corners in enumerate(triangles):
        area = cross(
            between(points, corners[0], corners[1]), between(points, corners[0], corners[2])
        )
        has_area[t] = area != 0
        for k in range(3):
            halves[3 * t + k].origin = corners[(k + 1) % 3 if area < 0 else k]
            follow(halves, 3 * t + k, 3 * t + (k + (2 if area < 0 else 1)) % 3)
    for half, mate in enumerate(mates):
        is_glued = (
            mate != NONE
            and has_area[half // 3]
            and has_area[mate // 3]
            and halves[half].origin != halves[mate].origin
        )
        halves[half].twin = mate if is_glued else NONE
    return halves


@allocating
def ways_out_of_inner_vertices(points: Records, halves: Records, loose: Records) -> Records:
    """Return a side that starts at each vertex that step 1 takes, and NONE for the others."""
    leaving = np.full(len(points), NONE, np.int64)
    turns = np.zeros(len(points), np.int64)  # how many of its corners hold the direction of x
    for half in range(len(halves)):
        v = halves[half].origin
        leaving[v] = half
        first = head_of(halves, half)
        last = halves[halves[half].before].origin
        turns[v] += points[first, 1] <= points[v, 1] < points[last, 1]
    for half in range(len(halves)):
        if halves[half].twin == NONE:
            leaving[halves[half].origin] = leaving[head_of(halves, half)] = NONE
    for edge in loose:
        leaving[edge[0]] = leaving[edge[1]] = NONE
    for v in range(len(points)):
        if turns[v] != 1:
            leaving[v] = NONE
    return leaving


@kernel
def spokes_at(halves: Records, first: int, spokes: Records, most: int) -> int:
    """List the sides that leave an inner vertex, anticlockwise. Give up with 0 past `most`."""
    half = first
    for count in range(min(most, len(spokes))):
        spokes[count] = half
        half = halves[halves[half].before].twin
        if half == first:
            return count + 1
    return 0


@kernel
def open_star(halves: Records, spokes: Records, leaving: Records) -> int:
    """Make one cell of the triangles round a vertex, and return a side of it."""
    last = halves[spokes[-1]].after
    for spoke in spokes:
        rim = halves[spoke].after
        follow(halves, last, rim)
        last = rim
        if leaving[halves[rim].origin] != NONE:
            leaving[halves[rim].origin] = rim
        halves[spoke].origin = halves[halves[spoke].twin].origin = NONE
    return last


@kernel
def cut_ears(points: Records, halves: Records, v: int, side: int, spokes: Records) -> None:
    """Triangulate the cell that was v's star, with its spokes as the new edges.

    An ear that does not hold v inside lies within v's view of its two sides, so it holds no other
    corner, and v still sees all of the rest. At most two of three convex corners can fail that.
    """
    corners = len(spokes)
    tries = 0
    while corners > 3:
        second = halves[side].after
        a, b, c = halves[side].origin, halves[second].origin, head_of(halves, second)
        is_convex = cross(between(points, a, b), between(points, b, c)) > 0
        if is_convex and cross(between(points, v, a), between(points, v, c)) >= 0:
            corners -= 1
            inner = spokes[corners]
            outer = halves[inner].twin
            halves[inner].origin = c
            halves[outer].origin = a
            follow(halves, halves[side].before, outer)
            follow(halves, outer, halves[second].after)
            follow(halves, second, inner)
            follow(halves, inner, side)
            side = halves[outer].after
            tries = 0
        else:
            side = second
            tries += 1
            if tries > corners:
                raise RuntimeError(BROKEN)


@allocating
def remove_inner_vertices(points: Records, halves: Records, leaving: Records) -> None:
    waiting = np.flatnonzero(leaving != NONE)
    spokes = np.empty(len(halves) // 3, np.int64)
    count = len(waiting)
    most = FIRST_DEGREE
    while count:
        left = 0
        for v in waiting[:count]:
            degree = spokes_at(halves, leaving[v], spokes, most)
            if degree:
                side = open_star(halves, spokes[:degree], leaving)
                cut_ears(points, halves, v, side, spokes[:degree])
            else:
                waiting[left] = v
                left += 1
        if 2 * left > count:
            most *= 2
        count = left


@kernel
def is_convex_without(points: Records, halves: Records, half: int) -> bool:
    """Would the corner at its origin be convex, or straight, if this glued side went?"""
    v = halves[half].origin
    arriving = between(points, halves[halves[half].before].origin, v)
    going = between(points, v, head_of(halves, halves[halves[half].twin].after))
    turn = cross(arriving, going)
    return turn > 0 or (turn == 0 and dot(arriving, going) > 0)


@kernel
def merge_convex_cells(points: Records, halves: Records) -> None:
    for half in range(len(halves)):
        twin = halves[half].twin
        if (
            twin > half
            and halves[half].origin != NONE
            and is_convex_without(points, halves, half)
            and is_convex_without(points, halves, twin)
        ):
            follow(halves, halves[half].before, halves[twin].after)
            follow(halves, halves[twin].before, halves[half].after)
            halves[half].origin = halves[twin].origin = NONE


@entry_point
def graph_of_cells(
    points: Records, triangles: Records, mates: Records, loose: Records
) -> tuple[Records, Records]:
    """Return the vertices that stay, (k,) and rising, and the edges, (e, 2) of places among them.

    `points` is (n, 2), in whole grid units, and the rest is a `Gluing`. Every decision is exact.
    """
    halves = glued_halves(points, triangles, mates)
    leaving = ways_out_of_inner_vertices(points, halves, loose)
    remove_inner_vertices(points, halves, leaving)
    merge_convex_cells(points, halves)

    kept = np.flatnonzero(leaving == NONE)
    place = np.empty(len(points), np.int64)
    for at, v in enumerate(kept):
        place[v] = at
    edges = np.empty((len(halves) + len(loose), 2), np.int64)
    count = 0
    for half in range(len(halves)):
        # Of two mates, glued or not, the later stands for their edge.
        if halves[half].origin != NONE and mates[half] < half:
            edges[count, 0] = place[halves[half].origin]
            edges[count, 1] = place[head_of(halves, half)]
            count += 1
    for edge in loose:
        edges[count, 0] = place[edge[0]]
        edges[count, 1] = place[edge[1]]
        count += 1
    return kept, edges[:count]
