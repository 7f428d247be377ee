"""A chunk of shapes as they are compared, with what preparing found out about each.

The table of shapes is these tables one after another, less the columns that only ingest reads.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from hourglass.morphology.measures import Measures
from hourglass.shapes.complex import Complex
from hourglass.store import shape_table
from hourglass.store.tables import read_columns


class Traits(NamedTuple):
    """Of one prepared shape. Without a common pose, its own is no turn at all."""

    digest_as_read: str
    pose_angle: float
    pose_reflected: bool
    is_first_template: bool
    size: float
    weighed_by: str | None
    moved: float  # by simplifying
    stretch_x: float  # the two parts of its `elongation`, before it was simplified and posed
    stretch_y: float


TYPES = {float: pa.float64(), bool: pa.bool_(), str: pa.string(), str | None: pa.string()}
AS_READ = "digest_as_read"
POSE = ("pose_angle", "pose_reflected")
SCHEMA = pa.schema(
    [
        *shape_table.SCHEMA,
        *((name, pa.float64()) for name in Measures._fields),
        *((name, TYPES[kind]) for name, kind in Traits.__annotations__.items()),
    ]
)
INGESTED = pa.schema(field for field in SCHEMA if field.name not in set(Traits._fields) - set(POSE))


def prepared_rows(
    shapes: Sequence[Complex], measures: Sequence[Measures], traits: Sequence[Traits]
) -> pa.Table:
    columns = [*zip(*measures, strict=True), *zip(*traits, strict=True)]
    return pa.table([*shape_table.shape_rows(shapes, 0).columns, *columns], schema=SCHEMA)


def renamed(rows: pa.Table, shapes: Sequence[Complex], first: int) -> pa.Table:
    """Give the rows these shapes' names and labels, and numbers from `first` on."""
    own = {
        "shape": list(range(first, first + len(shapes))),
        "name": [shape.name for shape in shapes],
        "label": [shape.label for shape in shapes],
    }
    return pa.table({name: own.get(name, rows[name]) for name in SCHEMA.names}, schema=SCHEMA)


def stored_measures(path: Path) -> list[Measures]:
    columns = read_columns(path, Measures._fields).to_pydict()
    return list(map(Measures._make, zip(*columns.values(), strict=True)))


def stored_poses(path: Path) -> list[tuple[float, bool]]:
    """Return each shape's angle, and whether it was mirrored first."""
    angles, are_reflected = read_columns(path, POSE).to_pydict().values()
    return list(zip(angles, are_reflected, strict=True))
