"""Which shape is read, weighed or left by simplifying does not turn on rounding or on order."""

import numpy as np
import pytest
from configured import prepare, settings_with
from perturbing import perturbed, shaken
from samples import pixel_outline, regular_polygon

import hourglass as hg
from hourglass.shapes.building.build import build
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.pose import posed
from hourglass.shapes.shape import named


def box(x, y, width, height):
    return np.array([(x, y), (x + width, y), (x + width, y + height), (x, y + height)], float)


def corners(shape):
    return sorted(shape.vertices.round(9).tolist())


@pytest.mark.parametrize("region", ["auto", "filled"])
@pytest.mark.parametrize(
    ("chosen", "other"),
    [(box(0, 0, 8, 2), box(0, 5, 4, 4)), (box(0, 5, 2, 8), box(0, 0, 8, 2))],
    ids=["longer", "higher"],
)
def test_the_largest_of_equal_areas(chosen, other, region):
    rng = np.random.default_rng(0)
    for _ in range(8):
        rings = rng.permutation([chosen, other])
        areas = [[np.roll(shaken(ring, rng), rng.integers(4), axis=0)] for ring in rings]
        shape = build(Drawing(areas), region=region, components="largest")
        assert corners(shape) == sorted(chosen.tolist())


def test_the_largest_of_equal_lengths():
    rng = np.random.default_rng(0)
    graph = hg.Shape([(0, 0), (5, 0), (0, 1), (3, 5)], [(0, 1), (2, 3)])
    for _ in range(8):
        shape = build(Drawing(graph=perturbed(graph, rng)), components="largest")
        assert corners(shape) == [[0, 1], [3, 5]]


def test_a_loop_that_is_half_of_the_length_is_weighed_by_its_area():
    rng = np.random.default_rng(0)
    racket = hg.Shape([*box(0, 0, 1, 1), (-4, 0)], [(0, 1), (1, 2), (2, 3), (3, 0), (0, 4)])
    for _ in range(20):
        shape = hg.normalize(posed(perturbed(racket, rng), rng.uniform(0, 7)), by="mass")
        # The handle's end, from the square's centre, over the radius of the square's disc.
        assert np.hypot(*shape.vertices.T).max() == pytest.approx(np.hypot(4.5, 0.5) * 3**0.5)


def simplified(shape, tolerance):
    settings = settings_with(simplify=tolerance, normalize=False)
    return named(prepare(shape, settings).shape, "", None)


STEPS = np.random.default_rng(0).integers(-1, 2, (80, 2))
DISC = np.hypot(*np.mgrid[-12:13, -12:13]) < 11.4
UNEVEN = {
    "pixels": pixel_outline(0),
    "open walk": hg.Shape.from_outline(STEPS.cumsum(axis=0), closed=False),
    "closed walk": hg.Shape.from_outline(STEPS.cumsum(axis=0)),
}
SYMMETRIC = {
    "polygon": regular_polygon(100, 20),
    "disc": hg.Shape.from_mask(DISC),
    "filled disc": hg.Shape.from_mask(DISC, region="filled"),
}


@pytest.mark.parametrize("tolerance", [0.5, 1, 2])
@pytest.mark.parametrize("name", UNEVEN | SYMMETRIC)
def test_simplifying_leaves_the_same_corners(name, tolerance):
    rng = np.random.default_rng(0)
    shape = (UNEVEN | SYMMETRIC)[name]
    expected = corners(simplified(shape, tolerance))
    for _ in range(3):
        angle = rng.uniform(0, 7) if name in UNEVEN else 0
        copy = posed(perturbed(shape, rng), angle)
        assert corners(posed(simplified(copy, tolerance), -angle)) == expected
