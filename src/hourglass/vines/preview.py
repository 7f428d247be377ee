"""The largest points of a transform's diagrams in evenly spaced directions.

Turning a shape only shifts its transform, so two previews give an estimate for every pose. They
choose which poses get an exact sweep. No reported value comes from them.
"""

import math
from typing import TypeAlias

import numpy as np

from hourglass.geometry.compiled import Records, entry_point, kernel
from hourglass.vines.index import ESSENTIAL
from hourglass.vines.pieces import Pieces

DIRECTIONS = 1024
STEP = math.tau / DIRECTIONS
POINTS = 20
# By direction, family and falling persistence: a point's middle and half persistence, in grid
# units. Two points are |Δmiddle| + |Δhalf| apart. Essential classes are by rising birth instead.
Preview: TypeAlias = Records
MIDDLE, HALF = 0, 1


@entry_point
def preview_of(pieces: Pieces, first_family: int, families: int, origin: float) -> Preview:
    """Return (DIRECTIONS, families, POINTS, 2) singles. Direction k is at `origin` + k·STEP.

    `pieces` is (n,) of PIECE, of `families` consecutive families from `first_family` on. Their
    order does not matter. Unused places are zero, but an essential one's middle is infinite.
    """
    preview = np.zeros((DIRECTIONS, families, POINTS, 2), np.float32)
    if first_family == ESSENTIAL:
        preview[:, 0, :, MIDDLE] = np.inf
    angles = origin + STEP * np.arange(DIRECTIONS)
    cos, sin = np.cos(angles), np.sin(angles)
    for piece in pieces:
        opens = first_step(piece.start_x, piece.start_y, origin)
        # Rounding can make the count of a very short arc −1.
        count = (first_step(piece.end_x, piece.end_y, origin) - opens + 1) % DIRECTIONS - 1
        for step in range(opens, opens + count):
            k = step % DIRECTIONS
            birth = piece.birth_x * cos[k] + piece.birth_y * sin[k]
            death = piece.death_x * cos[k] + piece.death_y * sin[k]
            points = preview[k, piece.family - first_family]
            insert(points, (birth + death) / 2, (death - birth) / 2, piece.family == ESSENTIAL)
    return preview


@kernel
def first_step(x: float, y: float, origin: float) -> int:
    """Return the first direction at or after a moment. The moment's length plays no part."""
    longest = max(abs(x), abs(y))
    return math.ceil((math.atan2(y / longest + 0.0, x / longest) - origin) / STEP)


@kernel
def goes_before(middle: float, half: float, other: Records, by_birth: bool) -> bool:
    """Pixel shapes have many points of one persistence, whose order must not be the pieces'.

    Persistences are compared as they are stored, in single precision, which hides their rounding.
    """
    if by_birth or np.float32(half) == other[HALF]:
        return middle < other[MIDDLE]
    return half > other[HALF]


@kernel
def insert(points: Records, middle: float, half: float, by_birth: bool) -> None:
    at = POINTS
    while at and goes_before(middle, half, points[at - 1], by_birth):
        at -= 1
        if at + 1 < POINTS:
            points[at + 1, MIDDLE], points[at + 1, HALF] = points[at, MIDDLE], points[at, HALF]
        points[at, MIDDLE], points[at, HALF] = middle, half
