"""Compute the extremal vertices and the vines of a chunk of shapes."""

from pathlib import Path

import numpy as np
import pyarrow as pa

from hourglass.pipeline.job import Job
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.warm_up import warm_up
from hourglass.shapes.shape import Shape
from hourglass.store import vine_table
from hourglass.store.shape_table import stored_shapes
from hourglass.store.tables import table_writer
from hourglass.vines.extremal import extremal_vertices
from hourglass.vines.vines import vines_of

EXTREMAL = pa.schema(
    [
        ("shape", pa.int64()),
        ("name", pa.string()),
        ("vertex", pa.int64()),
        *((column, pa.float64()) for column in ("x", "y", "start", "end")),
    ]
)
PIECES_IN_A_GROUP = 20_000


def extremal_rows(number: int, shape: Shape) -> pa.Table:
    columns = extremal_vertices(shape)
    count = len(columns["vertex"])
    owner = {"shape": np.full(count, number), "name": pa.repeat(shape.name, count)}
    return pa.table({**owner, **columns}, schema=EXTREMAL)


def run(job: Job, manifest: Path, shapes: Path, vines: Path, extremal: Path) -> None:
    plan = Plan.read(manifest, job.settings)
    sizes = {name: len(chunk.shapes) for name, chunk in plan.chunks.items()}
    counter = job.part_counter("vines", vines, sizes)
    warm_up(plan)
    numbers = plan.chunks[job.part].shapes
    chunk = dict(zip(numbers, stored_shapes(shapes, numbers), strict=True))
    with table_writer(extremal, EXTREMAL) as writer:
        writer.write_table(pa.concat_tables(extremal_rows(*item) for item in chunk.items()))
    made = ((number, vines_of(shape, plan.comparison.extended)) for number, shape in chunk.items())
    with table_writer(vines, vine_table.SCHEMA) as writer:
        for batch in vine_table.in_batches(made, PIECES_IN_A_GROUP):
            rows = pa.concat_tables(vine_table.vine_rows(*item) for item in batch)
            writer.write_table(rows, row_group_size=len(rows))
            counter.add(len(batch))
