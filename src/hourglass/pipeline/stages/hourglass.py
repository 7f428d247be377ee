"""Sweep the pairs of a block. Each result is a row: the pair's two places, then its values."""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from hourglass.compare.comparison import TOTALS, total_for
from hourglass.compare.rows import make_ready, neighbours, results
from hourglass.geometry.interrupt import Flag, in_threads
from hourglass.pipeline.job import Job
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.progress import Counter
from hourglass.pipeline.stored import StoredVines
from hourglass.pipeline.warm_up import warm_up
from hourglass.store.flight_plan_table import sweep_table
from hourglass.store.pair_table import PLACES, pair_rows
from hourglass.store.tables import row_groups, write_table
from hourglass.store.vine_table import in_batches
from hourglass.vines.vines import Vines

Numbered = tuple[int, Vines]
# Whatever the size of the block, columns are held this many pieces at a time as rows pass by.
TILE_PIECES = 1_100_000


class Sweeper:
    def __init__(self, job: Job, plan: Plan, counter: Counter) -> None:
        self.plan = plan
        self.block = plan.sweeps[job.part]
        self.comparison = plan.comparison
        self.threads = job.threads
        self.counter = counter

    def from_flight_plans(self, path: Path) -> Iterator[ArrayLike]:
        for table in row_groups(path):
            pair = (table[place][0].as_py() for place in PLACES)
            yield *pair, *sweep_table(table, self.block.engine)
            self.counter.add()

    def from_vines(self, stored: StoredVines) -> Iterator[ArrayLike]:
        block = self.block
        warm_up(self.plan)
        # Principal axes hold a second transform of every column.
        budget = TILE_PIECES // (2 if self.comparison.is_aligned else 1)
        # A preview or a signature takes as much memory as this many pieces.
        least = 1000 if self.comparison.is_aligned or block.is_search else 0
        for columns in in_batches(stored.each(block.columns.shapes), budget, least):
            make_ready(self.comparison, (b for _, b in columns), self.threads, block.is_search)
            rows = self.rows_for(columns, stored)
            if block.is_search:
                for queries in in_batches(rows, budget // 4, least):
                    yield self.search(dict(queries), dict(columns))
            else:
                yield from in_threads(partial(self.sweep_row, columns), rows, self.threads)
            columns.clear()  # Frees this tile before the next is read.

    def rows_for(self, columns: list[Numbered], stored: StoredVines) -> Iterator[Numbered]:
        """Return the rows that meet a tile of columns. Those in the tile are not read again."""
        shapes = self.block.rows.shapes
        if self.block.rows != self.block.columns:
            return stored.each(shapes)
        first, _ = columns[0]
        last, _ = columns[-1]
        rows = chain(stored.each(range(shapes.start, first)), columns)
        if self.block.is_search:
            return chain(rows, stored.each(range(last + 1, shapes.stop)))
        return rows

    def sweep_row(self, columns: list[Numbered], row: Numbered, stop: Flag) -> ArrayLike:
        i, a = row
        wanted = self.block.columns_for(i)
        others = {j: b for j, b in columns if j in wanted}
        found = results(self.comparison, a, list(others.values()), stop)
        self.counter.add(len(others))
        return np.array([(i, j, *values) for j, values in zip(others, found, strict=True)])

    def search(self, queries: dict[int, Vines], references: dict[int, Vines]) -> ArrayLike:
        wanted = self.plan.settings.nearest
        width = len(self.plan.result_columns)

        def count_row(i: int) -> None:
            self.counter.add(len(references) - 1 if i in references else len(references))

        found = neighbours(
            self.comparison,
            queries,
            references,
            total_for(wanted.objective),
            wanted.k,
            is_square=self.plan.is_square,
            threads=self.threads,
            done=count_row,
        )
        return np.array([(i, j, *best[:width]) for i, row in found.items() for j, best in row])


def run(job: Job, manifest: Path, shapes: Path, tables: list[Path], pairs: Path) -> None:
    """`tables` are the block's flight plans if its engine takes those, and else its vines."""
    plan = Plan.read(manifest, job.settings)
    block = plan.sweeps[job.part]
    # A cross-check is none of the user's pairs, so it is not counted among them.
    if block.sample:
        counter = job.part_counter("cross_checks", pairs, {job.part: 0})
    else:
        sizes = {name: each.size for name, each in plan.blocks.items()}
        counter = job.part_counter("hourglass", pairs, sizes)
    sweeper = Sweeper(job, plan, counter)
    if block.uses_flight_plans:
        swept = sweeper.from_flight_plans(*tables)
    else:
        swept = sweeper.from_vines(StoredVines(plan, shapes, tables))
    columns = TOTALS if block.sample else plan.result_columns
    rows = np.concatenate([np.empty(0), *map(np.ravel, swept)]).reshape(-1, 2 + len(columns))
    by_row_then_column = np.lexsort((rows[:, 1], rows[:, 0]))
    found = dict(zip((*PLACES, *columns), rows[by_row_then_column].T, strict=True))
    write_table(pairs, pair_rows(plan.names, found, (*columns, *PLACES)))
    job.log(f"kept {len(rows)} pairs from the {block.engine} engine")
