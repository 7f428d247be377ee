"""What happens at an event.

Every event gets the same repair, so simultaneous events and jumps need no cases of their own. The
Hall set is asked what it still proves; that, or the floor, becomes the root; and whatever is then
over the root is placed again, which raises the root if it must. Proofs that the event leaves alone
are kept.
"""

from typing import NamedTuple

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
from hourglass.vines.pairing.contraction import NONE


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
    """Return a view of the workspace: one cover, within one sector."""
    family = family_of(number)
    split = work.a.vine_count
    in_a = work.a.offsets[family]
    in_b = work.b.offsets[family]
    a = Side(
        work.a.entries, work.a.sketch, work.nodes[:split], in_a[sector.a, 0], in_a[sector.a, 1]
    )
    b = Side(
        work.b.entries, work.b.sketch, work.nodes[split:], in_b[sector.b, 0], in_b[sector.b, 1]
    )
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
