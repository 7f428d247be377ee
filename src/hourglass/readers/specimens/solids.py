"""Which of many shapes in one space lie on each other, or inside a closed surface."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from hourglass.readers.specimens.footprints import Overlaps
from hourglass.shapes.complex import Complex
from hourglass.shapes.topology import ray_crossings

# Rays run along z after this shear, so that they meet no edge of an upright or voxel surface.
SHEAR = np.array([[1, 0, 0], [0, 1, 0], [2**0.5 / 100, 3**0.5 / 100, 1]])
# With more boxes than this around one shape, they are a heap. The limit keeps the work linear.
MOST_AROUND = 40
# Two copies of an object have boxes that agree within this share of the longest side.
SAME_BOX = 0.01


def boxes_around(shapes: Sequence[Complex]) -> NDArray[np.float64]:
    """Return the lowest and the highest corner of each, as (n, 2, 3)."""
    return np.array([(s.vertices.min(axis=0), s.vertices.max(axis=0)) for s in shapes])


def are_equal(first: Sequence[Complex], second: Sequence[Complex]) -> bool:
    if len(first) != len(second):
        return False
    own, other = boxes_around(first), boxes_around(second)
    longest = np.ptp(own, axis=1).max(axis=1)
    return bool((np.abs(own - other).max(axis=(1, 2)) <= SAME_BOX * longest).all())


def overlaps(shapes: Sequence[Complex], split: int | None = None) -> Overlaps:
    """Compare all with all, or those before `split` with the rest."""
    boxes = boxes_around(shapes)
    corners = boxes.reshape(-1, 6) / max(np.abs(boxes).max(), 1e-300)
    _, nearest = KDTree(corners).query(corners, 2, p=np.inf)
    twins = sorted({(max(pair), min(pair)) for pair in nearest.tolist()})
    same = [(a, b) for a, b in twins if are_equal([shapes[a]], [shapes[b]])]
    both = (np.array(pairs, np.intp).reshape(-1, 2) for pairs in (same, [*enclosed_pairs(shapes)]))
    same_pairs, inside = (p[(p < split).sum(axis=1) == 1] if split else p for p in both)
    return Overlaps(same_pairs, inside, 0)


def enclosed_pairs(shapes: Sequence[Complex]) -> Iterator[tuple[int, int]]:
    """Yield (inner, outer) where the outer surface encloses the six extremes of the inner shape."""
    boxes = boxes_around(shapes)
    scale = max(np.abs(boxes).max(), 1e-300)
    low, high = boxes[:, 0] / scale, boxes[:, 1] / scale
    middles = KDTree((low + high) / 2)
    tries = np.zeros(len(shapes), int)
    for outer, shape in enumerate(shapes):
        reach = (high[outer] - low[outer]).max() / 2
        near = np.array(middles.query_ball_point(middles.data[outer], reach, p=np.inf))
        boxed = near[((low[near] > low[outer]) & (high[near] < high[outer])).all(axis=1)]
        boxed = boxed[tries[boxed] < MOST_AROUND]
        if not (len(boxed) and len(shape.triangles)):
            continue
        tries[boxed] += 1
        corners = (shape.vertices / scale @ SHEAR)[shape.triangles]
        left, right = corners[:, :, 0].min(axis=1), corners[:, :, 0].max(axis=1)
        for inner in sorted(boxed.tolist()):
            points = shapes[inner].vertices / scale
            extremes = points[[*points.argmin(axis=0), *points.argmax(axis=0)]]
            rays = (corners[(left <= p[0]) & (p[0] <= right)] - p for p in extremes @ SHEAR)
            if all(over % 2 and under % 2 for over, under in map(ray_crossings, rays)):
                yield inner, outer
