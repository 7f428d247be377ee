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
    # Thousands of pieces can meet at one moment. In any rough order by place, each soon finds its
    # own. The factor keeps apart points that share only their birth.
    x, y = (
        points[pieces["birth"]]
        + 0.618 * points[pieces["death"]] * (pieces["death"] != NONE)[:, None]
    ).T
    starts, ends = (
        np.argsort(x * moments["x"][pieces[end]] + y * moments["y"][pieces[end]], kind="stable")
        for end in ("start", "end")
    )
    return join_vines(points, pieces, moments, starts, ends)


@kernel
def level(points: Records, u: int, v: int, moment: Vector) -> bool:
    """Are two vertices at one height? NONE stands for infinity."""
    if u == NONE or v == NONE:
        return u == v
    return dot(Vector(points[u, 0] - points[v, 0], points[u, 1] - points[v, 1]), moment) == 0


@entry_point
def join_vines(
    points: Records, pieces: Records, moments: Records, starts: Records, ends: Records
) -> tuple[Records, Records]:
    ending = np.full(len(moments), NONE, np.int64)
    also_ending = np.full(len(pieces), NONE, np.int64)
    successor, is_head = np.full(len(pieces), NONE, np.int64), np.full(len(pieces), 1, np.int64)
    # Where it can, a vine keeps its birth vertex. That vertex's pieces come in the order of time.
    latest = np.full(len(points), NONE, np.int64)
    for p, piece in enumerate(pieces):
        q, latest[piece.birth], moment = latest[piece.birth], p, position(moments, piece.start)
        if (
            q != NONE
            and pieces[q].end == piece.start
            and level(points, piece.death, pieces[q].death, moment)
            and not level(points, piece.birth, piece.death, moment)
        ):
            successor[q], is_head[p] = p, 0

    for p in ends[::-1]:
        piece = pieces[p]
        if successor[p] == NONE and not level(
            points, piece.birth, piece.death, position(moments, piece.end)
        ):
            also_ending[p], ending[piece.end] = ending[piece.end], p

    for p in starts:
        piece = pieces[p]
        moment = position(moments, piece.start)
        if piece.start == 0 or not is_head[p] or level(points, piece.birth, piece.death, moment):
            continue
        passed, q = NONE, ending[piece.start]
        while q != NONE and not (
            level(points, piece.birth, pieces[q].birth, moment)
            and level(points, piece.death, pieces[q].death, moment)
        ):
            passed, q = q, also_ending[q]
        if q == NONE:
            raise RuntimeError(BROKEN)
        successor[q], is_head[p] = p, 0
        if passed == NONE:
            ending[piece.start] = also_ending[q]
        else:
            also_ending[passed] = also_ending[q]

    order, vines = np.empty(len(pieces), np.int64), np.empty(len(pieces), np.int64)
    step = vine = 0
    for head in range(len(pieces)):
        p = head if is_head[head] else NONE
        while p != NONE:
            order[step], vines[step] = p, vine
            p, step = successor[p], step + 1
        vine += is_head[head]
    return order, vines
