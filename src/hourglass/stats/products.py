"""Gower's matrix of inner products, held whole or as the points whose products it has."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hourglass.stats.ordination import Matrix
from hourglass.stats.ratios import Values
from hourglass.stats.terms import Codes


@dataclass(frozen=True, eq=False)
class Products:
    """`rows` has one for each shape: of the matrix itself, or of coordinates if `of_points`.

    With points, no array here has a cell for each pair, so a test takes linear time.
    """

    rows: Matrix
    of_points: bool = False

    def __len__(self) -> int:
        return len(self.rows)

    def diagonal(self) -> Values:
        if self.of_points:
            return np.einsum("ij,ij->i", self.rows, self.rows)
        return self.rows.diagonal()

    def with_each(self, combinations: Matrix) -> Matrix:
        """From linear combinations of `rows`, along the last axis, to their products with each."""
        if not self.of_points:
            return combinations
        *leading, axes = combinations.shape
        return (combinations.reshape(-1, axes) @ self.rows.T).reshape(*leading, len(self))

    def with_own(self, combinations: Matrix, own: Codes) -> Values:
        """Return the product of each shape i with the combination `own[i]`."""
        if self.of_points:
            return np.einsum("ij,ij->i", combinations[own], self.rows)
        return combinations[own, np.arange(len(own))]

    def mapped(self, linear: Callable[[Matrix], Matrix]) -> "Products":
        """Return the products of what a linear map on rows makes of the shapes."""
        rows = linear(self.rows)
        if not self.of_points:
            rows = np.ascontiguousarray(linear(rows.T).T)
        return Products(rows, self.of_points)
