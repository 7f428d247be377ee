"""The kinetic Wasserstein distance, against an exact assignment on gudhi's diagrams."""

import warnings
from itertools import permutations

import numpy as np
import pytest
from cases import slow_except
from samples import KINDS, graphs, moved, pixel_outline, regular_polygon

import hourglass as hg
from hourglass.report.explain.view import view_at
from hourglass.shapes.pose import posed
from hourglass.validation import referee
from hourglass.validation.checks import integral_of

pytestmark = pytest.mark.parametrize("order", [1, 2])


def metric(order):
    return {"metric": f"wasserstein-{order}"}


def check(a, b, order, extended=False, most=15):
    a, b = (hg.pht(shape, extended) for shape in (a, b))
    curve, shapes = hg.distance_curve(a, b, **metric(order)), [t._vines.shape for t in (a, b)]
    pieces, extent = curve.to_frame(), max(np.abs(shape.vertices).max() for shape in shapes)
    pieces = pieces.sample(min(most, len(pieces)), random_state=0)
    for theta in (curve.argmax, *pieces.start, *(pieces.start + pieces.end) / 2):
        right = referee.distance_at(*shapes, theta, extended, order)
        assert curve(theta) == pytest.approx(right, abs=1e-9 * extent)
    assert curve.integral == pytest.approx(integral_of(curve, order), abs=1e-11 * extent)
    assert curve.maximum == pytest.approx(curve(curve.argmax), abs=1e-12 * extent)
    assert curve(np.linspace(0, 7, 2000)).max() <= curve.maximum + 1e-12 * extent
    assert curve.integral == hg.distance(b, a, **metric(order))
    assert curve.maximum >= hg.distance(a, b, "max") - 1e-12 * extent
    return curve


def test_the_referee_by_hand(order):
    p, q = np.array([(0, np.inf), (0, 4), (10, 12)]), np.array([(1, 6), (3, np.inf)])
    assert referee.wasserstein(p, q, order) == 3**order + (1 + 2**order) + 2


@pytest.mark.parametrize("extended", [False, True])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", slow_except(range(8), 0, 1, 2))
def test_agrees_with_the_referee(kind, seed, extended, order):
    check(*graphs(seed, kind, 6 + 3 * seed), order, extended)


@pytest.mark.parametrize("seed", range(3))
def test_pixels_polygons_and_shapes_that_share_most_points(seed, order):
    a = pixel_outline(seed)
    check(a, pixel_outline(seed + 9), order)
    check(regular_polygon(6 + seed), regular_polygon(12, turn=seed * np.pi / 12), order, True)
    check(a, moved(a, np.eye(2) * 1000), order)
    lattice = graphs(seed, "lattice", 10)[0]
    longer = hg.Shape(
        [*lattice.vertices, lattice.vertices[0] + 1], [*lattice.edges, (0, len(lattice.vertices))]
    )
    check(lattice, longer, order, most=200)


def test_a_shape_against_itself_is_zero_however_it_is_listed(order):
    for shape in (pixel_outline(0, 200, 50), regular_polygon(64), *graphs(0, "lattice", 30)):
        assert hg.distance(shape, moved(shape), "max", **metric(order)) == 0
        last = len(shape.vertices) - 1
        backwards = hg.Shape(shape.vertices[::-1], last - shape.edges)
        assert hg.distance(shape, backwards, "max", **metric(order)) < 1e-10


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_a_convex_shape_that_is_moved(scale, order):
    a = regular_polygon(7, scale)
    curve = hg.distance_curve(a, moved(a, offset=(3 * scale, 4 * scale)), **metric(order))
    assert curve.integral / scale == pytest.approx(5 * (4, np.pi**0.5)[order - 1], rel=1e-13)
    assert curve.maximum / scale == pytest.approx(5, rel=1e-13)


@pytest.mark.parametrize("objective", ["integral", "max"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_triangle_inequality(kind, objective, order):
    matrix = hg.distance_matrix(graphs(5, kind, 15, 7), None, objective, **metric(order))
    for i, j, k in permutations(range(7), 3):
        assert matrix[i, k] <= matrix[i, j] + matrix[j, k] + 1e-12


def test_unequal_numbers_of_components_and_the_papers_engines(order):
    one, two = (hg.Shape(np.eye(2)[:n], []) for n in (1, 2))
    with pytest.warns(UserWarning, match="infinite"):
        assert hg.distance_curve(one, two, **metric(order))(1.0) == np.inf
    for engine in ("heap", "hanger"):
        with pytest.raises(ValueError, match=f"'{engine}' cannot compute the metric 'wasserstein"):
            hg.distance(one, one, engine=engine, **metric(order))


@pytest.mark.parametrize("seed", range(4))
def test_vineyards(seed, order):
    rng, edges = np.random.default_rng(seed), [(i, i + 1) for i in range(9)]
    a, b = (
        hg.vineyard(edges, rng.integers(0, 5, (len(t), 10)), t) for t in ([0, 2, 7], [0, 3, 4, 7])
    )
    curve, times = hg.distance_curve(a, b, **metric(order)), np.linspace(0, 7, 141)
    right = [referee.wasserstein(a.diagram(t), b.diagram(t), order) ** (1 / order) for t in times]
    assert curve(times) == pytest.approx(right, abs=1e-9)
    fine = curve((np.arange(70_000) + 0.5) / 10_000)
    assert curve.integral == pytest.approx((7 * np.mean(fine**order)) ** (1 / order), rel=1e-6)
    assert fine.max() <= curve.maximum == pytest.approx(curve(curve.argmax))
    assert hg.distance_matrix([a, b], **metric(order))[0, 1] == curve.integral


@pytest.mark.parametrize("objective", ["integral", "max"])
def test_alignment(objective, order):
    a, b = hg.normalize([pixel_outline(seed, 20, 9) for seed in (0, 1)])
    options = {"reflections": True, "objective": objective, **metric(order)}
    least = min(
        hg.distance(posed(a, k * np.pi / 6, m), b, objective, **metric(order))
        for k in range(12)
        for m in (0, 1)
    )
    best = hg.align(a, b, rotations=12, **options)
    assert best.distance == best.bound == pytest.approx(least, abs=1e-12)
    found = hg.align(a, b, rotations="any", **options)
    assert found.distance < 1.02 * hg.distance(a, b, rotations=128, **options)
    assert found.distance == pytest.approx(
        hg.distance(found.apply(a), b, objective, **metric(order))
    )
    assert hg.distance(a, posed(a, 1.0, True), rotations="any", **options) < 1e-6


@pytest.mark.parametrize("objective", ["integral", "max"])
@pytest.mark.parametrize("rotations", slow_except([1, 4, "any"], 1))
def test_neighbours_and_the_transformer_follow_the_matrix(rotations, objective, order):
    shapes = hg.normalize([pixel_outline(n % 7, 12, 6) for n in range(9)])
    shapes += [posed(shapes[0], np.pi / 2), hg.Shape(np.eye(2), [])]
    options = {"rotations": rotations, "objective": objective, **metric(order)}
    with warnings.catch_warnings(action="ignore"):
        matrix = hg.DistanceTransformer(**options).fit_transform(shapes)
        distances, indices = hg.nearest(shapes, k=3, **options)
    np.fill_diagonal(matrix, np.nan)
    assert indices.tolist() == np.argsort(matrix, kind="stable")[:, :3].tolist()
    assert distances.tolist() == np.sort(matrix)[:, :3].tolist()


@pytest.mark.parametrize("extended", [False, True])
def test_the_matching_shown_adds_up_to_the_distance(extended, order):
    a, b = (hg.pht(shape, extended) for shape in graphs(2, "random", 20))
    distance = hg.distance_curve(a, b, **metric(order))(1.0)
    links = view_at(a._vines, b._vines, 1.0, distance, order).links
    assert sum(link.cost**order for link in links) == pytest.approx(distance**order)
