"""Tables with a row of coordinates for each shape."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from table_files import (
    BLOCKED,
    SHAPES,
    SIDE_BY_SIDE,
    WIDE,
    heading,
    named,
    rings,
    wide,
)

from hourglass.errors import InputError
from hourglass.readers.formats import NoCoordinates, read_file
from hourglass.settings.load import reading_settings


@pytest.mark.parametrize("form", WIDE)
def test_a_row_may_be_a_shape(read, form):
    content, names = WIDE[form]
    for options in [{}, {"layout": "wide"}]:
        reading = read(content, **options)
        assert (rings(reading), named(reading)) == (SHAPES, names)
        assert reading.notes == reading.problems == []


def test_wide_tables_in_workbooks_and_parquet(read, tmp_path):
    frame = pd.DataFrame(np.reshape(SHAPES, (3, -1)), columns=heading().strip().split(","))
    assert rings(read(frame, "a.parquet")) == SHAPES
    book = openpyxl.Workbook()
    for row in [list(frame), *frame.to_numpy().tolist()]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert rings(read_file(tmp_path / "a.xlsx", reading_settings())) == SHAPES


@pytest.mark.parametrize("old", ["50.0,", "50.0"])
def test_a_bad_wide_row_costs_only_its_shape(read, old):
    reading = read(heading() + wide().replace(old, "?" * (old[-1] != ","), 1))
    assert rings(reading) == SHAPES[1:]
    assert "line 2" in reading.problems[0]


@pytest.mark.parametrize(
    "content",
    [
        wide(shapes=BLOCKED),
        wide(shapes=BLOCKED[0]),
        wide("{k},7,{}"),
        wide("{},{k}"),
        wide(shapes=np.random.default_rng(0).random((20, 12))),
    ],
)
def test_other_rows_of_numbers_are_not_taken_for_shapes(read, content):
    with pytest.raises(NoCoordinates, match=r"table\.layout"):
        read(content)


def test_a_row_of_totals_is_no_shape(read):
    reading = read("id," + heading() + wide("s{k},{}") + wide("Total,{}", shapes=SHAPES[:1]))
    assert (rings(reading), len(reading.problems)) == (SHAPES, 1)


def test_open_curves_side_by_side_are_no_triangles(read):
    with pytest.raises(InputError, match="several x or y"):
        read("".join(SIDE_BY_SIDE.splitlines(keepends=True)[:9]))


def test_a_wide_table_gives_no_triangle_of_first_points(read):
    for content in [wide(), heading() + wide()]:
        with pytest.raises(InputError, match=r"table\.layout"):
            read(content, x=1, y=2)
