"""The table of pieces that a transform consists of."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple, TypeAlias

import numpy as np

from hourglass.geometry.grid import to_grid
from hourglass.geometry.predicates import Vector, before
from hourglass.jit.compiled import Records, allocating, entry_point, record
from hourglass.jit.interrupt import Flag, interruptible
from hourglass.shapes.bundle import apart, end_to_end
from hourglass.shapes.complex import Complex
from hourglass.shapes.graphs import is_outline
from hourglass.vines.pairing.arcs import pair_vertices, with_room
from hourglass.vines.pairing.cells import Gluing, gluing_of, graph_of_cells
from hourglass.vines.pairing.contraction import NONE, position
from hourglass.vines.pairing.half_turn import whole_turn
from hourglass.vines.pairing.joining import joined


class Family(IntEnum):
    """Points are matched within their family. All but the essential one have a diagonal."""

    ESSENTIAL = 0
    ORDINARY = 1
    RELATIVE = 2
    COMPONENT = 3
    HOLE = 4


# NONE, which is −1, picks the last name.
FAMILY_NAMES = np.array([family.name.lower() for family in Family] + ["none"], dtype=object)
PLAIN = (Family.ESSENTIAL, Family.ORDINARY)
EXTENDED = (Family.ORDINARY, Family.RELATIVE, Family.COMPONENT, Family.HOLE)
# These lie under the diagonal. Their pieces are stored mirrored, which changes no distance.
MIRRORED = (Family.RELATIVE, Family.HOLE)


POSITIONS = ("birth_x", "birth_y", "death_x", "death_y")
MOMENTS = ("start_x", "start_y", "end_x", "end_y")
# On the arc [start, end), which lies in one quadrant, the diagram holds the point
# (⟨birth, ω⟩, ⟨death, ω⟩). An essential piece repeats its birth as its death, so that the usual
# cost applies to it. Pieces are sorted by vine, then by time; positions are in grid units.
PIECE = record(" ".join(POSITIONS + MOMENTS), "family vine birth_vertex death_vertex")
Pieces: TypeAlias = Records


class Graph(NamedTuple):
    """What is paired of a shape. Its triangles only serve to thin this out."""

    points: Records  # on the grid
    edges: Records
    is_outline: bool = False  # Then only half the turn has to be worked out.
    numbers: Records | None = None  # of its vertices in the shape, unless it has them all


def graph_of(points: Records, gluing: Gluing) -> Graph:
    if not len(gluing.triangles):
        return Graph(points, gluing.loose)
    kept, edges = graph_of_cells(points, *gluing)
    return Graph(points[kept], edges, numbers=kept)


def planar_graph(shape: Complex, points: Records) -> Graph:
    """`points` are the shape's vertices on the grid."""
    if is_outline(shape):
        return Graph(points, shape.edges, is_outline=True)
    return graph_of(points, gluing_of(shape))


def sublevel_pieces(graphs: Sequence[Graph], quadrants: int = 4) -> list[Pieces]:
    """Return the pieces of each graph's 0-dimensional diagrams, from one compiled call."""
    points = end_to_end([graph.points for graph in graphs])
    edges = end_to_end([graph.edges for graph in graphs])
    are_outlines = np.array([graph.is_outline for graph in graphs])
    together, starts = interruptible(
        lambda stop: pieces_of(*points, *edges, are_outlines, quadrants, stop),
        size=len(points[0]) + len(edges[0]),
    )
    of_each = [pieces.copy() for pieces in apart(together, starts)]
    for graph, pieces in zip(graphs, of_each, strict=True):
        if graph.numbers is not None:
            # The extra place maps NONE, which is −1, to itself.
            number = np.append(graph.numbers, NONE)
            for column in ("birth_vertex", "death_vertex"):
                pieces[column] = number[pieces[column]]
    return of_each


@entry_point
def pieces_of(
    points: Records,
    starts: Records,
    edges: Records,
    edge_starts: Records,
    are_outlines: Records,
    quadrants: int,
    stop: Flag,
) -> tuple[Pieces, Records]:
    """Return the pieces of k graphs end to end, (p,) of PIECE, and where each one's start.

    `points` (n, 2) are in whole grid units, and `edges` are (m, 2). All starts are (k + 1,), and
    `are_outlines` is (k,). Once another thread sets `stop[0]`, the result means nothing.
    """
    pieces = np.empty(0, PIECE)
    firsts = np.zeros(len(starts), np.int64)
    for k, is_halved in enumerate(are_outlines):
        own = points[starts[k] : starts[k + 1]]
        ends = edges[edge_starts[k] : edge_starts[k + 1]]
        pairing, moments = pair_vertices(own, ends, 2 if is_halved else quadrants, stop)
        if stop[0]:
            break
        if is_halved:
            pairing, moments = whole_turn(own, ends, pairing, moments)
        firsts[k + 1] = firsts[k] + len(pairing)
        pieces = with_room(pieces, firsts[k + 1])
        write_vines(own, pairing, moments, pieces[firsts[k] : firsts[k + 1]])
    return pieces, firsts


@allocating
def write_vines(points: Records, pairing: Records, moments: Records, pieces: Pieces) -> None:
    """Join what `pair_vertices` found into vines, with one of the `pieces` for each pairing."""
    order, vines = joined(points, pairing, moments)
    for p, piece in enumerate(pieces):
        paired = pairing[order[p]]
        is_essential = paired.death == NONE
        death = paired.birth if is_essential else paired.death
        piece.family = Family.ESSENTIAL.value if is_essential else Family.ORDINARY.value
        piece.vine = vines[p]
        piece.birth_vertex = paired.birth
        piece.death_vertex = paired.death
        piece.birth_x, piece.birth_y = points[paired.birth, 0], points[paired.birth, 1]
        piece.death_x, piece.death_y = points[death, 0], points[death, 1]
        piece.start_x, piece.start_y = position(moments, paired.start)
        piece.end_x, piece.end_y = position(moments, paired.end)


def all_pieces(of_each: Sequence[Pieces]) -> tuple[Pieces, Records]:
    """Return them end to end, and the place of the array that each is from."""
    # As bytes, since NumPy is slow to find that many arrays of records have one type.
    pieces = np.frombuffer(b"".join(own.tobytes() for own in of_each), PIECE)
    return pieces, np.repeat(np.arange(len(of_each)), list(map(len, of_each)))


def coarser_pieces(pieces: Pieces, doublings: int) -> Pieces:
    """Return the pieces on a grid whose spacing has been doubled so many times.

    The arcs stay and the points are rounded, so a vine may jump by one grid step.
    """
    if not doublings:
        return pieces
    coarser = pieces.copy()
    for column in POSITIONS:
        coarser[column] = to_grid(coarser[column], doublings)
    return coarser


def moved_pieces(pieces: Pieces, quarter_turns: int, mirrored: bool) -> Pieces:
    """Turn by right angles, then mirror in the x axis, where time runs backwards."""
    sources = {"birth": "birth", "death": "death", "start": "start", "end": "end"}
    if mirrored:
        sources |= {"start": "end", "end": "start"}
    turn = (1, 1j, -1, -1j)[quarter_turns]
    moved = pieces.copy()
    for name, source in sources.items():
        points = (pieces[f"{source}_x"] + 1j * pieces[f"{source}_y"]) * turn
        moved[f"{name}_x"] = points.real
        moved[f"{name}_y"] = -points.imag if mirrored else points.imag
    return moved


@entry_point
def alive_at(pieces: Pieces, x: float, y: float) -> Records:
    """Mark the pieces, (n,) of PIECE, whose arc holds the moment (x, y). The result is (n,).

    An arc holds its start and not its end, so at most one piece of a vine is marked.
    """
    alive = np.empty(len(pieces), np.bool_)
    moment = Vector(x, y)
    for p, piece in enumerate(pieces):
        started = not before(moment, Vector(piece.start_x, piece.start_y))
        alive[p] = started and before(moment, Vector(piece.end_x, piece.end_y))
    return alive
