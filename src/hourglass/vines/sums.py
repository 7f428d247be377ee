"""A Wasserstein distance in many poses, as far as two previews tell."""

import numpy as np

from hourglass.geometry.compiled import Records, entry_point, kernel, record
from hourglass.vines.contraction import NONE
from hourglass.vines.estimates import direction_of
from hourglass.vines.pieces import PLAIN
from hourglass.vines.preview import DIRECTIONS, HALF, MIDDLE, POINTS, STEP, Preview

# Point k of each side, in the Hungarian method. The last is where each search starts.
SEAT = record("left_price right_price slack", "owner via is_reached")


@kernel
def powered(gap: float, order: int) -> float:
    return abs(gap) if order == 1 else gap * gap


@kernel
def gain(p: Records, q: Records, order: int) -> float:
    """Return what matching two points saves on sending both to the diagonal."""
    apart = abs(p[MIDDLE] - q[MIDDLE])
    if order == 2:
        return max(4 * p[HALF] * q[HALF] - 2 * apart * apart, 0.0)
    return max(min(4 * min(p[HALF], q[HALF]), 2 * (p[HALF] + q[HALF] - apart)), 0.0)


@kernel
def greedy_gain(a: Records, b: Records, order: int) -> float:
    """The largest point that is left takes its best mate."""
    total, i, j, of_a, of_b = 0.0, 0, 0, 0, 0
    while i < POINTS or j < POINTS:
        is_ours = j == POINTS or (i < POINTS and a[i, HALF] >= b[j, HALF])
        own, others = (a[i], b) if is_ours else (b[j], a)
        is_taken, taken = (of_a >> i & 1, of_b) if is_ours else (of_b >> j & 1, of_a)
        first, i, j = j if is_ours else i, i + is_ours, j + (not is_ours)
        if own[HALF] == 0:
            break
        best, mate = 0.0, NONE
        for t in range(POINTS if is_taken else first, POINTS):
            # No smaller point can gain more than it would in the same place.
            if 4 * others[t, HALF] * (own[HALF] if order == 2 else 1) <= best:
                break
            if gain(own, others[t], order) > best and not taken >> t & 1:
                best, mate = gain(own, others[t], order), t
        if mate != NONE:
            total += best
            of_a, of_b = (of_a, of_b | 1 << mate) if is_ours else (of_a | 1 << mate, of_b)
    return total


@kernel
def best_gain(a: Records, b: Records, order: int, seats: Records) -> float:
    """The Hungarian method: each of a's points in turn gets a cheapest augmenting path."""
    count = POINTS
    while count and a[count - 1, HALF] == b[count - 1, HALF] == 0:
        count -= 1
    for seat in seats:
        seat.left_price, seat.right_price, seat.owner = 0.0, 0.0, NONE
    for first in range(count):
        for seat in seats:
            seat.slack, seat.is_reached = np.inf, False
        at, seats[count].owner = count, first
        while seats[at].owner != NONE:
            left, seats[at].is_reached, nearest = seats[at].owner, True, NONE
            for t in range(count):
                seat = seats[t]
                if not seat.is_reached:
                    slack = seats[left].left_price + seat.right_price - gain(a[left], b[t], order)
                    if slack < seat.slack:
                        seat.slack, seat.via = slack, at
                    if nearest == NONE or seat.slack < seats[nearest].slack:
                        nearest = t
            at, step = nearest, seats[nearest].slack
            for seat in seats[: count + 1]:
                if seat.is_reached:
                    seats[seat.owner].left_price -= step
                    seat.right_price += step
                seat.slack -= step
        while at != count:
            seats[at].owner, at = seats[seats[at].via].owner, seats[at].via
    total = 0.0
    for t in range(count):
        total += gain(a[seats[t].owner], b[t], order)
    return total


@kernel
def cost(a: Records, b: Records, order: int, is_greedy: bool, seats: Records) -> float:
    """Return the distance's power in one direction. A greedy matching gives at least that."""
    total, has_essentials = 0.0, len(a) == len(PLAIN)
    for k in range(POINTS * has_essentials):
        if a[0, k, MIDDLE] == np.inf or b[0, k, MIDDLE] == np.inf:
            break
        total += powered(a[0, k, MIDDLE] - b[0, k, MIDDLE], order)
    for f in range(int(has_essentials), len(a)):
        for k in range(POINTS):
            total += 2 * (powered(a[f, k, HALF], order) + powered(b[f, k, HALF], order))
        total -= (
            greedy_gain(a[f], b[f], order) if is_greedy else best_gain(a[f], b[f], order, seats)
        )
    return max(total, 0.0)


@entry_point
def wasserstein_estimates(
    a: Preview, b: Preview, poses: Records, stride: int, is_maximum: bool, order: int
) -> Records:
    """As `estimates`. Greedy errors average out in an integral, but a maximum would pick them."""
    found, seats = np.zeros(len(poses)), np.empty(POINTS + 1, SEAT)
    greedy = np.empty(DIRECTIONS // stride)
    for p, pose in enumerate(poses):
        for n in range(len(greedy)):
            greedy[n] = cost(a[direction_of(pose, n * stride)], b[n * stride], order, True, seats)
        if not is_maximum:
            found[p] = greedy.sum() * stride * STEP
        while is_maximum and greedy.max() > found[p]:
            n = int(greedy.argmax())
            best = cost(a[direction_of(pose, n * stride)], b[n * stride], order, False, seats)
            found[p], greedy[n] = max(found[p], best), 0.0
    return found ** (1 / order)
