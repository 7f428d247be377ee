"""The bottleneck distance in many poses, as far as two previews tell.

Lanes of directions get a lower bound together, which rules out most poses. For the rest, the lanes
get a quick try at a matching that meets the bound. Only the directions in which that fails need
augmenting paths, one at a time.
"""

from typing import NamedTuple

import numpy as np

from hourglass.geometry.batches import lowest_bit
from hourglass.jit.compiled import Records, entry_point, kernel, record
from hourglass.jit.simd import LANES, Lanes, backwards, least, load, most, spread, store, under
from hourglass.vines.pairing.contraction import NONE
from hourglass.vines.previews.preview import (
    COLUMNS,
    DIRECTIONS,
    HALF,
    MIDDLE,
    PHASES,
    POINTS,
    STEP,
    Preview,
)

# As a source, a point has a partner. As a target: an owner, its cost via a source in the tree, and
# a bit for each lane in which it is `taken`.
NODE = record("cost", "partner owner via taken")
BLOCKS = COLUMNS // LANES  # in a phase


class Pair(NamedTuple):
    a: Preview
    b: Preview
    doubt: float  # see `cover`
    nodes: Records


class Place(NamedTuple):
    phase: int
    at: int
    is_backwards: bool


class Block(NamedTuple):
    """The lanes of a preview's table that start at a column, or that end there and run back."""

    rows: Records
    at: int
    is_backwards: bool


@kernel
def lanes_of(block: Block, row: int) -> Lanes:
    lanes = load(block.rows, row, block.at)
    return backwards(lanes) if block.is_backwards else lanes


@kernel
def column_of(block: Block, lane: int) -> int:
    return block.at + (LANES - 1 - lane if block.is_backwards else lane)


@kernel
def cost_alone(half: Lanes, targets: Block, doubt: float) -> Lanes:
    """Return the cost of a source without a listed partner. `cover` explains the doubt."""
    last = lanes_of(targets, len(targets.rows) - 2 + HALF)
    return least(half, spread(doubt) * (half - last))


@kernel
def apart(middle: Lanes, half: Lanes, targets: Block, row: int) -> Lanes:
    return abs(middle - lanes_of(targets, row + MIDDLE)) + abs(half - lanes_of(targets, row + HALF))


@kernel
def nearest_bound(sources: Block, targets: Block, value: Lanes, doubt: float) -> Lanes:
    """Raise the value to each source's cheapest place, as if no other wanted it."""
    for source in range(0, len(sources.rows), 2):
        half = lanes_of(sources, source + HALF)
        if not under(value, half):
            break
        middle = lanes_of(sources, source + MIDDLE)
        nearest = cost_alone(half, targets, doubt)
        for target in range(0, len(targets.rows) - 2, 2):
            if not under(most(value, half - lanes_of(targets, target + HALF)), nearest):
                break
            nearest = least(nearest, apart(middle, half, targets, target))
        value = most(value, nearest)
    return value


@kernel
def rank_bound(a: Block, b: Block, value: Lanes) -> Lanes:
    """Raise the value to the gap between the two k-th largest half persistences, for each k."""
    for row in range(HALF, min(len(a.rows), len(b.rows)), 2):
        ours, theirs = lanes_of(a, row), lanes_of(b, row)
        if not under(value, most(ours, theirs)):
            break
        value = most(value, abs(ours - theirs))
    return value


@kernel
def unplaced(sources: Block, targets: Block, value: Lanes, doubt: float, nodes: Records) -> int:
    """Give each source the first free place within the value. Mark the lanes where one has none."""
    failed = 0
    known = 0  # targets whose lanes have been cleared
    for source in range(0, len(sources.rows), 2):
        half = lanes_of(sources, source + HALF)
        if not under(value, half):
            break
        middle = lanes_of(sources, source + MIDDLE)
        waiting = under(value, cost_alone(half, targets, doubt)) & ~failed
        for t in range(len(targets.rows) // 2 - 1):
            if not waiting & ~under(value, half - lanes_of(targets, 2 * t + HALF)):
                break
            if t == known:
                nodes[t].taken = 0
                known += 1
            placed = waiting & ~(nodes[t].taken | under(value, apart(middle, half, targets, 2 * t)))
            nodes[t].taken |= placed
            waiting ^= placed
        failed |= waiting
    return failed


@kernel
def cover(sources: Records, targets: Records, value: float, doubt: float, nodes: Records) -> float:
    """Raise the value until each source over it has a place, along minimax augmenting paths.

    A target that is left out is no larger than the last one. With `doubt` 1, each source is taken
    to have one beside it, which gives a lower bound. With 2, only a small source is.
    """
    known = 0  # targets whose owner has been set
    last = len(targets) // 2 - 1
    for first in range(len(sources) // 2):
        if sources[2 * first + HALF] <= value:
            break
        source = first
        leaver = first  # the source in the tree that is cheapest to leave unmatched
        cost_to_leave = np.inf
        in_tree = 0  # a bit for each target
        seen = 0  # targets that have a cost in this search
        while True:
            middle = sources[2 * source + MIDDLE]
            half = sources[2 * source + HALF]
            alone = min(half, doubt * (half - targets[2 * last + HALF]))
            if alone < cost_to_leave:
                leaver = source
                cost_to_leave = alone
            target = NONE
            cheapest = cost_to_leave
            for t in range(last):
                shortfall = half - targets[2 * t + HALF]
                if t >= seen and shortfall >= cost_to_leave:
                    break
                if t >= known:
                    nodes[t].owner = NONE
                    known = t + 1
                if not in_tree >> t & 1:
                    cost = abs(middle - targets[2 * t + MIDDLE]) + abs(shortfall)
                    if t >= seen or cost < nodes[t].cost:
                        nodes[t].cost = cost
                        nodes[t].via = source
                        seen = max(seen, t + 1)
                    if nodes[t].cost < cheapest:
                        target = t
                        cheapest = nodes[t].cost
            value = max(value, cheapest)
            if target == NONE or nodes[target].owner == NONE:
                break
            source = nodes[target].owner
            in_tree |= 1 << target
        source = leaver if target == NONE else nodes[target].via
        while True:
            if target != NONE:
                nodes[target].owner = source
            given_up = nodes[source].partner
            nodes[source].partner = target
            if source == first:
                break
            source = nodes[given_up].via
            target = given_up
    return value


@kernel
def direction_of(pose: int, k: int) -> int:
    """Pose p turns a by p steps from b's origin. From DIRECTIONS on, it mirrors a first."""
    return (k - pose if pose < DIRECTIONS else pose - k) % DIRECTIONS


@kernel
def places_of(pose: int, stride: int, block: int) -> tuple[Place, Place]:
    """Return where a block of b's directions lies in a's tables and in b's."""
    phase = block // BLOCKS * stride
    at = block % BLOCKS * LANES
    is_mirrored = pose >= DIRECTIONS
    leftmost = at + LANES - 1 if is_mirrored else at
    own_at, own_phase = divmod(direction_of(pose, leftmost * PHASES + phase), PHASES)
    return Place(own_phase, own_at, is_mirrored), Place(phase, at, False)


@kernel
def lower_bound(pair: Pair, ours: Place, theirs: Place, value: Lanes) -> Lanes:
    births = Block(pair.a.births[ours.phase], ours.at, ours.is_backwards)
    for row in range(len(births.rows)):
        gap = lanes_of(births, row) - load(pair.b.births[theirs.phase], row, theirs.at)
        value = most(value, abs(gap))
    for family in range(pair.a.points.shape[1]):
        a = Block(pair.a.points[ours.phase, family], ours.at, ours.is_backwards)
        b = Block(pair.b.points[theirs.phase, family], theirs.at, False)
        value = nearest_bound(a, b, rank_bound(a, b, value), pair.doubt)
        value = nearest_bound(b, a, value, pair.doubt)
    return value


@kernel
def complete(pair: Pair, ours: Place, theirs: Place, values: Records, block: int) -> None:
    """Raise a block's lower bounds to the distances."""
    for family in range(pair.a.points.shape[1]):
        a = Block(pair.a.points[ours.phase, family], ours.at, ours.is_backwards)
        b = Block(pair.b.points[theirs.phase, family], theirs.at, False)
        for sources, targets in ((a, b), (b, a)):
            failed = unplaced(sources, targets, load(values, block, 0), pair.doubt, pair.nodes)
            while failed:
                lane = lowest_bit(failed)
                failed &= failed - 1
                values[block, lane] = cover(
                    sources.rows[:, column_of(sources, lane)],
                    targets.rows[:, column_of(targets, lane)],
                    np.float64(values[block, lane]),
                    pair.doubt,
                    pair.nodes,
                )


@kernel
def with_block(total: float, values: Records, is_maximum: bool) -> float:
    """Add a block's values to a total. A sum is of doubles, so that their order hardly matters."""
    if is_maximum:
        largest = values[0]
        for lane in range(1, LANES):
            largest = max(largest, values[lane])
        return max(total, np.float64(largest))
    part = 0.0
    for lane in range(0, LANES, 2):
        part += np.float64(values[lane]) + np.float64(values[lane + 1])
    return total + part


@kernel
def total_of(
    pair: Pair, pose: int, stride: int, is_maximum: bool, limit: float, values: Records
) -> float:
    """Return the sum or maximum of the distances, or infinity once it must be over the limit.

    `values` is room for a row of LANES for each block of directions.
    """
    bound = 0.0
    for block in range(len(values)):
        ours, theirs = places_of(pose, stride, block)
        floor = spread(bound if is_maximum else 0.0)
        store(values, block, 0, lower_bound(pair, ours, theirs, floor))
        bound = with_block(bound, values[block], is_maximum)
        if bound > limit:
            return np.inf
    total = bound if is_maximum else 0.0
    for block in range(len(values)):
        if is_maximum:
            store(values, block, 0, spread(total))
        ours, theirs = places_of(pose, stride, block)
        complete(pair, ours, theirs, values, block)
        total = with_block(total, values[block], is_maximum)
    return total


@entry_point
def estimates(
    a_births: Records,
    a_points: Records,
    b_births: Records,
    b_points: Records,
    poses: Records,
    stride: int,
    is_maximum: bool,
    is_bound: bool,
    kept: int,
) -> Records:
    """Estimate a bottleneck total from every `stride`-th direction, for each pose.

    The first four are the tables of two `Preview`s, in one unit and with equally many births.
    `poses` is (p,), numbered as in `direction_of`, and so is the result. `stride` divides PHASES.
    With `is_bound`, no direction's value is over the distance there, whatever points the previews
    leave out. A pose that is certain to be worse than `kept` others may get infinity.
    """
    a = Preview(a_births, a_points)
    b = Preview(b_births, b_points)
    pair = Pair(a, b, 1.0 if is_bound else 2.0, np.empty(POINTS, NODE))
    values = np.empty((PHASES // stride * BLOCKS, LANES), np.float32)
    found = np.empty(len(poses))
    best = np.full(kept, np.inf)  # the least totals so far, rising
    for p, pose in enumerate(poses):
        total = total_of(pair, pose, stride, is_maximum, best[kept - 1], values)
        found[p] = total if is_maximum else total * stride * STEP
        if total < best[kept - 1]:
            for n in range(kept):
                best[n], total = min(best[n], total), max(best[n], total)
    return found
