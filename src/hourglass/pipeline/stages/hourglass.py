"""Sweep every pair of a block."""

from collections.abc import Iterator
from functools import partial
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.matrix import row_totals
from hourglass.geometry.interrupt import Flag, in_threads
from hourglass.pipeline.flight_plan_table import sweep_table
from hourglass.pipeline.job import Job
from hourglass.pipeline.pair_table import BLOCK, TOTALS, pair_rows
from hourglass.pipeline.plan import Block, Chunk
from hourglass.pipeline.progress import Counter
from hourglass.pipeline.tables import row_groups, write_table
from hourglass.pipeline.vine_table import in_batches, stored_transforms
from hourglass.pipeline.warm_up import warm_up
from hourglass.vines.transform import Transform

Tile = list[tuple[int, Transform]]
# Whatever the size of the block, columns are held this many pieces at a time as rows pass by.
TILE_PIECES = 1_100_000


def numbered(job: Job, chunk: Chunk, numbers: range) -> Iterator[tuple[int, Transform]]:
    return zip(numbers, stored_transforms(job.folder / chunk.vines, numbers), strict=True)


def sweep_row(
    block: Block, columns: Tile, counter: Counter, row: tuple[int, Transform], stop: Flag
) -> NDArray[np.float64]:
    """Return row, column and totals for the row's pairs among these columns."""
    (i, a), wanted = row, block.columns_for(row[0])
    others = {j: b for j, b in columns if j in wanted}
    totals = row_totals(a, list(others.values()), stop)
    counter.add(len(others))
    return np.column_stack([np.full(len(others), i), list(others), totals])


def from_vines(job: Job, block: Block, counter: Counter) -> Iterator[NDArray[np.float64]]:
    warm_up()
    for columns in in_batches(numbered(job, block.columns, block.columns.shapes), TILE_PIECES):
        in_threads(lambda column, _: column[1]._index_on(column[1]._exponent), columns, job.threads)
        rows = numbered(job, block.rows, block.rows.shapes)
        if block.rows == block.columns:
            rows = chain(islice(rows, columns[0][0] - block.rows.shapes.start), columns)
        yield from in_threads(partial(sweep_row, block, columns, counter), rows, job.threads)
        columns.clear()


def from_flight_plans(job: Job, block: Block, counter: Counter) -> Iterator[NDArray[np.float64]]:
    for table in row_groups(job.folder / block.flight_plans):
        pair = table["row"][0].as_py(), table["column"][0].as_py()
        yield np.array([(*pair, *sweep_table(table, block.engine))])
        counter.add()


def run(job: Job) -> None:
    block = job.plan.sweeps[job.part]
    counter = job.part_counter(
        "hourglass", {n: (b.path, b.size) for n, b in job.plan.sweeps.items()}
    )
    results = (from_vines if block.engine == "lazy" else from_flight_plans)(job, block, counter)
    i, j, *totals = np.concatenate([np.empty((0, 2 + len(TOTALS))), *results]).T
    found = {
        "row": i.astype(int),
        "column": j.astype(int),
        **dict(zip(TOTALS, totals, strict=True)),
    }
    write_table(job.folder / block.path, pair_rows(job.plan.names, found, BLOCK))
    job.log(f"swept {len(i)} pairs on the {block.engine} engine")
