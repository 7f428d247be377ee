"""Once round the circle, from one failing certificate to the next.

Every event gets the same repair, so simultaneous events and jumps need no cases of their own. The
Hall set is asked what it still proves; that becomes the root; and whatever is then over the root
is placed again, which raises the root if it must. Proofs that the event leaves alone are kept.
"""

from typing import NamedTuple

import numpy as np

from hourglass.engines.lazy.cover import (
    FIRST_COVER,
    FLOOR,
    NODE,
    STATUS,
    STEP,
    Cover,
    Hall,
    Root,
    Side,
    set_valid_until,
    valid_until,
    zero_root,
)
from hourglass.engines.lazy.crowd import crowd_horizon, disperse, gather, is_crowded, settle
from hourglass.engines.lazy.essentials import Floor, Line, next_floor, open_line
from hourglass.engines.lazy.lower_bulb import matching_horizon, prune_matching
from hourglass.engines.lazy.search import place_all
from hourglass.engines.lazy.tally import Tally, add_arc, empty_tally, write_row
from hourglass.engines.lazy.tournament import GAME
from hourglass.engines.lazy.upper_bulb import hall_bound, hall_horizon
from hourglass.engines.totals import Rows
from hourglass.geometry.compiled import Records, entry_point, kernel
from hourglass.geometry.interrupt import Flag
from hourglass.geometry.predicates import (
    Vector,
    advanced,
    before,
    earlier,
    exceeds,
    first_failure,
    minus,
    same,
)
from hourglass.vines.contraction import NONE
from hourglass.vines.index import Entries, Index, boundary, is_copy


class Workspace(NamedTuple):
    a: Index
    b: Index
    nodes: Records
    matched: Records
    status: Records
    frontier: Records
    hall: Hall
    trees: Records
    stop: Flag


class Sector(NamedTuple):
    """An arc that lies in sector `a` of one index and sector `b` of the other."""

    a: int
    b: int
    end: Vector


@kernel
def cover_of(work: Workspace, number: int, sector: Sector) -> Cover:
    """Even covers place a's points and odd ones b's. Each family has two."""
    family, split = number >> 1, work.a.vine_count
    in_a, in_b = work.a.offsets[family], work.b.offsets[family]
    a = Side(
        work.a.entries, work.a.sketch, work.nodes[:split], in_a[sector.a, 0], in_a[sector.a, 1]
    )
    b = Side(
        work.b.entries, work.b.sketch, work.nodes[split:], in_b[sector.b, 0], in_b[sector.b, 1]
    )
    sources, targets = (b, a) if number & 1 else (a, b)
    tree = work.trees[number, : 2 * (sources.last - sources.first)]
    return Cover(number, sources, targets, work.matched[number], tree, work.status)


@kernel
def repair(work: Workspace, cover: Cover, root: Root, now: Vector, closes: Vector) -> Root:
    """Bring a cover to the root or under it, raising the root no more than it must."""
    if work.status[cover.number].is_crowd:
        return settle(cover, work.hall, work.frontier, root, (now, closes), work.stop)
    prune_matching(cover, root.form, now)
    root = place_all(cover, work.hall, work.frontier, root, now, work.stop)
    if is_crowded(cover):
        gather(cover, now, closes)
    return root


@kernel
def cover_horizon(
    work: Workspace, cover: Cover, root: Vector, now: Vector, closes: Vector
) -> Vector:
    if work.status[cover.number].is_crowd:
        return crowd_horizon(cover.tree, root, closes)
    return matching_horizon(cover, root, now, closes)


@kernel
def advance(
    work: Workspace, sector: Sector, root: Root, floor: Floor, proved_until: Vector, now: Vector
) -> tuple[Root, Vector, Vector]:
    """Repair at `now`. Return the root, when its Hall set next fails, and when anything does."""
    old_form = root.form
    hall_due = not before(now, proved_until)
    if hall_due and root.cover >= FIRST_COVER:
        root = hall_bound(cover_of(work, root.cover, sector), work.hall, root, now)
    if root.cover < FIRST_COVER or exceeds(floor.form, root.form, now):
        root = Root(floor.form, NONE if same(floor.form, zero_root().form) else FLOOR, 0, 0)

    proved = root.form
    for number in range(FIRST_COVER, len(work.status)):
        due = not before(now, valid_until(work.status, number))
        if work.status[number].needed and (due or exceeds(old_form, root.form, now)):
            root = repair(work, cover_of(work, number, sector), root, now, sector.end)
            set_valid_until(work.status, number, now)
    if work.stop[0]:
        return zero_root(), sector.end, sector.end

    if root.cover < FIRST_COVER:
        proved_until = sector.end
    elif hall_due or not same(root.form, proved):
        cover = cover_of(work, root.cover, sector)
        proved_until = hall_horizon(cover, work.hall, root, now, sector.end)
    horizon = first_failure(minus(root.form, floor.form), earlier(proved_until, floor.until))
    for number in range(FIRST_COVER, len(work.status)):
        if work.status[number].needed:
            if not (same(root.form, old_form) and before(now, valid_until(work.status, number))):
                cover = cover_of(work, number, sector)
                until = cover_horizon(work, cover, root.form, now, sector.end)
                set_valid_until(work.status, number, until)
            horizon = earlier(horizon, valid_until(work.status, number))
    return root, proved_until, horizon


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
