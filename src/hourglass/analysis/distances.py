"""The distances of a run, as the analysis reads them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Row = NDArray[np.float64]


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
    dimensions: int = 2  # of the shapes

    def rows(self, shapes: Sequence[int]) -> Iterator[tuple[int, Row]]:
        wanted = set(shapes)
        return ((i, row) for i, row in enumerate(self.read(), self.references) if i in wanted)

    def places(self, columns: Sequence[int]) -> NDArray[np.intp]:
        """Return where these shapes are in a row."""
        return np.searchsorted(self.exemplars, columns) if self.exemplars else np.array(columns)

    def between(self, rows: Sequence[int], columns: Sequence[int]) -> NDArray[np.float64]:
        places = self.places(columns)
        matrix = np.empty((len(rows), len(columns)))
        for k, (_, row) in enumerate(self.rows(rows)):
            matrix[k] = row[places]
        matrix[matrix <= self.resolution] = 0
        return matrix
