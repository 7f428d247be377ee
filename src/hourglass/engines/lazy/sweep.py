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
from hourglass.engines.lazy.essentials import Floor, Line, next_floor, open_line
from hourglass.engines.lazy.repair import Sector, Workspace, advance, cover_of
from hourglass.engines.lazy.tally import Tally, add_arc, empty_tally, write_row
from hourglass.engines.lazy.tournament import GAME
from hourglass.engines.totals import INTEGRAL_LIMIT, MAXIMUM_LIMIT, Rows, write_totals
from hourglass.geometry.predicates import Vector, advanced, before, same
from hourglass.jit.compiled import Records, allocating, entry_point, kernel
from hourglass.jit.interrupt import Flag
from hourglass.vines.index import Index, borrowed_index, boundary, is_copy
from hourglass.vines.pairing.contraction import NONE


@kernel
def sweep(
    work: Workspace, line: Line, quadrants: int, rows: Rows, limits: Records
) -> tuple[Tally, int]:
    a_sectors = work.a.offsets.shape[1]
    b_sectors = work.b.offsets.shape[1]
    sectors = max(a_sectors, b_sectors)
    per_quadrant = sectors // 4
    root = zero_root()
    tally = empty_tally()
    events = 0
    now = proved_until = axis = Vector(1.0, 0.0)
    floor = Floor(root.form, NONE, NONE, now)
    for s in range(quadrants * per_quadrant):
        sector = Sector(
            s * a_sectors // sectors, s * b_sectors // sectors, boundary(s + 1, per_quadrant)
        )
        if s % per_quadrant == 0:
            open_line(line, (work.a, work.b), s // per_quadrant, now)
            axis = boundary(s + per_quadrant, per_quadrant)
        while before(now, sector.end) and not work.stop[0]:
            if not before(now, floor.until):
                floor = next_floor(line, now, axis, work.stop)
            old_form = root.form
            root, proved_until, horizon = advance(work, sector, root, floor, proved_until, now)
            # Totals grow only when the form changes, so their bits do not depend on which other
            # events a sweep meets: the distance from a to b is the distance from b to a.
            if not same(root.form, old_form):
                tally = add_arc(tally, old_form, now)
            if events < len(rows):
                cover = cover_of(work, max(root.cover, 0), sector)
                write_row(rows[events], cover, work.hall, root, floor, now)
            now = advanced(now, horizon)
            events += 1
        if work.stop[0]:
            break
        for number in range(FIRST_COVER, len(work.status)):
            if work.status[number].is_crowd:
                disperse(cover_of(work, number, sector))
        if (s + 1) % per_quadrant == 0:
            tally = add_arc(tally, root.form, now)
        if len(limits):
            so_far = add_arc(tally, root.form, now)
            limit = limits[((s + 1) * len(limits) - 1) // sectors]
            if so_far.integral > limit[INTEGRAL_LIMIT] or so_far.maximum > limit[MAXIMUM_LIMIT]:
                return Tally(np.inf, np.inf, now, now), events
    return tally, events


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
        nodes,
        np.empty((covers, room), np.int64),
        status,
        np.empty(room, STEP),
        Hall(np.empty(room + 1, np.int64), np.empty(room, np.int64)),
        np.empty((covers, 2 * room), GAME),
        stop,
    )


@allocating
def line_for(a: Index, b: Index, essentials: int) -> Line:
    ranks = np.empty((2, essentials), np.int64)
    return Line((a.entries, b.entries), ranks, np.empty(2 * essentials, GAME))


@entry_point
def lazy_hourglass(
    loans: Records,
    exponents: Records,
    essentials: int,
    quadrants: int,
    rows: Rows,
    limits: Records,
    stop: Flag,
) -> tuple[Records, int]:
    """Return each pair's `Totals`, as (p, 3), and the last pair's number of events.

    `loans` (2p,) of LOAN has the indexes of each pair's two sides in turn, which are only read.
    They share their families, their number of `essentials` and a grid, whose exponent is in
    `exponents` (p,). `rows` (r,) of ROW gets a row for each event, as far as it has room. `limits`
    (s, 2) are those of `Engine.totals`, in grid units; past one, both totals are infinite.

    Between events, the lower bulb proves that the distance is not over the root and the upper
    bulb that it is not under. Every decision is exact, and swapping the sides changes no bit of
    the totals. No pair leaves anything to the next. Once `stop[0]` is set, the result means
    nothing.
    """
    totals = np.zeros((len(exponents), 3))
    events = 0
    for pair in range(len(exponents)):
        if stop[0]:
            break
        a = borrowed_index(loans[2 * pair])
        b = borrowed_index(loans[2 * pair + 1])
        differ = not is_copy(a, b)
        line = line_for(a, b, essentials if differ else 0)
        tally, events = sweep(workspace_for(a, b, differ, stop), line, quadrants, rows, limits)
        write_totals(totals[pair], tally.integral, tally.maximum, tally.argmax, exponents[pair])
    return totals, events
