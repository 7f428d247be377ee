from itertools import combinations

import numpy as np
import pytest
import shapely
import trimesh
from cases import slow_except
from disguises import of_mesh, sphere, with_vertices
from samples import graph, pixel_outline, rotation
from scipy.fft import dct
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from solids import blob, tangle, tree

import hourglass as hg
from benchmarks.marks import leaf
from hourglass.compare.features import Sampler

RING = shapely.box(0, 0, 5, 4).difference(shapely.box(1, 1, 2, 3))
KINDS = {
    "outline": pixel_outline,
    "graph on a grid": lambda seed: graph(np.random.default_rng(seed), "grid", 12, components=2),
    "region": lambda seed: hg.Shape.from_shapely(RING, region="filled" if seed else "holes"),
    "surface": blob,
    "tree": tree,
    "tangle": tangle,
    "twice": lambda _: hg.Shape(np.eye(3), [(0, 1), (1, 0)], triangles=[(0, 1, 2), (2, 1, 0)]),
}
each_kind = pytest.mark.parametrize("kind", KINDS)


def by_definition(shape):
    """Each cell counts for the part of a band that lies above its highest vertex."""
    half = Sampler(shape.dimensions).half[:, : shape.dimensions]
    directions = np.vstack([half, -half])
    heights = directions @ shape.vertices.T
    lowest = heights.min(axis=1)
    centre = np.linalg.lstsq(directions, lowest, rcond=None)[0]
    tops = (directions @ centre)[:, None] - lowest.mean() * np.linspace(-2, 2, 65)[1:]
    width = -lowest.mean() / 16
    whole = [[v] for v in range(len(shape.vertices))] + shape.edges.tolist()
    whole += shape.triangles.tolist()
    cells = {cell for c in whole for n in (1, 2, 3) for cell in combinations(sorted(set(c)), n)}
    curves = sum(
        (-1) ** (len(cell) - 1)
        * np.clip((tops - heights[:, cell].max(axis=1)[:, None]) / width, 0, 1)
        for cell in cells
    )
    return lowest, dct(curves, norm="ortho")[:, :16].ravel()


@each_kind
@pytest.mark.parametrize("seed", slow_except(range(10), 0))
def test_the_views_are_what_they_say(kind, seed):
    shape = KINDS[kind](seed)
    row = hg.features([shape]).iloc[0]
    reach, euler = by_definition(shape)
    assert row["reach"].to_numpy() == pytest.approx(reach, abs=1e-12)
    assert row["euler"].to_numpy() == pytest.approx(euler, abs=1e-7)
    assert row["measures"].to_dict() == hg.measure([shape]).iloc[0].fillna(0).clip(0, 1e6).to_dict()


def test_the_reach_is_the_essential_birth():
    shape = pixel_outline(0)
    births = [hg.pht(shape).diagram(k * np.pi / 32)[:, 0].min() for k in range(64)]
    assert hg.features([shape]).reach.iloc[0].tolist() == pytest.approx(births)


@each_kind
def test_a_row_depends_on_no_other_shape_and_no_order(kind):
    shape = KINDS[kind](1)
    rng = np.random.default_rng(0)
    order = rng.permutation(len(shape.vertices))
    number = np.argsort(order)
    edges, triangles = (rng.permutation(number[c])[:, ::-1] for c in (shape.edges, shape.triangles))
    shuffled = hg.Shape(shape.vertices[order], edges, triangles=triangles)
    alone = hg.features([shape]).iloc[0]
    among = hg.features([KINDS[kind](2), shuffled, shape])
    assert among.iloc[2].equals(alone)
    assert among.iloc[1][["reach", "euler"]].equals(alone[["reach", "euler"]])
    assert among.iloc[1].tolist() == pytest.approx(alone.tolist())


@pytest.mark.parametrize("kind", ["outline", "surface"])
@pytest.mark.parametrize("scale", [1e-200, 3, 1e200])
def test_the_euler_view_keeps_to_place_and_size(kind, scale):
    shape = KINDS[kind](0)
    own, moved = hg.features(
        [shape, with_vertices(shape, (shape.vertices + 50) * scale)]
    ).euler.values
    assert moved == pytest.approx(own, abs=1e-7)


def test_the_euler_view_sees_a_tunnel_that_the_distance_does_not():
    torus = of_mesh(trimesh.creation.torus(1, 0.3, major_sections=12, minor_sections=6))
    means = hg.features([sphere(1), torus]).euler.filter(like="_c0").mean(axis=1) / 8
    # Above the shape, the curve is 2 for a sphere and 0 for a torus.
    assert means.tolist() == pytest.approx([1, 0], abs=0.02)


def test_shapes_without_extent_have_finite_rows():
    table = hg.features([hg.Shape([(2, 1)], []), hg.Shape([(0, 0), (1, 1)], [(0, 1)])])
    assert np.isfinite(table.to_numpy()).all()
    assert table["measures", "elongation"].tolist() == [0, 1e6]
    assert hg.features([]).empty


def test_what_is_no_list_of_like_shapes_is_refused():
    with pytest.raises(ValueError, match="cannot be mixed"):
        hg.features([pixel_outline(0), blob(0)])
    with pytest.raises(TypeError, match="list of shapes"):
        hg.features(pixel_outline(0))


def test_it_works_in_a_pipeline():
    rng = np.random.default_rng(0)
    labels = np.arange(16) % 2
    shapes = hg.normalize([leaf(rng, 0.3 * label, corners=24, angle=0) for label in labels])
    model = make_pipeline(FunctionTransformer(hg.features), StandardScaler(), LogisticRegression())
    assert cross_val_score(model, shapes, labels, cv=2).mean() > 0.9


def test_a_step_of_turning_shifts_the_directions():
    shape = pixel_outline(0)
    turned = with_vertices(shape, shape.vertices @ np.transpose(rotation(np.pi / 32)))
    own, shifted = hg.features([shape, turned]).euler.to_numpy().reshape(2, 64, 16)
    assert np.roll(own, 1, axis=0) == pytest.approx(shifted, abs=1e-7)


@pytest.mark.parametrize(
    ("names", "index"), [(["b", "a"], ["b", "a"]), (["a", "a"], [0, 1]), (["a", ""], [0, 1])]
)
def test_rows_have_the_shapes_names_where_those_tell_them_apart(names, index):
    shapes = [hg.Shape.from_outline([(0, 0), (4, 0), (0, 3)], name=name) for name in names]
    assert hg.features(shapes).index.tolist() == index


def test_a_flag_is_no_table_of_features():
    with pytest.raises(ValueError, match="features must have a row for each shape"):
        hg.stats.classify(1 - np.eye(4), list("aabb"), features=True)
