"""A closed outline takes short ways through the checks and the weighing."""

import numpy as np
import pytest

from hourglass import Shape
from hourglass.morphology.measures import measures_of
from hourglass.shapes.bundle import Bundle
from hourglass.shapes.planar import mass


def outlines():
    """Small lattice rings repeat points, touch and cross themselves. Padded ones are Xenium's."""
    random = np.random.default_rng(0)
    for count in random.integers(3, 9, 100):
        turns = np.sort(random.uniform(0, 2 * np.pi, count))
        star = random.uniform(0.3, 1, (count, 1)) * np.column_stack([np.cos(turns), np.sin(turns)])
        yield np.concatenate([star, star[[-1, -1]]])
        yield random.integers(0, 4, (count, 2)) / 5


def test_a_simple_ring_is_weighed_and_measured_as_by_the_long_way():
    shapes = [Shape.from_outline(points) for points in outlines()]
    laminas = mass.simple_laminas(Bundle.of(shapes))
    taken = [shape for shape, lamina in zip(shapes, laminas, strict=True) if lamina]
    assert len(shapes) / 3 < len(taken) < len(shapes)
    for shape in taken:
        both = Bundle.of([shape, Shape(shape.vertices, shape.edges[::-1])])
        assert mass.simple_laminas(both)[1] is None
        short, long = mass.masses_of(both)
        assert short.centre == pytest.approx(long.centre, abs=1e-13)
        assert short.radius == pytest.approx(long.radius, abs=1e-13)
        short, long = measures_of(both.shapes)
        assert short == pytest.approx(long, rel=1e-9, nan_ok=True)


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
