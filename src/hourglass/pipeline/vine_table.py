"""The table of vines: a row for each piece. A transform comes back from it to the bit."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hourglass.geometry.grid import angles, end_angles, to_grid
from hourglass.pipeline.tables import row_groups
from hourglass.vines.pieces import MOMENTS, PIECE, POSITIONS, Family
from hourglass.vines.transform import Transform

WHOLE = ("vine", "birth_vertex", "death_vertex")
SCHEMA = pa.schema(
    [
        ("shape", pa.int64()),
        ("name", pa.string()),
        ("family", pa.string()),
        *((column, pa.int32()) for column in WHOLE),
        *((column, pa.float64()) for column in ("start", "end", *POSITIONS, *MOMENTS)),
        ("grid_exponent", pa.int32()),
    ]
)
FAMILIES = pa.array([family.name.lower() for family in Family])


def vine_rows(number: int, transform: Transform) -> pa.Table:
    pieces = transform._pieces
    columns = {
        "shape": np.full(len(pieces), number),
        "name": pa.repeat(transform.name, len(pieces)),
        "family": FAMILIES.take(pieces["family"]),
        "start": angles(pieces["start_x"], pieces["start_y"]),
        "end": end_angles(pieces["end_x"], pieces["end_y"]),
        **{column: pieces[column] for column in WHOLE + MOMENTS},
        **{column: np.ldexp(pieces[column], transform._exponent) for column in POSITIONS},
        "grid_exponent": np.full(len(pieces), transform._exponent),
    }
    return pa.table(columns, schema=SCHEMA)


def stored_transforms(path: Path, numbers: range) -> Iterator[Transform]:
    """Yield the transforms of these shapes, in order. No shape spans two row groups."""
    for group in row_groups(path, numbers.start, numbers.stop - 1):
        shape, exponent = group["shape"].to_numpy(), group["grid_exponent"].to_numpy()
        columns = {column: group[column].to_numpy() for column in WHOLE + MOMENTS + POSITIONS}
        columns["family"] = pc.index_in(group["family"], FAMILIES).to_numpy()
        for first, last in pairwise([0, *np.flatnonzero(np.diff(shape)) + 1, len(shape)]):
            if int(shape[first]) in numbers:
                pieces = np.empty(last - first, PIECE)
                for column, values in columns.items():
                    part = values[first:last]
                    pieces[column] = to_grid(part, exponent[first]) if column in POSITIONS else part
                yield Transform(group["name"][first].as_py(), pieces, int(exponent[first]))


def in_batches(
    transforms: Iterable[tuple[int, Transform]], pieces: int
) -> Iterator[list[tuple[int, Transform]]]:
    """Group numbered transforms into lists of about this many pieces."""
    batch, size = [], 0
    for number, transform in transforms:
        batch.append((number, transform))
        size += len(transform._pieces)
        if size >= pieces:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
