"""Pieces into vines.

The diagram is continuous, so wherever a piece ends off the diagonal another starts at the same
point, though perhaps with another birth vertex. Vines are cut at angle 0.
"""

import numpy as np

from hourglass.geometry.compiled import Records, entry_point, kernel
from hourglass.geometry.predicates import BROKEN, Vector, dot
from hourglass.vines.contraction import NONE, position


def joined(points: Records, pieces: Records, moments: Records) -> tuple[Records, Records]:
    """Return the pieces' order by vine and time, and the vine of each in that order."""
    successor, places = keep_births(points, pieces, moments)
    # Thousands of pieces can meet at one moment. In order of place, each soon finds its own.
    starts, ends = (np.flatnonzero(place < np.inf) for place in places)
    starts, ends = (
        starts[places[0, starts].argsort(kind="stable")],
        ends[places[1, ends].argsort(kind="stable")],
    )
    return join_rest(points, pieces, moments, successor, starts, ends)


@kernel
def level(points: Records, u: int, v: int, moment: Vector) -> bool:
    """Are two vertices at one height? NONE stands for infinity."""
    if u == NONE or v == NONE:
        return u == v
    return dot(Vector(points[u, 0] - points[v, 0], points[u, 1] - points[v, 1]), moment) == 0


@kernel
def meet(points: Records, p: np.record, q: np.record, moment: Vector) -> bool:
    return level(points, p.birth, q.birth, moment) and level(points, p.death, q.death, moment)


@kernel
def place_of(points: Records, piece: np.record, moment: Vector) -> float:
    """Return one rounded number for a point, or infinity if it is on the diagonal."""
    if level(points, piece.birth, piece.death, moment):
        return np.inf
    birth, death = piece.birth, piece.birth if piece.death == NONE else piece.death
    x, y = points[birth, 0] + 0.618 * points[death, 0], points[birth, 1] + 0.618 * points[death, 1]
    return x * moment.x + y * moment.y


@entry_point
def keep_births(points: Records, pieces: Records, moments: Records) -> tuple[Records, Records]:
    """Where it can, a vine keeps its birth vertex. That vertex's pieces come in the order of time.

    Return each piece's successor so far, and the places of the starts and ends that are loose.
    """
    successor, places = np.full(len(pieces), NONE, np.int64), np.empty((2, len(pieces)))
    latest = np.full(len(points), NONE, np.int64)
    for p, piece in enumerate(pieces):
        q, latest[piece.birth], moment = latest[piece.birth], p, position(moments, piece.start)
        places[0, p] = place_of(points, piece, moment) if piece.start else np.inf
        places[1, p] = place_of(points, piece, position(moments, piece.end))
        follows = q != NONE and pieces[q].end == piece.start and places[0, p] < np.inf
        if follows and meet(points, piece, pieces[q], moment):
            successor[q], places[0, p], places[1, q] = p, np.inf, np.inf
    return successor, places


@entry_point
def join_rest(
    points: Records,
    pieces: Records,
    moments: Records,
    successor: Records,
    starts: Records,
    ends: Records,
) -> tuple[Records, Records]:
    ending = np.full(len(moments), NONE, np.int64)
    also_ending = np.full(len(pieces), NONE, np.int64)
    for p in ends[::-1]:
        also_ending[p], ending[pieces[p].end] = ending[pieces[p].end], p
    for p in starts:
        piece = pieces[p]
        passed, q, moment = NONE, ending[piece.start], position(moments, piece.start)
        while q != NONE and not meet(points, piece, pieces[q], moment):
            passed, q = q, also_ending[q]
        if q == NONE:
            raise RuntimeError(BROKEN)
        successor[q] = p
        if passed == NONE:
            ending[piece.start] = also_ending[q]
        else:
            also_ending[passed] = also_ending[q]

    is_head = np.full(len(pieces), 1, np.int64)
    for p in successor:
        if p != NONE:
            is_head[p] = 0
    order, vines = np.empty(len(pieces), np.int64), np.empty(len(pieces), np.int64)
    step = vine = 0
    for head in range(len(pieces)):
        p = head if is_head[head] else NONE
        while p != NONE:
            order[step], vines[step] = p, vine
            p, step = successor[p], step + 1
        vine += is_head[head]
    return order, vines
