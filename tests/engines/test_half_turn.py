"""Closed outlines are worked out for half a turn. Nothing but the last digits may show that."""

import math

import numpy as np
import pytest

import hourglass as hg
from benchmarks.half_turn import degenerate_outline, degenerate_pair, gaps, whole_turn_vines
from hourglass.compare.comparison import Comparison
from hourglass.engines.lazy.engine import sweep_pair
from hourglass.engines.lazy.half_turn import folded_limits
from hourglass.shapes.bundle import Bundle
from hourglass.shapes.graphs import is_outline
from hourglass.vines.extremal import extremal_vertices
from hourglass.vines.vines import vines_of

NEVER = np.zeros(1, np.uint8)
RING = [(0, 1), (1, 2), (2, 3), (3, 0)]
KITE = [(0, 0), (4, 2), (0, 4), (1, 2)]
BATCHES = [range(60), pytest.param(range(60, 1500), marks=pytest.mark.slow)]


@pytest.mark.parametrize("seeds", BATCHES)
def test_half_a_turn_agrees_with_the_whole_turn_and_the_referee(seeds):
    worst = np.max([gaps(seed) for seed in seeds], axis=0)
    assert worst[0].max() < 1e-13
    assert worst[1:].max() < 1e-12


@pytest.mark.parametrize("seeds", BATCHES)
def test_the_vines_have_the_whole_turns_diagrams_and_are_not_cut_halfway(seeds):
    moments = [(x, y) for x in range(-3, 4) for y in range(-3, 4) if math.gcd(x, y) == 1]
    for seed in seeds:
        shape, _, _ = degenerate_pair(seed)
        ours, whole = vines_of(shape, extended=False), whole_turn_vines(shape)
        for x, y in moments:
            assert (ours.diagram_at(x, y, None) == whole.diagram_at(x, y, None)).all()
        assert ours.pieces["vine"].max() == whole.pieces["vine"].max()
        _, extremal = extremal_vertices(Bundle.of([shape]))
        assert set(ours.pieces["birth_vertex"]) <= set(extremal["vertex"])


@pytest.mark.parametrize("extended", [False, True])
def test_the_named_vertices_realise_the_distance_on_both_halves(extended):
    rng = np.random.default_rng(0)
    around = np.exp(2j * np.pi * np.arange(12) / 12)
    for _ in range(10):
        stars = rng.uniform(0.2, 1, (2, 12)) * around
        a, b = (np.column_stack([star.real, star.imag]) for star in stars)
        curve = hg.distance_curve(a, b, extended=extended)
        assert curve.to_frame()["end"].iloc[-1] == math.tau
        for piece in curve.to_frame().itertuples():
            angle = (piece.start + piece.end) / 2
            direction = [math.cos(angle), math.sin(angle)]
            sides = (a, piece.a_birth, piece.a_death), (b, piece.b_birth, piece.b_death)
            points = [shape[[v for v in ends if v >= 0]] @ direction for shape, *ends in sides]
            if all(map(len, points)):
                cost = np.abs(points[0] - points[1]).max()
            else:
                cost = np.diff(np.concatenate(points))[0] / 2
            assert cost == pytest.approx(curve(angle), abs=1e-12)


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        (hg.Shape(KITE, RING), True),
        (hg.Shape(KITE * 2, [*RING, *np.add(RING, 4)]), True),
        (hg.Shape(KITE, RING[1:]), False),
        (hg.Shape(KITE, [(0, 1), (1, 2), (2, 0), (2, 3)]), False),  # a loop with a tail
        (hg.Shape(KITE[:3], [], triangles=[(0, 1, 2)]), False),
        (hg.Shape(np.c_[KITE, range(4)], RING), False),
    ],
)
def test_what_counts_as_an_outline(shape, expected):
    assert is_outline(shape) is expected


@pytest.mark.parametrize("metric", ["bottleneck", "wasserstein-1", "wasserstein-2"])
def test_a_row_may_mix_outlines_with_other_shapes(metric):
    rng = np.random.default_rng(1)
    rings = [degenerate_outline(rng, 1) for _ in range(4)]
    paths = [hg.Shape.from_outline(rng.normal(size=(9, 2)), closed=False) for _ in range(3)]
    shapes = [rings[0], paths[0], rings[1], rings[2], paths[1], rings[3], paths[2]]
    matrix = hg.distance_matrix(shapes, shapes, metric=metric)
    assert (matrix == [[hg.distance(a, b, metric=metric) for b in shapes] for a in shapes]).all()
    assert (matrix == matrix.T).all()
    engine = Comparison(metric=metric).engine
    whole = list(map(whole_turn_vines, shapes))
    right = [[engine.totals(a, b, NEVER).integral for b in whole] for a in whole]
    assert matrix == pytest.approx(np.array(right), rel=1e-12)


def test_a_pair_with_one_outline_keeps_its_bits():
    rng = np.random.default_rng(2)
    for _ in range(30):
        ring = degenerate_outline(rng, 1)
        path = vines_of(hg.Shape.from_outline(rng.normal(size=(9, 2)), closed=False), False)
        halved, whole = vines_of(ring, extended=False), whole_turn_vines(ring)
        assert sweep_pair(halved, path, NEVER)[0] == sweep_pair(whole, path, NEVER)[0]


def test_limits_are_folded_to_the_sectors_that_have_been_swept():
    """Eight sectors have the lower bounds 1 to 8, and the limit on the whole is 100."""
    still_to_come = np.array([sum(range(s + 2, 9)) for s in range(8)])
    limits = np.column_stack([100.0 - still_to_come, np.full(8, np.inf)])
    unswept = [2 + 3 + 4 + 6 + 7 + 8, 3 + 4 + 7 + 8, 4 + 8, 0]
    assert folded_limits(limits).tolist() == [[100 - rest, np.inf] for rest in unswept]
