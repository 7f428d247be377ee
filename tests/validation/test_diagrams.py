"""Small shapes' diagrams are checked together, and no less closely than each alone."""

import math

import numpy as np
import pytest
from samples import KINDS, graph

import hourglass as hg
from hourglass.shapes.bundle import Bundle
from hourglass.validation import diagrams, referee
from hourglass.validation.checks import Mismatch
from hourglass.vines.vines import vines_of_each


def some_shapes():
    rng = np.random.default_rng(0)
    return [graph(rng, kind, 9, components) for kind in KINDS for components in (1, 2, 3)]


def generators(count):
    return [np.random.default_rng(seed) for seed in range(count)]


def test_the_referee_gives_each_shape_of_a_bundle_its_own_diagram():
    shapes = [*some_shapes(), hg.Shape([(1, 2)], [])]
    angles = np.arange(len(shapes)) * math.pi / 4
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    owners, points = referee.diagrams_of_bundle(Bundle.of(shapes), directions)
    for k, shape in enumerate(shapes):
        assert referee.bottleneck(points[owners == k], referee.diagram(shape, angles[k])) < 1e-14


def test_sound_shapes_pass_together(monkeypatch):
    many = vines_of_each(some_shapes(), extended=False)
    monkeypatch.delattr(diagrams, "check_diagram")
    assert 0 < diagrams.check_shapes(many, generators(len(many))) < 1e-13


def shifted(pieces):
    pieces["birth_x"] += 2.0**12  # A few parts in 10¹² of the radius.
    return pieces


def without_finite_points(pieces):
    return pieces[pieces["family"] == 0]


def with_each_twice(pieces):
    return pieces.repeat(2)


@pytest.mark.parametrize("spoilt", [shifted, without_finite_points, with_each_twice])
@pytest.mark.parametrize("place", [0, 3, 5])
def test_one_wrong_shape_among_many_is_named(spoilt, place):
    rng = np.random.default_rng(1)
    shapes = [hg.Shape.from_outline(rng.normal(size=(12, 2)), name=f"s{k}") for k in range(6)]
    many = vines_of_each(shapes, extended=False)
    many[place].pieces = spoilt(many[place].pieces)
    with pytest.raises(Mismatch, match=f"shape 's{place}' at direction"):
        diagrams.check_shapes(many, generators(len(many)))
