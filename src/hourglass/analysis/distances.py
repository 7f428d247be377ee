"""The distances of a run, as the analysis reads them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Row = NDArray[np.float64]


@dataclass(frozen=True)
class Distances:
    """A matrix that is read anew for each pass, as it may be larger than memory.

    `read` yields the rows of the shapes from `references` on. With none, the matrix is square.
    A distance under `resolution` is only rounding.
    """

    read: Callable[[], Iterator[Row]]
    references: int
    resolution: float

    def rows(self, shapes: Sequence[int]) -> Iterator[tuple[int, Row]]:
        wanted = set(shapes)
        return ((i, row) for i, row in enumerate(self.read(), self.references) if i in wanted)

    def among(self, shapes: list[int]) -> NDArray[np.float64]:
        matrix = np.array([row[shapes] for _, row in self.rows(shapes)])
        return np.where(matrix > self.resolution, matrix, 0.0)
