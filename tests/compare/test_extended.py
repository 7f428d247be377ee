import pickle

import numpy as np
import pytest
from cases import slow_except
from samples import KINDS, graph, moved, pixel_outline

import hourglass as hg
from hourglass.shapes.building.build import build
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.planar.arrangement import join_crossings
from hourglass.shapes.shape import named
from hourglass.validation import referee


def filled(areas):
    return named(build(Drawing(areas), region="filled"), "", None)


def square(low, high):
    return np.array([(low, low), (high, low), (high, high), (low, high)], float)


def region(rng):
    """Random pixels: many holes, islands, ties and corners that touch."""
    cells = np.argwhere(rng.random((5, 5)) < 0.7)
    return filled([[square(0, 1) + cell] for cell in cells])


def two(kind, seed, size):
    rng = np.random.default_rng(seed)
    return [
        region(rng) if kind == "region" else graph(rng, kind, size, rng.integers(1, 4))
        for _ in "ab"
    ]


def assert_agrees_with_gudhi(a, b, engine):
    curve = hg.bottleneck_curve(a, b, engine, extended=True)
    transform, (a, b) = hg.pht(a, extended=True), map(join_crossings, (a, b))
    pieces = curve.to_frame().sample(12, replace=True, random_state=0)
    for theta in [
        *pieces.start,
        *(pieces.start + pieces.end) / 2,
        *np.arange(8) * np.pi / 4,
        curve.argmax,
    ]:
        assert curve(theta) == pytest.approx(referee.distance_at(a, b, theta, True), abs=1e-12)
        for family, expected in referee.extended_diagrams(a, theta).items():
            assert referee.bottleneck(transform.diagram(theta, family=family), expected) < 1e-12
    return curve


@pytest.mark.parametrize("kind", [*KINDS, "region"])
@pytest.mark.parametrize("seed", slow_except(range(12), 3))
def test_agrees_with_gudhi_family_by_family(kind, seed):
    a, b = two(kind, seed, 14)
    curve = assert_agrees_with_gudhi(a, b, "lazy")
    assert hg.distance(b, a, extended=True) == curve.integral < np.inf
    assert hg.distance(a, moved(a), extended=True) == 0


@pytest.mark.parametrize("engine", ["heap", "hanger"])
@pytest.mark.parametrize("seed", range(3))
def test_the_papers_engines_agree(engine, seed):
    a, b = two("lattice", seed, 7)
    integral = assert_agrees_with_gudhi(a, b, engine).integral
    assert integral == pytest.approx(hg.distance(a, b, extended=True), abs=1e-12)


def test_a_hole_by_hand():
    solid, frame = (filled([rings]) for rings in ([square(0, 6)], [square(0, 6), square(2, 4)]))
    assert hg.pht(frame, extended=True).diagram(0).tolist() == [[0, 6], [4, 2]]
    # The hole goes to the diagonal at half its width, whose integral is its perimeter.
    assert hg.distance(solid, frame, extended=True) == pytest.approx(8)
    assert hg.distance(solid, frame) == 0


def test_crossing_edges_are_joined_and_points_are_finite():
    bow_tie = hg.Shape.from_outline([(0, 0), (2, 2), (2, 0), (0, 2)])
    assert hg.pht(bow_tie, extended=True).diagram(0, family="hole").tolist() == [[1, 0], [2, 1]]
    assert hg.distance(hg.Shape([[0, 0]], []), hg.Shape([[1, 2], [3, 4]], []), extended=True) == 0


def test_kinds_are_never_mixed():
    a, b = pixel_outline(0), pixel_outline(1)
    assert hg.distance(hg.pht(a, extended=True), b) == hg.distance(a, b, extended=True)
    with pytest.raises(ValueError, match="plain and extended"):
        hg.distance(hg.pht(a), b, extended=True)
    with pytest.warns(UserWarning, match="extended=True"):
        hg.distance(a, hg.Shape([[0, 0], [1, 1]], []))


@pytest.mark.parametrize("factor", [3, 7, 11, 1001])
def test_normalising_loses_no_hole(factor):
    """The bar of the A ends on its legs, where rounding would leave a gap."""
    corners = np.array([(0, 0), (2, 6), (4, 0), (1, 3), (3, 3)])
    pair = [hg.Shape(corners * f, [(0, 1), (1, 2), (3, 4)]) for f in (1, factor)]
    transformer = hg.DistanceTransformer(normalize=True, extended=True)
    assert transformer.fit_transform(pair)[0, 1] < 1e-13
    for shape in map(hg.normalize, pair):
        for version in (shape, hg.normalize(shape), pickle.loads(pickle.dumps(shape))):
            assert len(hg.pht(version, extended=True).diagram(0, family="hole")) == 1
