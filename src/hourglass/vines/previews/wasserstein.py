"""A Wasserstein distance in many poses, as far as two previews tell."""

from typing import NamedTuple

import numpy as np

from hourglass.jit.compiled import Records, entry_point, kernel, record
from hourglass.vines.pairing.contraction import NONE
from hourglass.vines.previews.bottleneck import direction_of
from hourglass.vines.previews.preview import DIRECTIONS, HALF, MIDDLE, PHASES, POINTS, STEP, Preview

# Point k of each side, in the Hungarian method. The last is where each search starts.
SEAT = record("left_price right_price slack", "owner via is_reached")


class Workspace(NamedTuple):
    """Each side's points in one direction, (POINTS, 2), and the seats."""

    ours: Records
    theirs: Records
    seats: Records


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
def read_points(rows: Records, column: int, points: Records) -> None:
    """Copy one direction of one family. The places that a preview lacks stay zero."""
    for n in range(len(rows) // 2):
        points[n, MIDDLE] = rows[2 * n + MIDDLE, column]
        points[n, HALF] = rows[2 * n + HALF, column]


@kernel
def cost(
    a: Preview, b: Preview, pose: int, k: int, order: int, is_greedy: bool, work: Workspace
) -> float:
    """Return the distance's power in b's direction k. A greedy matching gives at least that."""
    own_column, own_phase = divmod(direction_of(pose, k), PHASES)
    column, phase = divmod(k, PHASES)
    ours, theirs, seats = work
    total = 0.0
    for row in range(a.births.shape[1]):
        total += powered(a.births[own_phase, row, own_column] - b.births[phase, row, column], order)
    for family in range(a.points.shape[1]):
        read_points(a.points[own_phase, family], own_column, ours)
        read_points(b.points[phase, family], column, theirs)
        for n in range(max(a.points.shape[2], b.points.shape[2]) // 2):
            total += 2 * (powered(ours[n, HALF], order) + powered(theirs[n, HALF], order))
        if is_greedy:
            total -= greedy_gain(ours, theirs, order)
        else:
            total -= best_gain(ours, theirs, order, seats)
    return max(total, 0.0)


@entry_point
def wasserstein_estimates(
    a_births: Records,
    a_points: Records,
    b_births: Records,
    b_points: Records,
    poses: Records,
    stride: int,
    is_maximum: bool,
    order: int,
) -> Records:
    """Estimate a Wasserstein total from every `stride`-th direction, for each pose.

    The first four are the tables of two `Preview`s, in one unit and with equally many births.
    `poses` is (p,), numbered as in `direction_of`, and so is the result. An integral takes greedy
    matchings, whose errors average out. A maximum would pick out those errors, so each direction
    that could hold it gets an optimal matching.
    """
    a = Preview(a_births, a_points)
    b = Preview(b_births, b_points)
    found = np.zeros(len(poses))
    points = np.zeros((2, POINTS, 2), np.float32)
    work = Workspace(points[0], points[1], np.empty(POINTS + 1, SEAT))
    greedy = np.empty(DIRECTIONS // stride)
    for p, pose in enumerate(poses):
        for n in range(len(greedy)):
            greedy[n] = cost(a, b, pose, n * stride, order, True, work)
        if not is_maximum:
            found[p] = greedy.sum() * stride * STEP
        while is_maximum and greedy.max() > found[p]:
            n = int(greedy.argmax())
            found[p] = max(found[p], cost(a, b, pose, n * stride, order, False, work))
            greedy[n] = 0.0
    return found ** (1 / order)
