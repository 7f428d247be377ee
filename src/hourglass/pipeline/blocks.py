"""The parts of a run: chunks of shapes, and blocks of pairs."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Chunk:
    """Consecutive shapes, by their place in the table of shapes."""

    name: str
    shapes: range

    @property
    def vines(self) -> str:
        return f"vines/{self.name}.parquet"

    @property
    def extremal_vertices(self) -> str:
        return f"extremal_vertices/{self.name}.parquet"


@dataclass(frozen=True)
class Block:
    """The pairs (i, j) with i in `rows` and j in `columns`. If those are one chunk, i < j.

    A cross-check is a block that has only a `sample` of them, for a second engine. In a search for
    neighbours, a block keeps the nearest columns of each row, on either side of it.
    """

    name: str
    rows: Chunk
    columns: Chunk
    engine: str
    is_search: bool
    sample: tuple[tuple[int, int], ...] = ()

    @property
    def path(self) -> str:
        return f"{'cross_checks' if self.sample else 'blocks'}/{self.name}.parquet"

    @property
    def uses_flight_plans(self) -> bool:
        return self.engine != "lazy"

    @property
    def flight_plans(self) -> str:
        return f"flight_plans/{self.name}.parquet"

    @property
    def vines(self) -> list[str]:
        return [self.rows.vines, self.columns.vines]

    @property
    def inputs(self) -> list[str]:
        return [self.flight_plans] if self.uses_flight_plans else self.vines

    @property
    def size(self) -> int:
        """The number of pairs that it considers."""
        if self.sample:
            return len(self.sample)
        height = len(self.rows.shapes)
        if self.rows != self.columns:
            return height * len(self.columns.shapes)
        ordered_pairs = height * (height - 1)
        return ordered_pairs if self.is_search else ordered_pairs // 2

    @property
    def stored_count(self) -> int | None:
        """The number of rows in its table, where that is known beforehand."""
        return None if self.sample or self.is_search else self.size

    def pairs(self) -> Iterable[tuple[int, int]]:
        return self.sample or ((i, j) for i in self.rows.shapes for j in self.columns_for(i))

    def columns_for(self, i: int) -> range:
        shapes = self.columns.shapes
        return range(i + 1, shapes.stop) if self.rows == self.columns else shapes

    def holds(self, pair: tuple[int, int]) -> bool:
        i, j = pair
        return i in self.rows.shapes and j in self.columns.shapes
