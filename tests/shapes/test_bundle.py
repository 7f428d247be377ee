"""No result for a shape depends on which others are in its bundle, to the bit."""

import numpy as np
import pytest
from samples import KINDS, graphs, regular_polygon

import hourglass as hg
from benchmarks.slide import simulated_cells
from hourglass.shapes import bundle
from hourglass.shapes.bundle import Bundle
from hourglass.shapes.draw_order import lots_of
from hourglass.shapes.pose import own_poses
from hourglass.vines.extremal import extremal_vertices
from hourglass.vines.vines import vines_of_each

pytestmark = pytest.mark.filterwarnings("ignore:the shapes were weighed")


def mixed_shapes(seed):
    """Some take each short way, and some each long one."""
    rng = np.random.default_rng(seed)
    cells, _ = simulated_cells(12, seed)
    shapes = [
        *(hg.Shape.from_outline(cell * 10.0 ** rng.integers(-30, 30)) for cell in cells),
        *(hg.Shape.from_outline(rng.integers(4, size=(n, 2))) for n in (3, 5, 8)),
        *(shape for kind in KINDS for shape in graphs(seed, kind, 9)),
        regular_polygon(6),
        hg.Shape([(2, 3)], []),
        hg.Shape([(2, 3), (2, 3)], [(0, 1)]),
        hg.Shape([(0, 0), (1, 1), (3, 3)], [(0, 1), (1, 2)]),
        hg.Shape([(0, 0), (4, 0), (0, 3), (1, 1)], [], triangles=[(0, 1, 3), (1, 2, 3), (2, 0, 3)]),
    ]
    return [shapes[place] for place in rng.permutation(len(shapes))]


def vertices(shapes):
    return [shape.vertices.tobytes() for shape in shapes]


def rows(table):
    return [row.tobytes() for row in table.to_numpy()]


def pieces(shapes, extended):
    return [(vines.exponent, vines.pieces.tobytes()) for vines in vines_of_each(shapes, extended)]


def extremal(shapes):
    owners, columns = extremal_vertices(Bundle.of(shapes))
    return [
        [column[owners == k].tolist() for column in columns.values()] for k in range(len(shapes))
    ]


WORKS = {
    "by hull": lambda shapes: vertices(hg.normalize(shapes)),
    "by mass": lambda shapes: vertices(hg.normalize(shapes, by="mass")),
    "measures": lambda shapes: rows(hg.measure(shapes)),
    "features": lambda shapes: rows(hg.features(shapes)),
    "lots": lambda shapes: lots_of(Bundle.of(shapes)),
    "own poses": lambda shapes: own_poses(Bundle.of(shapes)),
    "vines": lambda shapes: pieces(shapes, extended=False),
    "extended vines": lambda shapes: pieces(shapes, extended=True),
    "extremal vertices": extremal,
}
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 6))]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", WORKS)
def test_a_shape_gets_among_others_what_it_gets_alone(name, seed, monkeypatch):
    work, shapes = WORKS[name], mixed_shapes(seed)
    alone = [work([shape])[0] for shape in shapes]
    assert work(shapes) == alone
    monkeypatch.setattr(bundle, "VERTICES_IN_A_GROUP", 60)
    assert work(shapes) == alone


@pytest.mark.parametrize("seed", SEEDS)
def test_a_common_pose_depends_on_the_templates_alone(seed):
    shapes = hg.normalize(mixed_shapes(seed))
    alone = [hg.common_pose([shape], True, reference=shapes)[0] for shape in shapes]
    assert vertices(hg.common_pose(shapes, True, n_jobs=2)) == vertices(alone)
