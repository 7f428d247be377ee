"""Not smaller: a Hall set of sources, with fewer targets than members.

Some member has to leave for the diagonal or for another target, so the cheapest edge that leaves
is a lower bound. That holds for any such set, whatever the matching and however it came about.
"""

import numpy as np

from hourglass.engines.lazy.costs import cost
from hourglass.engines.lazy.cover import Cover, Hall, Root, current, zero_root
from hourglass.engines.lazy.scans import narrowed, next_in_reach, reach, scan_of
from hourglass.geometry.predicates import (
    Vector,
    before,
    earlier,
    exceeds,
    first_failure,
    just_after,
    later,
    minus,
    negated,
    same,
    while_negative,
)
from hourglass.jit.compiled import Records, kernel
from hourglass.vines.index import Entries, birth, death, end, half_persistence, is_alive, start
from hourglass.vines.pairing.contraction import NONE


@kernel
def mark_targets(cover: Cover, hall: Hall, count: int, mark: int) -> None:
    for i in range(count):
        cover.targets.nodes[cover.targets.entries[hall.targets[i]].vine].in_hall = mark


@kernel
def follow_vines(entries: Entries, members: Records, count: int, now: Vector) -> int:
    """Bring the first `count` members up to now. Drop those that have ended, and count the rest."""
    kept = 0
    for i in range(count):
        members[kept] = current(entries, members[i], now)
        if members[kept] != NONE:
            kept += 1
    return kept


@kernel
def hall_bound(cover: Cover, hall: Hall, root: Root, now: Vector) -> Root:
    """Bring the Hall set up to now, and return a lower bound that it still proves."""
    sources, targets = cover.sources, cover.targets
    source_count = follow_vines(sources.entries, hall.sources, root.sources, now)
    target_count = follow_vines(targets.entries, hall.targets, root.targets, now)
    if target_count >= source_count:
        return zero_root()

    # Only edges under the old root are sought. If all are over it, so is the matching's edge that
    # leaves the set, and placing its source again finds the higher root.
    bound = root.form
    mark_targets(cover, hall, target_count, 1)
    for i in range(source_count):
        point = sources.entries[hall.sources[i]]
        if exceeds(bound, half_persistence(point), now):
            bound = half_persistence(point)
        within = reach(point, bound, now)
        scan = scan_of(targets)
        while True:
            scan = next_in_reach(targets, scan, within, within)
            if scan.entry == NONE:
                break
            partner = targets.entries[scan.entry]
            if is_alive(partner, now) and not targets.nodes[partner.vine].in_hall:
                edge = cost(point, partner, now)
                bound = edge if exceeds(bound, edge, now) else bound
    mark_targets(cover, hall, target_count, 0)
    if just_after(bound, now) <= 0:
        return zero_root()
    return Root(bound, root.cover, source_count, target_count)


@kernel
def first_dip(
    point: np.record, partner: np.record, root: Vector, now: Vector, horizon: Vector
) -> Vector:
    """Return the first moment after which the edge is under the root, or the horizon.

    The edge is the largest of four forms, so this intersects the four arcs on which they are.
    """
    opens, closes = later(now, start(partner)), earlier(horizon, end(partner))
    if not before(opens, closes):
        return horizon
    births = minus(birth(point), birth(partner))
    deaths = minus(death(point), death(partner))
    for form in (births, deaths, negated(births), negated(deaths)):
        opens, closes = while_negative(minus(form, root), opens, closes)
    return opens if before(opens, closes) else horizon


@kernel
def hall_horizon(cover: Cover, hall: Hall, root: Root, now: Vector, horizon: Vector) -> Vector:
    """Return the next U-event, or the end of a piece in the Hall set, or the horizon."""
    sources, targets = cover.sources, cover.targets
    horizon = first_failure(root.form, horizon)
    for i in range(root.targets):
        horizon = earlier(horizon, end(targets.entries[hall.targets[i]]))
    for i in range(root.sources):
        point = sources.entries[hall.sources[i]]
        horizon = earlier(horizon, end(point))
        horizon = first_failure(minus(half_persistence(point), root.form), horizon)

    mark_targets(cover, hall, root.targets, 1)
    for i in range(root.sources):
        point = sources.entries[hall.sources[i]]
        first, last = reach(point, root.form, now), reach(point, root.form, horizon)
        scan = scan_of(targets)
        while True:
            scan = next_in_reach(targets, scan, first, last)
            if scan.entry == NONE:
                break
            partner = targets.entries[scan.entry]
            if not targets.nodes[partner.vine].in_hall:
                dip = first_dip(point, partner, root.form, now, horizon)
                if not same(dip, horizon):
                    horizon = dip
                    last = reach(point, root.form, dip)
                    scan = narrowed(targets, scan, first, last)
    mark_targets(cover, hall, root.targets, 0)
    return horizon


@kernel
def bottleneck_edge(cover: Cover, hall: Hall, root: Root, now: Vector) -> tuple[int, int]:
    """Return the entries of an edge by which the matching leaves the Hall set.

    It is in both bulbs, so its cost is the root. The second entry is NONE for the diagonal.
    """
    for i in range(root.sources):
        x = hall.sources[i]
        y = cover.sources.nodes[cover.sources.entries[x].vine].partner
        if y == NONE or not exceeds(
            root.form, cost(cover.sources.entries[x], cover.targets.entries[y], now), now
        ):
            return x, y
    return NONE, NONE
