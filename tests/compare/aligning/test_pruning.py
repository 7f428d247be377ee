"""Alignment and nearest neighbours, against sweeping everything."""

import warnings

import numpy as np
import pytest
from cases import slow_except
from samples import KINDS, graph, graphs, moved, pixel_outline, regular_polygon, rotation

import hourglass as hg
from hourglass.compare.aligning import pruning
from hourglass.compare.aligning.evenly_spaced import Poses
from hourglass.compare.comparison import Comparison
from hourglass.engines.lazy import engine
from hourglass.validation import referee

OBJECTIVES = ["integral", "max"]


def in_pose(shape, angle, reflected):
    return moved(shape, rotation(angle) @ np.diag([1, -1 if reflected else 1]))


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("seed", "rotations", "reflections"),
    [(0, 1, True), (1, 5, True), (2, 6, False), (3, 16, True), (4, 4, True)],
)
def test_is_the_least_over_all_poses(objective, kind, seed, rotations, reflections):
    a, b = graphs(seed, kind, 25)
    found = hg.align(a, b, rotations=rotations, reflections=reflections, objective=objective)
    poses = [(2 * np.pi * k / rotations, m) for k in range(rotations) for m in {False, reflections}]
    least = min(hg.distance(in_pose(a, *pose), b, objective) for pose in poses)
    assert found.distance == pytest.approx(least, abs=1e-12)
    winner = in_pose(a, found.angle, found.reflected)
    curve = hg.bottleneck_curve(winner, b)
    assert found.distance == pytest.approx(
        curve.integral if objective == "integral" else curve.maximum
    )
    assert curve.maximum == pytest.approx(referee.distance_at(winner, b, curve.argmax))
    for angle in np.random.default_rng(seed).uniform(0, 2 * np.pi, 10):
        assert (
            hg.distance(in_pose(a, angle, reflections), b, objective)
            >= found.distance - found.bound
        )


@pytest.mark.parametrize("extended", [False, True])
@pytest.mark.parametrize("reflected", [False, True])
@pytest.mark.parametrize(
    ("rotations", "angle"), [(16, 3 * np.pi / 8), (7, 4 * np.pi / 7), ("principal", 4.0)]
)
def test_a_posed_copy_is_found(rotations, angle, reflected, extended):
    a = hg.normalize(graphs(0, "random", 12)[0])
    b = in_pose(a, angle, reflected)
    found = hg.align(a, b, rotations=rotations, reflections=True, extended=extended)
    assert found[:3] == pytest.approx((0, angle, reflected), abs=1e-12)
    assert hg.distance(a, b, extended=extended) > 0.1


def test_the_bound_is_nearly_reached():
    needle = hg.Shape.from_outline([(-1, 0), (1, 0)])
    found = hg.align(needle, in_pose(needle, np.pi / 16, False), rotations=16, objective="max")
    assert found.bound == pytest.approx(found.distance, rel=0.01)


@pytest.mark.parametrize("extended", [False, True])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_lower_bounds_are_under_the_curve(kind, seed, extended):
    a, b = (hg.pht(shape, extended) for shape in graphs(seed, kind, 20))
    bounds = pruning.sector_bounds(
        Poses(a._vines, Comparison()), pruning.Others([b._vines], Comparison())
    )[0, 0]
    curve, edges = hg.bottleneck_curve(a, b), np.append(0, np.cumsum(pruning.WIDTHS))
    pieces = curve.to_frame()
    low, high = (
        np.clip(pieces[end].to_numpy(), edges[:-1, None], edges[1:, None])
        for end in ("start", "end")
    )
    areas = (np.sin(high) - np.sin(low)) @ pieces["cos"] - (np.cos(high) - np.cos(low)) @ pieces[
        "sin"
    ]
    assert (bounds <= areas + 1e-12).all()
    assert bounds.sum() > 0.3 * curve.integral


def tied_set():
    rng = np.random.default_rng(0)
    shapes = [graph(rng, "lattice", 8, 1 + (i % 7 == 0)) for i in range(22)]
    dots = [hg.Shape([offset], []) for offset in [(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)]]
    return [*shapes, *dots, *map(moved, shapes[:4]), regular_polygon(8), regular_polygon(4)]


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("k", slow_except([1, 7, 33], 7))
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"rotations": 4, "reflections": True},
        pytest.param({"extended": True}, marks=pytest.mark.slow),
        pytest.param({"rotations": "principal"}, marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_neighbours_are_the_matrixs(objective, k, options):
    reference = tied_set()
    queries = [*reference[::4], pixel_outline(0, 12, 2)]
    with warnings.catch_warnings(action="ignore"):
        matrix = hg.distance_matrix(queries, reference, objective, **options)
        distances, indices = hg.nearest(
            queries, reference, k, objective=objective, n_jobs=2, **options
        )
    order = np.argsort(matrix, axis=1, kind="stable")[:, :k]
    assert indices.tolist() == order.tolist()
    assert distances.tolist() == np.take_along_axis(matrix, order, axis=1).tolist()


def test_most_candidates_are_never_swept(monkeypatch):
    shapes, sweeps = [hg.normalize(pixel_outline(seed)) for seed in range(60)], []
    expected = np.argsort(hg.distance_matrix(shapes))[:, 1].tolist()
    sweep_pair = engine.sweep_pair
    monkeypatch.setattr(
        engine, "sweep_pair", lambda *a, **k: sweeps.append(1) or sweep_pair(*a, **k)
    )
    _, indices = hg.nearest(shapes, k=1)
    assert indices[:, 0].tolist() == expected
    assert len(sweeps) < 60 * 59 / 5


def test_wrong_arguments_are_named():
    a = pixel_outline(0)
    with pytest.raises(ValueError, match="k must be from 1 to 1"):
        hg.nearest([a], [a])
    with pytest.raises(ValueError, match="rotations must be"):
        hg.align(a, a, rotations=0)
    with pytest.raises(ValueError, match="lazy engine"):
        hg.distance(a, a, rotations=2, engine="heap")


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("k", slow_except([1, 4, 11], 4))
@pytest.mark.parametrize("rotations", slow_except([6, 16, "principal"], 6))
def test_aligned_near_ties_fall_as_in_the_square_matrix(rotations, k, objective):
    """Turned copies are equally far from everything, but for rounding."""
    shapes = [
        in_pose(hg.normalize(pixel_outline(n % 3, 16, 8)), n * np.pi / 8, n % 2) for n in range(12)
    ] + [in_pose(hg.normalize(pixel_outline(0, 16, 8)), n * np.pi / 3, False) for n in range(4)]
    options = {"rotations": rotations, "reflections": True, "objective": objective}
    matrix = hg.distance_matrix(shapes, **options) + np.diag([np.inf] * len(shapes))
    distances, indices = hg.nearest(shapes, k=k, **options)
    order = np.argsort(matrix, axis=1, kind="stable")[:, :k]
    assert indices.tolist() == order.tolist()
    assert distances.tolist() == np.take_along_axis(matrix, order, axis=1).tolist()


@pytest.mark.parametrize(
    "call",
    [
        lambda a: hg.distance(a, a, extended="false"),
        lambda a: hg.distance_matrix([a], reflections="no"),
        lambda a: hg.pht(a, "False"),
        lambda a: hg.normalize(a, scale="false"),
        lambda a: hg.Shape.from_outline(a.vertices, "false"),
        lambda a: hg.DistanceTransformer(normalize="false").fit([a]),
    ],
)
def test_text_is_no_flag(call):
    with pytest.raises(ValueError, match="must be True or False, not the text"):
        call(pixel_outline(0))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("metric", ["bottleneck", "wasserstein-1", "wasserstein-2"])
def test_points_at_the_origin_are_searched_without_a_warning(metric):
    tiny = [hg.Shape([(x, 0)], []) for x in (1e-200, 2e-200, 4e-200, 1)]
    assert hg.nearest(tiny, k=1, metric=metric)[1].ravel().tolist()[:3] == [1, 0, 1]
    dots = [hg.Shape([(x, 0)], []) for x in (0, 0, 0, 1)]
    values, indices = hg.nearest(dots, k=1, objective="max", metric=metric)
    assert (values.ravel().tolist(), indices.ravel().tolist()) == ([0, 0, 0, 1], [1, 0, 0, 0])
