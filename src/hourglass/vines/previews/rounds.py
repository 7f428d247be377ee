"""The rounds in which previews narrow down the poses of a whole row of pairs."""

import numpy as np

from hourglass.jit.compiled import Records, allocating, entry_point, kernel, record
from hourglass.jit.interrupt import Flag
from hourglass.vines.previews.bottleneck import estimates
from hourglass.vines.previews.preview import DIRECTIONS, Preview, borrowed_preview
from hourglass.vines.previews.wasserstein import wasserstein_estimates

# A round tries poses that are `pose_step` apart, looks at every `stride`-th direction, and hands
# the `kept` best on to the next.
ROUND = record(integers="pose_step stride kept")


@kernel
def tie_rank(pose: int, a_is_mirrored: bool, b_is_mirrored: bool) -> int:
    """The maximum has plateaus. Their ties must fall alike for a shape and its mirror image."""
    steps = (-pose if b_is_mirrored else pose) % DIRECTIONS
    mirrors = (pose >= DIRECTIONS) != (a_is_mirrored != b_is_mirrored)
    return DIRECTIONS + steps if mirrors else steps


@allocating
def best_poses(
    poses: Records, values: Records, kept: int, a_is_mirrored: bool, b_is_mirrored: bool, step: int
) -> Records:
    """Return the `kept` poses of least value, best first, each followed by those a step away.

    `poses` (p,) are distinct and numbered as in `direction_of`, and `values` (p,) are theirs. The
    flags are those of the shapes' own poses. No pose is returned twice.
    """
    best = np.empty(kept + 1, np.int64)
    count = 0
    for p, pose in enumerate(poses):
        key = values[p], tie_rank(pose, a_is_mirrored, b_is_mirrored)
        at = count
        while at:
            rival = best[at - 1]
            if (values[rival], tie_rank(poses[rival], a_is_mirrored, b_is_mirrored)) < key:
                break
            best[at] = rival
            at -= 1
        best[at] = p
        count = min(count + 1, kept)

    chosen = np.empty(3 * count, np.int64)
    is_chosen = np.zeros(2 * DIRECTIONS, np.bool_)
    size = 0
    for p in best[:count]:
        mirror = poses[p] - poses[p] % DIRECTIONS
        for offset in (0, -step, step):
            pose = mirror + (poses[p] + offset) % DIRECTIONS
            if not is_chosen[pose]:
                is_chosen[pose] = True
                chosen[size] = pose
                size += 1
    return chosen[:size]


@allocating
def estimated(
    a: Preview, b: Preview, poses: Records, stride: int, kept: int, is_max: bool, order: int | None
) -> Records:
    """Only the `kept` best are sure to be finite. Each kind of `order` is compiled apart."""
    if order is None:
        is_bound = np.bool_(False).item()  # For a literal, `estimates` would compile again.
        return estimates(
            a.births, a.points, b.births, b.points, poses, stride, is_max, is_bound, kept
        )
    return wasserstein_estimates(
        a.births, a.points, b.births, b.points, poses, stride, is_max, order
    )


@entry_point
def promising_poses(
    loans: Records,
    hands: Records,
    rounds: Records,
    pose_count: int,
    is_maximum: bool,
    order: int | None,
    stop: Flag,
) -> tuple[Records, Records]:
    """Return each pair's most promising poses (p, k), best first, and estimates (p, 3) at the best.

    `loans` (2p,) of LOAN has the previews of each pair's two sides in turn, in one unit, and
    `hands` (2p,) says whether their own poses are mirrored. The last of `rounds` (r,) of ROUND
    keeps k. Poses are the first `pose_count` of `direction_of`. `order` is Wasserstein's, or None.

    The estimates are from all directions: a step before the best pose, at it, and a step after.
    Once `stop[0]` is set, the result means nothing.
    """
    shortlists = np.zeros((len(loans) // 2, rounds[-1].kept), np.int64)
    valleys = np.zeros((len(shortlists), 3))
    beside = np.empty(3, np.int64)
    every = np.int64(1).item()  # As a stride. It is no literal, for the same reason.
    for pair in range(len(shortlists)):
        if stop[0]:
            break
        a = borrowed_preview(loans[2 * pair])
        b = borrowed_preview(loans[2 * pair + 1])
        poses = np.arange(0, pose_count, rounds[0].pose_step)
        for number, now in enumerate(rounds):
            values = estimated(a, b, poses, now.stride, now.kept, is_maximum, order)
            step = rounds[number + 1].pose_step if number + 1 < len(rounds) else 0
            poses = best_poses(poses, values, now.kept, hands[2 * pair], hands[2 * pair + 1], step)
        for place, pose in enumerate(poses):
            shortlists[pair, place] = pose
        mirror = poses[0] - poses[0] % DIRECTIONS
        for place in range(3):
            beside[place] = mirror + (poses[0] + place - 1) % DIRECTIONS
        values = estimated(a, b, beside, every, len(beside), is_maximum, order)
        for place in range(3):
            valleys[pair, place] = values[place]
    return shortlists, valleys
