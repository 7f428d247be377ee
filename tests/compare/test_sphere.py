"""Distances between 3D shapes."""

import math
import pickle

import numpy as np
import pytest
from solids import SOLIDS, blob, tree

import hourglass as hg
from hourglass.compare.comparison import METRICS
from hourglass.validation import referee
from hourglass.vines.circles import great_circles

CUBE = hg.Shape(
    np.argwhere(np.ones((2, 2, 2))),
    [(a, a | bit) for a in range(8) for bit in (1, 2, 4) if not a & bit],
)
DOT = hg.Shape([(0, 0, 0)], [])


def shifted(shape, step):
    return hg.Shape(shape.vertices + step, shape.edges, triangles=shape.triangles)


@pytest.mark.parametrize("count", [3, 6, 16, 25, 100])
def test_circles_have_unit_axes_at_right_angles_and_weights_that_add_up(count):
    axes, weights = great_circles(count)
    assert axes @ axes.transpose(0, 2, 1) == pytest.approx(np.tile(np.eye(2), (count, 1, 1)))
    assert weights.sum() == pytest.approx(1)
    assert (weights > 0).all()


@pytest.mark.parametrize(("count", "degree"), [(6, 4), (16, 8)])
def test_the_icosahedrons_rules_are_exact_for_polynomials(count, degree):
    axes, weights = great_circles(count)
    along = np.cross(axes[:, 0], axes[:, 1]) @ np.array([2, 3, 6]) / 7
    for power in range(0, degree + 1, 2):
        assert weights @ along**power == pytest.approx(1 / (power + 1), rel=1e-14)


@pytest.mark.parametrize("seed", range(4))
def test_a_convex_shape_that_is_moved_has_the_closed_form(seed):
    step = np.random.default_rng(seed).normal(size=3)
    length = np.linalg.norm(step)
    moved = shifted(CUBE, step)
    curve = hg.distance_curve(CUBE, moved)
    in_planes = np.linalg.norm(curve.axes @ step, axis=1)
    assert [each.integral for each in curve.circles] == pytest.approx(4 * in_planes, rel=1e-13)
    assert curve.integral == pytest.approx(2 * math.pi * length, rel=0.01)
    assert abs(curve.integral - 2 * math.pi * length) < curve.integral_error < 0.05 * curve.integral
    assert 0.98 * length < curve.maximum <= length
    assert abs(curve.argmax @ step) == pytest.approx(curve.maximum, rel=1e-13)
    assert hg.distance(CUBE, moved, metric="wasserstein-1") == pytest.approx(curve.integral)
    # The square is a polynomial, for which the quadrature is exact.
    squares = hg.distance(CUBE, moved, metric="wasserstein-2") ** 2
    assert squares == pytest.approx(4 * math.pi / 3 * length**2, rel=1e-12)
    finer = hg.distance(DOT, shifted(DOT, step), circles=100)
    assert finer == pytest.approx(2 * math.pi * length, rel=0.001)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("kind", SOLIDS)
@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (2, 4, 6))])
def test_each_circle_agrees_with_the_referee_in_space(kind, seed, metric):
    a, b = SOLIDS[kind](seed), SOLIDS[kind](seed + 1)
    curve = hg.distance_curve(a, b, metric)
    rng = np.random.default_rng(seed)
    for on_circle, (first, second) in zip(curve.circles, curve.axes, strict=True):
        for theta in (on_circle.argmax, rng.uniform(0, math.tau)):
            direction = math.cos(theta) * first + math.sin(theta) * second
            theirs = referee.distance_at(a, b, direction, order=METRICS[metric])
            assert on_circle(theta) == pytest.approx(theirs, abs=1e-12)
    theirs = referee.distance_at(a, b, curve.argmax, order=METRICS[metric])
    assert curve.maximum == pytest.approx(theirs, abs=1e-12)
    assert curve.maximum == max(each.maximum for each in curve.circles)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("objective", ["integral", "max"])
def test_every_function_gives_the_same_bits(metric, objective):
    shapes = [blob(seed, 12) for seed in range(3)] + [tree(0, 8)]
    options = {"objective": objective, "metric": metric, "circles": 6}
    matrix = hg.distance_matrix(shapes, **options, n_jobs=2)
    assert hg.distance(shapes[3], shapes[1], **options) == matrix[1, 3] > 0
    curve = hg.distance_curve(shapes[1], shapes[3], metric, circles=6)
    assert (curve.integral if objective == "integral" else curve.maximum) == matrix[1, 3]
    fitted = pickle.loads(pickle.dumps(hg.DistanceTransformer(**options).fit(shapes)))
    assert fitted.transform(shapes).tolist() == matrix.tolist()
    distances, indices = hg.nearest(shapes, k=2, **options)
    assert indices.tolist() == np.argsort(matrix, axis=1)[:, 1:3].tolist()
    assert distances.tolist() == np.sort(matrix, axis=1)[:, 1:3].tolist()


def test_the_order_of_vertices_and_the_unit_play_no_part():
    a, b = blob(0), blob(1)
    order = np.random.default_rng(0).permutation(len(a.vertices))
    shuffled = hg.Shape(a.vertices[order], [], triangles=np.argsort(order)[a.triangles][::-1])
    assert hg.distance(shuffled, a) == 0
    assert hg.distance(shuffled, b) == hg.distance(a, b)
    for unit in (2.0**-900, 2.0**900):
        scaled = (hg.Shape(s.vertices * unit, [], triangles=s.triangles) for s in (a, b))
        expected = unit * hg.distance(a, b, metric="wasserstein-2", circles=3)
        assert hg.distance(*scaled, metric="wasserstein-2", circles=3) == expected


def test_a_transform_gives_its_diagram_in_any_direction():
    shape = tree(0)
    transform = hg.pht(shape, circles=6)
    theirs = referee.diagram(shape, np.array([2, -3, 6]) / 7)
    assert len(theirs) > 1
    assert referee.bottleneck(transform.diagram((2, -3, 6)), theirs) < 1e-14
    assert len(transform.diagram(np.eye(3))) == 3
    assert set(transform.to_frame()["circle"]) == set(range(6))
    assert hg.distance(transform, blob(1)) == hg.distance(shape, blob(1), circles=6)


def test_other_numbers_of_components_are_infinitely_far_apart():
    with pytest.warns(UserWarning, match="numbers of components") as caught:
        curve = hg.distance_curve(DOT, hg.Shape(np.eye(3), []))
    assert (curve.integral, curve.maximum, curve.integral_error) == (math.inf, math.inf, 0)
    assert "extended" not in str(caught[0].message)


def test_planar_shapes_have_one_circle_whatever_is_asked():
    a, b = [(0, 0), (4, 2), (0, 4), (1, 2)], [(2, 0), (3, 3), (2, 4), (1, 3)]
    assert hg.distance(a, b, circles=1) == hg.distance(a, b, circles=49) == hg.distance(a, b)
    assert hg.distance_curve(a, b).integral_error == 0


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: hg.distance(DOT, DOT, extended=True), "extended.*components=largest"),
        (lambda: hg.pht(DOT, extended=True), "extended"),
        (lambda: hg.DistanceTransformer(extended=True, normalize=True).fit([CUBE]), "extended"),
        (lambda: hg.distance(DOT, DOT, rotations="any"), "rotations=any.*common_pose"),
        (lambda: hg.nearest([DOT, DOT], k=1, reflections=True), "reflections.*common_pose"),
        (lambda: hg.align(DOT, DOT), "rotations=16.*common_pose"),
        (lambda: hg.align(DOT, DOT, rotations=1), "common_pose"),
        (lambda: hg.distance(DOT, hg.Shape([(0, 0)], [], "flat")), "mixed: 'flat' is planar"),
        (lambda: hg.distance(DOT, DOT, circles=2), "3 circles or more"),
        (lambda: hg.distance(DOT, DOT, circles=2.5), "circles must be a whole number"),
        (lambda: hg.distance(hg.pht(DOT, circles=6), hg.pht(DOT)), "6 circles and 16"),
        (lambda: hg.distance(hg.pht(DOT), DOT, circles=6), "6 circles and 16"),
        (lambda: hg.distance(np.eye(3), np.eye(3)), r"\(n, 2\)"),
        (lambda: hg.pht(DOT).diagram(0.5), r"vector \(x, y, z\)"),
        (lambda: hg.pht(DOT).diagram((0, 0, 0)), "not zero"),
        (lambda: hg.distance_curve(DOT, DOT)((0, 0, 1)), "curve.circles"),
    ],
)
def test_what_does_not_suit_is_refused_by_name(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
