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
    known = 0  # targets whose owner has been set
    for first in range(POINTS):
        if sources[first, HALF] <= value:
            break
        source = first
        leaver = first  # the source in the tree that is cheapest to leave unmatched
        cost_to_leave = np.inf
        in_tree = 0  # a bit for each target
        seen = 0  # targets that have a cost in this search
        while True:
            middle = sources[source, MIDDLE]
            half = sources[source, HALF]
            alone = min(half, doubt * (half - targets[POINTS - 1, HALF]))
            if alone < cost_to_leave:
                leaver = source
                cost_to_leave = alone
            target = NONE
            least = cost_to_leave
            for t in range(POINTS - 1):
                if t >= seen and half - targets[t, HALF] >= cost_to_leave:
                    break
                if t >= known:
                    nodes[t].owner = NONE
                    known = t + 1
                if not in_tree >> t & 1:
                    cost = abs(middle - targets[t, MIDDLE]) + abs(half - targets[t, HALF])
                    if t >= seen or cost < nodes[t].cost:
                        nodes[t].cost = cost
                        nodes[t].via = source
                        seen = max(seen, t + 1)
                    if nodes[t].cost < least:
                        target = t
                        least = nodes[t].cost
            value = max(value, least)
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
def gap(a: Records, b: Records, value: float, doubt: float, nodes: Records) -> float:
    """Raise the value to the bottleneck distance in one direction."""
    has_essentials = len(a) == len(PLAIN)
    if has_essentials:
        for k in range(POINTS):
            if a[0, k, MIDDLE] == np.inf or b[0, k, MIDDLE] == np.inf:
                break
            value = max(value, abs(a[0, k, MIDDLE] - b[0, k, MIDDLE]))
    for f in range(1 if has_essentials else 0, len(a)):
        value = cover(a[f], b[f], value, doubt, nodes)
        value = cover(b[f], a[f], value, doubt, nodes)
    return value


@kernel
def direction_of(pose: int, k: int) -> int:
    """Pose p turns a by p steps from b's origin. From DIRECTIONS on, it mirrors a first."""
    return (k - pose if pose < DIRECTIONS else pose - k) % DIRECTIONS


@entry_point
def estimates(
    a: Preview, b: Preview, poses: Records, stride: int, is_maximum: bool, is_bound: bool
) -> Records:
    """Estimate a bottleneck total from every `stride`-th direction, for each pose.

    `a` and `b` are (DIRECTIONS, families, POINTS, 2), in one unit. `poses` is (p,), numbered as
    in `direction_of`, and so is the result. `stride` divides DIRECTIONS. With `is_bound`, no
    direction's value is over the distance there, whatever points the previews leave out.
    """
    doubt = 1.0 if is_bound else 2.0
    found = np.zeros(len(poses))
    nodes = np.empty(POINTS, NODE)
    for p, pose in enumerate(poses):
        for k in range(0, DIRECTIONS, stride):
            own = direction_of(pose, k)
            if is_maximum:
                found[p] = gap(a[own], b[k], found[p], doubt, nodes)
            else:
                found[p] += gap(a[own], b[k], 0.0, doubt, nodes) * stride * STEP
    return found
