"""The tables of pair results: a block's, and the whole run's."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hourglass.pipeline.files import unreadable
from hourglass.pipeline.plan import Block
from hourglass.pipeline.tables import read_table

TOTALS = ("integral", "maximum", "argmax")
PAIRS = pa.schema([("a", pa.string()), ("b", pa.string()), *((c, pa.float64()) for c in TOTALS)])
# A block also gives the places of a and b in the table of shapes.
BLOCK = PAIRS.append(pa.field("row", pa.int32())).append(pa.field("column", pa.int32()))


def pair_rows(
    names: Sequence[str], columns: Mapping[str, NDArray[Any]], schema: pa.Schema
) -> pa.Table:
    """Return the pairs with their names, sorted by row and then by column."""
    order = np.lexsort((columns["column"], columns["row"]))
    table = {name: values[order] for name, values in columns.items()}
    text = pa.array(names, pa.string())
    return pa.table(
        {"a": text.take(table["row"]), "b": text.take(table["column"]), **table}, schema=schema
    )


def read_block(folder: Path, block: Block) -> dict[str, NDArray[Any]]:
    """Return a block's numeric columns."""
    table = read_table(folder / block.path, BLOCK.names[2:])
    if not block.sample and len(table) != block.pair_count:
        raise unreadable(folder / block.path, f"it has {len(table)} of {block.pair_count} pairs")
    return {column: table[column].to_numpy() for column in table.column_names}
