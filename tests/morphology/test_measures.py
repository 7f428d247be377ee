import math

import numpy as np
import pytest
import shapely
from samples import moved, pixel_outline, regular_polygon, rotation

import hourglass as hg

NAN = math.nan
FRAME = shapely.box(0, 0, 6, 6) - shapely.box(2, 2, 4, 4)
OF_FRAME = [1, 32 / 36, 4 * math.pi * 32 / 32**2, 0, NAN, NAN, NAN]


def flower(petals, depth):
    t = np.arange(360) * math.tau / 360
    radii = 1 + depth * np.cos(petals * t)
    return hg.Shape.from_outline(np.column_stack([radii * np.cos(t), radii * np.sin(t)]))


@pytest.mark.parametrize(
    ("shape", "right"),
    [
        ([(0, 0), (4, 0), (4, 1), (0, 1)], [4, 1, 16 * math.pi / 100, 0, NAN, NAN, NAN]),
        (moved(regular_polygon(4000), np.diag([1, 1])), [1, 1, 1, 0, NAN, NAN, NAN]),
        (hg.Shape.from_shapely(FRAME), OF_FRAME),
        (hg.Shape.from_shapely(FRAME, region="filled"), OF_FRAME),
        (hg.Shape([(0, 0), (3, 4)], [(0, 1)]), [math.inf, NAN, NAN, NAN, 2, 0, 0.5]),
        (
            hg.Shape([(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)], [(0, k) for k in (1, 2, 3, 4)]),
            [1, NAN, NAN, NAN, 4, 1, 0.5**0.5],
        ),
        (hg.Shape([(5, 5)], []), [NAN] * 7),
    ],
)
def test_known_shapes(shape, right):
    assert hg.measure([shape]).iloc[0].tolist() == pytest.approx(right, abs=1e-6, nan_ok=True)


def test_lobes_are_counted_by_notches_that_are_deep_enough():
    shapes = [flower(3, 0.4), flower(5, 0.3), flower(12, 0.1), flower(12, 0.03), flower(2, 0.5)]
    assert hg.measure(shapes).lobes.tolist() == [3, 5, 12, 0, 2]


def test_an_outline_that_crosses_itself_has_both_its_loops():
    assert hg.measure([[(0, 0), (2, 2), (2, 0), (0, 2)]]).solidity.item() == pytest.approx(0.5)


@pytest.mark.parametrize("seed", range(6))
def test_place_size_pose_and_the_order_of_vertices_change_nothing(seed):
    shape, rng = pixel_outline(seed), np.random.default_rng(seed)
    order = rng.permutation(len(shape.vertices))
    copy = hg.Shape(shape.vertices[order], np.argsort(order)[shape.edges])
    copy = moved(copy, 1e-40 * np.array(rotation(seed)) * [1, -1], (1e-38, 0))
    first, second = hg.measure([shape, copy]).to_numpy()
    assert second == pytest.approx(first, nan_ok=True)
    assert first[3] > 0
