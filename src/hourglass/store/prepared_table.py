"""A chunk of shapes as they are compared, with what preparing found out about each.

The table of shapes is these tables one after another, less the columns that only ingest reads.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from hourglass.morphology.measures import MEASURES, AnyMeasures
from hourglass.shapes.complex import Complex
from hourglass.shapes.pose import Pose
from hourglass.shapes.spatial.turn import Turn
from hourglass.store import shape_table
from hourglass.store.tables import read_columns


class Traits(NamedTuple):
    """Of one prepared shape."""

    digest_as_read: str
    is_first_template: bool
    size: float
    weighed_by: str | None
    moved: float  # by simplifying
    stretch: list[float]  # which way it was drawn out, before it was simplified and posed


TYPES = {
    float: pa.float64(),
    bool: pa.bool_(),
    str: pa.string(),
    str | None: pa.string(),
    list[float]: pa.list_(pa.float64()),
}
AS_READ = "digest_as_read"
REFLECTED = "pose_reflected"
# By the number of dimensions. In 3D they are a matrix, row by row, which includes any mirroring.
TURN = {2: ["pose_angle"], 3: [f"pose_{row}{column}" for row in "xyz" for column in "xyz"]}


def ingested_schema(dimensions: int) -> pa.Schema:
    numbers = [(name, pa.float64()) for name in (*MEASURES[dimensions]._fields, *TURN[dimensions])]
    return pa.schema([*shape_table.SCHEMA, *numbers, (REFLECTED, pa.bool_())])


def prepared_schema(dimensions: int) -> pa.Schema:
    traits = [(name, TYPES[kind]) for name, kind in Traits.__annotations__.items()]
    return pa.schema([*ingested_schema(dimensions), *traits])


def pose_cells(pose: Pose | Turn) -> tuple[float | bool, ...]:
    return (*pose.matrix.ravel().tolist(), pose.reflected) if isinstance(pose, Turn) else pose


def prepared_rows(
    shapes: Sequence[Complex],
    measures: Sequence[AnyMeasures],
    poses: Sequence[Pose | Turn],
    traits: Sequence[Traits],
) -> pa.Table:
    """Without a common pose, each shape's own is no turn at all."""
    columns = [
        *shape_table.shape_rows(shapes, 0).columns,
        *zip(*measures, strict=True),
        *zip(*map(pose_cells, poses), strict=True),
        *zip(*traits, strict=True),
    ]
    return pa.table(columns, schema=prepared_schema(shapes[0].dimensions))


def renamed(rows: pa.Table, shapes: Sequence[Complex], first: int) -> pa.Table:
    """Give the rows these shapes' names and labels, and numbers from `first` on."""
    own = {
        "shape": list(range(first, first + len(shapes))),
        "name": [shape.name for shape in shapes],
        "label": [shape.label for shape in shapes],
    }
    columns = {name: own.get(name, rows[name]) for name in rows.column_names}
    return pa.table(columns, schema=rows.schema)


def stored_measures(path: Path, dimensions: int) -> list[AnyMeasures]:
    kind = MEASURES[dimensions]
    columns = read_columns(path, kind._fields).to_pydict()
    return [kind(*row) for row in zip(*columns.values(), strict=True)]


def stored_poses(path: Path, dimensions: int) -> dict[str, list[float | bool]]:
    """Return the columns that say how each shape was turned, and whether it was mirrored."""
    return read_columns(path, [*TURN[dimensions], REFLECTED]).to_pydict()


def stored_pose(path: Path, number: int, dimensions: int) -> Pose | Turn:
    *turn, reflected = (column[number] for column in stored_poses(path, dimensions).values())
    return Turn(np.reshape(turn, (3, 3))) if dimensions == 3 else Pose(turn[0], bool(reflected))
