import numpy as np
import pytest
import trimesh
from disguises import box, disguised, gap, of_mesh, signed_volume, sphere, with_vertices
from scipy.spatial.transform import Rotation
from solids import blob, terrain, tree

import hourglass as hg
from hourglass.errors import InputError
from hourglass.prepare.spatial.clouds import Cloud
from hourglass.prepare.spatial.overlap import Target

slow = pytest.mark.slow
SHAPES = {
    "tree": lambda: tree(0),
    "cube": lambda: box(1, 1, 1),
    "line": lambda: hg.Shape([(0, 0, 0), (1, 0, 0), (3, 0, 0)], [(0, 1), (1, 2)]),
    "point": lambda: hg.Shape([(1, 2, 3)], []),
    "sphere": lambda: sphere(2),
    "box": lambda: box(3, 2, 1),
    "plate": lambda: box(2, 2, 1),
    "blob": lambda: blob(0),
    "terrain": lambda: terrain(0),
    "cylinder": lambda: of_mesh(trimesh.creation.cylinder(1, 3, sections=40)),
    "corners": lambda: hg.Shape(box(1, 1, 1).vertices, []),
    "triangle": lambda: hg.Shape([(0, 0, 0), (3, 0, 0), (0, 1, 0)], [], triangles=[(0, 1, 2)]),
}
QUICK = ("cube", "line", "point")


@pytest.mark.parametrize("reflections", [pytest.param(False, marks=slow), True])
@pytest.mark.parametrize(
    "kind", [kind if kind in QUICK else pytest.param(kind, marks=slow) for kind in SHAPES]
)
def test_copies_land_on_each_other(kind, reflections):
    rng = np.random.default_rng(0)
    shape = SHAPES[kind]()
    copies = hg.normalize([disguised(shape, rng, reflections and k % 2) for k in range(3)])
    first, *others = hg.common_pose(copies, reflections, reference=[hg.normalize(tree(1))])
    assert max(gap(first, other) for other in others) < 1e-9


def test_poses_follow_neither_the_order_nor_how_the_shapes_lay():
    rng = np.random.default_rng(1)
    shapes = hg.normalize([tree(seed) for seed in range(5)], by="mass")
    copies = [disguised(shape, rng, mirrored=k % 2) for k, shape in enumerate(shapes)]
    posed = hg.common_pose(shapes, reflections=True)
    again = hg.common_pose(copies[::-1], reflections=True, n_jobs=2)[::-1]
    assert max(map(gap, posed, again)) < 1e-9
    for before, after in zip(shapes, posed, strict=True):
        products = before.vertices @ before.vertices.T
        assert after.vertices @ after.vertices.T == pytest.approx(products)


def test_like_shapes_are_matched_though_their_long_axes_differ():
    rng = np.random.default_rng(2)
    base = hg.normalize(blob(3, roughness=0.5), by="mass")
    variances, axes = np.linalg.eigh(np.cov(base.vertices.T))
    round_one = base.vertices @ axes / np.sqrt(variances)
    stretched = [round_one * stretch for stretch in ([1.15, 1, 0.9], [0.9, 1.15, 1])]
    turn = -Rotation.from_quat(rng.normal(size=4)).as_matrix()
    pair = [with_vertices(base, stretched[0]), with_vertices(base, stretched[1] @ turn)]
    a, b = hg.common_pose(pair, reflections=True)
    unturned = np.linalg.norm(stretched[0] - stretched[1])
    assert np.linalg.norm(a.vertices - b.vertices) < 1.3 * unturned


def test_only_reflections_mirror_and_triangles_still_face_outward():
    hull = trimesh.convex.convex_hull(np.random.default_rng(0).exponential(size=(8, 3)))
    right = hg.normalize(of_mesh(hull))
    left = hg.Shape(-right.vertices, [], triangles=right.triangles[:, ::-1])
    mirrored = hg.common_pose([right, left], reflections=True)
    turned = hg.common_pose([right, left])
    assert gap(*mirrored) < 1e-9 < 0.05 < gap(*turned)
    for shape in (*mirrored, *turned):
        assert signed_volume(shape) == pytest.approx(signed_volume(right))


def test_newtons_method_reaches_a_copy_to_rounding():
    points = np.random.default_rng(0).normal(size=(30, 3))
    cloud = Cloud(points, np.full(30, 1 / 30))
    start = Rotation.from_rotvec([[0.1, -0.15, 0.05]]).as_matrix()
    (matrix,), _ = Target(cloud, 0.6).climb(cloud, start, 4)
    assert matrix == pytest.approx(np.eye(3), abs=1e-12)


def test_refusals():
    with pytest.raises(InputError, match="extended transform is for planar shapes"):
        hg.common_pose([blob(0)], extended=True)
    with pytest.raises(InputError, match="cannot be mixed"):
        hg.common_pose([blob(0)], reference=[hg.Shape([(0, 1)], [])])
