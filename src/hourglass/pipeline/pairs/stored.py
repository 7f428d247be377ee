"""What earlier stages left, read from the files that a rule names."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from hourglass.base.sequences import between
from hourglass.pipeline.plan.blocks import Block
from hourglass.pipeline.plan.plan import Plan
from hourglass.shapes.complex import Complex
from hourglass.store.pair_table import Columns, read_pairs
from hourglass.store.shape_table import in_groups, stored_shapes
from hourglass.store.vine_table import stored_vines
from hourglass.vines.sphere import ShapeVines, from_circles
from hourglass.vines.vines import Vines

Numbered = Iterator[tuple[int, Vines]]


def by_name(tables: Iterable[Path]) -> dict[str, Path]:
    """Know the files by their paths within the result folder, as the plan does."""
    return {f"{table.parent.name}/{table.name}": table for table in tables}


class StoredVines:
    """Wherever a method takes the numbers of shapes, they rise."""

    def __init__(self, plan: Plan, shapes: Path, tables: Iterable[Path]) -> None:
        self.plan = plan
        self.shapes = shapes
        self.tables = by_name(tables)
        self.circles = range(plan.comparison.directions.circles)

    def read_circle(
        self, circle: int, numbers: Sequence[int], shapes: Iterable[Complex]
    ) -> Numbered:
        shapes = iter(shapes)
        for chunk in self.plan.chunks.values():
            if part := between(numbers, chunk.shapes.start, chunk.shapes.stop):
                vines = stored_vines(self.tables[chunk.vines], part, shapes, circle)
                yield from zip(part, vines, strict=True)

    def each(self, numbers: Sequence[int]) -> Numbered:
        """Yield the vines of planar shapes."""
        return self.read_circle(0, numbers, stored_shapes(self.shapes, numbers))

    def to_sweep(self, numbers: Sequence[int], circle: int) -> Numbered:
        """Only poses and bounds need the shapes, which can be far larger than their vines."""
        if self.plan.comparison.is_aligned or self.plan.kind.is_pruned:
            return self.each(numbers)
        stand_ins = (Complex([(0, 0)], [], self.plan.names[i]) for i in numbers)
        return self.read_circle(circle, numbers, stand_ins)

    def whole(self, numbers: Sequence[int]) -> Iterator[tuple[int, ShapeVines]]:
        """Yield each shape's vines on every circle."""
        # A few shapes at a time, since a file that is open for each circle would be too many.
        for group in in_groups(stored_shapes(self.shapes, numbers)):
            own, numbers = numbers[: len(group)], numbers[len(group) :]
            by_circle = [dict(self.read_circle(circle, own, group)) for circle in self.circles]
            yield from ((i, from_circles([vines[i] for vines in by_circle])) for i in own)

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
