"""Gower's matrix of inner products, held whole or as the points whose products it has."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.stats.ordination import Matrix
from hourglass.stats.ratios import Values


class OffAxes(NamedTuple):
    """What points from exemplars leave out: each shape's squared distance from all their axes."""

    squares: Values
    is_exemplar: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Products:
    """`rows` has one for each shape: of the matrix itself, or of coordinates if `of_points`.

    With points, no array here has a cell for each pair, so a test takes linear time.
    """

    rows: Matrix
    of_points: bool = False
    off_axes: OffAxes | None = None

    def __len__(self) -> int:
        return len(self.rows)

    def diagonal(self) -> Values:
        if self.of_points:
            return np.einsum("ij,ij->i", self.rows, self.rows)
        return self.rows.diagonal()

    def mapped(self, linear: Callable[[Matrix], Matrix]) -> "Products":
        """Return the products of what a linear map on rows makes of the shapes."""
        rows = linear(self.rows)
        if not self.of_points:
            rows = np.ascontiguousarray(linear(rows.T).T)
        return Products(rows, self.of_points)


def of_numbers(numbers: Values) -> Products:
    """Take one number for each shape as a point on a line."""
    return Products((numbers - numbers.mean())[:, None], of_points=True)
