"""The table of vines: a row for each piece. A transform comes back from it to the bit.

A row group has whole shapes on one circle, so that a block of pairs can go circle by circle.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hourglass.base.sequences import batched, between, has
from hourglass.geometry.grid import to_grid
from hourglass.shapes.complex import Complex, Indices
from hourglass.store.shape_table import stored_shapes
from hourglass.store.tables import row_groups
from hourglass.vines.pieces import MOMENTS, PIECE, POSITIONS, Family, all_pieces
from hourglass.vines.sphere import ShapeVines, from_circles
from hourglass.vines.vines import Vines, piece_columns

Held = TypeVar("Held", bound=ShapeVines)
Numbered = Iterator[tuple[int, Vines]]
WHOLE = ("vine", "birth_vertex", "death_vertex")
CIRCLE = "circle"  # 0 for a planar shape, and absent before release 0.3.0
SCHEMA = pa.schema(
    [
        ("shape", pa.int64()),
        ("name", pa.string()),
        ("family", pa.string()),
        *((column, pa.int32()) for column in WHOLE),
        *((column, pa.float64()) for column in ("start", "end", *POSITIONS, *MOMENTS)),
        ("grid_exponent", pa.int32()),
        (CIRCLE, pa.int32()),
    ]
)
FAMILIES = pa.array([family.name.lower() for family in Family])
NEEDED = ("shape", "family", "grid_exponent", *WHOLE, *POSITIONS, *MOMENTS)
VERTICES_IN_A_GROUP = 8_000


def in_row_groups(shapes: Iterable[Complex]) -> Iterator[list[Complex]]:
    def mattering(shape: Complex) -> int:
        """Count the vertices that matter on one circle. Few of a surface's do."""
        return len(shape.vertices) // (8 if len(shape.triangles) > len(shape.vertices) else 1)

    return batched(shapes, mattering, VERTICES_IN_A_GROUP)


def owner_columns(
    batch: list[tuple[int, Vines]], owners: Indices, circle: int
) -> dict[str, pa.Array]:
    """Return the columns `shape`, `name` and `circle`, for rows of these places in the batch."""
    return {
        "shape": pa.array([number for number, _ in batch], pa.int64()).take(owners),
        "name": pa.array([vines.name for _, vines in batch], pa.string()).take(owners),
        CIRCLE: pa.array(np.full(len(owners), circle, np.int32)),
    }


def vine_rows(batch: list[tuple[int, Vines]], circle: int) -> pa.Table:
    pieces, owners = all_pieces([vines.pieces for _, vines in batch])
    exponents = np.array([vines.exponent for _, vines in batch], np.int32)[owners]
    columns = {
        **owner_columns(batch, owners, circle),
        **piece_columns(pieces, exponents),
        "family": FAMILIES.take(pieces["family"]),
    }
    return pa.table(columns, schema=SCHEMA)


def stored_vines(
    path: Path, numbers: Sequence[int], shapes: Iterator[Complex], circle: int
) -> Iterator[Vines]:
    """Yield the vines of these shapes, whose numbers rise, on one circle."""
    for group in row_groups(path, numbers, NEEDED, where=(CIRCLE, circle)):
        shape = group["shape"].to_numpy()
        exponent = group["grid_exponent"].to_numpy()
        pieces = np.empty(len(group), PIECE)
        pieces["family"] = pc.index_in(group["family"], FAMILIES).to_numpy()
        for column in WHOLE + MOMENTS:
            pieces[column] = group[column].to_numpy()
        for column in POSITIONS:
            pieces[column] = to_grid(group[column].to_numpy(), exponent)
        new_shape_at = np.flatnonzero(np.diff(shape)) + 1
        for first, last in pairwise([0, *new_shape_at.tolist(), len(shape)]):
            if has(numbers, int(shape[first])):
                yield Vines(next(shapes), pieces[first:last].copy(), int(exponent[first]))


class VineTables:
    """The tables of some chunks, by their shapes. Wherever a method takes numbers, they rise."""

    def __init__(self, shapes: Path, tables: Mapping[range, Path], circles: int) -> None:
        self.shapes = shapes
        self.tables = tables
        self.circles = range(circles)

    def read_circle(
        self, circle: int, numbers: Sequence[int], shapes: Iterable[Complex]
    ) -> Numbered:
        shapes = iter(shapes)
        read = 0
        for chunk, table in self.tables.items():
            if part := between(numbers, chunk.start, chunk.stop):
                yield from zip(part, stored_vines(table, part, shapes, circle), strict=True)
                read += len(part)
        assert read == len(numbers)

    def in_groups(self, numbers: Sequence[int]) -> Iterator[dict[int, ShapeVines]]:
        """Yield a few shapes' vines on every circle. For a whole chunk, those are row groups."""
        for group in in_row_groups(stored_shapes(self.shapes, numbers)):
            own, numbers = numbers[: len(group)], numbers[len(group) :]
            by_circle = [dict(self.read_circle(circle, own, group)) for circle in self.circles]
            yield {i: from_circles([vines[i] for vines in by_circle]) for i in own}

    def whole(self, numbers: Sequence[int]) -> Iterator[tuple[int, ShapeVines]]:
        """Yield each shape's vines on every circle."""
        return (each for group in self.in_groups(numbers) for each in group.items())


def in_batches(
    numbered: Iterable[tuple[int, Held]], pieces: int, least: int = 0
) -> Iterator[list[tuple[int, Held]]]:
    """Group vines into lists of about this many pieces. A shape counts as `least` or more."""

    def size_of(item: tuple[int, Held]) -> int:
        pieces = sum(len(vines.pieces) for vines in item[1].per_circle)
        # A smooth mesh has few pieces, but is held too. Four vertices take as much as a piece.
        return max(pieces, len(item[1].shape.vertices) // 4, least)

    return batched(numbered, size_of, pieces)
