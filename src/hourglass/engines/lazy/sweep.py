"""Once round the circle, from one failing certificate to the next."""

import numpy as np

from hourglass.engines.lazy.cover import (
    FIRST_COVER,
    NODE,
    STATUS,
    STEP,
    Hall,
    zero_root,
)
from hourglass.engines.lazy.crowd import disperse
from hourglass.engines.lazy.essentials import Floor, Line, next_floor, open_line
from hourglass.engines.lazy.repair import Sector, Workspace, advance, cover_of
from hourglass.engines.lazy.tally import Tally, add_arc, empty_tally, write_row
from hourglass.engines.lazy.tournament import GAME
from hourglass.engines.totals import Rows
from hourglass.geometry.compiled import Records, entry_point, kernel
from hourglass.geometry.interrupt import Flag
from hourglass.geometry.predicates import (
    Vector,
    advanced,
    before,
    same,
)
from hourglass.vines.contraction import NONE
from hourglass.vines.index import Entries, Index, boundary, is_copy


@kernel
def sweep(
    work: Workspace, line: Line, quadrants: int, rows: Rows, limits: Records
) -> tuple[Tally, int]:
    a_sectors, b_sectors = work.a.offsets.shape[1], work.b.offsets.shape[1]
    sectors = max(a_sectors, b_sectors)
    per_quadrant = sectors // 4
    root, tally, events = zero_root(), empty_tally(), 0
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
            now, events = advanced(now, horizon), events + 1
        if work.stop[0]:
            break
        for number in range(FIRST_COVER, len(work.status)):
            if work.status[number].is_crowd:
                disperse(cover_of(work, number, sector))
        if (s + 1) % per_quadrant == 0:
            tally = add_arc(tally, root.form, now)
        if len(limits):
            so_far, limit = (
                add_arc(tally, root.form, now),
                limits[((s + 1) * len(limits) - 1) // sectors],
            )
            if so_far.integral > limit[0] or so_far.maximum > limit[1]:
                return Tally(np.inf, np.inf, now, now), events
    return tally, events


@kernel
def longest_list(offsets: Records) -> int:
    longest = 0
    for s in range(len(offsets)):
        longest = max(longest, offsets[s, 1] - offsets[s, 0])
    return longest


@entry_point
def lazy_hourglass(
    a_entries: Entries,
    a_sketch: Records,
    a_offsets: Records,
    a_vines: int,
    b_entries: Entries,
    b_sketch: Records,
    b_offsets: Records,
    b_vines: int,
    essentials: int,
    quadrants: int,
    rows: Rows,
    limits: Records,
    stop: Flag,
) -> tuple[float, float, float, float, int]:
    """Return the integral, the maximum, its direction as x and y, and the number of events.

    The indexes come apart because flat arguments are the quickest to pass. They share a grid and
    a number of essential classes. `rows` gets a row for each event, as far as it has room.
    `limits` are those of `Engine.totals`, in grid units.
    """
    covers, room = 2 * len(a_offsets), 0
    nodes, status = np.zeros(a_vines + b_vines, NODE), np.zeros(covers, STATUS)
    a, b = (
        Index(a_entries, a_sketch, a_offsets, a_vines),
        Index(b_entries, b_sketch, b_offsets, b_vines),
    )
    differ = not is_copy(a, b)
    for number in range(FIRST_COVER, covers):
        longest = longest_list((b_offsets if number & 1 else a_offsets)[number >> 1])
        room = max(room, longest)
        status[number].needed = longest > 0 and differ
    for node in nodes:
        node.partner = node.owner = NONE
    work = Workspace(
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
    count = essentials * differ
    line = Line((a_entries, b_entries), np.empty((2, count), np.int64), np.empty(2 * count, GAME))
    tally, events = sweep(work, line, quadrants, rows, limits)
    return tally.integral, tally.maximum, tally.argmax.x, tally.argmax.y, events
