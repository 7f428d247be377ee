"""Pictures of 3D shapes: their depth maps, their shading, and from where they are seen."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
import trimesh
from scipy.spatial.transform import Rotation

import hourglass as hg
from hourglass.geometry import depths
from hourglass.shapes.complex import replace
from hourglass.shapes.pictures.portrait import STEPS, portrait
from hourglass.shapes.pictures.viewpoint import STANDARD, Viewpoint, suiting

FROM_ABOVE = Viewpoint(np.eye(3))
SPHERE = trimesh.creation.icosphere(3)
BALL = hg.Shape(SPHERE.vertices, (), triangles=SPHERE.faces)


def nearest_by_brute_force(points, triangles, size):
    rows, columns = np.indices((size, size)).reshape(2, -1)
    nearest = np.full(size * size, -np.inf)
    for corners in points[triangles]:
        basis = np.vstack([corners[:, :2].T, np.ones(3)])
        weights = np.linalg.solve(basis, [columns, rows, np.ones(size * size)])
        nearness = np.where((weights >= 0).all(axis=0), corners[:, 2] @ weights, -np.inf)
        nearest = np.maximum(nearest, nearness)
    return nearest.reshape(size, size)


def test_a_depth_map_has_the_nearest_triangle_at_each_pixel():
    points = np.random.default_rng(0).uniform(0, 23, (36, 3))
    triangles = np.arange(36).reshape(-1, 3)
    expected = nearest_by_brute_force(points, triangles, 24)
    assert 100 < np.isfinite(expected).sum() < 500
    np.testing.assert_allclose(depths.surface_depths(points, triangles, 24), expected)


def test_a_dimple_shows_only_on_its_own_side_however_the_triangles_wind():
    x, y, z = BALL.vertices.T
    sunk = z - 0.7 * (z > 0) * np.exp(-8 * (x**2 + y**2))
    dimpled = replace(BALL, vertices=np.column_stack([x, y, sunk]))

    def middle(shape, viewpoint):
        return portrait(shape, viewpoint, 48).tones[18:30, 18:30].mean()

    assert middle(dimpled, FROM_ABOVE) < middle(BALL, FROM_ABOVE) - 5
    behind = FROM_ABOVE.from_right(180)
    assert middle(dimpled, behind) == middle(BALL, behind)

    shuffled = np.random.default_rng(0).permuted(dimpled.triangles, axis=1)
    rewound = replace(dimpled, triangles=shuffled)
    assert middle(rewound, FROM_ABOVE) == middle(dimpled, FROM_ABOVE)


def test_a_picture_is_not_mirrored_and_far_lines_are_pale():
    corner = hg.Shape([(0, 1, 1), (0, 0, 0), (1, 0, -1)], [(0, 1), (1, 2)])
    tones = portrait(corner, FROM_ABOVE, 100).tones
    top_left, bottom_right = tones[10, :10].min(), tones[-10:, -10].min()
    assert top_left + 5 < bottom_right < STEPS
    assert (tones[:90, 10:] == STEPS).all()


@pytest.mark.parametrize(
    "shape",
    [
        hg.Shape([(1, 2, 3)], ()),
        hg.Shape([(0, 0, 0), (0, 0, 1)], [(0, 1)]),
        hg.Shape([(0, 0, 0), (1, 0, 0), (0, 0, 1)], (), triangles=[(0, 1, 2)]),
        replace(BALL, vertices=BALL.vertices * 9e299),
        replace(BALL, vertices=BALL.vertices * 1e-300),
        replace(BALL, vertices=BALL.vertices + 1e15),
    ],
    ids=["point", "end on", "edge on", "huge", "tiny", "far away"],
)
def test_any_shape_shows(shape):
    for viewpoint in (FROM_ABOVE, suiting([shape])):
        assert (portrait(shape, viewpoint, 16).tones < STEPS).any()


def test_a_crown_is_seen_from_outside_and_a_disc_from_its_broad_side():
    upper = BALL.triangles[(BALL.vertices[BALL.triangles, 2] > -0.1).all(axis=1)]
    used, triangles = np.unique(upper, return_inverse=True)
    crown = hg.Shape(BALL.vertices[used], (), triangles=triangles.reshape(-1, 3))
    disc = replace(BALL, vertices=BALL.vertices * [1, 1, 0.3])
    for turn in Rotation.random(6, random_state=0).as_matrix():
        crown_front, disc_front = (
            suiting([replace(shape, vertices=shape.vertices @ turn.T)]).axes[2] @ turn[:, 2]
            for shape in (crown, disc)
        )
        assert min(crown_front, abs(disc_front)) > 0.6
    assert suiting([BALL]) is STANDARD
    assert [np.linalg.det(view.axes) for view in STANDARD.all_round()] == pytest.approx([1] * 3)


def test_a_notebook_gets_three_views():
    svg = replace(BALL, name="<b>")._repr_svg_()
    title, *images = ElementTree.fromstring(svg)
    assert "<b>" in title.text
    assert [bool(re.match("data:image/png", image.get("href"))) for image in images] == [True] * 3
