"""What earlier stages left, read from the files that a rule names."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from hourglass.analysis.distances import Distances
from hourglass.pipeline.blocks import Block
from hourglass.pipeline.manifest import Manifest
from hourglass.pipeline.plan import Plan
from hourglass.sequences import between
from hourglass.store.matrix_file import matrix_rows
from hourglass.store.pair_table import PLACES, Columns, read_pairs
from hourglass.store.shape_table import stored_shapes
from hourglass.store.vine_table import stored_vines
from hourglass.vines.vines import Vines


def stored_distances(plan: Plan, manifest: Manifest, matrix: Path) -> Distances:
    resolution = manifest.resolution(plan.settings)
    return Distances(partial(matrix_rows, matrix), manifest.references, resolution, plan.exemplars)


class StoredVines:
    def __init__(self, plan: Plan, shapes: Path, tables: Iterable[Path]) -> None:
        self.plan = plan
        self.shapes = shapes
        self.tables = {table.stem: table for table in tables}

    def each(self, numbers: Sequence[int]) -> Iterator[tuple[int, Vines]]:
        """The numbers rise."""
        shapes = stored_shapes(self.shapes, numbers)
        for name, chunk in self.plan.chunks.items():
            if part := between(numbers, chunk.shapes.start, chunk.shapes.stop):
                yield from zip(part, stored_vines(self.tables[name], part, shapes), strict=True)

    def one(self, number: int) -> Vines:
        ((_, found),) = self.each([number])
        return found


class StoredBlocks:
    def __init__(self, plan: Plan, tables: Iterable[Path]) -> None:
        self.plan = plan
        self.tables = {table.stem: table for table in tables}

    def read(self, block: Block) -> Columns:
        return read_pairs(self.tables[block.name], block.stored_count)

    def neighbours(self) -> Columns:
        """Return each row's nearest, in order, with their `rank`."""
        blocks = [self.read(block) for block in self.plan.blocks.values()]
        found = {
            column: np.concatenate([block[column] for block in blocks] or [np.empty(0, int)])
            for column in (*self.plan.result_columns, *PLACES)
        }
        return nearest_of(found, self.plan.settings.nearest.k)


def nearest_of(found: Columns, k: int) -> Columns:
    """Keep the k nearest columns of each row, with ties to the earlier shape, and rank them."""
    order = np.lexsort((found["column"], found["distance"], found["row"]))
    rows = found["row"][order]
    rank = 1 + np.arange(len(order)) - np.searchsorted(rows, rows)
    keep = rank <= k
    return {"rank": rank[keep], **{key: values[order][keep] for key, values in found.items()}}
