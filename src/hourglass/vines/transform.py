"""The 0-dimensional persistent homology transform of a shape."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hourglass.errors import InputError
from hourglass.geometry.compiled import Records
from hourglass.geometry.grid import grid_exponent, to_grid
from hourglass.shapes.shape import Shape
from hourglass.vines.index import Index, build_index
from hourglass.vines.pieces import POSITIONS, Family, alive_at, sublevel_pieces


class Transform:
    """The diagrams of one shape in all directions. `pht` makes one; `diagram` reads it."""

    def __init__(self, name: str, pieces: Records, exponent: int) -> None:
        self.name = name
        self._pieces = pieces
        self._exponent = exponent
        self._indexes: dict[int, Index] = {}
        at_zero = (pieces["start_y"] == 0) & (pieces["start_x"] > 0)
        self._components = int(np.count_nonzero(at_zero & (pieces["family"] == Family.ESSENTIAL)))

    def diagram(self, theta: float) -> NDArray[np.float64]:
        """Return the (k, 2) births and deaths of the heights along (cos θ, sin θ), sorted.

        Each component has an essential class, which dies at ``inf``. Points on the diagonal are
        left out.
        """
        if not math.isfinite(theta):
            raise InputError(f"theta must be a finite angle in radians, not {theta}")
        x, y = math.cos(theta), math.sin(theta)
        pieces = self._pieces[alive_at(self._pieces, x, y)]
        births = np.ldexp(pieces["birth_x"] * x + pieces["birth_y"] * y, self._exponent)
        deaths = np.ldexp(pieces["death_x"] * x + pieces["death_y"] * y, self._exponent)
        deaths[pieces["family"] == Family.ESSENTIAL] = np.inf
        points = np.column_stack([births, deaths])[deaths > births]
        return points[np.lexsort(points.T[::-1])]

    def _pieces_on(self, exponent: int) -> Records:
        """Return the pieces on a grid that is at least as coarse as their own.

        The arcs stay and the points are rounded, so a vine may jump by one grid step.
        """
        if exponent == self._exponent:
            return self._pieces
        pieces = self._pieces.copy()
        for column in POSITIONS:
            pieces[column] = to_grid(pieces[column], exponent - self._exponent)
        return pieces

    def _index_on(self, exponent: int) -> Index:
        if exponent not in self._indexes:
            self._indexes[exponent] = build_index(self._pieces_on(exponent))
        return self._indexes[exponent]

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_indexes": {}}

    def __repr__(self) -> str:
        return f"<Transform {self.name!r}: {len(self._pieces)} pieces>"


def pht(shape: Shape) -> Transform:
    """Return the shape's persistent homology transform, in dimension 0.

    Coordinates are first rounded to a grid of 2⁻⁵⁰ to 2⁻⁴⁹ times the largest distance from the
    origin. Every decision after that is exact. The shape is neither centred nor scaled.
    """
    if not isinstance(shape, Shape):
        raise TypeError(
            f"expected a Shape, not {type(shape).__name__}; "
            "build one with Shape(vertices, edges) or Shape.from_outline(points)"
        )
    transform = unindexed_pht(shape)
    transform._index_on(transform._exponent)
    return transform


def unindexed_pht(shape: Shape) -> Transform:
    """For a transform that is stored or changed before any sweep."""
    exponent = grid_exponent(shape.vertices)
    return Transform(
        shape.name, sublevel_pieces(to_grid(shape.vertices, exponent), shape.edges), exponent
    )


def as_transform(item: Shape | Transform) -> Transform:
    return item if isinstance(item, Transform) else pht(item)
