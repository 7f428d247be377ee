"""A closed outline takes short ways through the checks and the weighing, to the same bits."""

import numpy as np
import pytest

from hourglass import Shape
from hourglass.shapes.planar import mass


def outlines():
    """Small lattice rings repeat points, touch and cross themselves. Padded ones are Xenium's."""
    random = np.random.default_rng(0)
    for count in random.integers(3, 9, 100):
        turns = np.sort(random.uniform(0, 2 * np.pi, count))
        star = random.uniform(0.3, 1, (count, 1)) * np.column_stack([np.cos(turns), np.sin(turns)])
        yield np.concatenate([star, star[[-1, -1]]])
        yield random.integers(0, 4, (count, 2)) / 5


def test_a_simple_ring_has_the_region_that_the_long_way_finds():
    shapes = [Shape.from_outline(points) for points in outlines()]
    short = {shape: mass.inside_of_simple_ring(shape) for shape in shapes}
    taken = {shape: region for shape, region in short.items() if region is not None}
    assert len(shapes) / 3 < len(taken) < len(shapes)
    for shape, region in taken.items():
        assert region.wkb == mass.enclosed_region(shape).wkb


def test_outlines_share_edges_that_nobody_can_change():
    given = np.array([[0, 1], [1, 2], [2, 0]])
    first = Shape([(0, 0), (4, 0), (0, 3)], given)
    second = Shape.from_outline([(1, 1), (2, 5), (0, 7)])
    given[0] = 2
    assert first.edges is second.edges
    assert first.edges.tolist() == [[0, 1], [1, 2], [2, 0]]
    with pytest.raises(ValueError, match="WRITEABLE"):
        first.edges.flags.writeable = True


def test_a_ring_of_edges_is_still_checked_against_the_vertices():
    square = Shape.from_outline([(0, 0), (1, 0), (1, 1), (0, 1)])
    with pytest.raises(ValueError, match="index 3 is out of range"):
        Shape(square.vertices[:3], square.edges)
