"""A transform's pieces, arranged so that a sweep looks at few of them.

Each quadrant is cut into sectors. A sector lists the pieces that reach into it, by falling *peak*:
the largest half persistence there. The many pieces of pixel noise thus come after any that matter.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from hourglass.geometry.batches import BATCH
from hourglass.geometry.predicates import (
    Vector,
    before,
    earlier,
    exceeds,
    first_failure,
    in_quadrant,
    later,
    minus,
)
from hourglass.jit.compiled import Records, allocating, entry_point, kernel, record
from hourglass.jit.pointers import borrowed, loan_of, pointer
from hourglass.jit.sorting import sort_by
from hourglass.vines.pairing.contraction import NONE
from hourglass.vines.pieces import MOMENTS, POSITIONS, Family, Pieces

# A piece, cut to one sector. `successor` is the next entry of its vine.
ENTRY = record(" ".join((*POSITIONS, *MOMENTS, "peak")), "vine successor birth_vertex death_vertex")
Entries: TypeAlias = Records
ESSENTIAL = int(Family.ESSENTIAL)
# Pairs of rows in a sketch. On the diamond, x rises or falls with time all through a quadrant, so
# its least and greatest values stand for an entry's arc.
BIRTHS, DEATHS, HALVES, ARCS = range(0, 8, 2)
PEAKS = 8
# A bound, in grid units, on the rounding in a sum of up to four estimates: each is of a form under
# 2⁵² and off by at most 4. Estimates only skip exact tests whose outcome this bound makes certain.
ROUNDING = 32.0
# The addresses of an index's arrays, and its sizes.
LOAN = record(integers="entries sketch offsets entry_count families sectors vine_count")


class Index(NamedTuple):
    """Family f has entries `offsets[f, s, 0]` up to `offsets[f, s, 1]` in sector s.

    `sketch` repeats the entries as columns of singles, padded by a batch, for vector instructions.
    """

    entries: Entries
    sketch: Records
    offsets: Records
    vine_count: int


class KeptIndex(Index):
    """An index as Python holds it. Its `loan` is good for as long as it is held."""

    @cached_property
    def loan(self) -> bytes:
        sizes = len(self.entries), *self.offsets.shape[:2], self.vine_count
        return loan_of(self.entries, self.sketch, self.offsets, *sizes)


@allocating
def borrowed_index(loan: np.record) -> Index:
    return Index(
        borrowed(pointer(loan.entries), loan.entry_count, ENTRY),
        borrowed(pointer(loan.sketch), (PEAKS + 1, loan.entry_count + BATCH), np.float32),
        borrowed(pointer(loan.offsets), (loan.families, loan.sectors, 2), np.int64),
        loan.vine_count,
    )


@kernel
def birth(row: np.record) -> Vector:
    return Vector(row.birth_x, row.birth_y)


@kernel
def death(row: np.record) -> Vector:
    return Vector(row.death_x, row.death_y)


@kernel
def start(row: np.record) -> Vector:
    return Vector(row.start_x, row.start_y)


@kernel
def end(row: np.record) -> Vector:
    return Vector(row.end_x, row.end_y)


@kernel
def half_persistence(row: np.record) -> Vector:
    """Return the cost of sending the point to the diagonal."""
    persistence = minus(death(row), birth(row))
    return Vector(0.5 * persistence.x, 0.5 * persistence.y)


@kernel
def is_alive(entry: np.record, now: Vector) -> bool:
    return not before(now, start(entry)) and before(now, end(entry))


@kernel
def first_rise(entry: np.record, level: Vector, now: Vector, horizon: Vector) -> Vector:
    """Return the first moment after which the half persistence is over a level, or the horizon."""
    opens, closes = later(now, start(entry)), earlier(horizon, end(entry))
    if not before(opens, closes):
        return horizon
    if exceeds(half_persistence(entry), level, opens):
        return opens
    failure = first_failure(minus(level, half_persistence(entry)), closes)
    return failure if before(failure, closes) else horizon


@kernel
def on_diamond(moment: Vector) -> Vector:
    """Scale to |x| + |y| = 1. Within a quadrant, forms are then extreme at the ends of an arc."""
    scale = 1 / (abs(moment.x) + abs(moment.y))
    return Vector(moment.x * scale, moment.y * scale)


@kernel
def estimate(form: Vector, direction: Vector) -> float:
    """Return the form's rounded value in a direction on the diamond."""
    return form.x * direction.x + form.y * direction.y


@kernel
def boundary(sector: int, per_quadrant: int) -> Vector:
    """Return the moment at which a sector starts."""
    quadrant, step = divmod(sector, per_quadrant)
    return in_quadrant(quadrant, float(per_quadrant - step), float(step))


@kernel
def quadrant_of(moment: Vector) -> int:
    if moment.y > 0 or (moment.y == 0 and moment.x > 0):
        return 0 if moment.x > 0 else 1
    return 2 if moment.x < 0 else 3


@kernel
def sectors_of(piece: np.record, per_quadrant: int, halved: bool) -> tuple[int, int]:
    """Return the first sector that lists the piece, and the one after the last."""
    moment = start(piece)
    first = quadrant_of(moment) * per_quadrant
    if halved and first >= 2 * per_quadrant and piece.family != ESSENTIAL:
        return first, first
    step = per_quadrant // 2
    while step:
        if not before(moment, boundary(first + step, per_quadrant)):
            first += step
        step //= 2
    last = first + 1
    while before(boundary(last, per_quadrant), end(piece)):
        last += 1
    return first, last


@kernel
def is_copy(a: Index, b: Index) -> bool:
    """True if two indexes list the same points on the same arcs, in the same order."""
    if len(a.entries) != len(b.entries) or a.offsets.shape != b.offsets.shape:
        return False
    for at in range(len(a.entries)):
        p, q = a.entries[at], b.entries[at]
        if (birth(p), death(p), start(p), end(p)) != (birth(q), death(q), start(q), end(q)):
            return False
    for family in range(len(a.offsets)):
        for sector in range(a.offsets.shape[1]):
            if a.offsets[family, sector, 1] != b.offsets[family, sector, 1]:
                return False
    return True


@kernel
def count_vines(pieces: Pieces) -> int:
    count = 1
    for piece in pieces:
        count = max(count, piece.vine + 1)
    return count


@allocating
def cut_to_sectors(
    pieces: Pieces, vine_count: int, per_quadrant: int, halved: bool
) -> tuple[Entries, Records]:
    """Return the entries, (e,) of ENTRY, and the list that each belongs in, (e,).

    `pieces` is (n,) of PIECE, each vine's in the order of time, and the entries keep their order.
    `per_quadrant` is a power of two. Each entry lies in one sector, and its list is
    family · sectors + sector.
    """
    count = 0
    for piece in pieces:
        first, last = sectors_of(piece, per_quadrant, halved)
        count += last - first
    entries = np.empty(count, ENTRY)
    lists = np.empty(count, np.int64)
    latest = np.full(vine_count, NONE, np.int64)
    count = 0
    for piece in pieces:
        first, last = sectors_of(piece, per_quadrant, halved)
        for sector in range(first, last):
            entry = entries[count]
            lists[count] = piece.family * 4 * per_quadrant + sector
            entry.birth_x, entry.birth_y = birth(piece)
            entry.death_x, entry.death_y = death(piece)
            entry.start_x, entry.start_y = later(start(piece), boundary(sector, per_quadrant))
            entry.end_x, entry.end_y = earlier(end(piece), boundary(sector + 1, per_quadrant))
            entry.birth_vertex = piece.birth_vertex
            entry.death_vertex = piece.death_vertex
            entry.vine = piece.vine
            entry.successor = NONE
            entry.peak = np.inf
            if piece.family != ESSENTIAL:
                entry.peak = max(
                    estimate(half_persistence(entry), on_diamond(start(entry))),
                    estimate(half_persistence(entry), on_diamond(end(entry))),
                )
            if latest[piece.vine] != NONE:
                entries[latest[piece.vine]].successor = count
            latest[piece.vine] = count
            count += 1
    return entries, lists


@kernel
def sectors_per_quadrant(pieces: Pieces) -> int:
    """Return a power of two such that a sector lists a small multiple of one diagram's points."""
    on_axes = 0
    for piece in pieces:
        on_axes += piece.start_x == 0 or piece.start_y == 0
    # Each sector costs an event, and a list within one batch is no faster for being shorter.
    turnover = max(len(pieces) // max(on_axes, 4 * BATCH), 1)
    count = 2
    while count <= min(turnover, 512):
        count *= 2
    return count


@allocating
def sketch_of(entries: Entries) -> Records:
    """Return `entries`, (n,) of ENTRY, as singles for the rough tests: (PEAKS + 1, n + BATCH).

    The padding lets a batch start at any entry. An arc in the sketch holds the entry's own.
    """
    sketch = np.zeros((PEAKS + 1, len(entries) + BATCH), np.float32)
    for at, entry in enumerate(entries):
        opens, closes = on_diamond(start(entry)).x, on_diamond(end(entry)).x
        sketch[BIRTHS, at], sketch[BIRTHS + 1, at] = birth(entry)
        sketch[DEATHS, at], sketch[DEATHS + 1, at] = death(entry)
        sketch[HALVES, at], sketch[HALVES + 1, at] = half_persistence(entry)
        sketch[PEAKS, at] = entry.peak
        # Widened by more than the rounding here and in a test.
        sketch[ARCS, at] = min(opens, closes) - 2.0**-21
        sketch[ARCS + 1, at] = max(opens, closes) + 2.0**-21
    return sketch


@allocating
def spans_of(lists: Records, count: int) -> tuple[Records, Records]:
    """Return the entries' order by list, and where each of `count` lists starts and ends in it."""
    spans = np.zeros((count, 2), np.int64)
    for number in lists:
        spans[number, 1] += 1
    first = 0
    for number in range(count):
        length = spans[number, 1]
        spans[number, 0] = spans[number, 1] = first
        first += length
    order = np.empty(len(lists), np.int64)
    for e, number in enumerate(lists):
        order[spans[number, 1]] = e
        spans[number, 1] += 1
    return order, spans


@entry_point
def indexed(pieces: Pieces, families: int, halved: bool) -> tuple[Entries, Records, Records, int]:
    """Return the fields of an `Index`, but with offsets of the shape (families · sectors, 2).

    `pieces` is (n,) of PIECE, each vine's in the order of time. If it is `halved`, the second half
    of the turn lists only the essential classes, and the first is as it would be otherwise.
    """
    vine_count = count_vines(pieces)
    per_quadrant = sectors_per_quadrant(pieces)
    cut, lists = cut_to_sectors(pieces, vine_count, per_quadrant, halved)
    order, spans = spans_of(lists, families * 4 * per_quadrant)
    falling = np.empty(len(cut))
    for e, entry in enumerate(cut):
        falling[e] = -entry.peak
    for number in range(len(spans)):
        sort_by(falling, order[spans[number, 0] : spans[number, 1]])
    # The extra place at the end maps NONE, which is −1, to itself.
    place = np.full(len(cut) + 1, NONE, np.int64)
    for at, e in enumerate(order):
        place[e] = at
    entries = np.empty(len(cut), ENTRY)
    for at, e in enumerate(order):
        entries[at] = cut[e]
        entries[at].successor = place[cut[e].successor]
    return entries, sketch_of(entries), spans, vine_count


def build_index(pieces: Pieces, families: Sequence[Family], halved: bool) -> KeptIndex:
    count = int(families[-1]) + 1
    entries, sketch, spans, vine_count = indexed(pieces, count, halved)
    return KeptIndex(entries, sketch, spans.reshape(count, -1, 2), vine_count)


@entry_point
def moved_entries(entries: Entries, quarter_turns: int, mirrored: bool) -> tuple[Entries, Records]:
    """Return a copy of `entries`, (n,) of ENTRY, turned by right angles and then perhaps mirrored.

    Nothing is rounded. Each entry keeps its place and its peak, and `successor` still points
    forward in time. The copy's sketch comes with it.
    """
    moved = entries.copy()
    flip = -1.0 if mirrored else 1.0

    def move(p: Vector) -> tuple[float, float]:
        turned = in_quadrant(quarter_turns, p.x, p.y)
        return turned.x, flip * turned.y

    for e, entry in enumerate(entries):
        copy = moved[e]
        copy.birth_x, copy.birth_y = move(birth(entry))
        copy.death_x, copy.death_y = move(death(entry))
        # In a mirror, time runs backwards.
        copy.start_x, copy.start_y = move(end(entry) if mirrored else start(entry))
        copy.end_x, copy.end_y = move(start(entry) if mirrored else end(entry))
        copy.successor = NONE if mirrored else entry.successor
    for e, entry in enumerate(entries):
        if mirrored and entry.successor != NONE:
            moved[entry.successor].successor = e
    return moved, sketch_of(moved)


def moved_index(index: Index, quarter_turns: int, mirrored: bool) -> KeptIndex:
    """Return the index of the shape turned by right angles and then mirrored in the x axis.

    Both are exact on the grid and map sectors to sectors, so nothing has to be computed again.
    """
    entries, sketch = moved_entries(index.entries, quarter_turns, mirrored)
    offsets = np.roll(index.offsets, quarter_turns * index.offsets.shape[1] // 4, axis=1)
    offsets = offsets[:, ::-1].copy() if mirrored else offsets
    return KeptIndex(entries, sketch, offsets, index.vine_count)
