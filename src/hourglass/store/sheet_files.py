"""Columns of cells as files: CSV for a spreadsheet, and Parquet for a program."""

import math
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

import pyarrow as pa
from pyarrow import csv

from hourglass.analysis.columns import NUMBER
from hourglass.base.text import as_given, inert
from hourglass.store.files import Cell, RowWriter, spreadsheet
from hourglass.store.tables import write_table


def written(value: Cell) -> Cell:
    """Return a cell as a spreadsheet should get it: never a formula, and empty for a NaN."""
    if isinstance(value, str):
        return value if NUMBER.fullmatch(value) else inert(value)
    return None if value is None or math.isnan(value) else value


def write_rows(write_row: RowWriter, columns: Mapping[str, Sequence[Cell]]) -> None:
    write_row([inert(name) for name in columns])
    for row in zip(*columns.values(), strict=True):
        write_row([written(value) for value in row])


def write_sheet(path: Path, columns: Mapping[str, Sequence[Cell]]) -> None:
    with spreadsheet(path) as write_row:
        write_rows(write_row, columns)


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
            column = pa.array([cell and as_given(cell) for cell in column.to_pylist()], pa.string())
        elif pa.types.is_null(column.type):
            column = column.cast(pa.float64())
        columns[as_given(name)] = column
    return pa.table(columns)
