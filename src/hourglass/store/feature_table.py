"""The table of features: a row for each shape, and a column `<view>_<name>` for each number."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from hourglass.compare.features import Features
from hourglass.store.shape_table import rows_in
from hourglass.store.tables import row_groups

OWNER = {"shape": pa.int64(), "name": pa.string()}
# Nearly all the columns are this view's, and its numbers are small whatever the shape's size.
IN_SINGLE_PRECISION = "euler"
# Each column of a row group has a cost of its own, so groups are long.
SHAPES_IN_A_GROUP = 2000


def feature_schema(names: Mapping[str, list[str]]) -> pa.Schema:
    numbers = [
        (f"{view}_{name}", pa.float32() if view == IN_SINGLE_PRECISION else pa.float64())
        for view, own in names.items()
        for name in own
    ]
    return pa.schema([*OWNER.items(), *numbers])


def feature_rows(
    numbers: Sequence[int], names: Sequence[str], parts: Sequence[Features], schema: pa.Schema
) -> pa.Table:
    """The parts have the rows of these shapes between them."""
    columns = [list(numbers), list(names)]
    for view in parts[0]:
        kind = np.float32 if view == IN_SINGLE_PRECISION else np.float64
        columns += list(np.concatenate([part[view] for part in parts]).T.astype(kind, order="C"))
    return pa.table(columns, schema=schema)


def stored_features(paths: Sequence[Path], numbers: Sequence[int]) -> Iterator[Features]:
    """Yield those of the shapes with these rising numbers, some at a time."""
    for path in paths:
        for group in row_groups(path, numbers):
            rows = rows_in(group, numbers)
            by_view: dict[str, list[np.ndarray]] = {}
            for name, column in zip(group.column_names, group.columns, strict=True):
                if name not in OWNER:
                    by_view.setdefault(name.partition("_")[0], []).append(column.to_numpy())
            yield {view: np.array(own).T[rows].astype(float) for view, own in by_view.items()}
