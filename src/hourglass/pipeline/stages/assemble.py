"""Gather the blocks into matrices and one table of pairs, a stripe of rows at a time."""

from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hourglass.pipeline import files
from hourglass.pipeline.job import Job
from hourglass.pipeline.matrix_file import matrix_writer
from hourglass.pipeline.pair_table import pair_rows, read_block, schema_of
from hourglass.pipeline.plan import result_columns
from hourglass.pipeline.record import finish, start_afresh
from hourglass.pipeline.tables import table_writer

STRIPE_CELLS = 2_000_000


def stripes(job: Job) -> Iterator[tuple[range, dict[str, NDArray[Any]]]]:
    """Yield consecutive rows of the matrices, each total as a dense array."""
    plan = job.plan
    height = max(STRIPE_CELLS // len(plan.columns), 1)
    for top in range(0, len(plan.rows), height):
        rows = plan.rows[top : top + height]
        stripe = {
            total: np.zeros((len(rows), len(plan.columns)))
            for total in result_columns(job.settings)
        }
        for block in plan.blocks.values():
            spans = (block.rows.shapes, block.columns.shapes)
            if not any(span.start < rows.stop and rows.start < span.stop for span in spans):
                continue
            table = read_block(job.folder, block)
            for i, j in ((table["row"], table["column"]), (table["column"], table["row"])):
                inside = (rows.start <= i) & (i < rows.stop)
                cells = i[inside] - rows.start, j[inside]
                for total, values in stripe.items():
                    values[cells] = table[total][inside]
        yield rows, stripe


def write_results(job: Job) -> int:
    """Return the number of infinite distances."""
    plan, infinite, counter = job.plan, 0, job.counter("assemble", len(job.plan.rows))
    columns = result_columns(job.settings)
    size = (len(plan.rows), len(plan.columns))
    with ExitStack() as stack:
        pairs = stack.enter_context(table_writer(job.folder / "pairs.parquet", schema_of(columns)))
        matrices = {
            total: stack.enter_context(matrix_writer(job.folder / f"{stem}.npy", size))
            for total, stem in files.MATRICES.items()
        }
        for rows, stripe in stripes(job):
            for total, append in matrices.items():
                append(stripe[total])
            above_diagonal = np.array(rows)[:, None] < np.array(plan.columns)
            i, j = np.nonzero(above_diagonal | (not plan.is_square))
            found = {total: values[i, j] for total, values in stripe.items()}
            pairs.write_table(
                pair_rows(plan.names, found | {"row": i + rows.start, "column": j}, columns)
            )
            infinite += int(np.isinf(found["maximum"]).sum())
            counter.add(len(rows))
    sides = {"rows": plan.rows, "columns": plan.columns}
    files.write_json(
        job.folder / "names.json", {k: [plan.names[i] for i in s] for k, s in sides.items()}
    )
    return infinite


def run(job: Job) -> None:
    start_afresh(job)
    finish(job, infinite=write_results(job))
