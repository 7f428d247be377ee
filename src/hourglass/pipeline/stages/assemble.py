"""Gather the blocks into matrices and one table of pairs, a stripe of rows at a time."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hourglass.pipeline.job import Job
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.stored import StoredBlocks
from hourglass.store.files import write_json
from hourglass.store.matrix_file import matrix_writer
from hourglass.store.pair_table import pair_rows, schema_of
from hourglass.store.tables import table_writer

STRIPE_CELLS = 2_000_000


def stripes(blocks: StoredBlocks) -> Iterator[tuple[range, dict[str, NDArray[Any]]]]:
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
            for i, j in ((table["row"], table["column"]), (table["column"], table["row"])):
                inside = (rows.start <= i) & (i < rows.stop)
                cells = i[inside] - rows.start, j[inside]
                for total, values in stripe.items():
                    values[cells] = table[total][inside]
        yield rows, stripe


def run(
    job: Job, manifest: Path, blocks: list[Path], matrices: list[Path], names: Path, pairs: Path
) -> None:
    plan = Plan.read(manifest, job.settings)
    counter, columns = job.counter("assemble", len(plan.rows)), plan.result_columns
    size = (len(plan.rows), len(plan.columns))
    with ExitStack() as stack:
        table = stack.enter_context(table_writer(pairs, schema_of(columns)))
        writers = [stack.enter_context(matrix_writer(path, size)) for path in matrices]
        for rows, stripe in stripes(StoredBlocks(plan, blocks)):
            for total, append in zip(("integral", "maximum"), writers, strict=True):
                append(stripe[total])
            above_diagonal = np.array(rows)[:, None] < np.array(plan.columns)
            i, j = np.nonzero(above_diagonal | (not plan.is_square))
            found = {total: values[i, j] for total, values in stripe.items()}
            table.write_table(
                pair_rows(plan.names, found | {"row": i + rows.start, "column": j}, columns)
            )
            counter.add(len(rows))
    sides = {"rows": plan.rows, "columns": plan.columns}
    write_json(names, {key: [plan.names[i] for i in side] for key, side in sides.items()})
