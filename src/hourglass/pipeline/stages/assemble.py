"""Gather the blocks into matrices and one table of pairs, a stripe of rows at a time."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pyarrow as pa

from hourglass.base.sequences import between
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.pairs.stored import StoredBlocks
from hourglass.pipeline.plan.plan import Plan
from hourglass.store.documents import write_document
from hourglass.store.matrix_file import SideNames, matrix_writer
from hourglass.store.pair_table import (
    Columns,
    joined,
    pair_rows,
    pairs_among,
    reversed_pairs,
    schema_of,
)
from hourglass.store.tables import table_writer

STRIPE_CELLS = 2_000_000


def parts_of(
    blocks: StoredBlocks, rows: range, among_exemplars: Columns | None
) -> Iterator[Columns]:
    """Yield tables that between them hold every pair of these rows.

    Every block has the exemplars as its columns, so their own pairs are gathered only once.
    """
    for block in blocks.plan.blocks.values():
        sides = [block.rows] if among_exemplars else [block.rows, block.columns]
        if any(between(side, rows.start, rows.stop) for side in sides):
            yield blocks.read(block)
    if among_exemplars:
        yield among_exemplars


def pairs_among_exemplars(blocks: StoredBlocks) -> Columns:
    exemplars = blocks.plan.kind.exemplars
    parts = []
    for block in blocks.plan.blocks.values():
        table = blocks.read(block)
        is_wanted = np.isin(table["row"], exemplars) & np.isin(table["column"], exemplars)
        parts.append({name: values[is_wanted] for name, values in table.items()})
    return joined(parts)


def stripes(blocks: StoredBlocks) -> Iterator[tuple[range, Columns]]:
    """Yield consecutive rows of the matrices, each of a pair's results as a dense array."""
    plan = blocks.plan
    place_of_column = np.full(len(plan.names), -1)
    place_of_column[plan.kind.columns] = np.arange(len(plan.kind.columns))
    among_exemplars = pairs_among_exemplars(blocks) if plan.kind.exemplars else None
    height = max(STRIPE_CELLS // len(plan.kind.columns), 1)
    for top in range(0, len(plan.kind.rows), height):
        rows = plan.kind.rows[top : top + height]
        stripe = {
            name: np.zeros((len(rows), len(plan.kind.columns))) for name in plan.kind.result_columns
        }
        for table in parts_of(blocks, rows, among_exemplars):
            # A block holds each pair once, in either order, and a matrix may hold it twice.
            for pairs in (table, reversed_pairs(table)):
                i = pairs["row"]
                j = place_of_column[pairs["column"]]
                inside = (rows.start <= i) & (i < rows.stop) & (j >= 0)
                for name, values in stripe.items():
                    values[i[inside] - rows.start, j[inside]] = pairs[name][inside]
        yield rows, stripe


def pairs_of(plan: Plan, rows: range, stripe: Columns) -> pa.Table:
    """Return a stripe's part of the table of pairs, which has each pair once."""
    i, j = pairs_among(rows, plan.kind.columns)
    cells = i - rows.start, np.searchsorted(plan.kind.columns, j)
    table = {name: values[cells] for name, values in stripe.items()}
    return pair_rows(plan.names, {**table, "row": i, "column": j}, plan.kind.result_columns)


def run(job: Job, blocks: list[Path], matrices: list[Path], names: Path, pairs: Path) -> None:
    plan = job.plan
    counter = job.counter("assemble", len(plan.kind.rows))
    size = (len(plan.kind.rows), len(plan.kind.columns))
    with ExitStack() as stack:
        table = stack.enter_context(table_writer(pairs, schema_of(plan.kind.result_columns)))
        writers = [stack.enter_context(matrix_writer(path, size)) for path in matrices]
        for rows, stripe in stripes(StoredBlocks(plan, blocks)):
            for total, append in zip(("integral", "maximum"), writers, strict=True):
                append(stripe[total])
            table.write_table(pairs_of(plan, rows, stripe))
            counter.add(len(rows))
    sides = SideNames(
        rows=[plan.names[i] for i in plan.kind.rows],
        columns=[plan.names[j] for j in plan.kind.columns],
    )
    write_document(names, sides, allow_infinity=False)
