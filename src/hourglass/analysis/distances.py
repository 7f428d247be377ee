"""The distances of a run, as the analysis reads them."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hourglass.base.sequences import batched
from hourglass.stats.members import Row, Surroundings
from hourglass.stats.ordination import Matrix, settled

Near = dict[int, Surroundings]
# For each shape: the numbers of its nearest, in order, with their distances.
Lists = dict[int, list[tuple[int, float]]]
CELLS_AT_ONCE = 100_000


@dataclass(frozen=True)
class Distances:
    """A matrix that is read anew for each pass, as it may be larger than memory.

    `read` yields the rows of the shapes from `references` on. Its columns are the references, the
    `exemplars` or, with neither, all the shapes. A distance under `resolution` is only rounding.
    """

    read: Callable[[], Iterator[Row]]
    references: int
    resolution: float
    exemplars: Sequence[int] = ()

    def rows(self, shapes: Sequence[int]) -> Iterator[tuple[int, Row]]:
        wanted = set(shapes)
        return ((i, row) for i, row in enumerate(self.read(), self.references) if i in wanted)

    def places(self, columns: Sequence[int]) -> NDArray[np.intp]:
        """Return where these shapes are in a row."""
        return np.searchsorted(self.exemplars, columns) if self.exemplars else np.array(columns)

    def part(self, rows: Sequence[int], columns: Sequence[int]) -> Matrix:
        places = self.places(columns)
        matrix = np.empty((len(rows), len(columns)))
        for k, (_, row) in enumerate(self.rows(rows)):
            matrix[k] = row[places]
        return matrix

    def between(self, rows: Sequence[int], columns: Sequence[int]) -> Matrix:
        """Like `part`, with 0 for what is only rounding."""
        matrix = self.part(rows, columns)
        matrix[matrix <= self.resolution] = 0
        return matrix

    def nearest(self, rows: list[int], columns: list[int], count: int) -> Lists:
        places = self.places(columns)
        numbers = np.array(columns)
        lists = {}
        own_cells = ((i, row[places]) for i, row in self.rows(rows))
        for some in batched(own_cells, lambda _: len(columns), CELLS_AT_ONCE):
            shapes, cells = zip(*some, strict=True)
            block = np.array(cells)
            block[numbers == np.array(shapes)[:, None]] = math.inf
            order = np.argsort(settled(block, self.resolution), kind="stable")[:, :count]
            values = np.take_along_axis(block, order, axis=1).tolist()
            for i, others, own in zip(shapes, numbers[order].tolist(), values, strict=True):
                lists[i] = [(j, d) for j, d in zip(others, own, strict=True) if d < math.inf]
        return lists


@dataclass(frozen=True)
class Searched:
    """All that a search knows of the matrix: each row's nearest, as far as they are finite."""

    lists: Lists

    def nearest(self, rows: list[int], columns: list[int], count: int) -> Lists:
        return {i: self.lists[i][:count] for i in rows}

    def near(self) -> Near:
        firsts = {i: each[0] if each else (None, math.inf) for i, each in self.lists.items()}
        return {i: Surroundings(j, distance, j) for i, (j, distance) in firsts.items()}
