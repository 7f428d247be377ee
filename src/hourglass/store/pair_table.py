"""The tables of pair results: a block's, the whole run's, and the nearest neighbours."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hourglass.store.files import unreadable
from hourglass.store.tables import read_table

# By name. `type_of` gives each one's type.
Columns = dict[str, NDArray[Any]]
# The places of a and b in the table of shapes.
PLACES = ("row", "column")


def type_of(column: str) -> np.dtype[np.generic]:
    if column in (*PLACES, "rank"):
        return np.dtype(np.int32)
    return np.dtype(bool if column.endswith("reflected") else float)


def schema_of(columns: Sequence[str]) -> pa.Schema:
    numbers = [(column, pa.from_numpy_dtype(type_of(column))) for column in columns]
    return pa.schema([("a", pa.string()), ("b", pa.string()), *numbers])


def pair_rows(names: Sequence[str], found: Columns, columns: Sequence[str]) -> pa.Table:
    """Return the names of a and b, which `found` has as places, and then these columns."""
    text = pa.array(names, pa.string())
    ends = [text.take(found[place].astype(int)) for place in PLACES]
    numbers = [found[column].astype(type_of(column)) for column in columns]
    return pa.table([*ends, *numbers], schema=schema_of(columns))


def read_pairs(path: Path, count: int | None = None) -> Columns:
    """Return the numeric columns. A block's rows are sorted by row, then by column."""
    table = read_table(path, without=("a", "b"))
    if count not in (None, len(table)):
        raise unreadable(path, f"it has {len(table)} of {count} pairs")
    return {column: table[column].to_numpy() for column in table.column_names}
