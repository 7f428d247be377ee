import numpy as np
import pytest
from disguises import sphere
from folders import Stages, write_outline
from samples import pixel_outline
from solids import tree

import hourglass as hg


def test_it_is_the_runs(tmp_path):
    shape = pixel_outline(0)
    write_outline(tmp_path / "in/a.csv", shape)
    out = Stages(tmp_path / "in", tmp_path / "out", simplify=1.5, normalize=False).run()
    (stored,) = hg.open_results(out).shapes
    assert np.array_equal(hg.simplify(shape, 1.5).vertices, stored.vertices)


@pytest.mark.parametrize(
    ("shape", "tolerance"), [(pixel_outline(1), 2), (tree(0, 60), 0.5), (sphere(2), 0.1)]
)
def test_no_diagram_moves_by_more_than_the_tolerance(shape, tolerance):
    shape = hg.Shape(shape.vertices, shape.edges, "a", "b", triangles=shape.triangles)
    smaller = hg.simplify(shape, tolerance)
    assert len(smaller.vertices) < len(shape.vertices)
    assert 0 < hg.distance(shape, smaller, "max") <= tolerance
    assert (type(smaller), smaller.name, smaller.label) == (hg.Shape, "a", "b")
    assert np.array_equal(hg.simplify(shape, 0).vertices, shape.vertices)


@pytest.mark.parametrize("tolerance", [-1, np.nan, np.inf, "1", True, None])
def test_a_bad_tolerance_is_refused(tolerance):
    with pytest.raises(ValueError, match="tolerance must be a number"):
        hg.simplify(pixel_outline(0), tolerance)


def test_a_list_is_simplified_shape_by_shape():
    shapes = [pixel_outline(0), pixel_outline(1)]
    for together, shape in zip(hg.simplify(shapes, 1.5), shapes, strict=True):
        assert np.array_equal(together.vertices, hg.simplify(shape, 1.5).vertices)
    assert hg.simplify([], 1) == []
