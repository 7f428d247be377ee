"""The parts of a run: chunks of shapes, and blocks of pairs. Shapes go by their numbers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from hourglass.base.result_folder import BLOCKS, FEATURES, PREPARED
from hourglass.base.sequences import between, has

Pair = tuple[int, int]


@dataclass(frozen=True)
class Chunk:
    """Consecutive shapes. Three of its jobs depend on more settings, so they have longer names."""

    shapes: range
    name: str
    prepared_name: str
    checked_name: str
    features_name: str

    @property
    def prepared(self) -> str:
        return f"{PREPARED}/{self.prepared_name}.parquet"

    @property
    def vines(self) -> str:
        return f"vines/{self.name}.parquet"

    @property
    def extremal_vertices(self) -> str:
        return f"extremal_vertices/{self.name}.parquet"

    @property
    def features(self) -> str:
        return f"{FEATURES}/{self.features_name}.parquet"

    @property
    def checked(self) -> str:
        return f"validate/{self.checked_name}.json"


def shapes_in(chunk: str) -> range:
    """Take any name of a chunk, or of one of its tables."""
    start, stop, _ = chunk.split("-", 2)
    return range(int(start), int(stop))


@dataclass(frozen=True)
class Block:
    """The pairs (i, j) with i in `rows` and j in `columns`, both of which rise.

    Two shapes that are both among the columns meet once, with i < j. A block with a `sample` has
    only those pairs.
    """

    name: str
    rows: Sequence[int]
    columns: Sequence[int]
    vines: tuple[str, ...]  # the tables that hold its shapes
    engine: str
    folder: str = BLOCKS
    sample: tuple[Pair, ...] = ()

    @property
    def path(self) -> str:
        return f"{self.folder}/{self.name}.parquet"

    @property
    def uses_flight_plans(self) -> bool:
        return self.engine != "lazy"

    @property
    def flight_plans(self) -> str:
        return f"flight_plans/{self.name}.parquet"

    @cached_property
    def size(self) -> int:
        """The number of pairs that it considers."""
        if self.sample:
            return len(self.sample)
        on_both_sides = between(self.columns, self.rows[0], self.rows[-1] + 1)
        cells = len(self.rows) * len(self.columns)
        before = len(between(self.columns, 0, self.rows[0]))
        return cells - sum(range(before + 1, before + 1 + len(on_both_sides)))

    @property
    def stored_count(self) -> int | None:
        """The number of rows in its table, where that is known beforehand."""
        return None if self.sample else self.size

    def pairs(self) -> Iterable[Pair]:
        return self.sample or ((i, j) for i in self.rows for j in self.columns_for(i))

    def columns_for(self, i: int) -> Sequence[int]:
        if has(self.columns, i):
            return between(self.columns, i + 1, self.columns[-1] + 1)
        return self.columns

    def holds(self, pair: Pair) -> bool:
        i, j = pair
        return has(self.rows, i) and has(self.columns, j)


class SearchBlock(Block):
    """It keeps the nearest columns of each row, and so considers a pair from both sides."""

    stored_count = None

    @cached_property
    def size(self) -> int:
        on_both_sides = between(self.columns, self.rows[0], self.rows[-1] + 1)
        return len(self.rows) * len(self.columns) - len(on_both_sides)
