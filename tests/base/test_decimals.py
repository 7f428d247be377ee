"""The quick ways to write numbers give the text of the plain ones."""

import csv
import io
import math
from itertools import cycle

import numpy as np
import pyarrow as pa
import pytest

from hourglass.base.decimals import with_commas
from hourglass.base.text import inert
from hourglass.readers.tables.packed import texts_of
from hourglass.readers.tables.workbooks import as_text, column_of
from hourglass.store.matrix_file import SideNames
from hourglass.store.sheet_files import write_matrix_sheet, write_sheet


def rows_of_numbers():
    rng = np.random.default_rng(0)
    for power in range(-9, 20):
        yield rng.uniform(1, 10, 200) * rng.choice([-1, 1], 200) * 10.0**power
        yield np.array([10.0**power, np.nextafter(10.0**power, 0)])
    yield np.array([0.0, -0.0, 1.0, 10.0, 100.5, 20.05, 2.0**40])
    yield np.array([1.0, np.inf, np.nan, 5e-324])


def test_each_number_has_its_repr():
    for values in rows_of_numbers():
        assert with_commas(values).split(",") == list(map(repr, values.tolist()))


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_a_column_of_parquet_has_the_text_of_its_cells(kind):
    columns = [pa.array(values.astype(kind)) for values in rows_of_numbers()]
    columns += [pa.array([1.5, None]), pa.array([" a ", "", "1.0"]), pa.array(["b", None])]
    columns += [pa.array([-3, 2**62]), pa.array([2**64 - 1], pa.uint64()), pa.array([True])]
    for column in columns:
        assert texts_of(column_of(column)) == list(map(as_text, column.to_pylist()))


def by_the_csv_module(rows):
    stream = io.StringIO()
    csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerows(rows)
    return stream.getvalue().encode()


def test_a_matrix_has_the_bytes_that_the_csv_module_writes(tmp_path):
    names = ['say "a", b', "=1+1", "two\nlines", "007"]
    matrix = np.array([[0, 0.1, 2, 1e-7], [np.inf] * 4, [1 / 3] * 4, [1e15, 0, 1, 2]])
    write_matrix_sheet(tmp_path / "ours.csv", SideNames(names, names), matrix)
    rows = [[inert(name), *values] for name, values in zip(names, matrix.tolist(), strict=True)]
    right = by_the_csv_module([["name", *map(inert, names)], *rows])
    assert (tmp_path / "ours.csv").read_bytes() == right


def test_a_sheet_has_the_bytes_that_the_csv_module_writes(tmp_path):
    numbers = np.concatenate(list(rows_of_numbers())).tolist()
    given = [None, True, 3, np.float64(0.5), math.nan, "-2", "-x", "nan", 'a "b"\r\n', ""]
    meant = ["", True, 3, 0.5, "", "-2", "'-x", "nan", 'a "b"\r\n', ""]
    write_sheet(tmp_path / "ours.csv", {"=a": numbers, "b": (given * 600)[: len(numbers)]})
    rows = zip(["" if math.isnan(x) else x for x in numbers], cycle(meant))
    assert (tmp_path / "ours.csv").read_bytes() == by_the_csv_module([["'=a", "b"], *rows])
