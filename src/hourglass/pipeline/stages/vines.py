"""Compute the extremal vertices and the vines of a chunk of shapes."""

from pathlib import Path

import numpy as np
import pyarrow as pa

from hourglass.pipeline.job import Job
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.warm_up import warm_up
from hourglass.store import vine_table
from hourglass.store.shape_table import stored_shapes
from hourglass.store.tables import table_writer
from hourglass.vines.extremal import extremal_vertices
from hourglass.vines.vines import Vines, vines_of

EXTREMAL = pa.schema(
    [
        ("shape", pa.int64()),
        ("name", pa.string()),
        ("vertex", pa.int64()),
        *((column, pa.float64()) for column in ("x", "y", "start", "end")),
    ]
)
PIECES_IN_A_GROUP = 20_000


def extremal_rows(batch: list[tuple[int, Vines]]) -> pa.Table:
    parts = [extremal_vertices(vines.shape) for _, vines in batch]
    owners = vine_table.owner_columns(batch, [len(part["vertex"]) for part in parts])
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return pa.table({**owners, **columns}, schema=EXTREMAL)


def run(job: Job, listing: Path, shapes: Path, vines: Path, extremal: Path) -> None:
    plan = Plan.read(listing, job.settings)
    sizes = {name: len(chunk.shapes) for name, chunk in plan.chunks.items()}
    counter = job.part_counter("vines", vines, sizes)
    warm_up(plan)
    numbers = plan.chunks[job.part].shapes
    made = (
        (number, vines_of(shape, plan.comparison.extended))
        for number, shape in zip(numbers, stored_shapes(shapes, numbers), strict=True)
    )
    with (
        table_writer(vines, vine_table.SCHEMA) as of_vines,
        table_writer(extremal, EXTREMAL) as of_extremal,
    ):
        for batch in vine_table.in_batches(made, PIECES_IN_A_GROUP):
            of_extremal.write_table(extremal_rows(batch))
            rows = vine_table.vine_rows(batch)
            of_vines.write_table(rows, row_group_size=len(rows))
            counter.add(len(batch))
