"""What earlier stages left, read from the files that a rule names."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from hourglass.analysis.distances import Distances
from hourglass.pipeline.blocks import Block
from hourglass.pipeline.plan import Plan
from hourglass.store.matrix_file import matrix_rows
from hourglass.store.pair_table import PLACES, Columns, read_pairs
from hourglass.store.shape_table import stored_shapes
from hourglass.store.vine_table import stored_vines
from hourglass.vines.vines import Vines


def stored_distances(plan: Plan, matrix: Path) -> Distances:
    return Distances(partial(matrix_rows, matrix), plan.manifest.references, plan.resolution)


class StoredVines:
    def __init__(self, plan: Plan, shapes: Path, tables: Iterable[Path]) -> None:
        self.plan = plan
        self.shapes = shapes
        self.tables = {table.stem: table for table in tables}

    def each(self, numbers: range) -> Iterator[tuple[int, Vines]]:
        for name, chunk in self.plan.chunks.items():
            first = max(chunk.shapes.start, numbers.start)
            stop = min(chunk.shapes.stop, numbers.stop)
            if part := range(first, stop):
                vines = stored_vines(self.tables[name], part, stored_shapes(self.shapes, part))
                yield from zip(part, vines, strict=True)

    def one(self, number: int) -> Vines:
        ((_, found),) = self.each(range(number, number + 1))
        return found


class StoredBlocks:
    def __init__(self, plan: Plan, tables: Iterable[Path]) -> None:
        self.plan = plan
        self.tables = {table.stem: table for table in tables}

    def read(self, block: Block) -> Columns:
        return read_pairs(self.tables[block.name], block.stored_count)

    def neighbours(self) -> Columns:
        """Merge the blocks of a search into each row's nearest, with ties to the earlier shape."""
        blocks = [self.read(block) for block in self.plan.blocks.values()]
        found = {
            column: np.concatenate([block[column] for block in blocks] or [np.empty(0, int)])
            for column in (*self.plan.result_columns, *PLACES)
        }
        order = np.lexsort((found["column"], found["distance"], found["row"]))
        rows = found["row"][order]
        rank = 1 + np.arange(len(order)) - np.searchsorted(rows, rows)
        keep = rank <= self.plan.settings.nearest.k
        return {"rank": rank[keep], **{key: values[order][keep] for key, values in found.items()}}
