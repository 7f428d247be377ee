"""Tables of shapes, a row for each: as they were read, and as they are compared."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hourglass.base.sequences import between
from hourglass.shapes.bundle import end_to_end, in_groups
from hourglass.shapes.complex import Complex, content_digest, no_indices, shared_if_ring, unchecked
from hourglass.shapes.shape import Shape
from hourglass.store.files import unreadable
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
        ("digest", pa.string()),
        ("z", pa.list_(pa.float64())),  # null for a planar shape, and absent before release 0.3.0
    ]
)


def shape_rows(shapes: Sequence[Complex], first: int) -> pa.Table:
    """The shapes are numbered from `first` on."""
    vertices, vertex_starts = end_to_end([shape.vertices for shape in shapes])
    edges, edge_starts = end_to_end([shape.edges for shape in shapes])
    triangles, triangle_starts = end_to_end([shape.triangles for shape in shapes])
    x, y, *z = (pa.ListArray.from_arrays(vertex_starts, each) for each in vertices.T)
    columns = [
        np.arange(first, first + len(shapes)),
        [shape.name for shape in shapes],
        [shape.label for shape in shapes],
        x,
        y,
        *(pa.ListArray.from_arrays(edge_starts, each) for each in edges.T),
        pa.ListArray.from_arrays(3 * triangle_starts, triangles.ravel()),
        list(map(content_digest, shapes)),
        z[0] if z else [None] * len(shapes),
    ]
    return pa.table(columns, schema=SCHEMA)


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

    def at(self, row: int) -> NDArray[Any]:
        """Return a read-only copy, so that one shape does not hold on to its whole row group."""
        values = self.values[self.starts[row] : self.starts[row + 1]].copy()
        values.flags.writeable = False
        return values

    def are_places_in(self, other: "Lists") -> bool:
        """Tell whether each row's values are indices into the same row of the other."""
        lengths = np.repeat(np.diff(other.starts), np.diff(self.starts))
        return bool(((self.values >= 0) & (self.values < lengths[:, None])).all())


def rows_in(group: pa.Table, numbers: Sequence[int]) -> list[int]:
    """Return the places in a row group of those of these rising numbers that it holds."""
    first = group["shape"][0].as_py()
    return [number - first for number in between(numbers, first, first + len(group))]


def stored_shapes(path: Path, numbers: Sequence[int]) -> Iterator[Shape]:
    """Yield the shapes with these rising numbers. They were checked before they were stored."""
    for group in row_groups(path, numbers):
        has_z = "z" in group.column_names and not group["z"].null_count
        all_vertices = Lists(group, *("xyz" if has_z else "xy"))
        all_edges = Lists(group, "edge_from", "edge_to")
        corners = Lists(group, "triangles")
        # The kernels follow indices blindly, so these are checked again.
        if not (all_edges.are_places_in(all_vertices) and corners.are_places_in(all_vertices)):
            raise unreadable(path, "a shape refers to a vertex that it lacks")
        names, labels = group["name"].to_pylist(), group["label"].to_pylist()
        for row in rows_in(group, numbers):
            vertices = all_vertices.at(row)
            edges = shared_if_ring(all_edges.at(row), len(vertices))
            triangles = corners.at(row).reshape(-1, 3) if len(corners.values) else no_indices(3)
            yield unchecked(Shape, vertices, edges, triangles, names[row], labels[row])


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
