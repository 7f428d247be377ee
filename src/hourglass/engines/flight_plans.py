"""The bipartite graph of a pair, with a closed-form weight for each edge and arc.

On the left are a's vines and the projections of b's to the diagonal; on the right, b's vines and
the projections of a's. A vine has edges to the other shape's vines of its family and to its own
projection, and projections are joined at no cost. Essential classes have no projection. Outside
its own arc a vine rests on the diagonal.

This is Python with whole numbers. It shares the vines with the lazy engine and nothing else.
"""

from collections.abc import Iterator
from itertools import groupby, product
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from hourglass.errors import InputError
from hourglass.vines.pairing.contraction import NONE
from hourglass.vines.pieces import MOMENTS, POSITIONS, Family, Pieces

Pair = tuple[int, int]
# A sweep through this many rows takes about a minute.
ROW_LIMIT = 250_000
AXES = ((1, 0), (0, 1), (-1, 0), (0, -1), (1, 0))


class Point(NamedTuple):
    """A piece of a vine. Positions are doubled, so that half persistences are whole too."""

    birth: Pair
    death: Pair
    vertices: Pair


# For each quadrant, the ends of consecutive arcs and what the vine is up to each: None for resting.
Timeline = list[list[tuple[Pair, Point | None]]]


class Row(NamedTuple):
    """From `start` to the edge's next row, its weight is ⟨form, ω⟩ half grid steps."""

    left: str
    right: str
    family: int
    start: Pair
    form: Pair
    vertices: tuple[int, ...]


def estimated_rows(a: Pieces, b: Pieces) -> int:
    """Estimate the table's length from the numbers of vines and pieces.

    An edge has a row for each piece of either vine, and the maximum cuts some of them again.
    """
    rows = 0
    for family in Family:
        of_a, of_b = (pieces["vine"][pieces["family"] == family] for pieces in (a, b))
        n, m = len(np.unique(of_a)), len(np.unique(of_b))
        rows += (m + 1) * len(of_a) + (n + 1) * len(of_b) + 4 * n * m
    return rows


def check_size(names: tuple[str, str], rows: int, limit: int) -> None:
    if rows > limit:
        raise InputError(
            f"the flight plans of {names[0]!r} and {names[1]!r} would have about {rows:,} rows, "
            f"over the limit of {limit:,}. The lazy engine, the default, does without them."
        )


def cross(p: Pair, q: Pair) -> int:
    return p[0] * q[1] - p[1] * q[0]


def dot(p: Pair, q: Pair) -> int:
    return p[0] * q[0] + p[1] * q[1]


def minus(p: Pair, q: Pair) -> Pair:
    return p[0] - q[0], p[1] - q[1]


def timelines(pieces: Pieces, quadrants: int) -> dict[int, Timeline]:
    """Return each vine's arcs all the way round."""
    found = {}
    fields = pieces[["vine", *POSITIONS, *MOMENTS, "birth_vertex", "death_vertex"]].tolist()
    for vine, group in groupby(fields, key=itemgetter(0)):
        timeline: Timeline = [[] for _ in range(quadrants)]
        for _, *numbers, birth_vertex, death_vertex in group:
            whole = [int(number) for number in numbers]
            birth, death, start, end = zip(whole[::2], whole[1::2], strict=True)
            q = next(q for q in range(4) if cross(AXES[q], start) >= 0 < cross(start, AXES[q + 1]))
            if cross(timeline[q][-1][0] if timeline[q] else AXES[q], start) > 0:
                timeline[q].append((start, None))
            doubled = [(2 * x, 2 * y) for x, y in (birth, death)]
            timeline[q].append((end, Point(doubled[0], doubled[1], (birth_vertex, death_vertex))))
        for arcs, axis in zip(timeline, AXES[1:], strict=False):
            if not arcs or cross(arcs[-1][0], axis) > 0:
                arcs.append((axis, None))
        found[vine] = timeline
    return found


def overlay(
    first: Timeline, second: Timeline
) -> Iterator[tuple[Pair, Pair, Point | None, Point | None]]:
    """Yield the arcs on which neither vine changes piece."""
    for start, ours, theirs in zip(AXES, first, second, strict=False):
        i = j = 0
        while i < len(ours):
            our_end, p = ours[i]
            their_end, q = theirs[j]
            turn = cross(our_end, their_end)  # positive if ours ends first
            end = our_end if turn >= 0 else their_end
            yield start, end, p, q
            start = end
            if turn >= 0:
                i += 1
            if turn <= 0:
                j += 1


def forms_of(p: Point | None, q: Point | None) -> list[Pair]:
    """Return the forms whose maximum is the cost of matching two points, or one to the diagonal."""
    if p and q:
        gaps = [minus(p.birth, q.birth), minus(p.death, q.death)]
        return gaps + [(-x, -y) for x, y in gaps]
    if point := p or q:
        x, y = minus(point.death, point.birth)
        return [(x // 2, y // 2), (0, 0)]
    return [(0, 0)]


def upper_envelope(forms: list[Pair], start: Pair, end: Pair) -> Iterator[tuple[Pair, Pair]]:
    """Yield each moment at which another form is the largest, with that form."""
    while cross(start, end) > 0:
        # By value, and then by slope.
        _, _, top = max([(dot(form, start), cross(start, form), form) for form in forms])
        yield start, top
        start = end
        for form in forms:
            lead = minus(top, form)
            if dot(lead, start) < 0:
                start = (-lead[1], lead[0])


def edge_rows(left: str, right: str, family: int, a: Timeline, b: Timeline) -> Iterator[Row]:
    previous = None
    for start, end, p, q in overlay(a, b):
        vertices = (p.vertices if p else (NONE, NONE)) + (q.vertices if q else (NONE, NONE))
        for moment, form in upper_envelope(forms_of(p, q), start, end):
            if (form, vertices) != previous:
                yield Row(left, right, family, moment, form, vertices)
            previous = form, vertices


def flight_plan_rows(a: Pieces, b: Pieces, quadrants: int = 4) -> Iterator[Row]:
    """Yield the rows of two sets of pieces on one grid, edge by edge and in time order."""
    resting: Timeline = [[(axis, None)] for axis in AXES[1 : quadrants + 1]]
    for family in map(int, Family):
        of_a, of_b = (timelines(pieces[pieces["family"] == family], quadrants) for pieces in (a, b))
        for i, j in product(of_a, of_b):
            yield from edge_rows(f"a{i}", f"b{j}", family, of_a[i], of_b[j])
        if family == Family.ESSENTIAL:
            continue
        for i, timeline in of_a.items():
            yield from edge_rows(f"a{i}", f"diagonal a{i}", family, timeline, resting)
        for j, timeline in of_b.items():
            yield from edge_rows(f"diagonal b{j}", f"b{j}", family, resting, timeline)
        for j, i in product(of_b, of_a):
            yield Row(f"diagonal b{j}", f"diagonal a{i}", family, AXES[0], (0, 0), (NONE,) * 4)
