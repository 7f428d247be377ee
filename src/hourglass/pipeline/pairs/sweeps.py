"""Computing some of a block's pairs. Each result is a row of the values of `comparison.columns`."""

from collections.abc import Container, Iterator
from itertools import chain
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.directions import TOTALS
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
from hourglass.vines.support import supports_of
from hourglass.vines.vines import Vines

Values = NDArray[np.float64]
# Whatever the size of the block, columns are held this many pieces at a time as rows pass by.
TILE_PIECES = 1_100_000
# A preview or a signature takes as much memory as this many pieces.
CACHED_PIECES = 1000


def tiles(
    stored: StoredVines, numbers: list[int], circle: int, threads: int, share: float = 1
) -> Iterator[dict[int, Vines]]:
    """Yield these shapes, ready to be compared, as many as fit this share of the memory."""
    plan = stored.plan
    is_aligned = plan.comparison.is_aligned
    # Principal axes hold a second transform of every shape.
    budget = int(share * TILE_PIECES) // (2 if is_aligned else 1)
    least = CACHED_PIECES if is_aligned or plan.kind.is_pruned else 0
    for batch in in_batches(stored.to_sweep(numbers, circle), budget, least):
        tile = dict(batch)
        batch.clear()
        make_ready(plan.comparison, tile.values(), threads, plan.kind.is_pruned)
        yield tile
        tile.clear()  # Frees this tile before the next is read.


def swept(stored: StoredVines, a: Numbers, b: Numbers, counter: Counter, threads: int) -> Values:
    """Sweep each shape of `a` against the one at the same place in `b`. `a` must not fall.

    Only one circle's vines are in memory at a time.
    """
    comparison = stored.plan.comparison
    by_circle = [swept_on(k, stored, a, b, counter, threads) for k in stored.circles]
    numbers = np.union1d(a, b).tolist()
    shapes = zip(numbers, stored_shapes(stored.shapes, numbers), strict=True)
    supports = supports_of(shapes, zip(a.tolist(), b.tolist(), strict=True), len(by_circle))
    return comparison.directions.combined(np.array(by_circle), supports, comparison.integral_power)


def swept_on(
    circle: int, stored: StoredVines, a: Numbers, b: Numbers, counter: Counter, threads: int
) -> Values:
    comparison = stored.plan.comparison
    values = np.empty((len(a), len(comparison.columns if comparison.is_aligned else TOTALS)))

    def sweep_row(row: tuple[int, Vines], stop: Flag) -> None:
        i, vines = row
        others = [tile[j] for j in b[places[i]].tolist()]
        totals = results(comparison, vines, others, stop)
        if not stop[0]:
            values[places[i]] = totals
            # Each circle counts for its share of a pair.
            before, circles = len(others) * circle, len(stored.circles)
            counter.add((before + len(others)) // circles - before // circles)

    for tile in tiles(stored, np.unique(b).tolist(), circle, threads):
        in_tile = np.flatnonzero((min(tile) <= b) & (b <= max(tile)))
        numbers, starts = np.unique(a[in_tile], return_index=True)
        places = dict(zip(numbers.tolist(), np.split(in_tile, starts[1:]), strict=True))
        # Rows that are in the tile are not read again.
        rows = chain(
            stored.to_sweep([i for i in places if i not in tile], circle),
            [(i, tile[i]) for i in places if i in tile],
        )
        in_threads(sweep_row, rows, threads)
    return values


def from_flight_plans(
    path: Path, engine: str, wanted: Container[Pair]
) -> Iterator[tuple[Pair, Totals]]:
    """Sweep those of the wanted pairs that the table holds."""
    for table in row_groups(path):
        i, j = (table[place][0].as_py() for place in PLACES)
        if (i, j) in wanted:
            yield (i, j), sweep_table(table, engine)
