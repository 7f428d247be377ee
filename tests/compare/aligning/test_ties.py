"""No aligned distance jumps with the last bit, the order of the vertices or how a shape lies."""

import numpy as np
import pytest
from cases import slow_except
from configured import prepare, settings_with
from perturbing import TIED, perturbed, rosette, wheel
from samples import pixel_outline, regular_polygon

import hourglass as hg
from hourglass.shapes.planar.wire import Wire
from hourglass.shapes.pose import own_pose, posed

OTHER = hg.normalize(hg.Shape.from_outline([(0, 0), (5, 1), (2, 2), (3, 4), (-1, 2)]))


def assert_steady(a, b, copies=4, **options):
    rng = np.random.default_rng(0)
    expected = hg.distance(a, b, **options)
    for copy in range(copies):
        pair = [perturbed(shape, rng) for shape in (a, b)]
        if copy % 2:
            mirrored = options.get("reflections", False)
            pair = [posed(shape, rng.uniform(0, 7), mirrored) for shape in pair]
        assert hg.distance(*pair, **options) == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("name", slow_except(TIED, "pinwheel", "dotted square"))
@pytest.mark.parametrize("reflections", [False, True])
@pytest.mark.parametrize("rotations", ["principal", "any"])
def test_a_tied_shape_has_one_distance(name, rotations, reflections):
    options = {"rotations": rotations, "reflections": reflections, "extended": True}
    assert_steady(TIED[name], OTHER, objective=("integral", "max")[reflections], **options)


@pytest.mark.parametrize("name", ["star", "gear", "pinwheel"])
def test_extra_vertices_on_edges_do_not_change_the_pose(name):
    shape = TIED[name]
    corners = shape.vertices
    extra = corners[0] + np.outer([0.1, 0.2, 0.7], corners[1] - corners[0])
    divided = hg.Shape.from_outline(np.insert(corners, 1, extra, axis=0))
    assert hg.distance(posed(divided, 2.0), shape, rotations="principal") < 1e-11


@pytest.mark.parametrize("objective", ["integral", "max"])
def test_equal_counts_and_radii_do_not_leave_the_turned_shape_to_rounding(objective):
    a = hg.Shape.from_outline([(1, 0), (0.1, 0.2), (-0.3, 0.8), (-0.5, -0.1), (0.2, -0.6)])
    b = hg.Shape.from_outline([(1, 0), (0.4, 0.7), (-0.8, 0.2), (-0.1, 0.0), (0.1, -0.4)])
    assert_steady(a, b, copies=8, objective=objective, rotations="any")
    assert hg.distance(a, b, objective, rotations="any") == hg.distance(
        b, a, objective, rotations="any"
    )


def test_points_of_equal_persistence_do_not_steer_the_search():
    pixels = hg.normalize(pixel_outline(0, 20, 8))
    pinwheel = rosette([1, 0.4 + 0.1j, np.exp(0.5j), 0.2 + 0.3j], 4)
    assert_steady(pixels, pinwheel, rotations="any", reflections=True, metric="wasserstein-1")


def test_the_bound_on_simplifying_a_round_shape_is_steady():
    settings = settings_with(simplify=0.05, align={"rotations": "principal"})
    rng = np.random.default_rng(0)
    bounds = [prepare(perturbed(regular_polygon(64), rng), settings).moved for _ in range(6)]
    assert np.ptp(bounds) < 1e-12


@pytest.mark.parametrize("make", [regular_polygon, wheel])
def test_a_fine_circle_takes_few_scores(make, monkeypatch):
    directions = []
    score = Wire.score

    def counted(wire, direction):
        directions.append(direction)
        return score(wire, direction)

    monkeypatch.setattr(Wire, "score", counted)
    own_pose(make(5000))
    assert len(directions) < 20
