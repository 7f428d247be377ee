"""Minimax augmenting paths. They restore the matching, and leave a Hall set when the root rises."""

from typing import NamedTuple

from hourglass.engines.lazy.costs import cost
from hourglass.engines.lazy.cover import Cover, Hall, Root
from hourglass.engines.lazy.scans import in_reach, next_in_reach, next_over, reach, scan_of
from hourglass.geometry.batches import BATCH, lowest_bit
from hourglass.geometry.predicates import BROKEN, Vector, exceeds
from hourglass.jit.compiled import Records, kernel
from hourglass.jit.interrupt import Flag
from hourglass.vines.index import half_persistence, is_alive
from hourglass.vines.pairing.contraction import NONE, position

TWIN_BATCHES = 9


class PathEnd(NamedTuple):
    """The cheapest known end of a path: from source vine `via` to a free target or the diagonal."""

    form: Vector
    via: int
    target: int


@kernel
def improves(edge: Vector, path_end: PathEnd, now: Vector) -> bool:
    return path_end.via == NONE or exceeds(path_end.form, edge, now)


@kernel
def explore(
    cover: Cover,
    vine: int,
    frontier: Records,
    span: tuple[int, int],
    path_end: PathEnd,
    root: Vector,
    now: Vector,
) -> tuple[PathEnd, int]:
    """Offer the edges at one source of the tree. Return the best path's end, and the frontier's.

    Steps before `span` are in the tree; those in it are owned targets that wait their turn.
    """
    targets = cover.targets
    taken, size = span
    point = cover.sources.entries[cover.sources.nodes[vine].entry]
    if improves(half_persistence(point), path_end, now):
        path_end = PathEnd(half_persistence(point), vine, NONE)
        if not exceeds(path_end.form, root, now):
            return path_end, size
    within = reach(point, path_end.form, now)
    scan = scan_of(targets)
    while True:
        scan = next_in_reach(targets, scan, within, within)
        if scan.entry == NONE:
            break
        y = scan.entry
        partner = targets.entries[scan.entry]
        if not is_alive(partner, now):
            continue
        edge = cost(point, partner, now)
        if not improves(edge, path_end, now):
            continue
        node = targets.nodes[partner.vine]
        if node.owner == NONE:
            path_end = PathEnd(edge, vine, y)
            if not exceeds(edge, root, now):
                break
            within = reach(point, edge, now)
            continue
        # A slot from an earlier search is told apart by what it now holds.
        if node.slot >= size or frontier[node.slot].target != y:
            node.slot = size
            size += 1
        elif node.slot < taken or not exceeds(position(frontier, node.slot), edge, now):
            continue
        step = frontier[node.slot]
        step.x, step.y = edge
        step.target = y
        step.via = vine
    return path_end, size


@kernel
def find_twin(cover: Cover, x: int, root: Vector, now: Vector) -> int:
    """In a long list, try the targets of about the same peak for a free one at or under the root.

    A near copy has its partner there. If none is found, the full search follows.
    """
    targets = cover.targets
    point = cover.sources.entries[x]
    status = cover.status[cover.number]
    if targets.last - targets.first < 4 * BATCH or not (status.is_crowd or status.matched > BATCH):
        return NONE
    low, high = targets.first, targets.last
    while high - low > 1:
        middle = (low + high) // 2
        if targets.entries[middle].peak > point.peak:
            low = middle
        else:
            high = middle
    within = reach(point, root, now)
    for step in range(TWIN_BATCHES):
        batches_away = step // 2 if step % 2 == 0 else -(step + 1) // 2  # 0, −1, 1, −2, 2, …
        first = low - BATCH // 2 + BATCH * batches_away
        is_listed = targets.first - BATCH < first < targets.last
        first = max(first, targets.first)
        waiting = in_reach(targets, first, within, within) if is_listed else 0
        while waiting:
            y = first + lowest_bit(waiting)
            waiting &= waiting - 1
            partner = targets.entries[y]
            if (
                is_alive(partner, now)
                and targets.nodes[partner.vine].owner == NONE
                and not exceeds(cost(point, partner, now), root, now)
            ):
                return y
    return NONE


@kernel
def take_cheapest(cover: Cover, frontier: Records, taken: int, size: int, now: Vector) -> None:
    """Move the cheapest waiting step to slot `taken`."""
    best = taken
    for slot in range(taken + 1, size):
        if exceeds(position(frontier, best), position(frontier, slot), now):
            best = slot
    a, b = frontier[taken], frontier[best]
    a.x, b.x = b.x, a.x
    a.y, b.y = b.y, a.y
    a.target, b.target = b.target, a.target
    a.via, b.via = b.via, a.via
    cover.targets.nodes[cover.targets.entries[a.target].vine].slot = taken
    cover.targets.nodes[cover.targets.entries[b.target].vine].slot = best


@kernel
def owner_of(cover: Cover, target: int) -> int:
    return cover.targets.nodes[cover.targets.entries[target].vine].owner


@kernel
def augment(cover: Cover, frontier: Records, path_end: PathEnd) -> None:
    """Shift partners along the path, from its end back to the unmatched source."""
    vine = path_end.via
    target = path_end.target
    status = cover.status[cover.number]
    for _ in range(len(frontier) + 1):
        node = cover.sources.nodes[vine]
        given_up = node.partner
        node.partner = target
        if target != NONE:
            cover.targets.nodes[cover.targets.entries[target].vine].owner = vine
        if given_up == NONE or status.is_crowd:
            cover.matched[status.matched] = vine
            status.matched += 1
        if given_up == NONE:
            return
        slot = cover.targets.nodes[cover.targets.entries[given_up].vine].slot
        vine = frontier[slot].via
        target = given_up
    raise RuntimeError(BROKEN)


@kernel
def place(cover: Cover, x: int, hall: Hall, frontier: Records, root: Root, now: Vector) -> Root:
    """Find room for the unmatched source entry x, raising the root no more than it must.

    The tree always has one source more than targets. So when its cheapest way on is over the root,
    it is a Hall set that proves that cost.
    """
    first_vine = cover.sources.entries[x].vine
    cover.sources.nodes[first_vine].entry = x
    vine = first_vine
    level = root.form
    path_end = PathEnd(root.form, NONE, NONE)
    taken = 0
    size = 0
    taken_at_rise = NONE
    twin = find_twin(cover, x, root.form, now)
    if twin != NONE:
        path_end = PathEnd(root.form, vine, twin)
    while twin == NONE:
        path_end, size = explore(cover, vine, frontier, (taken, size), path_end, level, now)
        if path_end.via != NONE and not exceeds(path_end.form, level, now):
            break
        path_ends_here = taken == size
        if not path_ends_here:
            take_cheapest(cover, frontier, taken, size, now)
            path_ends_here = not improves(position(frontier, taken), path_end, now)
        cheapest = path_end.form if path_ends_here else position(frontier, taken)
        if exceeds(cheapest, level, now):
            level = cheapest
            taken_at_rise = taken
        if path_ends_here:
            break
        vine = owner_of(cover, frontier[taken].target)
        taken += 1

    if taken_at_rise != NONE:
        hall.sources[0] = x
        for i in range(taken_at_rise):
            hall.targets[i] = frontier[i].target
            hall.sources[i + 1] = cover.sources.nodes[owner_of(cover, frontier[i].target)].entry
        root = Root(level, cover.number, taken_at_rise + 1, taken_at_rise)
    augment(cover, frontier, path_end)
    return root


@kernel
def place_all(
    cover: Cover, hall: Hall, frontier: Records, root: Root, now: Vector, stop: Flag
) -> Root:
    """Place every unmatched source that is too far from the diagonal, the largest first."""
    sources = cover.sources
    scan = scan_of(cover.sources)
    while not stop[0]:
        scan = next_over(sources, scan, root.form, now, now)
        if scan.entry == NONE:
            break
        x = scan.entry
        point = sources.entries[scan.entry]
        if (
            is_alive(point, now)
            and sources.nodes[point.vine].partner == NONE
            and exceeds(half_persistence(point), root.form, now)
        ):
            root = place(cover, x, hall, frontier, root, now)
    return root
