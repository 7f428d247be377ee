"""The persistent homology transform of a shape."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hourglass.errors import InputError, check_choice
from hourglass.geometry.compiled import Records
from hourglass.geometry.grid import grid_exponent, to_grid
from hourglass.shapes.plane import holes_of, join_crossings
from hourglass.shapes.pose import posed, principal_angle, radius
from hourglass.shapes.shape import Shape, checked_shape
from hourglass.vines.extended import extended_pieces
from hourglass.vines.index import Index, build_index
from hourglass.vines.pieces import (
    EXTENDED,
    MIRRORED,
    PLAIN,
    POSITIONS,
    Family,
    alive_at,
    sublevel_pieces,
)
from hourglass.vines.signature import signature


class Transform:
    """The diagrams of one shape in all directions. `pht` makes one; `diagram` reads it."""

    # The shape that the pieces' vertex indices refer to. A stored table of vines lacks it.
    _shape: Shape

    def __init__(self, name: str, pieces: Records, exponent: int, quadrants: int = 4) -> None:
        self.name = name
        self.extended = bool((pieces["family"] == Family.COMPONENT).any())
        self._pieces, self._exponent, self._quadrants = pieces, exponent, quadrants
        self._families = EXTENDED if self.extended else PLAIN
        self._indexes: dict[int, Index] = {}
        at_zero = (pieces["start_y"] == 0) & (pieces["start_x"] > 0)
        self._essentials = int(np.count_nonzero(at_zero & (pieces["family"] == Family.ESSENTIAL)))

    def diagram(self, theta: float, *, family: str | None = None) -> NDArray[np.float64]:
        """Return the (k, 2) births and deaths of the heights along (cos θ, sin θ), sorted.

        Points on the diagonal are left out. `family` picks one kind of point: "essential" (which
        die at ``inf``) or "ordinary"; in an extended transform "ordinary", "relative", "component"
        or "hole".
        """
        if not math.isfinite(theta):
            raise InputError(f"theta must be a finite angle in radians, not {theta}")
        return self._diagram_at(math.cos(theta), math.sin(theta), family)

    def _points_at(self, x: float, y: float) -> tuple[Records, NDArray[np.float64]]:
        """Return the pieces off the diagonal at a moment, and their points as they are stored."""
        pieces = self._pieces[alive_at(self._pieces, x, y)]
        heights = [pieces[f"{end}_x"] * x + pieces[f"{end}_y"] * y for end in ("birth", "death")]
        points = np.ldexp(np.column_stack(heights), self._exponent)
        points[pieces["family"] == Family.ESSENTIAL, 1] = np.inf
        off_diagonal = points[:, 1] > points[:, 0]
        return pieces[off_diagonal], points[off_diagonal]

    def _diagram_at(self, x: float, y: float, family: str | None) -> NDArray[np.float64]:
        pieces, points = self._points_at(x, y)
        for mirrored in MIRRORED if self.extended else ():
            points[pieces["family"] == mirrored] = points[pieces["family"] == mirrored, ::-1]
        if family is not None:
            check_choice("family", family, [known.name.lower() for known in self._families])
            points = points[pieces["family"] == Family[family.upper()]]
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
            self._indexes[exponent] = build_index(self._pieces_on(exponent), self._families[-1] + 1)
        return self._indexes[exponent]

    @cached_property
    def _signature(self) -> NDArray[np.float64]:
        return np.ldexp(signature(self._index_on(self._exponent), self._families), self._exponent)

    @cached_property
    def _holes(self) -> list[Records]:
        return holes_of(self._shape) if self.extended else []

    @cached_property
    def _radius(self) -> float:
        return radius(self._shape)

    @cached_property
    def _on_its_axis(self) -> tuple[float, Transform]:
        """The principal axis' angle, and the transform of the shape turned to lie along x."""
        angle = principal_angle(self._shape)
        return angle, self._posed(-angle)

    def _posed(self, angle: float, reflected: bool = False) -> Transform:
        """The faces are carried along, since rounding could make the turned edges cross anew."""
        shape = posed(self._shape, angle, reflected)
        return self if shape is self._shape else of_complex(shape, self.extended, self._holes)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_indexes": {}}

    def __repr__(self) -> str:
        return f"<Transform {self.name!r}: {len(self._pieces)} pieces>"


def of_complex(shape: Shape, extended: bool, holes: list[Records] | None = None) -> Transform:
    """Return the transform, not yet indexed, of a shape that is plane if it has to be."""
    exponent = grid_exponent(shape.vertices)
    points = to_grid(shape.vertices, exponent)
    holes = (holes_of(shape) if extended else []) if holes is None else holes
    pieces = (
        extended_pieces(shape, points, holes) if extended else sublevel_pieces(points, shape.edges)
    )
    transform = Transform(shape.name, pieces, exponent)
    transform._shape, transform._holes = shape, holes
    return transform


def pht(shape: Shape, extended: bool = False) -> Transform:
    """Return the shape's persistent homology transform: in dimension 0, or extended.

    The extended transform also sees holes, and its distances are always finite. It needs a plane
    complex, so edges that cross or touch are joined first.

    Coordinates are rounded to a grid of 2⁻⁵⁰ to 2⁻⁴⁹ times the largest distance from the origin.
    Every decision after that is exact. The shape is neither centred nor scaled.
    """
    checked_shape(shape)
    transform = of_complex(join_crossings(shape) if extended else shape, extended)
    transform._index_on(transform._exponent)
    return transform
