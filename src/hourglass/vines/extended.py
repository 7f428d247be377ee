"""The pieces of the extended transform of a plane complex (Turner, Robins and Morgan, 2022).

All four families come from sublevel pieces. The relative points in direction ω are the ordinary
ones of −ω, negated. Each component, and each unfilled face, is the point of its lowest and highest
heights.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hourglass.jit.compiled import Records
from hourglass.shapes.complex import Complex
from hourglass.shapes.graphs import component_of_each_vertex
from hourglass.vines.pieces import MOMENTS, PIECE, Family, Graph, Pieces, sublevel_pieces


class Change(NamedTuple):
    """From this moment on, a group has a new "lowest" or "highest" vertex, or both."""

    moment: tuple[float, float]
    vertices: dict[str, int]


def relative_pieces(ordinary: Pieces) -> Pieces:
    """Half a turn moves angle 0 to π, so these vines are cut at both."""
    pieces = ordinary.copy()
    for column in MOMENTS:
        pieces[column] = -ordinary[column]
    for part in ("x", "y", "vertex"):
        pieces[f"birth_{part}"] = ordinary[f"death_{part}"]
        pieces[f"death_{part}"] = ordinary[f"birth_{part}"]
    pieces["family"] = Family.RELATIVE
    x, y = pieces["start_x"], pieces["start_y"]
    is_in_lower_half = (y < 0) | ((y == 0) & (x < 0))
    pieces["vine"] = 2 * pieces["vine"] + np.where(is_in_lower_half, 1, 0)
    return pieces


def quarters(x: float, y: float) -> Fraction:
    """Return an exact number that grows with a moment's angle, by one in each quadrant."""
    turns = 0
    p = int(x)
    q = int(y)
    while not (p > 0 and q >= 0):
        turns += 1
        p, q = q, -p
    return Fraction(turns * (p + q) + q, p + q)


def span_pieces(
    points: Records, pieces: Pieces, group_of: Records, vertex_of: Records, family: Family
) -> Iterator[tuple[float, ...]]:
    """Yield a vine for each connected group, from the essential pieces that trace its lowest."""
    changes: dict[int, dict[Fraction, Change]] = defaultdict(dict)
    lowest = pieces[pieces["family"] == Family.ESSENTIAL]
    for x, y, node in lowest[["start_x", "start_y", "birth_vertex"]].tolist():
        # The lowest vertex in one direction is the highest in the opposite one.
        for end, moment in (("lowest", (x, y)), ("highest", (-x, -y))):
            change = changes[group_of[node]].setdefault(quarters(*moment), Change(moment, {}))
            change.vertices[end] = vertex_of[node]
    for group in sorted(changes):
        ends: dict[str, int] = {}
        timeline = [changes[group][time] for time in sorted(changes[group])]
        for (start, new), (until, _) in pairwise([*timeline, timeline[0]]):
            ends |= new
            low, high = ends["lowest"], ends["highest"]
            yield (*points[low], *points[high], *start, *until, family, group, low, high)


def extended_pieces(
    shape: Complex, points: Records, sublevel: Pieces, holes: Sequence[Records]
) -> Pieces:
    """`points` are the vertices on the grid, and `holes` the rings of its unfilled faces."""
    ordinary = sublevel[sublevel["family"] == Family.ORDINARY]
    groups = component_of_each_vertex(shape)
    itself = np.arange(len(points))
    spans = list(span_pieces(points, sublevel, groups, itself, Family.COMPONENT))
    if holes:
        vertex = np.concatenate(holes)
        hole = np.repeat(np.arange(len(holes)), [len(ring) for ring in holes])
        links = np.flatnonzero(np.diff(hole) == 0)
        (paths,) = sublevel_pieces([Graph(points[vertex], np.column_stack([links, links + 1]))])
        spans += span_pieces(points, paths, hole, vertex, Family.HOLE)
    parts = (ordinary, relative_pieces(ordinary), np.array(spans, PIECE))
    pieces = np.concatenate(parts).view(PIECE)
    is_new = (np.diff(pieces["vine"]) != 0) | (np.diff(pieces["family"]) != 0)
    pieces["vine"] = np.concatenate([[0], np.cumsum(is_new)])
    return pieces
