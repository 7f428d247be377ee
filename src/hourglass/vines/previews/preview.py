"""The largest points of a transform's diagrams in evenly spaced directions.

Turning a shape only shifts its transform, so two previews give an estimate for every pose. They
choose which poses get an exact sweep. No reported value comes from them.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hourglass.jit.compiled import Records, allocating, entry_point, kernel, record
from hourglass.jit.pointers import borrowed, loan_of, pointer
from hourglass.jit.simd import LANES, Lanes, if_under, least, load, most, spread, store, under
from hourglass.vines.index import ESSENTIAL
from hourglass.vines.pieces import Pieces

DIRECTIONS = 1024
STEP = math.tau / DIRECTIONS
COSINES = np.cos(STEP * np.arange(DIRECTIONS))
SINES = np.sin(STEP * np.arange(DIRECTIONS))
POINTS = 20
# Direction k is in column k // PHASES of phase k % PHASES, so that evenly spaced directions lie
# side by side. A row then repeats its first columns, so that lanes can start at any of them.
PHASES = 16
COLUMNS = DIRECTIONS // PHASES
WIDTH = COLUMNS + LANES
# Point n has rows 2n + MIDDLE and 2n + HALF. Two points are |Δmiddle| + |Δhalf| apart.
MIDDLE, HALF = 0, 1
# The addresses of a preview's tables, and their sizes.
LOAN = record(integers="births points essentials families rows")


class Preview(NamedTuple):
    """Singles, in grid units. Each table has up to POINTS in each direction.

    `births` (PHASES, e, WIDTH) has the lowest essential births, rising. `points` (PHASES,
    families, 2d, WIDTH) has the other families' middles and half persistences, by falling
    persistence. Unused places are zero, and so is the last unless some may have been left out.
    """

    births: Records
    points: Records


class KeptPreview(Preview):
    """A preview as Python holds it. Its `loan` is good for as long as it is held."""

    @cached_property
    def loan(self) -> bytes:
        return loan_of(self.births, self.points, self.births.shape[1], *self.points.shape[1:3])


@allocating
def borrowed_preview(loan: np.record) -> Preview:
    return Preview(
        borrowed(pointer(loan.births), (PHASES, loan.essentials, WIDTH), np.float32),
        borrowed(pointer(loan.points), (PHASES, loan.families, loan.rows, WIDTH), np.float32),
    )


def preview_of(pieces: Pieces, essentials: int, families: int, origin: float) -> KeptPreview:
    """Direction k is at `origin` + k·STEP. `families` counts those that have a diagonal."""
    return KeptPreview(*sampled(pieces, min(essentials, POINTS), families, origin))


@entry_point
def sampled(
    pieces: Pieces, essentials: int, families: int, origin: float
) -> tuple[Records, Records]:
    """Return the two tables of a `Preview`. `pieces` is (n,) of PIECE, in any order.

    `essentials` births are kept, and the `families` come right after the essential one.
    """
    # Here the directions are in their order, with room for lanes to start at the last.
    lowest = np.empty((essentials, DIRECTIONS + LANES), np.float32)
    largest = np.zeros((families, 2 * POINTS, DIRECTIONS + LANES), np.float32)
    run = np.empty((2, DIRECTIONS + LANES), np.float32)
    lowest[:] = np.inf
    depth = 0
    for piece in pieces:
        opens = first_step(piece.start_x, piece.start_y, origin) % DIRECTIONS
        # Rounding can make the count of a very short arc −1.
        count = (first_step(piece.end_x, piece.end_y, origin) - opens + 1) % DIRECTIONS - 1
        while count > 0:
            length = min(count, DIRECTIONS - opens)
            trace(piece, origin, opens, length, run)
            for at in range(0, length, LANES):
                middle = load(run, MIDDLE, at)
                if piece.family == ESSENTIAL:
                    insert_birth(lowest, opens + at, middle)
                else:
                    rows = largest[piece.family - ESSENTIAL - 1]
                    depth = max(depth, insert(rows, opens + at, middle, load(run, HALF, at)))
            count -= length
            opens = 0

    births = np.empty((PHASES, essentials, WIDTH), np.float32)
    points = np.empty((PHASES, families, 2 * min(depth + 1, POINTS), WIDTH), np.float32)
    for row in range(essentials):
        for phase in range(PHASES):
            take_phase(lowest[row], phase, births[phase, row])
    for family in range(families):
        for row in range(points.shape[2]):
            for phase in range(PHASES):
                take_phase(largest[family, row], phase, points[phase, family, row])
    return births, points


@kernel
def first_step(x: float, y: float, origin: float) -> int:
    """Return the first direction at or after a moment. The moment's length plays no part."""
    longest = max(abs(x), abs(y))
    return math.ceil((math.atan2(y / longest + 0.0, x / longest) - origin) / STEP)


@kernel
def trace(piece: np.record, origin: float, opens: int, length: int, run: Records) -> None:
    """Write a piece's point in consecutive directions, and then lanes of what is never kept.

    Points are worked out as doubles, so that the singles hide their rounding.
    """
    cos, sin = math.cos(origin) / 2, math.sin(origin) / 2
    cosines = COSINES[opens : opens + length]
    sines = SINES[opens : opens + length]
    for row, sign in ((MIDDLE, 1), (HALF, -1)):
        x = piece.death_x + sign * piece.birth_x
        y = piece.death_y + sign * piece.birth_y
        along, across = x * cos + y * sin, y * cos - x * sin
        for k in range(length):
            run[row, k] = along * cosines[k] + across * sines[k]
    store(run, MIDDLE, length, spread(np.inf))
    store(run, HALF, length, spread(0.0))


@kernel
def insert_birth(rows: Records, at: int, birth: Lanes) -> None:
    for row in range(len(rows)):
        held = load(rows, row, at)
        store(rows, row, at, least(held, birth))
        birth = most(held, birth)


@kernel
def insert(rows: Records, at: int, middle: Lanes, half: Lanes) -> int:
    """Put a point in its place in each lane, and return how many places that went through.

    Pixel shapes have many points of one persistence, whose order must not be the pieces'. The
    lower goes first.
    """
    zero = spread(0.0)
    if under(half, load(rows, 2 * (POINTS - 1) + HALF, at)) == (1 << LANES) - 1:
        return 0
    middle = if_under(zero, half, middle, zero)
    for n in range(POINTS):
        if not under(zero, half):
            return n
        held_middle = load(rows, 2 * n + MIDDLE, at)
        held_half = load(rows, 2 * n + HALF, at)
        kept = if_under(half, held_half, held_middle, least(middle, held_middle))
        passed = if_under(half, held_half, middle, most(middle, held_middle))
        store(rows, 2 * n + MIDDLE, at, if_under(held_half, half, middle, kept))
        store(rows, 2 * n + HALF, at, most(half, held_half))
        middle = if_under(held_half, half, held_middle, passed)
        half = least(half, held_half)
    return POINTS


@kernel
def take_phase(ordered: Records, phase: int, row: Records) -> None:
    for column in range(WIDTH):
        row[column] = ordered[np.uint64((column * PHASES + phase) & (DIRECTIONS - 1))]
