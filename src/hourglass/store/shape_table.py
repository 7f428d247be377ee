"""Tables of shapes, a row for each: as they were read, and as they are compared."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hourglass.base.sequences import between
from hourglass.shapes.complex import Complex, content_digest
from hourglass.shapes.shape import Shape
from hourglass.store.tables import batched, row_groups, table_writer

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
        ("digest", pa.string()),
        ("z", pa.list_(pa.float64())),  # null for a planar shape, and absent before release 0.3.0
    ]
)
# A row group is read whole, however few of its shapes are wanted.
VERTICES_IN_A_GROUP = 20_000


def shape_rows(shapes: Sequence[Complex], first: int) -> pa.Table:
    """The shapes are numbered from `first` on."""
    rows = [
        (
            number,
            shape.name,
            shape.label,
            *shape.vertices.T[:2],
            *shape.edges.T,
            shape.triangles.ravel(),
            content_digest(shape),
            shape.vertices[:, 2] if shape.dimensions == 3 else None,
        )
        for number, shape in enumerate(shapes, first)
    ]
    return pa.table(list(zip(*rows, strict=True)), schema=SCHEMA)


def in_groups(shapes: Iterable[Complex]) -> Iterator[list[Complex]]:
    """Yield consecutive shapes, enough for a row group at a time."""
    return batched(shapes, lambda shape: len(shape.vertices), VERTICES_IN_A_GROUP)


def write_shapes(path: Path, shapes: Iterable[Complex]) -> None:
    written = 0
    with table_writer(path, SCHEMA) as writer:
        for group in in_groups(shapes):
            writer.write_table(shape_rows(group, written))
            written += len(group)


class Lists:
    """Columns of lists of one length in each row, side by side."""

    def __init__(self, group: pa.Table, *columns: str) -> None:
        lists = [group[column].combine_chunks() for column in columns]
        self.starts = lists[0].offsets.to_pylist()
        self.values = np.column_stack([each.values.to_numpy() for each in lists])

    def at(self, row: int) -> NDArray[np.float64 | np.int64]:
        return self.values[self.starts[row] : self.starts[row + 1]]


def rows_in(group: pa.Table, numbers: Sequence[int]) -> list[int]:
    """Return the places in a row group of those of these rising numbers that it holds."""
    first = group["shape"][0].as_py()
    return [number - first for number in between(numbers, first, first + len(group))]


def stored_shapes(path: Path, numbers: Sequence[int]) -> Iterator[Shape]:
    """Yield the shapes with these rising numbers."""
    for group in row_groups(path, numbers):
        has_z = "z" in group.column_names and not group["z"].null_count
        vertices = Lists(group, *("xyz" if has_z else "xy"))
        edges = Lists(group, "edge_from", "edge_to")
        triangles = Lists(group, "triangles")
        names, labels = group["name"].to_pylist(), group["label"].to_pylist()
        for row in rows_in(group, numbers):
            yield Shape(
                vertices.at(row),
                edges.at(row),
                names[row],
                labels[row],
                triangles=triangles.at(row).reshape(-1, 3),
            )


def chosen_shapes(path: Path, numbers: Collection[int]) -> dict[int, Complex]:
    """Return these shapes by their numbers, which may come in any order."""
    rising = sorted(set(numbers))
    return dict(zip(rising, stored_shapes(path, rising), strict=True))


def stored_digests(path: Path, numbers: Sequence[int]) -> list[str]:
    """Return the `content_digest` of each of the shapes with these rising numbers."""
    digests = []
    for group in row_groups(path, numbers, ["shape", "digest"]):
        digests += group["digest"].take(rows_in(group, numbers)).to_pylist()
    return digests
