"""Stored shapes are not checked one by one as they are read, and come back as they went in."""

import numpy as np
import pyarrow as pa
import pytest

import hourglass as hg
from hourglass.errors import InputError
from hourglass.store.shape_table import shape_rows, stored_shapes, write_shapes
from hourglass.store.tables import write_table

CORNERS = [(0, 0), (4, 0), (4, 3), (0, 3)]
SHAPES = [
    hg.Shape.from_outline(CORNERS, name="ring", label="a"),
    hg.Shape([(1, 2)], [], "dot"),
    hg.Shape(CORNERS, [(0, 3)], "filled", triangles=[(0, 1, 2)]),
    hg.Shape.from_outline(CORNERS, closed=False, name="open"),
]


@pytest.mark.parametrize("shapes", [SHAPES, SHAPES[:2], SHAPES[1:2]])
def test_a_stored_shape_is_like_one_that_was_checked(tmp_path, shapes):
    write_shapes(tmp_path / "t", shapes)
    for shape, read in zip(shapes, stored_shapes(tmp_path / "t", range(len(shapes))), strict=True):
        assert (type(read), read.name, read.label) == (hg.Shape, shape.name, shape.label)
        for part in ("vertices", "edges", "triangles"):
            array = getattr(read, part)
            np.testing.assert_array_equal(array, getattr(shape, part), strict=True)
            assert array.flags.c_contiguous
            assert not array.flags.writeable


@pytest.mark.parametrize("column", ["edge_from", "edge_to", "triangles"])
@pytest.mark.parametrize("index", [-1, 4])
def test_an_index_outside_its_own_shape_is_refused(tmp_path, column, index):
    table = shape_rows(SHAPES, first=0)
    lists = table[column].to_pylist()
    lists[2][0] = index
    place = table.column_names.index(column)
    write_table(tmp_path / "t", table.set_column(place, column, pa.array(lists)))
    with pytest.raises(InputError, match=r"t: truncated or damaged \(a shape refers to a vertex"):
        list(stored_shapes(tmp_path / "t", [2]))
