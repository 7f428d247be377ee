"""What happens at an event.

Every event gets the same repair, so simultaneous events and jumps need no cases of their own. The
Hall set is asked what it still proves; that, or the floor, becomes the root; and whatever is then
over the root is placed again, which raises the root if it must. Proofs that the event leaves alone
are kept: a cover is proved to be under its *level*, an earlier root, and that serves for as long as
the root is not lower.
"""

from typing import NamedTuple

import numpy as np

from hourglass.engines.lazy.cover import (
    FIRST_COVER,
    FLOOR,
    Cover,
    Hall,
    Root,
    Side,
    family_of,
    has_sources_in_b,
    set_valid_until,
    valid_until,
    zero_root,
)
from hourglass.engines.lazy.crowd import crowd_horizon, gather, is_crowded, settle
from hourglass.engines.lazy.essentials import Floor
from hourglass.engines.lazy.lower_bulb import matching_horizon, prune_matching
from hourglass.engines.lazy.search import place_all
from hourglass.engines.lazy.upper_bulb import hall_bound, hall_horizon
from hourglass.geometry.predicates import (
    Vector,
    before,
    earlier,
    exceeds,
    first_failure,
    minus,
    same,
)
from hourglass.jit.compiled import Records, kernel
from hourglass.jit.interrupt import Flag
from hourglass.vines.index import Index
from hourglass.vines.pairing.contraction import NONE, position


class Workspace(NamedTuple):
    a: Index
    b: Index
    a_nodes: Records
    b_nodes: Records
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
def side_of(index: Index, nodes: Records, family: int, sector: int) -> Side:
    # Unsigned numbers spare the test for an index from the end.
    span = index.offsets[np.uint64(family), np.uint64(sector)]
    return Side(index.entries, index.sketch, nodes, span[0], span[1])


@kernel
def cover_of(work: Workspace, number: int, sector: Sector) -> Cover:
    """Return a view of the workspace: one cover, within one sector."""
    family = family_of(number)
    a = side_of(work.a, work.a_nodes, family, sector.a)
    b = side_of(work.b, work.b_nodes, family, sector.b)
    sources, targets = (b, a) if has_sources_in_b(number) else (a, b)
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
def over_floor(root: Root, floor: Floor, now: Vector) -> Root:
    """Return the root if a Hall set proves it to be at or over the floor, and else the floor."""
    if root.cover < FIRST_COVER or exceeds(floor.form, root.form, now):
        return Root(floor.form, NONE if same(floor.form, zero_root().form) else FLOOR, 0, 0)
    return root


@kernel
def advance(
    work: Workspace, sector: Sector, root: Root, floor: Floor, proved_until: Vector, now: Vector
) -> tuple[Root, Vector, Vector]:
    """Repair at `now`. Return the root, when its Hall set next fails, and when any proof does."""
    hall_due = not before(now, proved_until)
    if hall_due and root.cover >= FIRST_COVER:
        root = hall_bound(cover_of(work, root.cover, sector), work.hall, root, now)
    root = over_floor(root, floor, now)

    proved = root.form
    for number in range(FIRST_COVER, len(work.status)):
        due = not before(now, valid_until(work.status, number))
        level = position(work.status, number)
        if work.status[number].needed and (due or exceeds(level, root.form, now)):
            root = repair(work, cover_of(work, number, sector), root, now, sector.end)
            set_valid_until(work.status, number, now)
    if work.stop[0]:
        return zero_root(), sector.end, sector.end

    if root.cover < FIRST_COVER:
        proved_until = sector.end
    elif hall_due or not same(root.form, proved):
        cover = cover_of(work, root.cover, sector)
        proved_until = hall_horizon(cover, work.hall, root, now, sector.end)
    horizon = proved_until
    for number in range(FIRST_COVER, len(work.status)):
        if work.status[number].needed:
            if not before(now, valid_until(work.status, number)):
                cover = cover_of(work, number, sector)
                until = cover_horizon(work, cover, root.form, now, sector.end)
                set_valid_until(work.status, number, until)
                work.status[number].x, work.status[number].y = root.form
            horizon = earlier(horizon, valid_until(work.status, number))
            horizon = first_failure(minus(root.form, position(work.status, number)), horizon)
    return root, proved_until, horizon
