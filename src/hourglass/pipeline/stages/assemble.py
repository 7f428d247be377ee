"""Gather the blocks into matrices and one table of pairs, a stripe of rows at a time."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hourglass.pipeline.job import Job
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.stored import StoredBlocks
from hourglass.store.documents import write_document
from hourglass.store.matrix_file import Sides, matrix_writer
from hourglass.store.pair_table import pair_rows, schema_of
from hourglass.store.tables import table_writer

STRIPE_CELLS = 2_000_000


def stripes(blocks: StoredBlocks) -> Iterator[tuple[range, dict[str, NDArray[np.float64]]]]:
    """Yield consecutive rows of the matrices, each total as a dense array."""
    plan = blocks.plan
    height = max(STRIPE_CELLS // len(plan.columns), 1)
    for top in range(0, len(plan.rows), height):
        rows = plan.rows[top : top + height]
        stripe = {total: np.zeros((len(rows), len(plan.columns))) for total in plan.result_columns}
        for block in plan.blocks.values():
            spans = (block.rows.shapes, block.columns.shapes)
            if not any(span.start < rows.stop and rows.start < span.stop for span in spans):
                continue
            table = blocks.read(block)
            # A block holds each pair once, and a square matrix twice.
            for i, j in ((table["row"], table["column"]), (table["column"], table["row"])):
                inside = (rows.start <= i) & (i < rows.stop)
                cells = i[inside] - rows.start, j[inside]
                for total, values in stripe.items():
                    values[cells] = table[total][inside]
        yield rows, stripe


def pairs_of(plan: Plan, rows: range, stripe: dict[str, NDArray[np.float64]]) -> pa.Table:
    """Return a stripe's part of the table of pairs. Of a square, that is above the diagonal."""
    if plan.is_square:
        is_pair = np.array(rows)[:, None] < np.array(plan.columns)
    else:
        is_pair = np.ones((len(rows), len(plan.columns)), bool)
    i, j = np.nonzero(is_pair)
    found = {total: values[i, j] for total, values in stripe.items()}
    places = {"row": i + rows.start, "column": j}
    return pair_rows(plan.names, {**found, **places}, plan.result_columns)


def run(
    job: Job, manifest: Path, blocks: list[Path], matrices: list[Path], names: Path, pairs: Path
) -> None:
    plan = Plan.read(manifest, job.settings)
    counter = job.counter("assemble", len(plan.rows))
    size = (len(plan.rows), len(plan.columns))
    with ExitStack() as stack:
        table = stack.enter_context(table_writer(pairs, schema_of(plan.result_columns)))
        writers = [stack.enter_context(matrix_writer(path, size)) for path in matrices]
        for rows, stripe in stripes(StoredBlocks(plan, blocks)):
            for total, append in zip(("integral", "maximum"), writers, strict=True):
                append(stripe[total])
            table.write_table(pairs_of(plan, rows, stripe))
            counter.add(len(rows))
    sides = Sides(
        rows=[plan.names[i] for i in plan.rows], columns=[plan.names[j] for j in plan.columns]
    )
    write_document(names, sides)
