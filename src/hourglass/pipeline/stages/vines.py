"""Compute the extremal vertices and the vines of a chunk of shapes."""

import numpy as np
import pyarrow as pa

from hourglass.pipeline import vine_table
from hourglass.pipeline.files import SHAPES
from hourglass.pipeline.job import Job
from hourglass.pipeline.shape_table import stored_shapes
from hourglass.pipeline.tables import table_writer
from hourglass.pipeline.warm_up import warm_up
from hourglass.shapes.shape import Shape
from hourglass.vines.extremal import extremal_vertices
from hourglass.vines.transform import of_complex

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


def run(job: Job) -> None:
    chunks = job.plan.chunks
    counter = job.part_counter("vines", {n: (c.vines, len(c.shapes)) for n, c in chunks.items()})
    warm_up()
    chunk = chunks[job.part]
    shapes = dict(zip(chunk.shapes, stored_shapes(job.folder / SHAPES, chunk.shapes), strict=True))
    with table_writer(job.folder / chunk.extremal_vertices, EXTREMAL) as writer:
        writer.write_table(pa.concat_tables(extremal_rows(*item) for item in shapes.items()))
    transforms = (
        (number, of_complex(shape, job.settings["extended"])) for number, shape in shapes.items()
    )
    with table_writer(job.folder / chunk.vines, vine_table.SCHEMA) as writer:
        for batch in vine_table.in_batches(transforms, PIECES_IN_A_GROUP):
            rows = pa.concat_tables(vine_table.vine_rows(*item) for item in batch)
            writer.write_table(rows, row_group_size=len(rows))
            counter.add(len(batch))
