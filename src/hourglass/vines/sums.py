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
    total = 0.0
    i, j = 0, 0
    taken_in_a = taken_in_b = 0  # a bit for each point that has been chosen as a mate
    while i < POINTS or j < POINTS:
        is_ours = j == POINTS or (i < POINTS and a[i, HALF] >= b[j, HALF])
        own, others = (a[i], b) if is_ours else (b[j], a)
        if is_ours:
            is_taken = taken_in_a >> i & 1
            taken = taken_in_b
            first = j
            i += 1
        else:
            is_taken = taken_in_b >> j & 1
            taken = taken_in_a
            first = i
            j += 1
        if own[HALF] == 0:
            break
        if is_taken:
            continue
        best = 0.0
        mate = NONE
        for t in range(first, POINTS):
            # No smaller point can gain more than it would in the same place.
            if 4 * others[t, HALF] * (own[HALF] if order == 2 else 1) <= best:
                break
            if gain(own, others[t], order) > best and not taken >> t & 1:
                best = gain(own, others[t], order)
                mate = t
        if mate != NONE:
            total += best
            if is_ours:
                taken_in_b |= 1 << mate
            else:
                taken_in_a |= 1 << mate
    return total


@kernel
def best_gain(a: Records, b: Records, order: int, seats: Records) -> float:
    """The Hungarian method: each of a's points in turn gets a cheapest augmenting path."""
    count = POINTS
    while count and a[count - 1, HALF] == b[count - 1, HALF] == 0:
        count -= 1
    for seat in seats:
        seat.left_price = 0.0
        seat.right_price = 0.0
        seat.owner = NONE
    for first in range(count):
        for seat in seats:
            seat.slack = np.inf
            seat.is_reached = False
        at = count
        seats[count].owner = first
        while seats[at].owner != NONE:
            left = seats[at].owner
            seats[at].is_reached = True
            nearest = NONE
            for t in range(count):
                seat = seats[t]
                if not seat.is_reached:
                    slack = seats[left].left_price + seat.right_price - gain(a[left], b[t], order)
                    if slack < seat.slack:
                        seat.slack = slack
                        seat.via = at
                    if nearest == NONE or seat.slack < seats[nearest].slack:
                        nearest = t
            at = nearest
            step = seats[nearest].slack
            for seat in seats[: count + 1]:
                if seat.is_reached:
                    seats[seat.owner].left_price -= step
                    seat.right_price += step
                seat.slack -= step
        while at != count:
            seats[at].owner = seats[seats[at].via].owner
            at = seats[at].via
    total = 0.0
    for t in range(count):
        total += gain(a[seats[t].owner], b[t], order)
    return total


@kernel
def cost(a: Records, b: Records, order: int, is_greedy: bool, seats: Records) -> float:
    """Return the distance's power in one direction. A greedy matching gives at least that."""
    total = 0.0
    has_essentials = len(a) == len(PLAIN)
    if has_essentials:
        for k in range(POINTS):
            if a[0, k, MIDDLE] == np.inf or b[0, k, MIDDLE] == np.inf:
                break
            total += powered(a[0, k, MIDDLE] - b[0, k, MIDDLE], order)
    for f in range(1 if has_essentials else 0, len(a)):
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
    """Estimate a Wasserstein total from every `stride`-th direction, for each pose.

    `a` and `b` are (DIRECTIONS, families, POINTS, 2), in one unit. `poses` is (p,), numbered as
    in `direction_of`, and so is the result. An integral takes greedy matchings, whose errors
    average out. A maximum would pick out those errors, so each direction that could hold it gets
    an optimal matching.
    """
    found = np.zeros(len(poses))
    seats = np.empty(POINTS + 1, SEAT)
    greedy = np.empty(DIRECTIONS // stride)
    for p, pose in enumerate(poses):
        for n in range(len(greedy)):
            greedy[n] = cost(a[direction_of(pose, n * stride)], b[n * stride], order, True, seats)
        if not is_maximum:
            found[p] = greedy.sum() * stride * STEP
        while is_maximum and greedy.max() > found[p]:
            n = int(greedy.argmax())
            best = cost(a[direction_of(pose, n * stride)], b[n * stride], order, False, seats)
            found[p] = max(found[p], best)
            greedy[n] = 0.0
    return found ** (1 / order)
