"""The compiled engine on inputs too large for the others, and with the compiler off."""

import os
import subprocess
import sys

import numpy as np
import pytest
from cases import slow_except
from samples import KINDS, graphs, moved, pixel_outline

import hourglass as hg
from hourglass.shapes.planar.arrangement import join_crossings
from hourglass.validation import referee


def assert_agrees_with_gudhi(a, b, directions=25, extended=False):
    curve = hg.bottleneck_curve(a, b, extended=extended)
    pieces = curve.to_frame().sample(directions, replace=True, random_state=0)
    extent = np.ptp(np.vstack([a.vertices, b.vertices]))
    for theta in [*pieces.start, *(pieces.start + pieces.end) / 2]:
        expected = referee.distance_at(a, b, theta, extended)
        assert curve(theta) == pytest.approx(expected, rel=0, abs=1e-13 * extent)
    assert hg.distance(b, a, extended=extended) == curve.integral
    assert hg.distance(b, a, "max", extended=extended) == curve.maximum


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", slow_except(range(8), 0))
def test_many_long_lived_points(kind, seed):
    assert_agrees_with_gudhi(*graphs(seed, kind, 120))


@pytest.mark.parametrize(
    ("seed", "corners"),
    [(0, 50), *(pytest.param(seed, 150, marks=pytest.mark.slow) for seed in range(4))],
)
def test_near_copies_where_the_noise_decides(seed, corners):
    a = pixel_outline(seed, corners, 40)
    shifts = np.random.default_rng(seed).integers(-1, 2, a.vertices.shape) / 4
    assert_agrees_with_gudhi(a, moved(a, offset=shifts))
    assert_agrees_with_gudhi(hg.normalize(a), hg.normalize(moved(a, offset=shifts)))


@pytest.mark.parametrize("extended", slow_except([False, True], False))
@pytest.mark.parametrize("noise", slow_except([1e-2, 1e-5, 1e-9], 1e-5))
def test_a_rough_outline_against_a_near_copy(noise, extended):
    """Hundreds of points need a partner, so their covers are crowds."""
    rng, t = np.random.default_rng(0), np.arange(700) * 2 * np.pi / 700
    points = (1 + rng.normal(0, 0.01, (700, 1))) * np.column_stack([np.cos(t), np.sin(t)])
    a, b = map(hg.Shape.from_outline, (points, points + rng.normal(0, noise, points.shape)))
    a, b = (join_crossings(shape) if extended else shape for shape in (a, b))
    assert_agrees_with_gudhi(a, b, 8, extended)


@pytest.mark.parametrize("seed", slow_except(range(6), 0, 1))
def test_a_crowd_with_ties_agrees_with_the_heap(seed):
    rng = np.random.default_rng(seed)
    values = np.tile([0, 40], (2, 20))[:, :-1] + rng.integers(0, 8, (2, 39))
    a, b = (
        hg.vineyard([(k, k + 1) for k in range(38)], each, [0, 1])
        for each in (values, values + rng.integers(-1, 2, values.shape))
    )
    lazy, heap = (hg.bottleneck_curve(a, b, engine) for engine in ("lazy", "heap"))
    assert (lazy.integral, lazy.maximum) == pytest.approx((heap.integral, heap.maximum), rel=1e-14)


def test_a_copy_is_at_zero_however_it_is_numbered():
    a = pixel_outline(0, 900, 200)
    for points in (a.vertices, np.roll(a.vertices, 7, axis=0)[::-1]):
        curve = hg.bottleneck_curve(a, hg.Shape.from_outline(points))
        assert (curve.maximum, curve.to_frame().family.tolist()) == (0, ["none"])


@pytest.mark.parametrize("span", [2, 10**6])
@pytest.mark.parametrize("count", [2, 7, 150])
def test_lone_points_pair_in_sorted_order(count, span):
    points = np.random.default_rng(count).integers(-span, span + 1, (2, count, 2))
    curve = hg.bottleneck_curve(*(hg.Shape(each, []) for each in points))
    frame = curve.to_frame()
    at = np.concatenate([frame.start, (frame.start + frame.end) / 2, np.arange(500) / 80])
    a, b = np.sort(points @ [np.cos(at), np.sin(at)], axis=1)
    np.testing.assert_allclose(curve(at), np.abs(a - b).max(axis=0), rtol=0, atol=1e-14 * span)
    named = frame[frame.family == "essential"]
    gaps = points[0, named.a_birth] - points[1, named.b_birth]
    assert np.array_equal(np.abs(gaps), named[["cos", "sin"]].abs())


@pytest.mark.parametrize("offset", [1e4, 1e9])
def test_far_from_the_origin_where_single_precision_tells_nothing(offset):
    a, b = (pixel_outline(seed, 150, 40) for seed in (0, 1))
    far = hg.distance(*(moved(shape, offset=(offset, -offset)) for shape in (a, b)))
    assert far == pytest.approx(hg.distance(a, b), rel=1e-14)


def test_real_silhouettes(real_data):
    files = [real_data / "mpeg7" / f"{name}.gif" for name in ("beetle-1", "beetle-2", "rat-09")]
    a, b, c = (hg.normalize(hg.read_shapes(file)[0]) for file in files)
    assert_agrees_with_gudhi(a, b, 8)
    assert_agrees_with_gudhi(a, c, 8)


@pytest.mark.slow
def test_kernels_give_the_same_bits_with_the_compiler_off():
    """Plain Python also checks every array index, which compiled code does not."""
    program = (
        "import hourglass as hg, samples\n"
        "print([hg.bottleneck_curve(*samples.graphs(2, k, 14)).integral for k in samples.KINDS])"
    )
    tests = os.path.join(os.path.dirname(__file__), "..", "support")
    env = {**os.environ, "NUMBA_DISABLE_JIT": "1", "PYTHONPATH": tests}
    printed = subprocess.check_output([sys.executable, "-c", program], env=env, text=True)
    assert printed.strip() == str([hg.distance(*graphs(2, kind, 14)) for kind in KINDS])


@pytest.mark.parametrize("rotations", [1, 4])
def test_a_sweep_that_cannot_advance_raises(rotations):
    """Each entry is made its own successor, so that a matched piece never gets past its end."""
    a, b = (hg.pht(pixel_outline(seed)) for seed in (0, 1))
    entries = a._vines.index_on(a._vines.exponent, halved=rotations == 1).entries
    entries["successor"] = np.arange(len(entries))
    with pytest.raises(RuntimeError, match="stopped advancing"):
        hg.distance(a, b, rotations=rotations)
