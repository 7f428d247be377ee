"""Once round the circle, from one failing certificate to the next."""

import numpy as np

from hourglass.engines.lazy.cover import (
    FIRST_COVER,
    NODE,
    STATUS,
    STEP,
    Hall,
    family_of,
    has_sources_in_b,
    zero_root,
)
from hourglass.engines.lazy.crowd import disperse
from hourglass.engines.lazy.essentials import Floor, Line, open_line
from hourglass.engines.lazy.half_turn import Floors, both_forms, next_floors
from hourglass.engines.lazy.repair import Sector, Workspace, advance, cover_of, over_floor
from hourglass.engines.lazy.tally import (
    Tally,
    Track,
    both_halves,
    closed,
    empty_tally,
    followed,
    write_row,
)
from hourglass.engines.lazy.tournament import GAME
from hourglass.engines.totals import INTEGRAL_LIMIT, MAXIMUM_LIMIT, Rows, write_totals
from hourglass.geometry.predicates import (
    Vector,
    advanced,
    before,
    earlier,
    first_failure,
    minus,
    same,
)
from hourglass.jit.compiled import Records, allocating, entry_point, kernel
from hourglass.jit.interrupt import Flag
from hourglass.vines.index import LOAN, Index, borrowed_index, boundary, is_copy
from hourglass.vines.pairing.contraction import NONE

# A pair's grid, whether it is swept for half a turn, and its two indexes.
PAIR = np.dtype((np.record, [("exponent", "i8"), ("halved", "i8"), ("a", LOAN), ("b", LOAN)]))


@kernel
def sweep(
    work: Workspace,
    lines: tuple[Line, Line],
    quadrants: int,
    halved: bool,
    rows: Rows,
    limits: Records,
) -> tuple[Tally, int]:
    """Return the totals and the number of rows. `half_turn` explains the second of each kind."""
    a_sectors = work.a.offsets.shape[1]
    b_sectors = work.b.offsets.shape[1]
    sectors = max(a_sectors, b_sectors)
    per_quadrant = sectors // 4
    halves = 2 if halved else 1
    root = zero_root()
    first = second = Track(root.form, empty_tally())
    count = 0
    now = proved_until = held_until = axis = Vector(1.0, 0.0)
    due = Floor(root.form, NONE, NONE, now)
    floors = Floors(due, due, due, True)
    for s in range(quadrants // halves * per_quadrant):
        sector = Sector(
            s * a_sectors // sectors, s * b_sectors // sectors, boundary(s + 1, per_quadrant)
        )
        if s % per_quadrant == 0:
            for half in range(halves):
                open_line(lines[half], (work.a, work.b), s // per_quadrant + 2 * half)
            axis = boundary(s + per_quadrant, per_quadrant)
        while before(now, sector.end) and not work.stop[0]:
            if not before(now, floors.lower.until):
                floors = next_floors(lines, floors, halved, now, axis, work.stop)
            floor = floors.lower
            # Many changes of a floor leave the root and its proofs alone.
            if not (before(now, held_until) and same(over_floor(root, floor, now).form, root.form)):
                root, proved_until, held_until = advance(
                    work, sector, root, floor, proved_until, now
                )
            horizon = first_failure(minus(root.form, floor.form), earlier(held_until, floor.until))
            form = root.form
            if halved:
                form, opposite, horizon = both_forms(root.form, floors, now, horizon)
                second = followed(second, opposite, now)
            first = followed(first, form, now)
            for half in range(min(halves, len(rows) - count)):
                floor = floors.second if half else floors.first
                top = over_floor(root, floor, now)
                cover = cover_of(work, max(top.cover, 0), sector)
                write_row(rows[count + half], cover, work.hall, top, floor, now)
            count += halves
            now = advanced(now, horizon)
        if work.stop[0]:
            break
        for number in range(FIRST_COVER, len(work.status)):
            if work.status[number].is_crowd:
                disperse(cover_of(work, number, sector))
        if (s + 1) % per_quadrant == 0:
            first, second = closed(first, now), closed(second, now)
        if len(limits):
            so_far = both_halves(closed(first, now).tally, closed(second, now).tally)
            limit = limits[((s + 1) * halves * len(limits) - 1) // sectors]
            if so_far.integral > limit[INTEGRAL_LIMIT] or so_far.maximum > limit[MAXIMUM_LIMIT]:
                return Tally(np.inf, np.inf, now, now), count
    return both_halves(first.tally, second.tally), count


@kernel
def longest_list(offsets: Records) -> int:
    longest = 0
    for s in range(len(offsets)):
        longest = max(longest, offsets[s, 1] - offsets[s, 0])
    return longest


@allocating
def workspace_for(a: Index, b: Index, differ: bool, stop: Flag) -> Workspace:
    covers = 2 * len(a.offsets)
    room = 0
    nodes = np.zeros(a.vine_count + b.vine_count, NODE)
    status = np.zeros(covers, STATUS)
    for number in range(FIRST_COVER, covers):
        offsets = b.offsets if has_sources_in_b(number) else a.offsets
        longest = longest_list(offsets[family_of(number)])
        room = max(room, longest)
        status[number].needed = longest > 0 and differ
    for node in nodes:
        node.partner = node.owner = NONE
    return Workspace(
        a,
        b,
        nodes[: a.vine_count],
        nodes[a.vine_count :],
        np.empty((covers, room), np.int64),
        status,
        np.empty(room, STEP),
        Hall(np.empty(room + 1, np.int64), np.empty(room, np.int64)),
        np.empty((covers, 2 * room), GAME),
        stop,
    )


@allocating
def lines_for(a: Index, b: Index, essentials: int) -> tuple[Line, Line]:
    """Return one for each half of the turn."""
    ranks = np.empty((2, 2, essentials), np.int64)
    trees = np.empty((2, 2 * essentials), GAME)
    entries = a.entries, b.entries
    return Line(entries, ranks[0], trees[0]), Line(entries, ranks[1], trees[1])


@entry_point
def lazy_hourglass(
    pairs: Records,
    essentials: int,
    quadrants: int,
    rows: Rows,
    limits: Records,
    stop: Flag,
) -> tuple[Records, int]:
    """Return each pair's `Totals`, as (p, 3), and the last pair's number of rows.

    The indexes of `pairs`, (p,) of PAIR, are only read. They share their families and their number
    of `essentials`. `rows` (r,) of ROW gets a row for each event and half, as far as it has room.
    `limits` (s, 2) are those of `Engine.totals`, in grid units and folded if the pair is halved;
    past one, both totals are infinite.

    Between events, the lower bulb proves that the distance is not over the root and the upper
    bulb that it is not under. Every decision is exact, and swapping the sides changes no bit of
    the totals. No pair leaves anything to the next. Once `stop[0]` is set, the result means
    nothing.
    """
    totals = np.zeros((len(pairs), 3))
    count = 0
    for place, pair in enumerate(pairs):
        if stop[0]:
            break
        a, b, halved = borrowed_index(pair.a), borrowed_index(pair.b), pair.halved != 0
        differ = not is_copy(a, b)
        lines = lines_for(a, b, essentials if differ else 0)
        work = workspace_for(a, b, differ, stop)
        tally, count = sweep(work, lines, quadrants, halved, rows, limits)
        write_totals(totals[place], tally.integral, tally.maximum, tally.argmax, pair.exponent)
    return totals, count
