"""Normalising 3D shapes, their lots, and the warning on their angles."""

import math

import numpy as np
import pytest
from configured import settings_with
from disguises import box, disguised, sphere, with_vertices
from scipy.spatial.transform import Rotation
from solids import SOLIDS, blob, tree

import hourglass as hg
from benchmarks.faceted import ring
from hourglass.errors import InputError
from hourglass.prepare.spatial.preparer import SpatialPreparer
from hourglass.shapes.draw_order import by_lot, lot_of
from hourglass.shapes.frame import Normalization
from hourglass.shapes.spatial.hull import hull_of


def centre_and_size(shape, by):
    frame = Normalization(True, True, by).frame_of(shape)
    return [*(frame.anchor + np.ldexp(frame.centre, frame.exponent)), frame.size]


@pytest.mark.parametrize("by", ["hull", "mass"])
def test_a_sphere_gets_radius_1(by):
    ball = sphere(radius=7)
    unit = hg.normalize(with_vertices(ball, ball.vertices + 30), by=by)
    assert np.linalg.norm(unit.vertices, axis=1) == pytest.approx(1, abs=3e-3)


@pytest.mark.parametrize(
    "sides", [(3, 2, 1), (3, 2, 1e-7), (3, 2, 1e-12), (3, 2, 0), (3, 1e-11, 1e-11), (3, 0, 0)]
)
def test_a_boxs_mean_width_is_half_the_sum_of_its_sides_however_thin(sides):
    cube = sphere(1)  # Pressed into the cube, it has points on faces and edges too.
    points = np.concatenate([box(1, 1, 1).vertices, cube.vertices.clip(-0.5, 0.5)]) * sides
    shape = disguised(hg.Shape(points, []), np.random.default_rng(0))
    assert centre_and_size(shape, "hull") == pytest.approx([0, 0, 0, sum(sides) / 4], abs=1e-12)


@pytest.mark.parametrize("corners", [500, pytest.param(20_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("is_turned", [False, True])
def test_a_finely_divided_cylinder_has_the_closed_forms(corners, is_turned):
    """It has rings on its side, and each point twice, as an unwelded file would."""
    points = np.vstack([ring(corners, height) for height in (-0.5, 0.1, 0.5) * 2])
    if is_turned:
        points = Rotation.random(random_state=0).apply(points)
    perimeter = 2 * corners * math.sin(math.pi / corners)
    cap = corners / 2 * math.sin(math.tau / corners)
    centre, *sizes = hull_of(points)
    assert centre == pytest.approx([0, 0, 0], abs=1e-12)
    assert sizes == pytest.approx([perimeter / 4 + 1 / 2, perimeter + 2 * cap, cap], rel=1e-11)


@pytest.mark.parametrize("thickness", [1, 0])
def test_the_hulls_frame_is_that_of_the_support_function(thickness):
    points = np.random.default_rng(1).exponential(size=(12, 3)) * [1, 2, thickness]
    k = np.arange(40_000) + 0.5
    z = 1 - 2 * k / len(k)
    around = np.sqrt(1 - z**2) * np.exp(1j * math.pi * (3 - math.sqrt(5)) * k)
    directions = np.column_stack([around.real, around.imag, z])
    support = (directions @ points.T).max(axis=1)
    expected = [*(3 * support @ directions / len(k)), support.mean()]
    assert centre_and_size(hg.Shape(points, []), "hull") == pytest.approx(expected, abs=1e-3)


def test_mass_is_on_the_surface_or_else_the_edges_or_else_the_vertices():
    corners = [(0, 0, 0), (1, 0, 0), (4, 0, 0)]
    flat_triangle = hg.Shape(corners, [], triangles=[(0, 1, 2)])
    assert centre_and_size(box(2, 2, 2), "mass") == pytest.approx([0, 0, 0, math.sqrt(5 / 3)])
    for line in (hg.Shape(corners, [(0, 1), (1, 2), (1, 0)]), flat_triangle):
        assert centre_and_size(line, "mass") == pytest.approx([2, 0, 0, 4 / math.sqrt(12)])
    points = hg.Shape(corners, [])
    assert centre_and_size(points, "mass") == pytest.approx([5 / 3, 0, 0, np.std([0, 1, 4])])


def test_a_pinhole_a_stray_edge_and_a_stray_triangle_hardly_count():
    ball = sphere()
    a, b = ball.triangles[0, :2]
    pierced = hg.Shape(ball.vertices, [], triangles=ball.triangles[1:])
    whiskered = hg.Shape(
        [*ball.vertices, 1.1 * ball.vertices[a]],
        [(b, len(ball.vertices))],
        triangles=ball.triangles,
    )
    for shape in (pierced, whiskered):
        assert centre_and_size(shape, "mass") == pytest.approx([0, 0, 0, 1], abs=5e-3)
    bare = tree(0)
    leafy = hg.Shape(bare.vertices, bare.edges, triangles=[(0, 1, 2)])
    assert Normalization(True, True, "mass").frame_of(leafy).weighed_by == "edges"
    assert centre_and_size(leafy, "mass") == pytest.approx(centre_and_size(bare, "mass"), abs=0.1)


def test_mixed_sets_are_told():
    with pytest.warns(UserWarning, match="1 by their surface, 1 by their edges.*each kind apart"):
        hg.normalize([blob(0), tree(0)], by="mass")
    with pytest.raises(InputError, match="planar and 3D shapes cannot be mixed"):
        hg.normalize([blob(0), hg.Shape([(0, 0)], [])])


@pytest.mark.parametrize("by", ["hull", "mass"])
@pytest.mark.parametrize("scale", [1e-200, 3, 1e200])
def test_place_and_size_are_taken_out(by, scale):
    for shape in [*(make(2) for make in SOLIDS.values()), hg.Shape([(1, 2, 3)], [])]:
        copy = with_vertices(shape, (shape.vertices + 5) * scale)
        expected = hg.normalize(shape, by=by).vertices
        assert hg.normalize(copy, by=by).vertices == pytest.approx(expected, abs=1e-12)


def test_a_lot_follows_the_form_alone():
    rng = np.random.default_rng(0)
    shapes = [make(seed) for make in SOLIDS.values() for seed in range(3)]
    copies = [disguised(with_vertices(s, 3 * s.vertices + 1), rng, mirrored=True) for s in shapes]
    assert len({lot_of(shape).form for shape in shapes}) == len(shapes)
    assert [len(shapes) - 1 - place for place in by_lot(copies[::-1])] == by_lot(shapes)
    drawn = [SpatialPreparer.templates_among(range(count)) for count in (3, 127, 128, 10**6)]
    assert list(map(len, drawn)) == [3, 4, 8, 8]


def test_splitting_a_triangle_leaves_the_lot():
    shape = blob(0)
    (a, b, c), *rest = shape.triangles.tolist()
    new = len(shape.vertices)
    vertices = [*shape.vertices, [0.6, 0.3, 0.1] @ shape.vertices[[a, b, c]]]
    split = hg.Shape(vertices, [], triangles=[(a, b, new), (b, c, new), (c, a, new), *rest])
    assert lot_of(split) == lot_of(shape)


def test_only_shapes_at_all_angles_get_the_warning():
    rng = np.random.default_rng(0)
    upright = [box(*[3, 2, 1] * rng.uniform(0.8, 1.2, 3)) for _ in range(30)]
    rods = [box(*np.roll([4, 1, 1], k)) for k in range(60)]
    turned = [disguised(shape, rng) for shape in upright]
    preparer = SpatialPreparer(settings_with())
    (warning,) = preparer.warnings([], preparer.stretches_of(turned))
    assert "--rotations common" in warning
    for shapes in (upright, rods, turned[:9], [sphere(1)] * 12):
        assert preparer.warnings([], preparer.stretches_of(shapes)) == []
