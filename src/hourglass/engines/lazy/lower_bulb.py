"""Not larger: every matched edge is at or under the root, and so is every unmatched point."""

from hourglass.engines.lazy.costs import cost, first_excess
from hourglass.engines.lazy.cover import Cover, current, release
from hourglass.engines.lazy.scans import next_over, scan_of
from hourglass.geometry.predicates import Vector, earlier, exceeds
from hourglass.jit.compiled import kernel
from hourglass.vines.index import end, first_rise, half_persistence
from hourglass.vines.pairing.contraction import NONE


@kernel
def prune_matching(cover: Cover, root: Vector, now: Vector) -> None:
    """Bring the matching up to now, keeping the edges that are needed and not over the root."""
    sources = cover.sources
    targets = cover.targets
    status = cover.status[cover.number]
    kept = 0
    for i in range(status.matched):
        vine = cover.matched[i]
        node = sources.nodes[vine]
        if node.partner == NONE:
            continue
        x = current(sources.entries, node.entry, now)
        y = current(targets.entries, node.partner, now)
        if (
            x != NONE
            and y != NONE
            and exceeds(half_persistence(sources.entries[x]), root, now)
            and not exceeds(cost(sources.entries[x], targets.entries[y], now), root, now)
        ):
            node.entry = x
            node.partner = y
            cover.matched[kept] = vine
            kept += 1
        else:
            release(cover, vine)
    status.matched = kept


@kernel
def matching_horizon(cover: Cover, root: Vector, now: Vector, horizon: Vector) -> Vector:
    """Return the next M-event of the cover, or the end of a matched piece, or the horizon."""
    sources = cover.sources
    for i in range(cover.status[cover.number].matched):
        node = sources.nodes[cover.matched[i]]
        if node.partner != NONE:
            point = sources.entries[node.entry]
            partner = cover.targets.entries[node.partner]
            horizon = earlier(horizon, earlier(end(point), end(partner)))
            horizon = first_excess(point, partner, root, horizon)

    scan = scan_of(sources)
    closes = horizon
    while True:
        scan = next_over(sources, scan, root, now, closes)
        if scan.entry == NONE:
            break
        point = sources.entries[scan.entry]
        if sources.nodes[point.vine].partner == NONE:
            horizon = first_rise(point, root, now, horizon)
    return horizon
