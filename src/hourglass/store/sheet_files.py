"""Columns of cells as files: CSV for a spreadsheet, and Parquet for a program."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import csv

from hourglass.analysis.columns import NUMBER
from hourglass.base.decimals import with_commas
from hourglass.base.text import as_given, inert
from hourglass.store.files import atomic
from hourglass.store.matrix_file import SideNames
from hourglass.store.tables import write_table

Cell = str | float | None
EMPTY = '""'
ROWS_AT_ONCE = 1000


def quoted(text: str) -> str:
    """Quoted names stay whole in a spreadsheet that splits at semicolons."""
    return '"' + text.replace('"', '""') + '"'


def cell(value: Cell) -> str:
    """Return it as it stands in the file, where no text is a formula."""
    if isinstance(value, str):
        return quoted(inert(value))
    return EMPTY if value is None else str(value)


def written(value: Cell) -> str:
    """A sample sheet's numbers are text, and keep their sign. A NaN is a missing value."""
    if isinstance(value, str):
        return quoted(value) if NUMBER.fullmatch(value) else cell(value)
    return EMPTY if value is None or math.isnan(value) else cell(value)


def written_column(cells: Sequence[Cell]) -> list[str]:
    """Nearly all the cells of a slide's sheet are in columns of plain numbers."""
    if set(map(type, cells)) == {float}:
        return with_commas(np.array(cells)).replace("nan", EMPTY).split(",")
    return list(map(written, cells))


def write_line(stream: TextIO, cells: Iterable[str]) -> None:
    stream.write(",".join(cells) + "\n")


def write_rows(stream: TextIO, columns: Mapping[str, Sequence[Cell]]) -> None:
    write_line(stream, map(cell, columns))
    for first in range(0, max(map(len, columns.values())), ROWS_AT_ONCE):
        texts = [written_column(cells[first : first + ROWS_AT_ONCE]) for cells in columns.values()]
        for row in zip(*texts, strict=True):
            write_line(stream, row)


@contextmanager
def spreadsheet(path: Path) -> Iterator[TextIO]:
    with atomic(path) as partial, partial.open("w", encoding="utf-8", newline="") as stream:
        yield stream


def write_sheet(path: Path, columns: Mapping[str, Sequence[Cell]]) -> None:
    with spreadsheet(path) as stream:
        write_rows(stream, columns)


def write_matrix_sheet(path: Path, sides: SideNames, rows: Iterable[NDArray[np.float64]]) -> None:
    with spreadsheet(path) as stream:
        write_line(stream, map(cell, ["name", *sides.columns]))
        for name, values in zip(sides.rows, rows, strict=True):
            write_line(stream, [cell(name), with_commas(values)])


def write_sheet_as_table(path: Path, columns: Mapping[str, Sequence[Cell]]) -> None:
    """Text stays as it is, and NaN becomes null. A column with no value at all is of text."""
    arrays = {name: pa.array(cells, from_pandas=True) for name, cells in columns.items()}
    for name, array in arrays.items():
        if pa.types.is_null(array.type):
            arrays[name] = array.cast(pa.string())
    write_table(path, pa.table(arrays))


def read_sheet(path: Path, text_columns: Collection[str]) -> pa.Table:
    """Undo `write_sheet`. Only an empty cell is missing, and a name such as 007 stays text."""
    options = csv.ConvertOptions(
        column_types=dict.fromkeys(map(inert, text_columns), pa.string()),
        null_values=[""],
        strings_can_be_null=True,
    )
    parsing = csv.ParseOptions(newlines_in_values=True)
    table = csv.read_csv(path, parse_options=parsing, convert_options=options)
    columns = {}
    for name, column in zip(table.column_names, table.columns, strict=True):
        if pa.types.is_string(column.type):
            column = pa.array([text and as_given(text) for text in column.to_pylist()], pa.string())
        elif pa.types.is_null(column.type):
            column = column.cast(pa.float64())
        columns[as_given(name)] = column
    return pa.table(columns)
