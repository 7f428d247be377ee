"""The tables of pair results: a block's, the whole run's, and the nearest neighbours."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hourglass.pipeline.files import unreadable
from hourglass.pipeline.plan import Block, Plan, result_columns
from hourglass.pipeline.tables import read_table

Columns = dict[str, NDArray[Any]]
# The places of a and b in the table of shapes.
PLACES = ("row", "column")


def type_of(column: str) -> np.dtype[Any]:
    if column in (*PLACES, "rank"):
        return np.dtype(np.int32)
    return np.dtype(bool if column.endswith("reflected") else float)


def schema_of(columns: Sequence[str]) -> pa.Schema:
    numbers = [(column, pa.from_numpy_dtype(type_of(column))) for column in columns]
    return pa.schema([("a", pa.string()), ("b", pa.string()), *numbers])


def pair_rows(
    names: Sequence[str], found: Mapping[str, NDArray[Any]], columns: Sequence[str]
) -> pa.Table:
    text = pa.array(names, pa.string())
    ends = [text.take(found[place].astype(int)) for place in PLACES]
    return pa.table(
        [*ends, *(found[c].astype(type_of(c)) for c in columns)], schema=schema_of(columns)
    )


def read_block(folder: Path, block: Block) -> Columns:
    """Return a block's numeric columns. Its rows are sorted by row, then by column."""
    table = read_table(folder / block.path, without=("a", "b"))
    if not (block.sample or block.is_search) and len(table) != block.size:
        raise unreadable(folder / block.path, f"it has {len(table)} of {block.size} pairs")
    return {column: table[column].to_numpy() for column in table.column_names}


def neighbours(folder: Path, plan: Plan) -> Columns:
    """Merge the blocks of a search into each row's nearest, with ties to the earlier shape."""
    blocks = [read_block(folder, block) for block in plan.blocks.values()]
    found = {
        column: np.concatenate([block[column] for block in blocks] or [np.empty(0, int)])
        for column in (*result_columns(plan.settings), *PLACES)
    }
    order = np.lexsort((found["column"], found["distance"], found["row"]))
    rank = 1 + np.arange(len(order)) - np.searchsorted(found["row"][order], found["row"][order])
    keep = rank <= plan.settings["nearest"]["k"]
    return {"rank": rank[keep], **{column: values[order][keep] for column, values in found.items()}}
