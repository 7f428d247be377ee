"""The table of pieces that a transform consists of."""

from enum import IntEnum
from typing import TypeAlias

import numpy as np

from hourglass.geometry.grid import to_grid
from hourglass.geometry.predicates import Vector, before
from hourglass.jit.compiled import Records, entry_point, record
from hourglass.jit.interrupt import interruptible
from hourglass.shapes.complex import Complex
from hourglass.shapes.graphs import is_outline
from hourglass.vines.pairing.arcs import pair_vertices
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


def sublevel_pieces(points: Records, edges: Records, quadrants: int = 4) -> Pieces:
    """Return the pieces of the 0-dimensional diagrams of a graph on the grid."""
    ends = edges[edges[:, 0] != edges[:, 1]]
    pairing, moments = interruptible(
        lambda stop: pair_vertices(points, ends, quadrants, stop), size=len(points) + len(ends)
    )
    return pieces_of(points, pairing, moments)


def outline_pieces(points: Records, edges: Records) -> Pieces:
    """Return the same for closed outlines, of which only half the turn has to be worked out."""
    ends = edges[edges[:, 0] != edges[:, 1]]
    half = interruptible(lambda stop: pair_vertices(points, ends, 2, stop), size=2 * len(points))
    return pieces_of(points, *whole_turn(points, ends, *half))


def complex_pieces(points: Records, gluing: Gluing) -> Pieces:
    """Return those of a whole shape on the grid. Its triangles only serve to thin its graph out."""
    if not len(gluing.triangles):
        return sublevel_pieces(points, gluing.loose)
    kept, edges = graph_of_cells(points, *gluing)
    pieces = sublevel_pieces(points[kept], edges)
    number = np.append(kept, NONE)  # The extra place maps NONE, which is −1, to itself.
    for column in ("birth_vertex", "death_vertex"):
        pieces[column] = number[pieces[column]]
    return pieces


def planar_pieces(shape: Complex, points: Records) -> Pieces:
    """`points` are the shape's vertices on the grid."""
    if is_outline(shape):
        return outline_pieces(points, shape.edges)
    return complex_pieces(points, gluing_of(shape))


@entry_point
def pieces_of(points: Records, pairing: Records, moments: Records) -> Pieces:
    """Join what `pair_vertices` found for `points`, (n, 2), into vines: (p,) of PIECE."""
    order, vines = joined(points, pairing, moments)
    pieces = np.empty(len(pairing), PIECE)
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
    return pieces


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
