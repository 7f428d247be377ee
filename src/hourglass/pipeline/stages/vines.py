"""Compute the extremal vertices and the vines of a chunk of shapes, circle by circle."""

from pathlib import Path

import pyarrow as pa

from hourglass.pipeline.job.job import Job
from hourglass.pipeline.job.warm_up import warm_up_vines
from hourglass.shapes.bundle import Bundle
from hourglass.store import vine_table
from hourglass.store.shape_table import stored_shapes
from hourglass.store.tables import table_writer
from hourglass.vines.extremal import extremal_vertices
from hourglass.vines.sphere import projection, vines_by_circle
from hourglass.vines.vines import Vines

EXTREMAL = pa.schema(
    [
        ("shape", pa.int64()),
        ("name", pa.string()),
        ("vertex", pa.int64()),
        *((column, pa.float64()) for column in ("x", "y", "start", "end")),
        (vine_table.CIRCLE, pa.int32()),
    ]
)


def extremal_rows(batch: list[tuple[int, Vines]], projected: Bundle, circle: int) -> pa.Table:
    owners, columns = extremal_vertices(projected)
    return pa.table({**vine_table.owner_columns(batch, owners, circle), **columns}, schema=EXTREMAL)


def run(job: Job, shapes: Path, vines: Path, extremal: Path) -> None:
    plan = job.plan
    sizes = {name: len(chunk.shapes) for name, chunk in plan.chunks.items()}
    counter = job.part_counter("vines", vines, sizes)
    warm_up_vines(plan)
    numbers = plan.chunks[job.part].shapes
    extended = plan.comparison.extended
    circles = plan.comparison.directions.circles
    with (
        table_writer(vines, vine_table.SCHEMA) as vine_writer,
        table_writer(extremal, EXTREMAL) as extremal_writer,
    ):
        for group in vine_table.in_row_groups(stored_shapes(shapes, numbers)):
            own, numbers = numbers[: len(group)], numbers[len(group) :]
            bundle = Bundle.of(group)
            for circle, on_it in enumerate(vines_by_circle(group, extended, circles)):
                batch = list(zip(own, on_it, strict=True))
                projected = projection(bundle, circle, circles)
                extremal_writer.write_table(extremal_rows(batch, projected, circle))
                rows = vine_table.vine_rows(batch, circle)
                vine_writer.write_table(rows, row_group_size=len(rows))
            counter.add(len(group))
