"""What earlier stages left, read from the files that a rule names."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from hourglass.analysis.distances import Distances
from hourglass.base.sequences import between
from hourglass.pipeline.plan.blocks import Block
from hourglass.pipeline.plan.manifest import Manifest
from hourglass.pipeline.plan.plan import Plan
from hourglass.shapes.complex import Complex
from hourglass.store.matrix_file import matrix_rows
from hourglass.store.pair_table import PLACES, Columns, read_pairs
from hourglass.store.shape_table import in_groups, stored_shapes
from hourglass.store.vine_table import stored_vines
from hourglass.vines.sphere import ShapeVines, SphereVines
from hourglass.vines.vines import Vines


def stored_distances(plan: Plan, manifest: Manifest, matrix: Path) -> Distances:
    resolution = manifest.resolution(plan.settings)
    return Distances(partial(matrix_rows, matrix), manifest.references, resolution, plan.exemplars)


class StoredVines:
    """The vines on one circle, which for planar shapes is the only one."""

    def __init__(self, plan: Plan, shapes: Path, tables: Iterable[Path], circle: int = 0) -> None:
        self.plan = plan
        self.shapes = shapes
        self.tables = {table.stem: table for table in tables}
        self.circle = circle

    def on_each_circle(self) -> list["StoredVines"]:
        circles = range(self.plan.comparison.circle_count)
        return [StoredVines(self.plan, self.shapes, self.tables.values(), k) for k in circles]

    def of_shapes(self, numbers: Sequence[int], shapes: Iterator[Complex]) -> Iterator[Vines]:
        for name, chunk in self.plan.chunks.items():
            if part := between(numbers, chunk.shapes.start, chunk.shapes.stop):
                yield from stored_vines(self.tables[name], part, shapes, self.circle)

    def each(self, numbers: Sequence[int]) -> Iterator[tuple[int, Vines]]:
        """The numbers rise."""
        found = self.of_shapes(numbers, stored_shapes(self.shapes, numbers))
        return zip(numbers, found, strict=True)

    def whole(self, numbers: Sequence[int]) -> Iterator[tuple[int, ShapeVines]]:
        """Like `each`, but with every circle."""
        circles = self.on_each_circle()
        if len(circles) == 1:
            yield from self.each(numbers)
            return
        # A few shapes at a time, since a file that is open for each circle would be too many.
        for group in in_groups(stored_shapes(self.shapes, numbers)):
            own, numbers = numbers[: len(group)], numbers[len(group) :]
            by_circle = [list(on_one.of_shapes(own, iter(group))) for on_one in circles]
            yield from zip(own, map(SphereVines, zip(*by_circle, strict=True)), strict=True)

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
