"""The tables of pair results: a block's, the whole run's, and the nearest neighbours."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msgspec
import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hourglass.geometry.grid import wrapped
from hourglass.store.files import unreadable
from hourglass.store.tables import open_table, read_table, write_table

# By name. `type_of` gives each one's type.
Columns = dict[str, NDArray[Any]]
# The places of a and b in the table of shapes.
PLACES = ("row", "column")
PROVENANCE = b"hourglass.provenance"  # in a block's metadata


def type_of(column: str) -> np.dtype[np.generic]:
    if column in (*PLACES, "rank"):
        return np.dtype(np.int32)
    return np.dtype(bool if column.endswith("reflected") else float)


def schema_of(columns: Sequence[str]) -> pa.Schema:
    numbers = [(column, pa.from_numpy_dtype(type_of(column))) for column in columns]
    return pa.schema([("a", pa.string()), ("b", pa.string()), *numbers])


def names_at(names: Sequence[str], places: NDArray[np.integer]) -> pa.Array:
    """Takes time by the number of places, however many names there are."""
    distinct, repeats = np.unique(places, return_inverse=True)
    return pa.array([names[i] for i in distinct.tolist()], pa.string()).take(repeats)


def pair_rows(names: Sequence[str], pairs: Columns, columns: Sequence[str]) -> pa.Table:
    """Return the names of a and b, which `pairs` has as places, and then these columns."""
    ends = [names_at(names, pairs[place]) for place in PLACES]
    numbers = [pairs[column].astype(type_of(column)) for column in columns]
    return pa.table([*ends, *numbers], schema=schema_of(columns))


def pairs_among(
    rows: Sequence[int], columns: Sequence[int]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return the two sides of the pairs, row by row. Two columns meet once, the earlier first."""
    a = np.array(rows)
    b = np.array(columns)
    i, j = np.nonzero(~np.isin(a, b)[:, None] | (a[:, None] < b))
    return a[i], b[j]


def reversed_pairs(pairs: Columns) -> Columns:
    """Return the results of (b, a). Any pose is then that of b, and `argmax` is as a lies."""
    turned = pairs | {"row": pairs["column"], "column": pairs["row"]}
    if "maximum_angle" not in pairs:
        return turned
    for total in ("integral", "maximum"):
        angle = pairs[f"{total}_angle"]
        turned[f"{total}_angle"] = np.where(pairs[f"{total}_reflected"], angle, wrapped(-angle))
    onward = np.where(pairs["maximum_reflected"], -pairs["argmax"], pairs["argmax"])
    turned["argmax"] = wrapped(turned["maximum_angle"] + onward)
    return turned


def joined(parts: Sequence[Columns]) -> Columns:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def no_pairs(columns: Sequence[str]) -> Columns:
    return {column: np.empty(0, type_of(column)) for column in columns}


def nearest_of(table: Columns, k: int) -> Columns:
    """Keep the k nearest columns of each row, with ties to the earlier shape, and rank them."""
    order = np.lexsort((table["column"], table["distance"], table["row"]))
    rows = table["row"][order]
    rank = 1 + np.arange(len(order)) - np.searchsorted(rows, rows)
    keep = rank <= k
    return {"rank": rank[keep], **{key: values[order][keep] for key, values in table.items()}}


def read_pairs(path: Path, count: int | None = None) -> Columns:
    """Return the numeric columns."""
    table = read_table(path, without=("a", "b"))
    if count not in (None, len(table)):
        raise unreadable(path, f"it has {len(table)} of {count} pairs")
    return {column: table[column].to_numpy() for column in table.column_names}


@dataclass(frozen=True)
class Provenance:
    """What a block was made from, so that a later run can take its pairs over.

    Each side has its shapes' numbers, and their `content_digest` in the same order.
    """

    method: str
    rows: list[int]
    columns: list[int]
    row_digests: list[str]
    column_digests: list[str]


def write_block(path: Path, table: pa.Table, provenance: Provenance) -> None:
    write_table(path, table.replace_schema_metadata({PROVENANCE: msgspec.json.encode(provenance)}))


def provenance_of(path: Path) -> Provenance | None:
    """Return None for a block that a release before 0.3.0 wrote."""
    with open_table(path) as file:
        text = file.schema_arrow.metadata.get(PROVENANCE)
    try:
        return msgspec.json.decode(text, type=Provenance) if text else None
    except msgspec.DecodeError as error:
        raise unreadable(path, error) from None
