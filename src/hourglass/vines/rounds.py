"""From one round of the search over rotations to the next."""

import numpy as np

from hourglass.geometry.compiled import Records, entry_point, kernel
from hourglass.vines.preview import DIRECTIONS


@kernel
def tie_rank(pose: int, a_is_mirrored: bool, b_is_mirrored: bool) -> int:
    """The maximum has plateaus. Their ties must fall alike for a shape and its mirror image."""
    steps = (-pose if b_is_mirrored else pose) % DIRECTIONS
    mirrors = (pose >= DIRECTIONS) != (a_is_mirrored != b_is_mirrored)
    return DIRECTIONS + steps if mirrors else steps


@entry_point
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
