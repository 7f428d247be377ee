"""The persistence pairing of a graph in all directions, as pieces.

Each quadrant is divided at moments where an order flips. On every arc `contraction` settles what
lasts, and only the rest of the graph goes on to the two halves. The work therefore follows the
number of flips that matter, and all the flips of one moment cost a single division.
"""

from typing import NamedTuple

import numpy as np

from hourglass.geometry.grid import GRID_BITS
from hourglass.geometry.predicates import Vector, advanced, earlier, in_quadrant, later, same
from hourglass.jit.compiled import Records, allocating, kernel, record
from hourglass.jit.interrupt import Flag
from hourglass.vines.pairing.contraction import (
    EDGE,
    MOMENT,
    NONE,
    VERTEX,
    Arc,
    contract,
    drop_parallels,
    inherit,
    is_lower,
    keep_edges,
    link,
    lowest_edge,
    obstacle,
    position,
    separate,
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


# An arc, and where the graph that it inherits lies on the stacks. A first half `is_sorted`: it
# starts where its parent did, so the order of nodes stands.
TASK = record(integers="start end is_sorted first_node last_node first_edge last_edge")


class Stacks(NamedTuple):
    """What grows as arcs are divided."""

    tasks: Records
    nodes: Records
    edges: Records
    pieces: Records
    moments: Records


class Counts(NamedTuple):
    tasks: int
    pieces: int
    moments: int


class Scratch(NamedTuple):
    """A row of each for every vertex. `newest` is the last piece that it gave birth to."""

    vertices: Records
    valleys: Records
    flips: Records
    newest: Records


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
def emit(
    pieces: Records, count: int, newest: Records, birth: int, death: int, task: np.record
) -> int:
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


@kernel
def set_task(
    task: np.record, arc: tuple[int, int], is_sorted: bool, spans: tuple[int, int, int, int]
) -> None:
    task.start, task.end = arc
    task.is_sorted = is_sorted
    task.first_node, task.last_node, task.first_edge, task.last_edge = spans


@kernel
def room_for(task: np.record, counts: Counts) -> tuple[int, int, int, int, int]:
    """Return the length that each of the stacks needs for a task."""
    nodes = task.last_node - task.first_node
    edge_top = 2 * task.last_edge - task.first_edge
    pieces = counts.pieces + nodes
    return counts.tasks + 1, task.last_node + nodes, edge_top, pieces, counts.moments + 1


@kernel
def copy_uncontracted(vertices: Records, nodes: Records, copies: Records) -> int:
    count = 0
    for v in nodes:
        copies[count] = v
        count += vertices[v].parent == v
    return count


@kernel
def do_task(stacks: Stacks, counts: Counts, scratch: Scratch) -> Counts:
    """Settle what lasts on the last task's arc. If anything is left, its halves take its place."""
    tasks, nodes, edges, pieces, moments = stacks
    vertices, valleys, flips, newest = scratch
    task = tasks[counts.tasks - 1]
    arc = Arc(position(moments, task.start), position(moments, task.end))
    if task.start < AXES:
        sink = vertices[len(vertices) - 1]
        sink.x, sink.y = in_quadrant(task.start, -DEPTH, -DEPTH)
    inherited = nodes[task.first_node : task.last_node]
    separate(vertices, inherited)
    own = edges[task.last_edge :]
    own = own[: inherit(vertices, edges[task.first_edge : task.last_edge], own, arc)]
    link(vertices, own)
    waiting = nodes[task.last_node :]
    waiting = waiting[: copy_uncontracted(vertices, inherited, waiting)]
    if not task.is_sorted:
        sort_highest_first(vertices, waiting, arc.start)

    node_top = task.last_node
    piece_count = counts.pieces
    flip_count = 0
    for v in waiting:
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
    if not flip_count:
        return Counts(counts.tasks - 1, piece_count, counts.moments)

    remaining = nodes[task.last_node : node_top]
    # Each contraction takes a node and an edge, so a sparser graph stays as small as its nodes.
    if len(own) > len(waiting):
        drop_parallels(vertices, remaining, own, arc)
    kept = keep_edges(vertices, own)
    if len(remaining) > WAITING * (flip_count + 4):
        cut_valleys(vertices, valleys, remaining, own[:kept], arc)
    middle = advanced(arc.start, middle_flip(flips[:flip_count]))
    advanced(middle, arc.end)  # Raises unless the second half has some length too.
    moments[counts.moments].x, moments[counts.moments].y = middle
    rest = (task.last_node, node_top, task.last_edge, task.last_edge + kept)
    set_task(tasks[counts.tasks], (task.start, counts.moments), True, rest)
    set_task(task, (counts.moments, task.end), False, rest)
    return Counts(counts.tasks + 1, piece_count, counts.moments + 1)


@kernel
def has_room(stacks: Stacks, counts: Counts) -> bool:
    tasks, nodes, edges, pieces, moments = room_for(stacks.tasks[counts.tasks - 1], counts)
    has_graph = nodes <= len(stacks.nodes) and edges <= len(stacks.edges)
    has_output = pieces <= len(stacks.pieces) and moments <= len(stacks.moments)
    return tasks <= len(stacks.tasks) and has_graph and has_output


@allocating
def pair_vertices(
    points: Records, ends: Records, quadrants: int, stop: Flag
) -> tuple[Records, Records]:
    """Return the pieces, (p,) of PAIRING, and the moments that they refer to, (t,) of MOMENT.

    `points` is (n, 2), in whole grid units. `ends` is (m, 2). Each piece lies
    in one quadrant, and the pieces of one birth vertex come in the order of time. Every decision
    is exact. Once another thread sets `stop[0]`, the result is partial.
    """
    n, m = len(points), len(ends)
    vertices = np.empty(n + 1, VERTEX)
    scratch = Scratch(vertices, np.empty(n, VALLEY), np.empty(n, MOMENT), np.full(n, NONE))
    stacks = Stacks(
        np.empty(64, TASK),
        np.empty(4 * n, np.int64),
        np.empty(4 * m, EDGE),
        np.empty(4 * n, PAIRING),
        np.empty(n + AXES, MOMENT),
    )
    for v in range(n):
        stacks.nodes[v] = v
        vertices[v].x, vertices[v].y = points[v, 0], points[v, 1]
    for e, edge in enumerate(stacks.edges[:m]):
        edge.tail = edge.top = ends[e, 0]
        edge.head = edge.bottom = ends[e, 1]
    for axis in range(AXES):
        stacks.moments[axis].x, stacks.moments[axis].y = in_quadrant(axis, 1.0, 0.0)
    for q in range(quadrants):
        set_task(stacks.tasks[quadrants - 1 - q], (q, q + 1), False, (0, n, 0, m))

    counts = Counts(quadrants, 0, AXES)
    while counts.tasks and not stop[0]:
        if not has_room(stacks, counts):
            tasks, nodes, edges, pieces, moments = room_for(stacks.tasks[counts.tasks - 1], counts)
            stacks = Stacks(
                with_room(stacks.tasks, tasks),
                with_room(stacks.nodes, nodes),
                with_room(stacks.edges, edges),
                with_room(stacks.pieces, pieces),
                with_room(stacks.moments, moments),
            )
        counts = do_task(stacks, counts, scratch)
    return stacks.pieces[: counts.pieces], stacks.moments[: counts.moments]
