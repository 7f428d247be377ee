import numpy as np
import pytest
from samples import moved, pixel_outline, regular_polygon, rotation

import hourglass as hg
from hourglass.prepare.planar.preparer import PlanarPreparer
from hourglass.shapes.draw_order import by_lot

SHAPES = [pixel_outline(seed, 9, 40) for seed in range(40)]


def test_the_draw_follows_the_form_alone():
    rng = np.random.default_rng(0)

    def disguised(shape):
        turn = np.array(rotation(rng.uniform(0, 7))) * [1, rng.choice([-1, 1])]
        points = moved(shape, turn * 10 ** rng.uniform(-9, 9)).vertices
        points = points + rng.normal(size=2) * np.ptp(points) * 100
        with_another = np.vstack([points[:1], points[:2].mean(axis=0), points[1:]])
        return hg.Shape.from_outline(np.roll(with_another[::-1], 3, axis=0), name="x", label="y")

    order = rng.permutation(len(SHAPES))
    assert order[by_lot(disguised(SHAPES[i]) for i in order)].tolist() == by_lot(SHAPES)


def test_the_draw_favours_no_kind_of_shape():
    widths = np.linspace(1, 5, 1000)
    drawn = by_lot(hg.Shape.from_outline([(0, 0), (w, 0), (w, 1), (0, 1)]) for w in widths)
    quarters = np.bincount(np.array(drawn[:200]) // 250)
    assert quarters == pytest.approx(50, abs=3 * np.sqrt(200 * 3 / 16))


def test_copies_come_last_and_in_an_order_of_their_own():
    square = regular_polygon(4)
    odd = [hg.Shape([(0, 0)], []), hg.Shape([(1, 0), (0, 1), (5, 5)], [])]
    shapes = [square, moved(square, offset=(3, 0)), moved(square, np.eye(2) * 2), *odd, SHAPES[0]]
    drawn = by_lot(shapes)
    assert set(drawn[-2:]) < {0, 1, 2}
    assert [5 - place for place in by_lot(shapes[::-1])] == drawn


def test_templates_are_a_small_share_of_all_but_a_small_set():
    sizes = (1, 3, 60, 127, 128, 650, 10**6)
    counts = [len(PlanarPreparer.templates_among(range(size))) for size in sizes]
    assert counts == [1, 3, 4, 4, 8, 32, 32]
