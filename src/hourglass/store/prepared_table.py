"""A chunk of shapes as they are compared, with what preparing found out about each.

The table of shapes is these tables one after another, less the columns that only ingest reads.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from hourglass.morphology.measures import AnyMeasures, measures_of, measures_type
from hourglass.prepare.preparer import Prepared, Preparer
from hourglass.shapes.complex import Complex
from hourglass.store import shape_table
from hourglass.store.tables import read_columns, row_groups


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


def ingested_schema(preparer: type[Preparer]) -> pa.Schema:
    measures = [(name, pa.float64()) for name in measures_type(preparer.dimensions)._fields]
    pose = [(name, TYPES[type(cell)]) for name, cell in preparer.unturned.cells().items()]
    return pa.schema([*shape_table.SCHEMA, *measures, *pose])


def prepared_schema(preparer: type[Preparer]) -> pa.Schema:
    traits = [(name, TYPES[kind]) for name, kind in Traits.__annotations__.items()]
    return pa.schema([*ingested_schema(preparer), *traits])


def prepared_rows(
    items: Sequence[Prepared], traits: Sequence[Traits], schema: pa.Schema
) -> pa.Table:
    shapes = [item.shape for item in items]
    columns = [
        *shape_table.shape_rows(shapes, 0).columns,
        *zip(*measures_of(shapes), strict=True),
        *zip(*(item.pose.cells().values() for item in items), strict=True),
        *zip(*traits, strict=True),
    ]
    return pa.table(columns, schema=schema)


def renamed(rows: pa.Table, shapes: Sequence[Complex], first: int) -> pa.Table:
    """Give the rows these shapes' names and labels, and numbers from `first` on."""
    own = {
        "shape": list(range(first, first + len(shapes))),
        "name": [shape.name for shape in shapes],
        "label": [shape.label for shape in shapes],
    }
    columns = {name: own.get(name, rows[name]) for name in rows.column_names}
    return pa.table(columns, schema=rows.schema)


def stored_measures(
    path: Path, preparer: type[Preparer], numbers: Sequence[int]
) -> list[AnyMeasures]:
    """Return those of the shapes with these rising numbers."""
    kind = measures_type(preparer.dimensions)
    measures = []
    for group in row_groups(path, numbers, ["shape", *kind._fields]):
        rows = pa.array(shape_table.rows_in(group, numbers), pa.int64())
        columns = group.select(kind._fields).take(rows).to_pydict()
        measures += [kind(*row) for row in zip(*columns.values(), strict=True)]
    return measures


def stored_poses(path: Path, preparer: type[Preparer]) -> dict[str, list[float]]:
    """Return the columns that say how each shape was turned, and whether it was mirrored."""
    return read_columns(path, list(preparer.unturned.cells())).to_pydict()
