import numpy as np
import pytest
from samples import moved, pixel_outline, regular_polygon, rotation
from scipy.sparse import csgraph
from scipy.spatial.distance import cdist

import hourglass as hg
from benchmarks.marks import leaf
from hourglass.prepare.planar import poser as module


@pytest.fixture(scope="module")
def shapes():
    rng = np.random.default_rng(0)
    return hg.normalize(
        [*(leaf(rng, corners=24) for _ in range(4)), *(pixel_outline(s, 16, 8) for s in range(4))]
    )


def lying_anyhow(shape, rng, reflections):
    mirror = [1, -1 if reflections and rng.random() < 0.5 else 1]
    return moved(shape, np.array(rotation(rng.uniform(0, 7))) * mirror)


@pytest.mark.parametrize("reflections", [False, True])
@pytest.mark.parametrize("extended", [False, True])
def test_neither_the_order_nor_how_they_lay_plays_a_part(shapes, reflections, extended):
    rng = np.random.default_rng(1)
    # Turning a pixel outline here, and not in the library, can open a hole that a touch closed.
    shapes = shapes[:4] if extended else shapes
    posed = hg.common_pose(shapes, reflections, extended=extended)
    order = rng.permutation(len(shapes))
    others = [lying_anyhow(shapes[i], rng, reflections) for i in order]
    for i, again in zip(
        order, hg.common_pose(others, reflections, extended=extended, n_jobs=2), strict=True
    ):
        assert again.vertices == pytest.approx(posed[i].vertices, abs=1e-9)
    for before, after in zip(shapes, posed, strict=True):
        turn = np.linalg.lstsq(before.vertices, after.vertices)[0]
        assert before.vertices @ turn == pytest.approx(after.vertices)
        assert turn @ turn.T == pytest.approx(np.eye(2))
        assert reflections or np.linalg.det(turn) > 0


def test_copies_end_together_also_those_with_a_symmetry(shapes):
    rng = np.random.default_rng(2)
    originals = [*shapes[3:5], regular_polygon(5), moved(regular_polygon(8), np.diag([1.3, 0.6]))]
    copies = [lying_anyhow(shape, rng, True) for shape in originals for _ in range(3)]
    matrix = hg.distance_matrix(hg.common_pose([*copies, *shapes[:3]], reflections=True))
    for k in range(0, len(copies), 3):
        assert matrix[k : k + 3, k : k + 3].max() < 1e-6


def test_the_shapes_are_joined_by_a_tree_of_best_poses(shapes):
    least = hg.distance_matrix(shapes, rotations="any", reflections=True)
    matrix = hg.distance_matrix(hg.common_pose(shapes, reflections=True))
    assert csgraph.connected_components(np.isclose(matrix, least, rtol=1e-6))[0] == 1


def test_the_tree_is_a_minimum_spanning_one_from_the_medoid():
    points = np.random.default_rng(0).random((30, 2))
    gaps = cdist(points, points)
    parents = module.spanning_tree(gaps)
    assert next(iter(parents)) == gaps.sum(axis=1).argmin()
    total = sum(gaps[pair] for pair in parents.items())
    assert total == pytest.approx(csgraph.minimum_spanning_tree(gaps).sum())


def test_new_shapes_take_the_references_frame(shapes):
    rng = np.random.default_rng(3)
    posed = hg.common_pose(shapes[:5], True)
    new, _ = hg.common_pose(
        [lying_anyhow(shapes[2], rng, True), shapes[7]], True, reference=shapes[:5]
    )
    assert new.vertices == pytest.approx(posed[2].vertices, abs=1e-9)


def test_few_and_odd_shapes():
    named = hg.Shape([(0, 1), (0, -2)], [(0, 1)], "stick", "wood")
    dots, point = hg.Shape([(0, 0), (1, 1)], []), hg.Shape([(0, 0)], [])
    stick, *_ = hg.common_pose([named, dots, point])
    assert (stick.name, stick.label, hg.common_pose([])) == ("stick", "wood", [])
    with pytest.raises(TypeError, match="a list of shapes"):
        hg.common_pose(named)
    with pytest.raises(ValueError, match="through common_pose"):
        hg.distance_matrix([named], rotations="common")
