"""Classes that never die lie on a line, where sorted order is the best matching.

Each side keeps its births sorted, and a tournament holds the gaps between equal ranks. The widest
is a *floor* under the distance. It depends on nothing else, so it runs ahead of the sweep.
"""

from typing import NamedTuple

from hourglass.engines.lazy.costs import magnitude
from hourglass.engines.lazy.cover import current
from hourglass.engines.lazy.tournament import TOP, due, enter, next_due, replay_all, seat
from hourglass.geometry.predicates import (
    BROKEN,
    Vector,
    advanced,
    before,
    earlier,
    exceeds,
    first_failure,
    in_quadrant,
    just_after,
    minus,
    same,
)
from hourglass.jit.compiled import Records, kernel
from hourglass.jit.interrupt import Flag
from hourglass.vines.index import ESSENTIAL, Entries, Index, birth, end, is_alive
from hourglass.vines.pairing.contraction import NONE, position


class Line(NamedTuple):
    entries: tuple[Entries, Entries]
    ranks: Records  # for each side, its entries by rising birth
    tree: Records


class Floor(NamedTuple):
    """The widest gap, and the birth vertices at its ends."""

    form: Vector
    a: int
    b: int
    until: Vector


@kernel
def follow(line: Line, side: int, rank: int, now: Vector) -> int:
    """Bring the entry at a rank up to now, and return it."""
    entries = line.entries[side]
    entry = line.ranks[side, rank] = current(entries, line.ranks[side, rank], now)
    if entry == NONE or not before(now, end(entries[entry])):
        raise RuntimeError(BROKEN)
    return entry


@kernel
def gap(line: Line, rank: int, now: Vector) -> tuple[Vector, Vector]:
    """Return the gap at a rank, and when it or the order with the next rank may change."""
    p = line.entries[0][follow(line, 0, rank, now)]
    q = line.entries[1][follow(line, 1, rank, now)]
    form = magnitude(minus(birth(p), birth(q)), now)
    until = first_failure(form, earlier(end(p), end(q)))
    if rank + 1 == line.ranks.shape[1]:
        return form, until
    for side in range(2):
        above = line.entries[side][follow(line, side, rank + 1, now)]
        lead = minus(birth(above), birth(q) if side else birth(p))
        if just_after(lead, now) < 0:
            return form, now
        until = first_failure(lead, earlier(until, end(above)))
    return form, until


@kernel
def sort_pair(line: Line, side: int, rank: int, now: Vector) -> bool:
    """Put a rank and the next in order. Return whether they changed places."""
    entries = line.entries[side]
    low = follow(line, side, rank, now)
    high = follow(line, side, rank + 1, now)
    if not exceeds(birth(entries[low]), birth(entries[high]), now):
        return False
    line.ranks[side, rank], line.ranks[side, rank + 1] = high, low
    return True


@kernel
def widest(line: Line, now: Vector) -> Floor:
    """Renew the gaps that are due, and return the widest just after now."""
    count = line.ranks.shape[1]
    rank = next_due(line.tree, now)
    while rank != NONE:
        moved = False
        if rank + 1 < count:
            moved_in_a = sort_pair(line, 0, rank, now)
            moved_in_b = sort_pair(line, 1, rank, now)
            moved = moved_in_a or moved_in_b
        # The rank that is due comes last, so that only it climbs to the top.
        for k in (rank - 1, rank + 1, rank):
            if k == rank or (moved and k >= 0):
                enter(line.tree, k, *gap(line, k, now), now)
        rank = next_due(line.tree, now)
    rank = line.tree[TOP].leaf
    a = line.entries[0][line.ranks[0, rank]]
    b = line.entries[1][line.ranks[1, rank]]
    return Floor(position(line.tree, TOP), a.birth_vertex, b.birth_vertex, due(line.tree, TOP))


@kernel
def sort_births(entries: Entries, ranks: Records, now: Vector) -> None:
    """Shell sort, which allocates nothing."""
    step = len(ranks) // 2
    while step:
        for last in range(step, len(ranks)):
            i = last
            while i >= step and exceeds(
                birth(entries[ranks[i - step]]), birth(entries[ranks[i]]), now
            ):
                ranks[i - step], ranks[i] = ranks[i], ranks[i - step]
                i -= step
        step = 1 if step == 2 else step // 3  # The last pass must have step 1.


@kernel
def open_line(line: Line, indexes: tuple[Index, Index], quadrant: int) -> None:
    """Vines may be cut at an axis, so each quadrant starts afresh."""
    now = in_quadrant(quadrant, 1.0, 0.0)
    for side in range(2):
        offsets = indexes[side].offsets[ESSENTIAL]
        count = 0
        sector = quadrant * len(offsets) // 4
        for entry in range(offsets[sector, 0], offsets[sector, 1]):
            if is_alive(line.entries[side][entry], now) and count < line.ranks.shape[1]:
                line.ranks[side, count] = entry
                count += 1
        if count < line.ranks.shape[1]:
            raise RuntimeError(BROKEN)
        sort_births(line.entries[side], line.ranks[side], now)
    for rank in range(line.ranks.shape[1]):
        seat(line.tree, rank, *gap(line, rank, now))
    replay_all(line.tree, now)


@kernel
def next_floor(line: Line, now: Vector, closes: Vector, stop: Flag) -> Floor:
    """Return the floor just after now, with all the arc that it lasts for."""
    if not line.ranks.shape[1]:
        return Floor(Vector(0.0, 0.0), NONE, NONE, closes)
    floor = Floor(now, NONE, NONE, now)
    until = now
    while before(until, closes) and not stop[0]:
        then = widest(line, until)
        if floor.a != NONE and not (
            same(then.form, floor.form) and then.a == floor.a and then.b == floor.b
        ):
            break
        floor = then
        until = advanced(until, then.until)
    return Floor(floor.form, floor.a, floor.b, until)
