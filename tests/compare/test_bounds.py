"""Proved bounds enclose closed forms, and dense sampling with Hera."""

import math
from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest
from samples import moved, pixel_outline, rotation
from scipy.optimize import minimize
from solids import SOLIDS, blob

import hourglass as hg
from benchmarks.circles import spiral
from benchmarks.faceted import box
from hourglass.compare.lipschitz import Problem, enclose_largest
from hourglass.shapes.complex import radius
from hourglass.shapes.pose import posed
from hourglass.validation import referee

MODULE = import_module("hourglass.compare.bounds")
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (2, 4, 6))]
ROUNDING = 1e-11


def spike(place, slope):
    """A function that is 1, but for a peak of 2 which is as narrow as the slope allows."""
    return Problem(
        lambda angles: np.maximum(1, 2 - 500 * np.abs(angles - place))[:, None],
        slopes=np.array([slope]),
        span=1.0,
        reached=1.0,
        cap=math.inf,
        rounding=0.0,
        batch=7,
        most_steps=10**6,
    )


def test_the_search_finds_the_narrowest_peak_and_only_with_the_right_slope():
    places = np.random.default_rng(0).random(20)
    for place in places:
        low, high, is_close = enclose_largest(spike(place, 500), 0.01)
        assert is_close
        assert low <= 2 <= high + 1e-12
        assert high <= 1.01 * low
    assert any(enclose_largest(spike(place, 250), 0.01).high < 1.99 for place in places)


def outlines(seed):
    return hg.normalize([pixel_outline(seed, 12, 8), pixel_outline(seed + 1, 12, 8)])


def by_hera(a, b, objective, angle, reflected):
    """Return the total in one pose from 200 directions, and the most by which that can be off."""
    a = posed(a, angle, reflected)
    values = [referee.distance_at(a, b, theta) for theta in np.arange(200) * math.tau / 200]
    slack = (radius(a) + radius(b)) * math.pi / 200
    if objective == "max":
        return max(values), slack
    return math.tau * np.mean(values), math.pi * slack


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("reflections", [False, True])
@pytest.mark.parametrize("objective", ["integral", "max"])
def test_the_best_rotation_is_enclosed(objective, reflections, seed):
    a, b = outlines(seed)
    low, high = hg.bounds(a, b, objective, rotations="any", reflections=reflections)
    assert 0 < low <= high <= 1.01 * low
    options = {"rotations": 2000, "reflections": reflections}
    dense = hg.distance(a, b, objective, **options)
    step = radius(a) * math.pi / 2000 * (math.tau if objective == "integral" else 1)
    assert low <= dense
    assert (
        dense - step
        <= high
        <= hg.distance(a, b, objective, **options | {"rotations": "any"}) + ROUNDING
    )
    best = hg.align(a, b, objective=objective, **options)
    sampled, slack = by_hera(a, b, objective, best.angle, best.reflected)
    assert low - slack <= sampled <= high + step + slack


def two_points(seed):
    """At best they lie on one ray from the origin, and are then a step of 2 apart."""
    turn = np.random.default_rng(seed).uniform(0, math.tau)
    return hg.Shape([(1, 0)], []), moved(hg.Shape([(3, 0)], []), rotation(turn))


def encloses_the_best_rotations():
    for seed in range(8):
        for objective, right in (("integral", 8), ("max", 2)):
            low, high = hg.bounds(*two_points(seed), objective, rotations="any")
            assert low <= right <= high <= 1.01 * low
        # Only the one narrow valley leads to a turned copy.
        a = outlines(seed)[0]
        b = moved(a, 1.05 * np.array(rotation(seed + 0.4)))
        for objective in ("integral", "max"):
            low, _ = hg.bounds(a, b, objective, rotations="any")
            assert low <= hg.distance(posed(a, seed + 0.4), b, objective)


def encloses_the_maxima():
    """A point against itself moved, in a solid that keeps the moves of the vertices unknown."""
    for seed in range(8):
        step = np.random.default_rng(seed).normal(size=3)
        cube = box(1, 1, 1)
        other = hg.Shape(cube.vertices[::-1] + step, [], triangles=7 - cube.triangles)
        low, high = hg.bounds(hg.pht(cube, circles=3), other, "max", tolerance=0.003)
        assert low <= np.linalg.norm(step) <= high <= 1.003 * low


@pytest.fixture
def unaided(monkeypatch):
    """The search for the best rotation is so good that it would hide a wrong proof."""
    search = MODULE.pair_distance

    def as_they_lie(comparison, *rest):
        return search(replace(comparison, rotations=1), *rest)

    monkeypatch.setattr(MODULE, "pair_distance", as_they_lie)


@pytest.mark.parametrize(
    ("check", "problem"),
    [(encloses_the_best_rotations, "over_rotations"), (encloses_the_maxima, "over_the_sphere")],
)
@pytest.mark.usefixtures("unaided")
def test_closed_forms_are_enclosed_but_not_by_a_wrong_constant(check, problem, monkeypatch):
    check()
    right = getattr(MODULE, problem)

    def wrong(*arguments, **options):
        made = right(*arguments, **options)
        return replace(made, slopes=made.slopes / 50)

    monkeypatch.setattr(MODULE, problem, wrong)
    with pytest.raises(AssertionError):
        check()


def steepest_share(problem):
    """Return the largest slope between near angles, as a share of the Lipschitz constant."""
    angles = np.linspace(0, problem.span, 60)
    rises = np.abs(problem.values(angles + 1e-4) - problem.values(angles))
    return (rises / 1e-4 / problem.slopes).max()


@pytest.mark.parametrize("total", list(MODULE.Total))
def test_the_constants_of_turning_hold_and_are_reached(total):
    def share(a, b):
        sides = (hg.pht(shape)._vines for shape in (a, b))
        return steepest_share(MODULE.over_rotations(*sides, total, False, math.inf))

    assert 0.99 < share(hg.Shape([(1, 0)], []), hg.Shape([(0, 50)], [])) <= 1 + 1e-6
    assert all(share(*outlines(seed)) <= 1 for seed in range(4))


def test_the_constants_of_the_sphere_hold_and_are_reached():
    def share(a, b):
        sides = (hg.pht(shape, circles=3)._vines for shape in (a, b))
        return steepest_share(MODULE.over_the_sphere(*sides, np.array([0.6, 0, 0.8]), 0))

    assert 0.99 < share(hg.Shape([(0, 1, 0)], []), hg.Shape([(0, 3, 0)], [])) <= 1 + 1e-6
    assert share(blob(0), blob(1)) <= 1


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", SOLIDS)
def test_the_maximum_on_the_sphere_is_enclosed(kind, seed):
    a, b = SOLIDS[kind](seed), SOLIDS[kind](seed + 1)
    low, high = hg.bounds(a, b, "max")
    assert hg.distance(a, b, "max") - ROUNDING <= low <= high <= 1.01 * low

    def negated(direction):
        return -referee.distance_at(a, b, direction / np.linalg.norm(direction))

    starts = sorted(spiral(400), key=negated)[:4]
    climbed = max(-minimize(negated, start, method="Nelder-Mead").fun for start in starts)
    assert 0.99 * low <= climbed <= high


def test_an_exact_distance_is_both_of_its_bounds():
    a, b = outlines(0)
    for options in ({}, {"rotations": 8}, {"rotations": "principal", "reflections": True}):
        assert hg.bounds(a, b, **options) == (hg.distance(a, b, **options),) * 2


def test_extended_transforms_are_bounded_by_their_own_distance():
    a, b = (hg.pht(shape, extended=True) for shape in outlines(0))
    low, high = hg.bounds(a, b, rotations="any")
    assert low <= hg.distance(a, b, rotations=1000) <= 1.02 * high


def test_copies_are_at_no_distance():
    a = outlines(0)[0]
    assert hg.bounds(a, posed(a, 1, True), rotations="any", reflections=True) == pytest.approx(
        (0, 0), abs=ROUNDING
    )
    assert hg.bounds(blob(0), blob(0), "max") == (0, 0)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_an_infinite_distance_has_infinite_bounds(dimensions):
    a, b = (hg.Shape(np.eye(dimensions)[:count], []) for count in (1, 2))
    with pytest.warns(UserWarning, match="numbers of components"):
        found = hg.bounds(a, b, "max", rotations="any" if dimensions == 2 else 1)
    assert found == (math.inf, math.inf)


def test_a_proof_that_would_take_too_long_warns_and_still_encloses():
    cube = box(1, 1, 1)
    other = hg.Shape(
        cube.vertices[::-1] + np.array([0, 3e-7, 4e-7]), [], triangles=7 - cube.triangles
    )
    with pytest.warns(UserWarning, match="not to within a tolerance of 0.01"):
        low, high = hg.bounds(cube, other, "max")
    assert low <= 5e-7 <= high


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "cannot be proved for the integral of 3D shapes"),
        ({"objective": "max", "rotations": "any"}, "rotations=any.*common_pose"),
        *(
            ({"objective": "max", "tolerance": wrong}, "tolerance must be a share")
            for wrong in (0, -1, 2, math.nan, "1%", True)
        ),
    ],
)
def test_what_cannot_be_proved_is_refused_by_name(options, cause):
    with pytest.raises(ValueError, match=cause):
        hg.bounds(blob(0), blob(1), **options)
