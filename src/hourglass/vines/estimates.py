"""The distance in many poses, as far as two previews tell."""

import numpy as np

from hourglass.geometry.compiled import Records, entry_point, kernel, record
from hourglass.vines.contraction import NONE
from hourglass.vines.pieces import PLAIN
from hourglass.vines.preview import DIRECTIONS, HALF, MIDDLE, POINTS, STEP, Preview

# As a source, a point has a partner. As a target: an owner, and its cost via a source in the tree.
NODE = record("cost", "partner owner via")


@kernel
def cover(sources: Records, targets: Records, value: float, doubt: float, nodes: Records) -> float:
    """Raise the value until each source over it has a place, along minimax augmenting paths.

    A target that is left out is no larger than the last one. With `doubt` 1, each source is taken
    to have one beside it, which gives a lower bound. With 2, only a small source is.
    """
    known = 0
    for first in range(POINTS):
        if sources[first, HALF] <= value:
            break
        source, leaver, leaving, in_tree, seen = first, first, np.inf, 0, 0
        while True:
            middle, half = sources[source, MIDDLE], sources[source, HALF]
            alone = min(half, doubt * (half - targets[POINTS - 1, HALF]))
            if alone < leaving:
                leaver, leaving = source, alone
            target, least = NONE, leaving
            for t in range(POINTS - 1):
                if t >= seen and half - targets[t, HALF] >= leaving:
                    break
                if t >= known:
                    nodes[t].owner, known = NONE, t + 1
                if not in_tree >> t & 1:
                    cost = abs(middle - targets[t, MIDDLE]) + abs(half - targets[t, HALF])
                    if t >= seen or cost < nodes[t].cost:
                        nodes[t].cost, nodes[t].via, seen = cost, source, max(seen, t + 1)
                    if nodes[t].cost < least:
                        target, least = t, nodes[t].cost
            value = max(value, least)
            if target == NONE or nodes[target].owner == NONE:
                break
            source, in_tree = nodes[target].owner, in_tree | 1 << target
        source = leaver if target == NONE else nodes[target].via
        while True:
            if target != NONE:
                nodes[target].owner = source
            given_up, nodes[source].partner = nodes[source].partner, target
            if source == first:
                break
            source, target = nodes[given_up].via, given_up
    return value


@kernel
def gap(a: Records, b: Records, value: float, doubt: float, nodes: Records) -> float:
    """Raise the value to the bottleneck distance in one direction."""
    has_essentials = len(a) == len(PLAIN)
    for k in range(POINTS * has_essentials):
        if a[0, k, MIDDLE] == np.inf or b[0, k, MIDDLE] == np.inf:
            break
        value = max(value, abs(a[0, k, MIDDLE] - b[0, k, MIDDLE]))
    for f in range(int(has_essentials), len(a)):
        value = cover(b[f], a[f], cover(a[f], b[f], value, doubt, nodes), doubt, nodes)
    return value


@kernel
def direction_of(pose: int, k: int) -> int:
    """Pose p turns a by p steps from b's origin. From DIRECTIONS on, it mirrors a first."""
    return (k - pose if pose < DIRECTIONS else pose - k) % DIRECTIONS


@entry_point
def estimates(
    a: Preview, b: Preview, poses: Records, stride: int, is_maximum: bool, is_bound: bool
) -> Records:
    """Estimate a total from every `stride`-th direction, for each pose."""
    doubt = 1.0 if is_bound else 2.0
    found, nodes = np.zeros(len(poses)), np.empty(POINTS, NODE)
    for p, pose in enumerate(poses):
        for k in range(0, DIRECTIONS, stride):
            own = direction_of(pose, k)
            if is_maximum:
                found[p] = gap(a[own], b[k], found[p], doubt, nodes)
            else:
                found[p] += gap(a[own], b[k], 0.0, doubt, nodes) * stride * STEP
    return found
