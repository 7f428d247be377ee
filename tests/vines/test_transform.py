import pickle
from itertools import pairwise

import numpy as np
import pytest
from reference import arcs, height, pairing
from samples import KINDS, graphs, pixel_outline, regular_polygon

import hourglass as hg
from benchmarks.common import gudhi_diagram
from hourglass.shapes.bundle import Bundle
from hourglass.validation import referee
from hourglass.vines.extremal import extremal_vertices

W = hg.Shape.from_outline([(0, 4), (1, 0), (2, 3), (3, 1), (4, 4)], closed=False)


def vector(piece, name):
    return int(piece[f"{name}_x"]), int(piece[f"{name}_y"])


def cross(p, q):
    return p[0] * q[1] - p[1] * q[0]


def test_diagram_by_hand():
    np.testing.assert_allclose(hg.pht(W).diagram(np.pi / 2), [[0, np.inf], [1, 3]], atol=1e-15)
    assert hg.pht(W).diagram(0).tolist() == [[0, np.inf]]
    assert hg.pht(hg.Shape([[2, 3]], [])).diagram(0).tolist() == [[2, np.inf]]


@pytest.mark.parametrize("kind", ["lattice", "near ties"])
@pytest.mark.parametrize("seed", range(25))
def test_pieces_give_the_pairing_between_every_two_order_changes(kind, seed):
    assert_exact_pairing(graphs(seed, kind, 14)[0])


@pytest.mark.parametrize("seed", range(6))
def test_a_nest_of_minima_is_cut_into_the_right_valleys(seed):
    """A widening zigzag, in which many nodes wait for each flip. Some have chords as well."""
    rng, k = np.random.default_rng(seed), np.arange(60)
    points = np.column_stack([rng.integers(0, 3, 60), k // 2 * (-1) ** k + rng.integers(0, 2, 60)])
    ends = rng.integers(0, 55, seed)
    assert_exact_pairing(hg.Shape(points, [*pairwise(k), *zip(ends, ends + 4, strict=True)]))


def assert_exact_pairing(shape):
    transform = hg.pht(shape)
    points = [(int(x), int(y)) for x, y in np.ldexp(shape.vertices, -transform._vines.exponent)]
    pieces = [
        [vector(p, k) for k in ("start", "end", "birth", "death")] for p in transform._vines.pieces
    ]
    for quadrant in pairwise([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)]):
        for _, _, w in arcs(points, *quadrant):
            pairs = pairing([height(p, w) for p in points], shape.edges.tolist())
            expected = [(points[b], points[b if d is None else d]) for b, d in pairs]
            found = [(b, d) for s, e, b, d in pieces if cross(s, w) > 0 and cross(w, e) > 0]
            assert sorted(found) == sorted(expected)


def triangulated_grid(side):
    index = np.arange(side * side).reshape(side, side)
    steps = [
        (index[1:], index[:-1]),
        (index[:, 1:], index[:, :-1]),
        (index[1:, 1:], index[:-1, :-1]),
    ]
    edges = np.concatenate([np.column_stack([a.ravel(), b.ravel()]) for a, b in steps])
    noise = np.random.default_rng(0).integers(-3, 4, (side * side, 2))
    return hg.Shape(np.argwhere(index >= 0) + noise, edges)


LARGER = {
    "pixels": pixel_outline(1, 400, 80),
    "normalised pixels": hg.normalize(pixel_outline(2, 400, 80)),
    "polygon": regular_polygon(360),
    "hub": hg.Shape([*regular_polygon(200).vertices, (0, 0)], [(200, i) for i in range(200)]),
    "nested": hg.Shape.from_outline([(i, i * (-1) ** i) for i in range(300)], closed=False),
    "spiral": hg.Shape.from_outline([(t * np.cos(t), t * np.sin(t)) for t in range(400)], False),
    "mesh": triangulated_grid(15),
    "dust": hg.Shape(np.random.default_rng(0).integers(0, 3, (30, 2)), []),
    **{kind: graphs(3, kind, 300)[0] for kind in KINDS},
}


@pytest.mark.parametrize("name", LARGER)
def test_diagrams_agree_with_gudhi(name):
    shape = LARGER[name]
    transform, extent = hg.pht(shape), np.ptp(shape.vertices)
    for theta in [*np.arange(8) * np.pi / 4, *np.random.default_rng(0).uniform(-7, 7, 8)]:
        gap = referee.bottleneck(transform.diagram(theta), referee.diagram(shape, theta))
        assert gap <= 1e-13 * extent


@pytest.mark.parametrize("name", LARGER)
def test_vines_are_continuous_and_end_only_on_the_diagonal(name):
    def point(piece, moment):
        w = vector(piece, moment)
        return height(vector(piece, "birth"), w), height(vector(piece, "death"), w)

    pieces = hg.pht(LARGER[name])._vines.pieces
    for vine in np.split(pieces, np.flatnonzero(np.diff(pieces["vine"])) + 1):
        for p, q in pairwise(vine):
            assert (vector(p, "end"), point(p, "end")) == (vector(q, "start"), point(q, "start"))
        for piece, moment in ((vine[0], "start"), (vine[-1], "end")):
            birth, death = point(piece, moment)
            assert vector(piece, moment) == (1, 0) or (birth == death and piece["family"] == 1)


def test_extremal_vertices_by_hand():
    path = hg.Shape([(0, 0), (1, 0), (2, 0), (2, 1), (9, 9)], [(0, 1), (1, 2), (2, 3)])
    _, found = extremal_vertices(Bundle.of([path]))
    assert found["vertex"].tolist() == [0, 2, 3, 4]
    assert (found["start"] / np.pi).tolist() == [1.5, 0.5, 1, 0]
    assert (found["end"] / np.pi).tolist() == [0.5, 1, 2, 2]


@pytest.mark.parametrize("kind", ["lattice", "random"])
@pytest.mark.parametrize("seed", range(10))
def test_a_vertex_gives_birth_exactly_on_its_interval(kind, seed):
    shape = graphs(seed, kind, 25)[0]
    (_, found), transform = extremal_vertices(Bundle.of([shape])), hg.pht(shape)
    assert set(found["vertex"]) == set(transform._vines.pieces["birth_vertex"])
    for theta in np.random.default_rng(seed).uniform(0, 2 * np.pi, 20):
        started, not_ended = found["start"] < theta, theta < found["end"]
        inside = np.where(found["start"] < found["end"], started & not_ended, started | not_ended)
        births = shape.vertices[found["vertex"][inside]] @ [np.cos(theta), np.sin(theta)]
        np.testing.assert_allclose(transform.diagram(theta)[:, 0], np.sort(births), atol=1e-13)


def test_a_transform_survives_pickling():
    copy = pickle.loads(pickle.dumps(hg.pht(W)))
    assert hg.distance(copy, regular_polygon(5)) == hg.distance(W, regular_polygon(5))


def test_the_referees_diagrams_are_those_of_a_simplex_tree():
    """Lattice graphs, with loops, repeated edges, lone vertices and level neighbours."""
    rng = np.random.default_rng(0)
    for count in rng.integers(1, 20, 200):
        edges = rng.integers(count, size=(rng.integers(2 * count), 2))
        shape = hg.Shape(rng.integers(4, size=(count, 2)), edges)
        for angle in (0.0, rng.uniform(0, 7)):
            ours, right = referee.diagram(shape, angle), gudhi_diagram(shape, angle)
            assert sorted(ours.tolist()) == sorted(right.tolist())
