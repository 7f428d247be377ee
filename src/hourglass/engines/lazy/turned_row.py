"""A row of pairs in one compiled call, which turns one side of each before it sweeps."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hourglass.engines.engine import NO_LIMITS, is_halved, shared_exponent
from hourglass.engines.lazy.engine import NO_ROWS
from hourglass.engines.lazy.sweep import lines_for, sweep, workspace_for
from hourglass.engines.totals import Rows, Totals, write_totals
from hourglass.jit.compiled import Records, allocating, entry_point, record
from hourglass.jit.interrupt import Flag
from hourglass.jit.pointers import borrowed, loan_table, pointer
from hourglass.shapes.pose import Pose
from hourglass.vines.index import LOAN, Index, borrowed_index, indexed, is_copy
from hourglass.vines.pieces import PIECE
from hourglass.vines.turning import turned_pieces
from hourglass.vines.vines import Vines

# A pose, the address and number of the pieces that take it, their grid, the pair's, and
# whether the pair is swept for half a turn.
TURN = record("cos sin", "is_mirrored pieces count own_exponent exponent halved")


class PosedPair(NamedTuple):
    """a is to be put in the pose. Both have equally many essential classes."""

    a: Vines
    pose: Pose
    b: Vines


def turned_totals(pairs: Sequence[PosedPair], stop: Flag) -> list[Totals]:
    """Return the bottleneck's totals, with directions as each b lies."""
    if not pairs:
        return []
    # These two lists hold the arrays while they are lent.
    pieces = [np.ascontiguousarray(pair.a.pieces) for pair in pairs]
    indexes = [b.index_on(shared_exponent(a, b), is_halved(a, b)) for a, _, b in pairs]
    turns = []
    for (a, pose, b), lent in zip(pairs, pieces, strict=True):
        turn = math.cos(pose.angle), math.sin(pose.angle), pose.reflected
        grids = a.exponent, shared_exponent(a, b)
        turns.append((*turn, lent.ctypes.data, len(lent), *grids, is_halved(a, b)))
    loans = loan_table([index.loan for index in indexes], LOAN)
    first = pairs[0].a
    totals = turned_hourglass(
        np.array(turns, TURN), loans, first.essentials, first.quadrants, NO_ROWS, NO_LIMITS, stop
    )
    return [Totals(*row) for row in totals.tolist()]


@allocating
def turned_index(turn: np.record, families: int) -> Index:
    own = borrowed(pointer(turn.pieces), turn.count, PIECE)
    pieces = turned_pieces(own, turn.cos, turn.sin, turn.is_mirrored != 0)
    if turn.own_exponent != turn.exponent:
        scale = math.ldexp(1.0, int(turn.own_exponent - turn.exponent))
        for piece in pieces:
            piece.birth_x = np.rint(piece.birth_x * scale)
            piece.birth_y = np.rint(piece.birth_y * scale)
            piece.death_x = np.rint(piece.death_x * scale)
            piece.death_y = np.rint(piece.death_y * scale)
    entries, sketch, spans, vine_count = indexed(pieces, families, turn.halved != 0)
    return Index(entries, sketch, spans.reshape(families, len(spans) // families, 2), vine_count)


@entry_point
def turned_hourglass(
    turns: Records,
    loans: Records,
    essentials: int,
    quadrants: int,
    rows: Rows,
    limits: Records,
    stop: Flag,
) -> Records:
    """Return each pair's `Totals`, as (p, 3).

    `turns` (p,) of TURN has the first sides, and `loans` (p,) of LOAN the second sides' indexes.
    The rest is as for `lazy_hourglass`.
    """
    totals = np.zeros((len(turns), 3))
    for pair, turn in enumerate(turns):
        if stop[0]:
            break
        a = turned_index(turn, loans[pair].families)
        b = borrowed_index(loans[pair])
        differ = not is_copy(a, b)
        lines = lines_for(a, b, essentials if differ else 0)
        work = workspace_for(a, b, differ, stop)
        tally, _ = sweep(work, lines, quadrants, turn.halved != 0, rows, limits)
        write_totals(totals[pair], tally.integral, tally.maximum, tally.argmax, turn.exponent)
    return totals
