"""Pieces into vines.

The diagram is continuous, so wherever a piece ends off the diagonal another starts at the same
point, though perhaps with another birth vertex. Vines are cut at angle 0.
"""

import numpy as np

from hourglass.geometry.predicates import BROKEN, Vector, dot
from hourglass.jit.compiled import Records, allocating, kernel
from hourglass.jit.sorting import sort_by
from hourglass.vines.pairing.contraction import NONE, position


@allocating
def joined(points: Records, pieces: Records, moments: Records) -> tuple[Records, Records]:
    """Return the pieces' order by vine and time, and the vine of each in that order."""
    successor, places = keep_births(points, pieces, moments)
    # Thousands of pieces can meet at one moment. In order of place, each soon finds its own.
    starts = loose_by_place(places[0])
    ends = loose_by_place(places[1])
    return join_rest(points, pieces, moments, successor, starts, ends)


@allocating
def loose_by_place(places: Records) -> Records:
    loose = np.empty(len(places), np.int64)
    count = 0
    for p in range(len(places)):
        if places[p] < np.inf:
            loose[count] = p
            count += 1
    sort_by(places, loose[:count])
    return loose[:count]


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
    birth = piece.birth
    death = piece.birth if piece.death == NONE else piece.death
    # Any weight will do. An uneven one seldom gives two points of a lattice the same number.
    x, y = points[birth, 0] + 0.618 * points[death, 0], points[birth, 1] + 0.618 * points[death, 1]
    return x * moment.x + y * moment.y


@allocating
def keep_births(points: Records, pieces: Records, moments: Records) -> tuple[Records, Records]:
    """Join the pieces that follow each other with one birth vertex.

    `points` is (n, 2). `pieces` (p,) and `moments` are from `pair_vertices`, so a vertex's pieces
    come in the order of time. Return each piece's successor so far (p,), and the places (2, p) of
    its start and end. A place is infinite where nothing is left to join.
    """
    successor = np.full(len(pieces), NONE, np.int64)
    places = np.empty((2, len(pieces)))
    latest = np.full(len(points), NONE, np.int64)
    for p, piece in enumerate(pieces):
        q = latest[piece.birth]
        latest[piece.birth] = p
        moment = position(moments, piece.start)
        places[0, p] = place_of(points, piece, moment) if piece.start else np.inf
        places[1, p] = place_of(points, piece, position(moments, piece.end))
        follows = q != NONE and pieces[q].end == piece.start and places[0, p] < np.inf
        if follows and meet(points, piece, pieces[q], moment):
            successor[q] = p
            places[0, p] = np.inf
            places[1, q] = np.inf
    return successor, places


@allocating
def join_rest(
    points: Records,
    pieces: Records,
    moments: Records,
    successor: Records,
    starts: Records,
    ends: Records,
) -> tuple[Records, Records]:
    """Join each loose start to an end at the same point and moment, and number the vines.

    The first four arrays are those of `keep_births`; `successor` (p,) is completed in place.
    `starts` and `ends` list the loose pieces, and every start must have its end. Return the
    pieces' order by vine and time (p,), and the vine of each in that order (p,).
    """
    ending = np.full(len(moments), NONE, np.int64)
    also_ending = np.full(len(pieces), NONE, np.int64)
    for p in ends[::-1]:
        also_ending[p] = ending[pieces[p].end]
        ending[pieces[p].end] = p
    for p in starts:
        piece = pieces[p]
        passed = NONE
        q = ending[piece.start]
        moment = position(moments, piece.start)
        while q != NONE and not meet(points, piece, pieces[q], moment):
            passed = q
            q = also_ending[q]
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
    order = np.empty(len(pieces), np.int64)
    vines = np.empty(len(pieces), np.int64)
    step = vine = 0
    for head in range(len(pieces)):
        p = head if is_head[head] else NONE
        while p != NONE:
            order[step] = p
            vines[step] = vine
            p = successor[p]
            step += 1
        if is_head[head]:
            vine += 1
    return order, vines
