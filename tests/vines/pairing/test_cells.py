"""The thinned graph of a triangulated shape, against gudhi on the whole of it."""

import numpy as np
import pytest
from scipy.spatial import Delaunay
from solids import blob, tangle, terrain

import hourglass as hg
from hourglass.validation import referee
from hourglass.vines.pairing.cells import gluing_of, graph_of_cells


def flattened(shape):
    return hg.Shape(shape.vertices[:, [0, 2]], shape.edges, triangles=shape.triangles)


def lattice(seed):
    """Many stars have their centre on a diagonal, and some triangles are missing."""
    points = np.argwhere(np.ones((7, 7)))
    triangles = Delaunay(points).simplices
    is_kept = np.random.default_rng(seed).random(len(triangles)) < 0.93
    return hg.Shape(points, [], triangles=triangles[is_kept])


def twice_round(seed):
    """The star of vertex 0 goes round it twice, so that vertex alone joins the two sheets."""
    angles = np.arange(9) * 4 * np.pi / 9
    radii = np.random.default_rng(seed).uniform(1, 2, 9)
    rim = np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])
    return hg.Shape([(0, 0), *rim], [], triangles=[(0, 1 + k, 1 + (k + 1) % 9) for k in range(9)])


def pierced(seed):
    """An edge hangs on an inner vertex."""
    points = np.argwhere(np.ones((4, 4)))
    return hg.Shape([*points, (3, -5)], [(5 + seed % 2, 16)], triangles=Delaunay(points).simplices)


def crushed(seed):
    """A surface on so few points that many triangles have no area."""
    surface = blob(seed, 120)
    return hg.Shape(np.rint(4 * surface.vertices[:, :2]), [], triangles=surface.triangles)


KINDS = {
    "blob": lambda seed: flattened(blob(seed, 150, 0.1)),
    "terrain": lambda seed: flattened(terrain(seed)),
    "tangle": lambda seed: flattened(tangle(seed)),
    "lattice": lattice,
    "twice round": twice_round,
    "pierced": pierced,
    "crushed": crushed,
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "seed", [*range(2), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 20))]
)
def test_thinning_changes_no_diagram(kind, seed):
    shape = KINDS[kind](seed)
    transform = hg.pht(shape)
    for theta in np.arange(24) * np.pi / 12:
        assert referee.bottleneck(transform.diagram(theta), referee.diagram(shape, theta)) < 1e-13
    pieces = transform.to_frame()
    named = shape.vertices[pieces["birth_vertex"]]
    assert pieces[["birth_x", "birth_y"]].to_numpy() == pytest.approx(named, abs=1e-13)


def test_a_convex_region_leaves_its_outline():
    points = np.argwhere(np.ones((30, 30))).astype(float)
    shape = hg.Shape(points, [], triangles=Delaunay(points).simplices)
    kept, edges = graph_of_cells(points, *gluing_of(shape))
    assert len(kept) == 4 * 29
    assert np.isin(points[kept], (0, 29)).any(axis=1).all()
    assert len(edges) == len(kept)
