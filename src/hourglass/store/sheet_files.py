"""Columns of cells as files: CSV for a spreadsheet, and Parquet for a program."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import pyarrow as pa

from hourglass.analysis.columns import NUMBER
from hourglass.base.text import inert
from hourglass.store.files import Cell, spreadsheet
from hourglass.store.tables import write_table


def written(value: Cell) -> Cell:
    """Return a cell as a spreadsheet should get it: never a formula, and empty for a NaN."""
    if isinstance(value, str):
        return value if NUMBER.fullmatch(value) else inert(value)
    return None if value is None or math.isnan(value) else value


def write_sheet(path: Path, columns: Mapping[str, Sequence[Cell]]) -> None:
    with spreadsheet(path) as write_row:
        write_row([inert(name) for name in columns])
        for row in zip(*columns.values(), strict=True):
            write_row([written(value) for value in row])


def write_sheet_as_table(path: Path, columns: Mapping[str, Sequence[Cell]]) -> None:
    """Text stays as it is, and NaN becomes null. A column with no value at all is of text."""
    arrays = {name: pa.array(cells, from_pandas=True) for name, cells in columns.items()}
    for name, array in arrays.items():
        if pa.types.is_null(array.type):
            arrays[name] = array.cast(pa.string())
    write_table(path, pa.table(arrays))
