"""What every engine must get right."""

import json
from pathlib import Path

import numpy as np
import pytest
import reference
import shapely
from cases import slow_except
from samples import KINDS, graphs, moved, pixel_outline, regular_polygon, rotation

import hourglass as hg
from hourglass.compare.comparison import ENGINES
from hourglass.validation import referee

CASES = json.loads((Path(__file__).parent / "exact.json").read_text())
pytestmark = pytest.mark.parametrize("engine", ENGINES)
TRIOS = [(kind, seed) for kind in KINDS for seed in range(6)]
two_trios_are_quick = pytest.mark.parametrize(
    "trio", slow_except(TRIOS, ("lattice", 1), ("near ties", 1)), indirect=True, ids=str
)


@pytest.fixture(params=TRIOS, ids=str)
def trio(request):
    kind, seed = request.param
    return graphs(seed, kind, 9, count=3)


def totals(a, b, engine):
    curve = hg.bottleneck_curve(a, b, engine=engine)
    return np.array([curve.integral, curve.maximum])


def close(expected):
    return pytest.approx(expected, rel=0, abs=1e-12)


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_known_answers(case, engine):
    a, b = hg.Shape(**case["a"]), hg.Shape(**case["b"])
    extent = np.ptp(np.vstack([a.vertices, b.vertices]), axis=0).max()
    expected = [case["integral"], case["maximum"]]
    assert totals(a, b, engine) == pytest.approx(expected, rel=0, abs=1e-9 * extent)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", slow_except(range(12), 0, 1, 2, 3))
def test_agrees_with_the_slow_reference(kind, seed, engine):
    a, b = graphs(100 + seed, kind, 7)
    assert totals(a, b, engine) == close(reference.integral_and_maximum(a, b))


def test_agrees_with_gudhi_on_every_piece(trio, engine):
    a, b, _ = trio
    curve = hg.bottleneck_curve(a, b, engine=engine)
    pieces = curve.to_frame()
    for theta in [*pieces.start, *(pieces.start + pieces.end) / 2, curve.argmax]:
        expected = referee.bottleneck(referee.diagram(a, theta), referee.diagram(b, theta))
        assert curve(theta) == close(expected)
    assert curve(curve.argmax) == close(curve.maximum)


def test_each_piece_names_points_that_realise_it(trio, engine):
    a, b, _ = trio
    curve = hg.bottleneck_curve(a, b, engine=engine)
    for piece in curve.to_frame().itertuples():
        theta = (piece.start + piece.end) / 2
        direction = [np.cos(theta), np.sin(theta)]
        p = [a.vertices[v] @ direction for v in (piece.a_birth, piece.a_death) if v >= 0]
        q = [b.vertices[v] @ direction for v in (piece.b_birth, piece.b_death) if v >= 0]
        cost = np.abs(np.subtract(p, q)).max() if p and q else np.ptp(p + q or [0]) / 2
        assert cost == close(curve(theta))
        assert piece.family == ["none", "essential", "ordinary"][max(len(p), len(q))]


@two_trios_are_quick
def test_is_a_metric(trio, engine):
    a, b, c = trio
    assert totals(a, a, engine).tolist() == [0, 0]
    assert totals(a, b, engine).tolist() == totals(b, a, engine).tolist()
    assert (totals(a, c, engine) <= totals(a, b, engine) + totals(b, c, engine) + 1e-12).all()


@pytest.mark.parametrize("offset", slow_except([(3, 4), (0.001, 0), (-25.3, 7.1)], (-25.3, 7.1)))
@two_trios_are_quick
def test_a_translation_gives_four_times_its_length(trio, offset, engine):
    length = np.hypot(*offset)
    assert totals(trio[0], moved(trio[0], offset=offset), engine) == close([4 * length, length])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_nested_convex_shapes_give_the_difference_of_perimeters(kind, seed, engine):
    points = graphs(seed, kind, 30)[0].vertices
    outer, inner = (shapely.MultiPoint(p).convex_hull.exterior for p in (points, points[:7]))
    a, b = (hg.Shape.from_outline(ring.coords) for ring in (outer, inner))
    assert hg.distance(a, b, engine=engine) == close(outer.length - inner.length)


@two_trios_are_quick
def test_rotating_both_changes_nothing(trio, engine):
    a, b, _ = trio
    turned = [moved(shape, rotation(0.7)) for shape in (a, b)]
    assert totals(*turned, engine) == close(totals(a, b, engine))


@two_trios_are_quick
def test_relabelling_changes_nothing(trio, engine):
    a, b, _ = trio
    order = np.random.default_rng(0).permutation(len(a.vertices))
    relabelled = hg.Shape(a.vertices[order], np.argsort(order)[a.edges][::-1, ::-1])
    assert totals(relabelled, b, engine).tolist() == totals(a, b, engine).tolist()


@two_trios_are_quick
def test_subdividing_changes_nothing(trio, engine):
    a, b, _ = trio
    middles = len(a.vertices) + np.arange(len(a.edges))
    halves = [np.column_stack([ends, middles]) for ends in a.edges.T]
    finer = hg.Shape([*a.vertices, *a.vertices[a.edges].mean(axis=1)], np.concatenate(halves))
    assert totals(finer, b, engine) == close(totals(a, b, engine))


def test_stability_in_the_euclidean_norm(trio, engine):
    a = trio[0]
    shifts = np.random.default_rng(1).integers(-2, 3, a.vertices.shape) / 4
    bound = np.linalg.norm(shifts, axis=1).max()
    found = totals(a, moved(a, offset=shifts), engine)
    assert (found <= [2 * np.pi * bound, bound + 1e-12]).all()


def test_regular_polygons(engine):
    expected = 24 * np.sin(np.pi / 12) - 12 * np.sin(np.pi / 6)
    assert hg.distance(regular_polygon(12), regular_polygon(6), engine=engine) == close(expected)


@pytest.mark.parametrize("corners", slow_except([7, 16], 7))
def test_pixel_outlines(corners, engine):
    a, b = pixel_outline(0, corners, 6), pixel_outline(1, corners, 6)
    curve = hg.bottleneck_curve(a, b, engine=engine)
    for theta in np.arange(96) * np.pi / 48:
        expected = referee.bottleneck(referee.diagram(a, theta), referee.diagram(b, theta))
        assert curve(theta) == close(expected)


@pytest.mark.parametrize("scale", [2.0**-900, 2.0**900])
def test_any_units(scale, engine):
    a, b = graphs(0, "lattice", 9)
    scaled = [moved(shape, np.eye(2) * scale) for shape in (a, b)]
    assert (totals(*scaled, engine) / scale).tolist() == totals(a, b, engine).tolist()


@pytest.mark.parametrize("scale", [0.0, 1e-17, 1e-3, 0.3])
def test_transforms_made_on_different_grids(scale, engine):
    a, b = graphs(1, "random", 6)
    small = moved(a, np.eye(2) * scale)
    expected = reference.integral_and_maximum(small, b)
    assert totals(hg.pht(small), hg.pht(b), engine) == close(expected)


def test_different_numbers_of_components_are_infinitely_far(engine):
    one, two = hg.Shape([[0, 0]], [], "one"), hg.Shape([[0, 0], [1, 1]], [], "two")
    with pytest.warns(UserWarning, match=r"'one' and 'two'.*components \(1 and 2\)") as caught:
        curve = hg.bottleneck_curve(one, two, engine=engine)
    assert len(caught) == 1
    assert curve.integral == curve.maximum == curve(0.0) == curve([4.0])[0] == np.inf
