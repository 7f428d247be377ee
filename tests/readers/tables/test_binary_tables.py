import random
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from configured import changed

import hourglass as hg
from hourglass.errors import InputError
from hourglass.readers.formats import read_file
from hourglass.readers.sheets.parse import read_tabs
from hourglass.readers.tables import workbooks
from hourglass.settings.load import reading_settings

DEFAULTS = reading_settings()
POINTS = [[0.1, -1.25], [4.0, 0.0], [1.024, 998.0]]
ROWS = [["id", "X", "Y"], *([name, *point] for name in ("007", "NA") for point in POINTS)]


def shapes(path, **changes):
    reading = read_file(path, changed(DEFAULTS, changes))
    return {drawing.id: drawing.areas[0][0].tolist() for drawing in reading.drawings}


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def parquet(path):
    pd.DataFrame(ROWS[1:], columns=ROWS[0], index=[2, 3, 4, 5, 6, 7]).to_parquet(path)
    return path


def npy(path, array):
    np.save(path, array)
    return path


def test_workbooks_and_parquet_give_the_same_shapes(tmp_path):
    book = workbook(tmp_path / "a.XLSX", about=[["Traced in May"]], data=[["Leaves"], [], *ROWS])
    assert shapes(book) == shapes(parquet(tmp_path / "a.parquet")) == {"007": POINTS, "NA": POINTS}


@pytest.mark.parametrize("decimal", ["auto", "point", "comma"])
def test_no_decimal_mark_changes_the_numbers_of_a_parquet_file(tmp_path, decimal):
    points = [[1.024, 2], [3.125, 998], [0.375, -7]]
    pd.DataFrame(points, columns=["x", "y"]).to_parquet(tmp_path / "a.parquet")
    assert shapes(tmp_path / "a.parquet", table={"decimal": decimal}) == {None: points}


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e301, None])
@pytest.mark.parametrize("kind", [int, str])
def test_parquet_in_several_batches_is_read_as_its_text_is(tmp_path, monkeypatch, bad, kind):
    monkeypatch.setattr(workbooks, "ROWS_IN_A_BATCH", 4)
    x, y = np.random.default_rng(0).normal(size=(2, 15)).tolist()
    x[10] = bad
    columns = {"id": [kind(row // 3) for row in range(15)], "x": x, "y": y}
    readings = []
    for form in (columns, {name: list(map(workbooks.as_text, c)) for name, c in columns.items()}):
        pq.write_table(pa.table(form), tmp_path / "a.parquet")
        problems = read_file(tmp_path / "a.parquet", DEFAULTS).problems
        readings.append((shapes(tmp_path / "a.parquet"), problems))
    assert readings[0] == readings[1]
    assert list(readings[0][0]) == ["0", "1", "2", "4"]
    assert "row 11: x is" in problems[0]


def test_several_sheets_with_points_need_the_setting(tmp_path):
    book = workbook(tmp_path / "a.xlsx", one=ROWS, two=POINTS)
    for sheet in [None, "three"]:
        with pytest.raises(InputError, match=r"table\.sheet"):
            shapes(book, table={"sheet": sheet})
    assert shapes(book, table={"sheet": "Two"}) == {None: POINTS}


def test_sample_sheets_keep_what_the_cells_show(tmp_path):
    path = workbook(tmp_path / "a.xlsx", s=[["Samples"], ["id", "label"], [7, 2.0]])
    book = openpyxl.load_workbook(path)
    book["s"]["A3"].number_format = "000"
    book.save(path)
    assert next(iter(read_tabs(path, DEFAULTS, []).values())) == [["id", "label"], ["007", "2"]]
    assert read_tabs(parquet(tmp_path / "a.parquet"), DEFAULTS, [])[""][1][:2] == ["007", "0.1"]


def test_a_workbook_with_entities_is_refused(tmp_path):
    source, path = workbook(tmp_path / "a.xlsx", data=ROWS), tmp_path / "b.xlsx"
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            entity = b'<!DOCTYPE worksheet [<!ENTITY a "1">]><worksheet'
            new.writestr(name, old.read(name).replace(b"<worksheet", entity))
    with pytest.raises(InputError, match="EntitiesForbidden"):
        shapes(path)


@pytest.mark.parametrize(
    "limits", [("LARGEST_FILE", "LARGEST_TABLE"), ("MOST_CELLS", "MOST_TABLE_CELLS")]
)
def test_files_that_unpack_too_far_are_refused(tmp_path, monkeypatch, limits):
    for limit in limits:
        monkeypatch.setattr(workbooks, limit, 10)
    for path in [workbook(tmp_path / "a.xlsx", data=ROWS), parquet(tmp_path / "a.parquet")]:
        with pytest.raises(InputError, match="limit"):
            shapes(path)


def test_arrays_hold_one_shape_or_several(tmp_path):
    path = tmp_path / "a.npy"
    assert shapes(npy(path, np.asfortranarray(POINTS))) == {None: POINTS}
    stack = np.array([POINTS] * 3)
    stack[1, 2, 0] = np.nan
    assert shapes(npy(path, stack)) == {"0": POINTS, "2": POINTS}
    assert "index [1, 2]" in read_file(path, DEFAULTS).problems[0]


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.array(POINTS, object), "Python objects"),
        (np.array(POINTS, complex), "not real numbers"),
        (np.zeros((2, 5)), r"shape \(2, 5\)"),
        (np.zeros((5, 2, 2)), "at least 3"),
    ],
)
def test_other_arrays_are_refused(tmp_path, array, message):
    with pytest.raises(InputError, match=message):
        shapes(npy(tmp_path / "a.npy", array))


def test_damaged_files_give_shapes_or_our_own_error(tmp_path):
    rng = random.Random(0)
    book = workbook(tmp_path / "a.xlsx", data=ROWS)
    for path in [book, parquet(tmp_path / "a.parquet"), npy(tmp_path / "a.npy", POINTS)]:
        source, messages = path.read_bytes(), []
        for _ in range(60):
            data = bytearray(source)
            data[rng.randrange(len(data))] = rng.randrange(256)
            path.write_bytes(data)
            try:
                shapes(path)
            except InputError as error:
                messages.append(str(error))
        assert messages
        assert all(text.startswith(str(path)) and "\n" not in text for text in messages)


def test_categories_count_towards_the_limit_as_their_text_does(tmp_path, monkeypatch):
    """Each batch of a categorical column comes with all its categories."""
    names = pd.Categorical([f"cell-{number:040}" for number in range(300)])
    table = pd.DataFrame({"id": names.repeat(3), "x": [0, 1, 0] * 300, "y": [0, 0, 1] * 300})
    table.to_parquet(tmp_path / "cells.parquet")
    monkeypatch.setattr(workbooks, "ROWS_IN_A_BATCH", 10)
    monkeypatch.setattr(workbooks, "LARGEST_TABLE", 70_000)
    assert [shape.name for shape in hg.read_shapes(tmp_path / "cells.parquet")] == list(names)
    monkeypatch.setattr(workbooks, "LARGEST_TABLE", 50_000)
    with pytest.raises(ValueError, match="unpacks to more than the limit"):
        hg.read_shapes(tmp_path / "cells.parquet")
