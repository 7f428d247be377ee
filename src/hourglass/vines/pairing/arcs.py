"""The persistence pairing of a graph in all directions, as pieces.

Each quadrant is divided at moments where an order flips. On every arc `contraction` settles what
lasts, and only the rest of the graph goes on to the two halves. The work therefore follows the
number of flips that matter, and all the flips of one moment cost a single division.
"""

from typing import NamedTuple

import numpy as np

from hourglass.geometry.grid import GRID_BITS
from hourglass.geometry.predicates import Vector, advanced, earlier, in_quadrant, later, same
from hourglass.jit.compiled import Records, allocating, entry_point, kernel, record
from hourglass.jit.interrupt import Flag
from hourglass.vines.pairing.contraction import (
    EDGE,
    MOMENT,
    NONE,
    VERTEX,
    Arc,
    contract,
    is_lower,
    keep_edges,
    link,
    lowest_edge,
    obstacle,
    position,
    sort_highest_first,
)
from hourglass.vines.pairing.valleys import VALLEY, cut_valleys

# `start` and `end` index the moments. An essential class has no death vertex.
PAIRING = record(integers="birth death start end")
# Moments 0 to 4 are the axes. Pieces stop there, so that one cross product orders their ends.
AXES = 5
# The sink's coordinates: under every vertex all through a quadrant, yet with exact differences.
DEPTH = 2.0 ** (GRID_BITS + 1)
# Cutting valleys pays once this many nodes wait for each flip.
WAITING = 3


class Task(NamedTuple):
    """An arc, and where the graph that it inherits lies on the stacks."""

    start: int
    end: int
    is_sorted: bool  # A first half starts where its parent did, so the order of nodes stands.
    first_node: int
    last_node: int
    first_edge: int
    last_edge: int


@allocating
def with_room(rows: Records, size: int) -> Records:
    """Return `rows` (n,) if it holds `size`, or else a longer array that starts with its rows."""
    if size <= len(rows):
        return rows
    larger = np.empty(2 * size, rows.dtype)
    for at in range(len(rows)):  # Assigning a slice would take seconds to compile.
        larger[at] = rows[at]
    return larger


@kernel
def emit(pieces: Records, count: int, newest: Records, birth: int, death: int, task: Task) -> int:
    """Record a pairing on the task's arc, as more of the vertex's last piece if it can be."""
    if newest[birth] != NONE and task.start >= AXES:
        last = pieces[newest[birth]]
        if last.death == death and last.end == task.start:
            last.end = task.end
            return count
    piece = pieces[count]
    piece.birth = birth
    piece.death = death
    piece.start = task.start
    piece.end = task.end
    newest[birth] = count
    return count + 1


@kernel
def middle_flip(flips: Records) -> Vector:
    """Return the median of three flips, to keep the two halves of an arc about even."""
    a = position(flips, len(flips) // 6)
    b = position(flips, len(flips) // 2)
    c = position(flips, 5 * len(flips) // 6)
    return later(earlier(a, b), earlier(later(a, b), c))


@entry_point
def pair_vertices(
    points: Records, ends: Records, quadrants: int, stop: Flag
) -> tuple[Records, Records]:
    """Return the pieces, (p,) of PAIRING, and the moments that they refer to, (t,) of MOMENT.

    `points` is (n, 2), in whole grid units. `ends` is (m, 2) and holds no loops. Each piece lies
    in one quadrant, and the pieces of one birth vertex come in the order of time. Every decision
    is exact. Once another thread sets `stop[0]`, the result is partial.
    """
    n, m = len(points), len(ends)
    vertices = np.empty(n + 1, VERTEX)
    valleys = np.empty(n, VALLEY)
    flips = np.empty(n, MOMENT)
    newest = np.full(n, NONE, np.int64)
    nodes = np.empty(4 * n, np.int64)
    edges = np.empty(4 * m, EDGE)
    pieces = np.empty(4 * n, PAIRING)
    moments = np.empty(n + AXES, MOMENT)
    for v in range(n):
        nodes[v] = v
        vertices[v].x, vertices[v].y = points[v, 0], points[v, 1]
    for e in range(m):
        edges[e].tail = edges[e].top = ends[e, 0]
        edges[e].head = edges[e].bottom = ends[e, 1]
    for axis in range(AXES):
        moments[axis].x, moments[axis].y = in_quadrant(axis, 1.0, 0.0)
    piece_count = 0
    moment_count = AXES
    tasks = [Task(q, q + 1, False, 0, n, 0, m) for q in range(quadrants - 1, -1, -1)]

    while len(tasks) and not stop[0]:
        task = tasks.pop()
        arc = Arc(position(moments, task.start), position(moments, task.end))
        if task.start < AXES:
            vertices[n].x, vertices[n].y = in_quadrant(task.start, -DEPTH, -DEPTH)
        node_top = task.last_node
        edge_top = 2 * task.last_edge - task.first_edge
        nodes = with_room(nodes, 2 * task.last_node - task.first_node)
        edges = with_room(edges, edge_top)
        pieces = with_room(pieces, piece_count + task.last_node - task.first_node)
        inherited = nodes[task.first_node : task.last_node]
        own = edges[task.last_edge : edge_top]
        if not task.is_sorted:
            sort_highest_first(vertices, inherited, arc.start)
        link(vertices, inherited, edges[task.first_edge : task.last_edge], own, arc)

        flip_count = 0
        for v in inherited:
            e, u = lowest_edge(vertices, own, v, arc.start)
            if e == NONE:
                piece_count = emit(pieces, piece_count, newest, v, NONE, task)
                continue
            # A higher u has survived its own turn, so a flip is already on record.
            if is_lower(vertices, u, v, arc.start):
                blocked, flip = obstacle(vertices, own, v, e, u, arc)
                if not blocked:
                    if not same(position(vertices, v), position(vertices, own[e].top)):
                        piece_count = emit(pieces, piece_count, newest, v, own[e].top, task)
                    contract(vertices, own, v, u)
                    continue
                flips[flip_count].x, flips[flip_count].y = flip
                flip_count += 1
            nodes[node_top] = v
            node_top += 1

        if flip_count:
            remaining = nodes[task.last_node : node_top]
            kept = keep_edges(vertices, remaining, own, arc)
            if len(remaining) > WAITING * (flip_count + 4):
                cut_valleys(vertices, valleys, remaining, own[:kept], arc)
            rest = (task.last_node, node_top, task.last_edge, task.last_edge + kept)
            moments = with_room(moments, moment_count + 1)
            middle = advanced(arc.start, middle_flip(flips[:flip_count]))
            advanced(middle, arc.end)  # Raises unless the second half has some length too.
            moments[moment_count].x, moments[moment_count].y = middle
            tasks.append(Task(moment_count, task.end, False, *rest))
            tasks.append(Task(task.start, moment_count, True, *rest))
            moment_count += 1

    return pieces[:piece_count], moments[:moment_count]
