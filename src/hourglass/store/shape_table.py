"""The table of shapes: a row for each, as it is compared."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hourglass.shapes.complex import Complex
from hourglass.shapes.shape import Shape
from hourglass.store.tables import row_groups, table_writer

SCHEMA = pa.schema(
    [
        ("shape", pa.int64()),
        ("name", pa.string()),
        ("label", pa.string()),
        ("x", pa.list_(pa.float64())),
        ("y", pa.list_(pa.float64())),
        ("edge_from", pa.list_(pa.int64())),
        ("edge_to", pa.list_(pa.int64())),
        ("triangles", pa.list_(pa.int64())),
    ]
)
SHAPES_IN_A_GROUP = 64


def write_shapes(path: Path, shapes: Sequence[Complex]) -> None:
    with table_writer(path, SCHEMA) as writer:
        for first in range(0, len(shapes), SHAPES_IN_A_GROUP):
            rows = [
                (
                    number,
                    shape.name,
                    shape.label,
                    *shape.vertices.T,
                    *shape.edges.T,
                    shape.triangles.ravel(),
                )
                for number, shape in enumerate(shapes[first : first + SHAPES_IN_A_GROUP], first)
            ]
            writer.write_table(pa.table(list(zip(*rows, strict=True)), schema=SCHEMA))


def stored_shapes(path: Path, numbers: range) -> Iterator[Shape]:
    def stacked(group: pa.Table, row: int, *columns: str) -> NDArray[np.float64 | np.int64]:
        return np.column_stack([group[column][row].values.to_numpy() for column in columns])

    for group in row_groups(path, numbers.start, numbers.stop - 1):
        for row, number in enumerate(group["shape"].to_pylist()):
            if number in numbers:
                yield Shape(
                    stacked(group, row, "x", "y"),
                    stacked(group, row, "edge_from", "edge_to"),
                    group["name"][row].as_py(),
                    group["label"][row].as_py(),
                    triangles=stacked(group, row, "triangles").reshape(-1, 3),
                )


def chosen_shapes(path: Path, numbers: Collection[int]) -> dict[int, Complex]:
    """Return these shapes by their numbers, in one pass over the table."""
    span = range(min(numbers, default=0), max(numbers, default=-1) + 1)
    wanted = set(numbers)
    return {
        i: shape for i, shape in zip(span, stored_shapes(path, span), strict=True) if i in wanted
    }
