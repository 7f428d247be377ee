"""Which of many shapes in one space lie inside a closed surface."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from hourglass.shapes.complex import Complex
from hourglass.shapes.topology import ray_crossings

# Rays run along z after this shear, so that they meet no edge of an upright or voxel surface.
SHEAR = np.array([[1, 0, 0], [0, 1, 0], [2**0.5 / 100, 3**0.5 / 100, 1]])
# With more boxes than this around one shape, they are a heap. The limit keeps the work linear.
MOST_AROUND = 40


def boxes_around(shapes: Sequence[Complex]) -> NDArray[np.float64]:
    """Return the lowest and the highest corner of each, as (n, 2, 3)."""
    return np.array([(s.vertices.min(axis=0), s.vertices.max(axis=0)) for s in shapes])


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
