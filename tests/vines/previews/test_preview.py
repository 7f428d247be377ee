"""Previews, and the estimates that come from them."""

import numpy as np
import pytest
from samples import graphs, pixel_outline

import hourglass as hg
from hourglass.shapes.pose import posed
from hourglass.vines.previews.bottleneck import estimates
from hourglass.vines.previews.preview import (
    COLUMNS,
    DIRECTIONS,
    HALF,
    MIDDLE,
    POINTS,
    STEP,
    preview_of,
)


def in_order(table):
    """Return a table of a preview with its directions along the last axis, in their order."""
    return np.moveaxis(table[..., :COLUMNS], 0, -1).reshape(*table.shape[1:-1], DIRECTIONS)


def preview(shape):
    vines = hg.pht(shape)._vines
    tables = preview_of(vines.pieces, vines.essentials, 1, 0.3)
    return [np.ldexp(table, vines.exponent) for table in tables]


@pytest.mark.parametrize("size", [8, 200])
def test_it_holds_the_largest_points_in_order(size):
    shape = graphs(3, "random", size)[0]
    births, (points,) = map(in_order, preview(shape))
    assert (len(points) == 2 * POINTS) == (size == 200)
    for k in range(0, DIRECTIONS, 31):
        diagram = hg.pht(shape).diagram(0.3 + k * STEP)
        is_finite = np.isfinite(diagram[:, 1])
        assert births[:, k] == pytest.approx(diagram[~is_finite, 0], abs=1e-6)
        middles, halves = (diagram[is_finite] @ [[0.5, -0.5], [0.5, 0.5]]).T
        largest = np.argsort(-halves)[:POINTS]
        for part, values in ((MIDDLE, middles), (HALF, halves)):
            expected = np.zeros(len(points) // 2)
            expected[: len(largest)] = values[largest]
            assert points[part::2, k] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("pose", [0, 77, DIRECTIONS + 5, 2 * DIRECTIONS - 1])
def test_an_estimate_is_the_curves_where_points_compete_for_partners(pose):
    scribbles = np.random.default_rng(0).normal(size=(2, 36, 2))
    a, b = map(hg.Shape.from_outline, scribbles)
    is_mirrored = pose >= DIRECTIONS
    angle = pose * STEP + (0.6 if is_mirrored else 0)
    curve = hg.bottleneck_curve(posed(a, angle, is_mirrored), b)
    values = curve(0.3 + STEP * np.arange(0, DIRECTIONS, 4))
    for is_maximum, expected in ((False, values.sum() * 4 * STEP), (True, values.max())):
        found = estimates(*preview(a), *preview(b), np.array([pose]), 4, is_maximum, False, 1)
        assert found == pytest.approx([expected], rel=1e-6)


@pytest.mark.parametrize("is_maximum", [False, True])
def test_only_poses_that_cannot_be_kept_are_abandoned(is_maximum):
    a, b = (preview(hg.normalize(pixel_outline(seed))) for seed in (0, 1))
    poses = np.arange(0, 2 * DIRECTIONS, 16)
    whole, few = (estimates(*a, *b, poses, 16, is_maximum, False, n) for n in (len(poses), 5))
    assert np.isfinite(whole).all()
    is_finite = np.isfinite(few)
    assert is_finite[whole <= np.sort(whole)[4]].all()
    assert few[is_finite].tolist() == whole[is_finite].tolist()
    assert is_finite.mean() < 0.5
