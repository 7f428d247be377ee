"""The compiled engine on inputs too large for the others, and with the compiler off."""

import os
import subprocess
import sys

import numpy as np
import pytest
from samples import KINDS, graphs, moved, pixel_outline

import hourglass as hg
from hourglass.validation import referee


def assert_agrees_with_gudhi(a, b, directions=25):
    curve = hg.bottleneck_curve(a, b)
    pieces = curve.to_frame().sample(directions, replace=True, random_state=0)
    extent = np.ptp(np.vstack([a.vertices, b.vertices]))
    for theta in [*pieces.start, *(pieces.start + pieces.end) / 2]:
        expected = referee.bottleneck(referee.diagram(a, theta), referee.diagram(b, theta))
        assert curve(theta) == pytest.approx(expected, rel=0, abs=1e-13 * extent)
    assert hg.distance(b, a) == curve.integral
    assert hg.distance(b, a, "max") == curve.maximum


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(8))
def test_many_long_lived_points(kind, seed):
    assert_agrees_with_gudhi(*graphs(seed, kind, 120))


@pytest.mark.parametrize("seed", range(4))
def test_near_copies_where_the_noise_decides(seed):
    a = pixel_outline(seed, 150, 40)
    shifts = np.random.default_rng(seed).integers(-1, 2, a.vertices.shape) / 4
    assert_agrees_with_gudhi(a, moved(a, offset=shifts))
    assert_agrees_with_gudhi(hg.normalize(a), hg.normalize(moved(a, offset=shifts)))


def test_real_silhouettes(real_data):
    files = [real_data / "mpeg7" / f"{name}.gif" for name in ("beetle-1", "beetle-2", "rat-09")]
    a, b, c = (hg.normalize(hg.read_shapes(file)[0]) for file in files)
    assert_agrees_with_gudhi(a, b, 8)
    assert_agrees_with_gudhi(a, c, 8)


def test_kernels_give_the_same_bits_with_the_compiler_off():
    """Plain Python also checks every array index, which compiled code does not."""
    program = (
        "import hourglass as hg, samples\n"
        "print([hg.bottleneck_curve(*samples.graphs(2, k, 14)).integral for k in samples.KINDS])"
    )
    tests = os.path.dirname(os.path.dirname(__file__))
    env = {**os.environ, "NUMBA_DISABLE_JIT": "1", "PYTHONPATH": tests}
    printed = subprocess.check_output([sys.executable, "-c", program], env=env, text=True)
    assert printed.strip() == str([hg.distance(*graphs(2, kind, 14)) for kind in KINDS])


@pytest.mark.parametrize("rotations", [1, 4])
def test_a_sweep_that_cannot_advance_raises(rotations):
    """Each entry is made its own successor, so that a matched piece never gets past its end."""
    a, b = (hg.pht(pixel_outline(seed)) for seed in (0, 1))
    entries = a._vines.index_on(a._vines.exponent).entries
    entries["successor"] = np.arange(len(entries))
    with pytest.raises(RuntimeError, match="stopped advancing"):
        hg.distance(a, b, rotations=rotations)
