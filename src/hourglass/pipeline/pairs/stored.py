"""What earlier stages left, read from the files that a rule names."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from hourglass.pipeline.plan.blocks import Block
from hourglass.pipeline.plan.plan import Plan
from hourglass.shapes.complex import Complex
from hourglass.store.pair_table import Columns, read_pairs
from hourglass.store.shape_table import stored_shapes
from hourglass.store.vine_table import Numbered, VineTables
from hourglass.vines.vines import Vines


def by_name(tables: Iterable[Path]) -> dict[str, Path]:
    """Know the files by their paths within the result folder, as the plan does."""
    return {f"{table.parent.name}/{table.name}": table for table in tables}


class StoredVines(VineTables):
    def __init__(self, plan: Plan, shapes: Path, tables: Iterable[Path]) -> None:
        named = by_name(tables)
        by_range = {c.shapes: named[c.vines] for c in plan.chunks.values() if c.vines in named}
        super().__init__(shapes, by_range, plan.comparison.directions.circles)
        self.plan = plan

    def each(self, numbers: Sequence[int]) -> Numbered:
        """Yield the vines of planar shapes."""
        return self.read_circle(0, numbers, stored_shapes(self.shapes, numbers))

    def to_sweep(self, numbers: Sequence[int], circle: int) -> Numbered:
        """A sweep in 3D does not need the shapes, which can be far larger than their vines."""
        if len(self.circles) == 1:
            return self.each(numbers)
        stand_ins = (Complex([(0, 0)], [], self.plan.names[i]) for i in numbers)
        return self.read_circle(circle, numbers, stand_ins)

    def one(self, number: int) -> Vines:
        return dict(self.each([number]))[number]


class StoredBlocks:
    def __init__(self, plan: Plan, tables: Iterable[Path]) -> None:
        self.plan = plan
        self.tables = by_name(tables)

    def read(self, block: Block) -> Columns:
        return read_pairs(self.tables[block.path], block.stored_count)

    def results(self) -> Iterable[Columns]:
        """Return tables that between them have the pairs of the results. A search has one."""
        return self.plan.kind.results_in(map(self.read, self.plan.blocks.values()))
