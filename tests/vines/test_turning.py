"""Turned pieces, against the vines of the turned shape."""

import numpy as np
import pytest
from samples import KINDS, graphs, moved, pixel_outline, regular_polygon

import hourglass as hg
from hourglass.engines.lazy.engine import LazyEngine
from hourglass.engines.lazy.turned_row import PosedPair, turned_totals
from hourglass.shapes.pose import Pose
from hourglass.vines.turning import SPACING, TURN, turned_pieces

STOP = np.zeros(1, np.uint8)
# Moments of lattice shapes land on the axes, or a rounding to either side of them.
ANGLES = (0.0, 1e-16, 1e-15, np.pi / 4, np.pi / 2, np.arctan2(1, 2), np.pi, 2.0, 2 * np.pi - 1e-15)


def assert_sweeps_as_if_posed(a, b, extended):
    a, b = (hg.pht(shape, extended)._vines for shape in (a, b))
    allowed = 2e-14 * max(a.radius, b.radius)
    for pose in (Pose(angle, reflected) for angle in ANGLES for reflected in (False, True)):
        posed = a.posed(*pose)
        own, ours = turned_totals([PosedPair(a, pose, posed), PosedPair(a, pose, b)], STOP)
        assert own.maximum < allowed
        theirs = LazyEngine().totals(posed, b, STOP)
        assert ours.maximum == pytest.approx(theirs.maximum, abs=allowed, rel=0)
        assert ours.integral == pytest.approx(theirs.integral, abs=2 * np.pi * allowed, rel=0)


@pytest.mark.parametrize("extended", [False, True])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "seed", [*range(2), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 8))]
)
def test_graphs(seed, kind, extended):
    assert_sweeps_as_if_posed(*graphs(seed, kind, 12), extended)


def test_outlines_full_of_ties():
    assert_sweeps_as_if_posed(pixel_outline(0), regular_polygon(12, 20), extended=False)


@pytest.mark.parametrize("scale", [1e-3, 1e3])
def test_other_grids(scale):
    a, b = graphs(0, "random", 12)
    assert_sweeps_as_if_posed(moved(a, np.eye(2) * scale), b, extended=False)


def test_many_essential_classes_go_on_across_the_old_cut():
    dust = np.random.default_rng(0).normal(size=(2, 20, 2))
    assert_sweeps_as_if_posed(*(hg.Shape(points, []) for points in dust), extended=False)


def test_arcs_of_the_least_length_keep_their_order():
    """The lowest vertex of a nearly straight path changes about once for each rounded moment."""
    steps = np.arange(-40, 41) * 2.0**42
    path = hg.Shape.from_outline(np.c_[steps * 3, np.arange(-40, 41) ** 2 * 0.02], closed=False)
    vines = hg.pht(path)._vines
    lowest = vines.pieces[vines.pieces["family"] == 0]
    lengths = np.diff(np.unwrap(np.arctan2(lowest["start_y"], lowest["start_x"])))
    assert np.count_nonzero(lengths < 4 * SPACING / TURN * 2 * np.pi) > 10
    for angle in np.random.default_rng(0).uniform(0, 7, 50):
        pieces = turned_pieces(vines.pieces, np.cos(angle), np.sin(angle), False)
        lowest = pieces[pieces["family"] == 0]
        assert (
            lowest[["end_x", "end_y"]][:-1].tolist() == lowest[["start_x", "start_y"]][1:].tolist()
        )
