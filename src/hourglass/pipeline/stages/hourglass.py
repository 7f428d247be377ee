"""Sweep the pairs of a block. Each result is a row: the pair's two places, then its values."""

from collections.abc import Iterator
from functools import partial
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from hourglass.compare.arguments import total_for
from hourglass.compare.closest import Others, aligned_results, alignment_of, closest
from hourglass.compare.pair import sweep_pair
from hourglass.compare.poses import Aligning, Poses
from hourglass.geometry.interrupt import Flag, in_threads
from hourglass.pipeline import stored
from hourglass.pipeline.flight_plan_table import sweep_table
from hourglass.pipeline.job import Job
from hourglass.pipeline.pair_table import PLACES, pair_rows
from hourglass.pipeline.plan import TOTALS, result_columns
from hourglass.pipeline.progress import Counter
from hourglass.pipeline.tables import row_groups, write_table
from hourglass.pipeline.vine_table import in_batches
from hourglass.pipeline.warm_up import warm_up
from hourglass.vines.transform import Transform

Numbered = tuple[int, Transform]
# Whatever the size of the block, columns are held this many pieces at a time as rows pass by.
TILE_PIECES = 1_100_000


class Sweeper:
    def __init__(self, job: Job, counter: Counter) -> None:
        self.job, self.counter, self.block = job, counter, job.plan.sweeps[job.part]
        self.aligning = Aligning(**job.settings["align"])

    def from_flight_plans(self) -> Iterator[ArrayLike]:
        for table in row_groups(self.job.folder / self.block.flight_plans):
            yield (
                table["row"][0].as_py(),
                table["column"][0].as_py(),
                *sweep_table(table, self.block.engine),
            )
            self.counter.add()

    def from_vines(self) -> Iterator[ArrayLike]:
        job, block = self.job, self.block
        warm_up()
        # Principal axes hold a second transform of every column.
        budget = TILE_PIECES // (2 if self.aligning.is_on else 1)
        for columns in in_batches(stored.transforms(job, block.columns.shapes), budget):
            in_threads(self.make_ready, columns, job.threads)
            rows = stored.transforms(job, block.rows.shapes)
            if block.rows == block.columns:
                before = range(block.rows.shapes.start, columns[0][0])
                after = range(columns[-1][0] + 1, block.rows.shapes.stop if block.is_search else 0)
                rows = chain(stored.transforms(job, before), columns, stored.transforms(job, after))
            work = partial(self.sweep_row, columns)
            if block.is_search:
                work = partial(
                    self.search_row, Others([b for _, b in columns], self.aligning), columns[0][0]
                )
            yield from in_threads(work, rows, job.threads)
            columns.clear()
            del work

    def make_ready(self, column: Numbered, _: Flag) -> object:
        """Do a column's own work once, before two rows can both start on it."""
        upright = self.aligning.upright(column[1])[1]
        if self.aligning.is_on or self.block.is_search:
            return upright._signature
        return upright._index_on(upright._exponent).vine_count

    def sweep_row(self, columns: list[Numbered], row: Numbered, stop: Flag) -> ArrayLike:
        (i, a), wanted = row, self.block.columns_for(row[0])
        others = [(j, b) for j, b in columns if j in wanted]
        if self.aligning.is_on and others:
            poses = Poses(a, self.aligning)
            results = [(i, j, *aligned_results(poses, b, stop)) for j, b in others]
        else:
            results = [(i, j, *sweep_pair(a, b, stop)[0]) for j, b in others]
        self.counter.add(len(others))
        return np.array(results)

    def search_row(self, others: Others, first: int, row: Numbered, stop: Flag) -> ArrayLike:
        (i, a), wanted = row, self.job.settings["nearest"]
        poses, total, results = Poses(a, self.aligning), total_for(wanted["objective"]), []
        for found in closest(poses, others, total, wanted["k"], stop, skip=i - first):
            values = alignment_of(found, poses, others, total) if self.aligning.is_on else found[:1]
            results.append((i, first + found.number, *values))
        self.counter.add(len(others.transforms) - (0 <= i - first < len(others.transforms)))
        return np.array(results)


def run(job: Job) -> None:
    sizes = {name: (block.path, block.size) for name, block in job.plan.sweeps.items()}
    sweeper = Sweeper(job, job.part_counter("hourglass", sizes))
    block = sweeper.block
    results = sweeper.from_vines() if block.engine == "lazy" else sweeper.from_flight_plans()
    columns = TOTALS if block.sample else result_columns(job.settings)
    rows = np.concatenate([np.empty(0), *map(np.ravel, results)]).reshape(-1, 2 + len(columns))
    found = dict(
        zip((*PLACES, *columns), rows[np.lexsort((rows[:, 1], rows[:, 0]))].T, strict=True)
    )
    write_table(job.folder / block.path, pair_rows(job.plan.names, found, (*columns, *PLACES)))
    job.log(f"kept {len(rows)} pairs from the {block.engine} engine")
