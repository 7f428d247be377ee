"""The pairs of one block of a matrix: taken over from earlier runs where possible, else swept."""

from pathlib import Path

import numpy as np

from hourglass.base.result_folder import CROSS_CHECKS
from hourglass.compare.directions import TOTALS
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.job.progress import Counter
from hourglass.pipeline.pairs.reuse import ABSENT, Numbers, PairIndex, earlier_blocks
from hourglass.pipeline.pairs.stored import StoredVines
from hourglass.pipeline.pairs.sweeps import from_flight_plans, swept
from hourglass.pipeline.plan.blocks import Block
from hourglass.shapes.draw_order import turning_order
from hourglass.store.pair_table import Columns, Provenance, pairs_among
from hourglass.store.shape_table import stored_shapes


def sides_of(block: Block) -> tuple[Numbers, Numbers]:
    """Return `block.pairs()` as two arrays."""
    if block.sample:
        i, j = np.array(block.sample).T
        return i, j
    return pairs_among(block.rows, block.columns)


def turning_ranks(block: Block, shapes: Path) -> Numbers:
    """Return an array that has, at each shape's number, its place in the `turning_order`."""
    numbers = sorted({*block.rows, *block.columns})
    keys = dict(zip(numbers, map(turning_order, stored_shapes(shapes, numbers)), strict=True))
    ranks = np.zeros(numbers[-1] + 1, np.int64)
    ranks[sorted(numbers, key=keys.__getitem__)] = np.arange(len(numbers))
    return ranks


class BlockPairs:
    """Pair k is of the shapes `a[k]` and `b[k]`, and has `values[k]` once it `is_ready`.

    An aligned result is that of turning `a`: the query, or within one set whichever comes first
    in the `turning_order`.
    """

    def __init__(self, job: Job, block: Block, provenance: Provenance, shapes: Path) -> None:
        self.job = job
        self.plan = plan = job.plan
        self.block = block
        self.provenance = provenance
        self.columns = TOTALS if block.uses_flight_plans else plan.kind.result_columns
        i, j = sides_of(block)
        self.is_reversed = np.zeros(len(i), bool)
        is_turned = plan.comparison.is_aligned and not block.uses_flight_plans
        if is_turned and not plan.listing.references:
            ranks = turning_ranks(block, shapes)
            self.is_reversed = ranks[i] > ranks[j]
        self.a = np.where(self.is_reversed, j, i)
        self.b = np.where(self.is_reversed, i, j)
        self.values = np.empty((len(i), len(self.columns)))
        self.is_ready = np.zeros(len(i), bool)

    def take_over(self) -> int:
        """Return how many pairs were found. A cross-check must use its own engine."""
        if self.block.folder == CROSS_CHECKS:
            return 0
        index = None
        for old, table in earlier_blocks(self.job, self.provenance):
            index = index or PairIndex(self.provenance, self.a, self.b)
            orders = [(table["row"], table["column"])]
            if not self.plan.comparison.is_aligned:  # Either order then has the same bits.
                orders.append((table["column"], table["row"]))
            for a, b in orders:
                places = index.places_in(old, a, b)
                is_found = places != ABSENT
                for k, column in enumerate(self.columns):
                    self.values[is_found, k] = table[column][places[is_found]]
                self.is_ready |= is_found
            if self.is_ready.all():
                break
        return int(self.is_ready.sum())

    def sweep_vines(self, stored: StoredVines, counter: Counter) -> None:
        # Apart, each direction needs only one side of the block in memory.
        for direction in (~self.is_reversed, self.is_reversed):
            places = np.flatnonzero(direction & ~self.is_ready)
            places = places[np.argsort(self.a[places], kind="stable")]
            a, b = self.a[places], self.b[places]
            self.values[places] = swept(stored, a, b, counter, self.job.threads)
            self.is_ready[places] = True

    def sweep_flight_plans(self, table: Path, counter: Counter) -> None:
        """A cross-check's table lacks any pair that is too large for it."""
        waiting = np.flatnonzero(~self.is_ready).tolist()
        places = {(int(self.a[k]), int(self.b[k])): k for k in waiting}
        for pair, values in from_flight_plans(table, self.block.engine, places):
            self.values[places[pair]] = values
            self.is_ready[places[pair]] = True
            counter.add()

    def ready(self) -> Columns:
        table = dict(zip(self.columns, self.values[self.is_ready].T, strict=True))
        return {**table, "row": self.a[self.is_ready], "column": self.b[self.is_ready]}
