"""The search over all rotations."""

import warnings

import numpy as np
import pytest
from cases import slow_except
from samples import KINDS, graphs, moved, pixel_outline, regular_polygon, rotation

import hourglass as hg
from hourglass.compare.aligning.any_rotation import Profiles, searches
from hourglass.compare.comparison import Comparison, total_for
from hourglass.shapes.pose import posed
from hourglass.validation import referee
from hourglass.vines.previews.bottleneck import estimates
from hourglass.vines.previews.preview import DIRECTIONS, STEP

ANY = {"rotations": "any", "reflections": True}
pytestmark = pytest.mark.parametrize("objective", ["integral", "max"])


def outline(seed):
    return hg.normalize(pixel_outline(seed, 30, 12))


def pinwheel(arms):
    """It has no axis, and its farthest vertices tie although no symmetry takes one to the next."""
    arm = [(1, 0), (0.4, 0.1), (np.cos(0.5), np.sin(0.5)), (0.2, 0.3)]
    turns = [np.transpose(rotation(2 * np.pi * k / arms)) for k in range(arms)]
    return hg.Shape.from_outline(np.concatenate([arm @ turn for turn in turns]))


COPIES = {
    "outline": outline(0),
    "graph": hg.normalize(graphs(3, "random", 15)[0]),
    "lattice": hg.normalize(graphs(1, "lattice", 15)[0]),
    "off centre": moved(outline(1), np.eye(2) * 1e3, (700, 100)),
    "dot": hg.Shape([(1, 2)], []),
    **{f"{n}-gon": regular_polygon(n) for n in (3, 4, 7, 360, 1500)},
    **{f"{n} arms": pinwheel(n) for n in (3, 4)},
}


@pytest.mark.parametrize("name", slow_except(COPIES, "graph", "3 arms"))
@pytest.mark.parametrize("extended", [False, True])
def test_a_turned_or_mirrored_copy_is_at_zero(name, extended, objective):
    a, rng = COPIES[name], np.random.default_rng(0)
    for reflections, reflected in ((False, False), (False, False), (True, False), (True, True)):
        b = posed(a, rng.uniform(0, 7), reflected)
        options = {"objective": objective, "extended": extended}
        best = hg.align(a, b, rotations="any", reflections=reflections, **options)
        assert best.distance < 1e-8
        assert hg.distance(best.apply(a), b, **options) < 1e-8


def test_a_near_copy_is_followed_below_the_step(objective):
    a = outline(2)
    shaken = hg.Shape(
        a.vertices + np.random.default_rng(0).normal(0, 1e-5, a.vertices.shape), a.edges
    )
    found = hg.distance(a, posed(shaken, 2.0), objective, rotations="any")
    assert found < 1.01 * hg.distance(a, shaken, objective)


@pytest.mark.parametrize("seed", slow_except(range(4), 0))
def test_it_is_near_the_best_of_512_however_the_shapes_lay(seed, objective):
    a, others = outline(seed), [outline(seed + n) for n in range(10, 15)]
    found = hg.distance_matrix([a], others, objective, **ANY)
    best = hg.distance_matrix([a], others, objective, rotations=512, reflections=True)
    assert (found < 1.01 * best).all()
    rng = np.random.default_rng(seed)
    a, *others = (posed(s, rng.uniform(0, 7), rng.random() < 0.5) for s in (a, *others))
    assert hg.distance_matrix([a], others, objective, **ANY) == pytest.approx(found, rel=1e-3)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_the_value_is_exact_in_the_pose_named_and_symmetric(kind, seed, objective):
    a, b = graphs(seed, kind, 20)
    options = {"rotations": "any", "reflections": seed % 2, "objective": objective}
    assert hg.distance(a, b, **options) == hg.distance(b, a, **options)
    for first, second in ((a, b), (b, a)):
        best, curve = (
            hg.align(first, second, **options),
            hg.bottleneck_curve(first, second, **options),
        )
        total = curve.integral if objective == "integral" else curve.maximum
        assert best.distance == pytest.approx(total, abs=1e-12)
        theirs = referee.distance_at(best.apply(first), second, curve.argmax)
        assert curve.maximum == pytest.approx(theirs, abs=1e-12)


@pytest.mark.parametrize("extended", [False, True])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_previews_and_their_bounds(kind, seed, extended, objective):
    a, b = (hg.pht(shape, extended)._vines for shape in graphs(seed, kind, 12))
    total = total_for(objective)
    stop = np.zeros(1, np.uint8)
    (search,) = searches(Comparison(extended=extended, **ANY), [(a, b)], total, stop)
    found = total.of(search.result(stop).totals)
    assert search.lower_bound() <= found
    assert next(Profiles([b]).bounds(a, total))[0] <= found

    # These diagrams fit a preview whole, so its values are the curve's.
    ((own, _), ours), ((origin, _), theirs) = a.preview, b.preview
    ours, theirs = ([np.ldexp(t, v.exponent) for t in p] for p, v in ((ours, a), (theirs, b)))
    curve = Comparison().engine.curve(a.posed(origin - own + 77 * STEP), b)
    values = curve(origin + STEP * np.arange(DIRECTIONS))
    (estimate,) = estimates(*ours, *theirs, np.array([77]), 1, objective == "max", False, 1)
    expected = values.max() if objective == "max" else values.sum() * STEP
    assert estimate == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("k", [1, 5, 15])
def test_neighbours_are_the_matrixs(k, objective):
    shapes = [*map(outline, range(11)), *(posed(outline(0), n) for n in range(3))]
    shapes += [hg.Shape([(0, 1), (0, n)], []) for n in (2, 3)]
    with warnings.catch_warnings(action="ignore"):
        matrix = hg.distance_matrix(shapes, None, objective, **ANY)
        distances, indices = hg.nearest(shapes, k=k, objective=objective, n_jobs=2, **ANY)
    np.fill_diagonal(matrix, np.nan)
    order = np.argsort(matrix, axis=1, kind="stable")[:, :k]
    assert indices.tolist() == order.tolist()
    assert distances.tolist() == np.take_along_axis(matrix, order, axis=1).tolist()
