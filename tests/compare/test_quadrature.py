"""The estimated error of an integral in 3D covers the true one."""

import math
from itertools import combinations

import numpy as np
import pytest

import hourglass as hg
from benchmarks import coverage, faceted
from benchmarks.circles import spiral
from hourglass.settings.circles import LARGE_ERROR, MOST_CIRCLES, remedy_for_error

DIRECTIONS = spiral(20_000)
REGULAR = faceted.regular_solids()


def lowest_heights(shape):
    """They are all of a convex shape's diagrams."""
    return (DIRECTIONS @ shape.vertices.T).min(axis=1)


def true_integral(ours, theirs):
    return 4 * math.pi * np.abs(ours - theirs).mean()


@pytest.mark.parametrize(
    "pair",
    [(REGULAR["cube"], faceted.prism(48, 2)), (REGULAR["icosahedron"], REGULAR["dodecahedron"])],
    ids=["cube and cylinder", "icosahedron and dodecahedron"],
)
def test_solids_in_step_with_the_circles_get_a_large_error_and_a_remedy_that_helps(pair):
    a, b = hg.normalize(pair)
    right = true_integral(lowest_heights(a), lowest_heights(b))
    curve = hg.distance_curve(a, b)
    assert LARGE_ERROR * right < abs(curve.integral - right) < curve.integral_error
    circles = int(remedy_for_error(curve.integral_error / curve.integral, 16).split()[1])
    finer = hg.distance_curve(a, b, circles=circles)
    assert abs(finer.integral - right) < finer.integral_error < LARGE_ERROR / 2 * right


@pytest.mark.parametrize("step", [4, pytest.param(1, marks=pytest.mark.slow)])
@pytest.mark.parametrize("lie", [list, faceted.turned], ids=["as they lie", "turned"])
def test_convex_solids_are_covered_and_not_by_a_vast_estimate(lie, step):
    shapes = hg.normalize(lie(faceted.convex_solids()[::step]))
    sides = [(hg.pht(shape), lowest_heights(shape)) for shape in shapes]
    shares = []
    for (a, ours), (b, theirs) in combinations(sides, 2):
        curve = hg.distance_curve(a, b)
        shares.append(abs(curve.integral - true_integral(ours, theirs)) / curve.integral_error)
    assert np.mean(np.array(shares) <= 1) >= 0.99
    assert np.median(shares) > 0.1


@pytest.mark.parametrize(
    ("step", "dense"), [(4, 150), pytest.param(1, 400, marks=pytest.mark.slow)]
)
def test_concave_solids_are_covered(step, dense):
    true, stated = coverage.errors(hg.normalize(faceted.concave_solids()[::step]), dense=dense)
    assert (true > stated).sum() <= max(len(true) // 100, 1)
    assert (true < 1.5 * stated).all()


def test_no_remedy_is_named_for_a_small_error_or_past_the_limit():
    assert not remedy_for_error(LARGE_ERROR, 16)
    assert not remedy_for_error(1, MOST_CIRCLES)
    assert remedy_for_error(1, MOST_CIRCLES // 2).startswith(f"--circles {MOST_CIRCLES} ")


def test_a_ring_is_at_no_distance_from_its_hull():
    """The manual says so. In every direction, the lower part of a ring is in one piece."""
    around, across = np.meshgrid(np.arange(12), np.arange(6), indexing="ij")
    tube = 0.3 * np.exp(1j * math.tau * across / 6)
    flat = (1 + tube.real) * np.exp(1j * math.tau * around / 12)
    points = np.column_stack([flat.real.ravel(), flat.imag.ravel(), tube.imag.ravel()])
    a, b, c, d = (
        ((around + i) % 12 * 6 + (across + j) % 6).ravel()
        for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))
    )
    ring = hg.Shape(points, [], triangles=np.vstack([np.c_[a, b, c], np.c_[a, c, d]]))
    hull = faceted.convex(points[np.unique(faceted.convex(points, "").triangles)], "hull")
    assert hg.distance(ring, hull, "max") < 1e-14
