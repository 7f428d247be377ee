"""Computing some of a block's pairs. Each result is a row of the values of `comparison.columns`."""

from collections.abc import Container, Iterator
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.comparison import TOTALS
from hourglass.compare.quadrature import sphere_totals
from hourglass.compare.rows import make_ready, results
from hourglass.engines.totals import Totals
from hourglass.jit.interrupt import Flag, in_threads
from hourglass.pipeline.job.progress import Counter
from hourglass.pipeline.pairs.reuse import Numbers
from hourglass.pipeline.pairs.stored import StoredVines
from hourglass.pipeline.plan.blocks import Pair
from hourglass.store.flight_plan_table import sweep_table
from hourglass.store.pair_table import PLACES
from hourglass.store.shape_table import stored_shapes
from hourglass.store.tables import row_groups
from hourglass.store.vine_table import in_batches
from hourglass.vines.circles import great_circles
from hourglass.vines.support import support_of
from hourglass.vines.vines import Vines

Values = NDArray[np.float64]
Numbered = tuple[int, Vines]
# Whatever the size of the block, columns are held this many pieces at a time as rows pass by.
TILE_PIECES = 1_100_000
# A preview or a signature takes as much memory as this many pieces.
CACHED_PIECES = 1000


def tiles(
    stored: StoredVines, numbers: list[int], threads: int, share: float = 1
) -> Iterator[dict[int, Vines]]:
    """Yield these shapes, ready to be compared, as many as fit this share of the memory."""
    plan = stored.plan
    is_aligned = plan.comparison.is_aligned
    # Principal axes hold a second transform of every shape.
    budget = int(share * TILE_PIECES) // (2 if is_aligned else 1)
    least = CACHED_PIECES if is_aligned or plan.is_pruned else 0
    for batch in in_batches(stored.each(numbers), budget, least):
        tile = dict(batch)
        batch.clear()
        make_ready(plan.comparison, tile.values(), threads, plan.is_pruned)
        yield tile
        tile.clear()  # Frees this tile before the next is read.


def swept(stored: StoredVines, a: Numbers, b: Numbers, counter: Counter, threads: int) -> Values:
    """Sweep each shape of `a` against the one at the same place in `b`. `a` must not fall.

    Only one circle's vines are in memory at a time.
    """
    comparison = stored.plan.comparison
    by_circle = [
        Sweeper(on_one, a, b, counter).sweep(threads) for on_one in stored.on_each_circle()
    ]
    if len(by_circle) == 1:
        return by_circle[0]
    numbers = np.union1d(a, b).tolist()
    shapes = zip(numbers, stored_shapes(stored.shapes, numbers), strict=True)
    support = {number: support_of(shape, len(by_circle)) for number, shape in shapes}
    supports = ((support[i], support[j]) for i, j in zip(a.tolist(), b.tolist(), strict=True))
    circles = great_circles(len(by_circle))
    return sphere_totals(circles, np.array(by_circle), supports, comparison.integral_power)


class Sweeper:
    """Sweeps those pairs on one circle."""

    def __init__(self, stored: StoredVines, a: Numbers, b: Numbers, counter: Counter) -> None:
        self.stored = stored
        self.comparison = stored.plan.comparison
        self.a = a
        self.b = b
        self.counter = counter
        columns = self.comparison.columns if self.comparison.is_aligned else TOTALS
        self.values = np.empty((len(a), len(columns)))

    def sweep(self, threads: int) -> Values:
        stored = self.stored
        for tile in tiles(stored, np.unique(self.b).tolist(), threads):
            in_tile = np.flatnonzero((min(tile) <= self.b) & (self.b <= max(tile)))
            numbers, starts = np.unique(self.a[in_tile], return_index=True)
            places = dict(zip(numbers.tolist(), np.split(in_tile, starts[1:]), strict=True))
            # Rows that are in the tile are not read again.
            rows = chain(
                stored.each([i for i in places if i not in tile]),
                [(i, tile[i]) for i in places if i in tile],
            )
            in_threads(partial(self.sweep_row, tile, places), rows, threads)
        return self.values

    def sweep_row(
        self, tile: dict[int, Vines], places: dict[int, Numbers], row: Numbered, stop: Flag
    ) -> None:
        i, vines = row
        others = [tile[j] for j in self.b[places[i]].tolist()]
        found = results(self.comparison, vines, others, stop)
        if not stop[0]:
            self.values[places[i]] = found
            # Each circle counts for its share of a pair.
            circles = self.comparison.circle_count
            before = len(others) * self.stored.circle
            self.counter.add((before + len(others)) // circles - before // circles)


def from_flight_plans(
    path: Path, engine: str, wanted: Container[Pair]
) -> Iterator[tuple[Pair, Totals]]:
    """Sweep those of the wanted pairs that the table holds."""
    for table in row_groups(path):
        i, j = (table[place][0].as_py() for place in PLACES)
        if (i, j) in wanted:
            yield (i, j), sweep_table(table, engine)
