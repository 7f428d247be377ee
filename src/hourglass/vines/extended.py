"""The pieces of the extended transform of a plane complex (Turner, Robins and Morgan, 2022).

All four families come from sublevel pieces. The relative points in direction ω are the ordinary
ones of −ω, negated. Each component, and each unfilled face, is the point of its lowest and highest
heights.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from hourglass.geometry.compiled import Records
from hourglass.shapes.complex import Complex
from hourglass.shapes.graphs import component_of_each_vertex
from hourglass.vines.pieces import MOMENTS, PIECE, Family, Pieces, sublevel_pieces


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
    pieces["vine"] = 2 * pieces["vine"] + ((y < 0) | ((y == 0) & (x < 0)))
    return pieces


def quarters(x: float, y: float) -> Fraction:
    """Return an exact number that grows with a moment's angle, by one in each quadrant."""
    turns, p, q = 0, int(x), int(y)
    while not (p > 0 and q >= 0):
        turns, p, q = turns + 1, q, -p
    return Fraction(turns * (p + q) + q, p + q)


def span_pieces(
    points: Records, pieces: Pieces, group_of: Records, vertex_of: Records, family: Family
) -> Iterator[tuple[float, ...]]:
    """Yield a vine for each connected group, from the essential pieces that trace its lowest."""
    changes: dict[int, dict[Fraction, list]] = defaultdict(dict)
    lowest = pieces[pieces["family"] == Family.ESSENTIAL]
    for x, y, node in lowest[["start_x", "start_y", "birth_vertex"]].tolist():
        for end, moment in enumerate([(x, y), (-x, -y)]):
            change = changes[group_of[node]].setdefault(quarters(*moment), [moment, {}])
            change[1][end] = vertex_of[node]
    for group in sorted(changes):
        ends: dict[int, int] = {}
        timeline = [changes[group][time] for time in sorted(changes[group])]
        for (start, new), (until, _) in pairwise([*timeline, timeline[0]]):
            ends |= new
            yield (
                *points[ends[0]],
                *points[ends[1]],
                *start,
                *until,
                family,
                group,
                ends[0],
                ends[1],
            )


def extended_pieces(shape: Complex, points: Records, holes: Sequence[Records]) -> Pieces:
    """`points` are the vertices on the grid, and `holes` the rings of its unfilled faces."""
    sublevel = sublevel_pieces(points, shape.edges)
    ordinary = sublevel[sublevel["family"] == Family.ORDINARY]
    groups, itself = component_of_each_vertex(shape), np.arange(len(points))
    spans = list(span_pieces(points, sublevel, groups, itself, Family.COMPONENT))
    if holes:
        vertex = np.concatenate(holes)
        hole = np.repeat(np.arange(len(holes)), [len(ring) for ring in holes])
        links = np.flatnonzero(np.diff(hole) == 0)
        paths = sublevel_pieces(points[vertex], np.column_stack([links, links + 1]))
        spans += span_pieces(points, paths, hole, vertex, Family.HOLE)
    parts = (ordinary, relative_pieces(ordinary), np.array(spans, PIECE))
    pieces = np.concatenate(parts).view(PIECE)
    is_new = (np.diff(pieces["vine"]) != 0) | (np.diff(pieces["family"]) != 0)
    pieces["vine"] = np.concatenate([[0], np.cumsum(is_new)])
    return pieces
