"""The lower bulb of a cover in which many points need a partner, as for a near copy.

Looking at every matched edge at every event would take quadratic time. For the rest of the sector,
each source entry is instead a leaf of a tournament, with the cost of its edge or of the diagonal.
Meanwhile the cover's `matched` lists only the vines whose leaves a path has outdated.
"""

from hourglass.engines.lazy.costs import cost, first_excess
from hourglass.engines.lazy.cover import Cover, Hall, Root, current, release
from hourglass.engines.lazy.search import place
from hourglass.engines.lazy.tournament import TOP, due, enter, next_due, replay_all, seat
from hourglass.geometry.predicates import (
    Vector,
    advanced,
    before,
    earlier,
    exceeds,
    first_failure,
    minus,
)
from hourglass.jit.compiled import Records, kernel
from hourglass.jit.interrupt import Flag
from hourglass.vines.index import end, half_persistence, start
from hourglass.vines.pairing.contraction import NONE, position

# A tournament beats a list from LEAST_CROWD matched points, and from √(CROWD_FACTOR · entries).
LEAST_CROWD = 16
CROWD_FACTOR = 8.0


@kernel
def is_crowded(cover: Cover) -> bool:
    count = cover.status[cover.number].matched
    entries = cover.sources.last - cover.sources.first
    return count >= LEAST_CROWD and count * count > CROWD_FACTOR * entries


@kernel
def standing(cover: Cover, x: int, now: Vector, closes: Vector) -> tuple[Vector, Vector]:
    """Bring a source entry up to now. Return its cost, and until when that form holds."""
    point = cover.sources.entries[x]
    zero = Vector(0.0, 0.0)
    node = cover.sources.nodes[point.vine]
    if before(now, start(point)):
        return zero, start(point)
    if not before(now, end(point)):
        if point.successor == NONE and node.entry == x:
            release(cover, point.vine)
        return zero, closes
    node.entry = x
    y = NONE if node.partner == NONE else current(cover.targets.entries, node.partner, now)
    if y == NONE:
        release(cover, point.vine)
        return half_persistence(point), end(point)
    node.partner = y
    partner = cover.targets.entries[y]
    form = cost(point, partner, now)
    until = earlier(end(point), end(partner))
    return form, advanced(now, first_excess(point, partner, form, until))


@kernel
def gather(cover: Cover, now: Vector, closes: Vector) -> None:
    """Go from a list of the matched vines to a tournament."""
    for x in range(cover.sources.first, cover.sources.last):
        seat(cover.tree, x - cover.sources.first, *standing(cover, x, now, closes))
    replay_all(cover.tree, now)
    cover.status[cover.number].matched = 0
    cover.status[cover.number].is_crowd = True


@kernel
def disperse(cover: Cover) -> None:
    """Go back to a list of the matched vines, at the end of a sector."""
    status = cover.status[cover.number]
    status.matched = 0
    status.is_crowd = False
    for x in range(cover.sources.first, cover.sources.last):
        vine = cover.sources.entries[x].vine
        if cover.sources.nodes[vine].entry == x and cover.sources.nodes[vine].partner != NONE:
            cover.matched[status.matched] = vine
            status.matched += 1


@kernel
def settle(
    cover: Cover, hall: Hall, frontier: Records, root: Root, arc: tuple[Vector, Vector], stop: Flag
) -> Root:
    """Renew the leaves that are due, and place the top one again while it is over the root."""
    now, closes = arc
    sources = cover.sources
    tree = cover.tree
    status = cover.status[cover.number]
    while not stop[0]:
        if status.matched:
            status.matched -= 1
            leaf = sources.nodes[cover.matched[status.matched]].entry - sources.first
        else:
            leaf = next_due(tree, now)
        if leaf == NONE:
            if not exceeds(position(tree, TOP), root.form, now):
                break
            x = sources.first + tree[TOP].leaf
            release(cover, sources.entries[x].vine)
            root = place(cover, x, hall, frontier, root, now)
        else:
            enter(tree, leaf, *standing(cover, sources.first + leaf, now, closes), now)
    return root


@kernel
def crowd_horizon(tree: Records, root: Vector, closes: Vector) -> Vector:
    return first_failure(minus(root, position(tree, TOP)), earlier(due(tree, TOP), closes))
