"""A transform on one circle of directions, which for a planar shape is all of it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from hourglass.errors import check_choice
from hourglass.geometry.grid import angles, end_angles, exponent_for, to_grid
from hourglass.jit.compiled import Records
from hourglass.shapes.bundle import Bundle
from hourglass.shapes.complex import Complex, radius
from hourglass.shapes.graphs import is_outline
from hourglass.shapes.planar.arrangement import holes_of
from hourglass.shapes.pose import Pose, own_pose, own_poses, posed, principal_angle
from hourglass.vines.bounds.signature import signature
from hourglass.vines.extended import extended_pieces
from hourglass.vines.index import ESSENTIAL, KeptIndex, build_index
from hourglass.vines.pieces import (
    EXTENDED,
    MIRRORED,
    MOMENTS,
    PLAIN,
    POSITIONS,
    Family,
    Pieces,
    alive_at,
    coarser_pieces,
    planar_graph,
    sublevel_pieces,
)
from hourglass.vines.previews.preview import KeptPreview, preview_of


class Indexed(Protocol):
    """All that a compiled sweep needs of one side of a pair."""

    exponent: int  # the grid's spacing is 2 to this power
    essentials: int  # classes that never die; unequal numbers are infinitely far apart
    quadrants: int  # 4, or 1 for a step of a vineyard

    @property
    def is_outline(self) -> bool:
        """Two such sides are swept for half a turn."""

    @property
    def pieces(self) -> Pieces:
        """On its own grid, in any order."""

    def index_on(self, exponent: int, halved: bool = False) -> KeptIndex:
        """Return the index on this grid, which is its own or a coarser one.

        If it is `halved`, it may lack the finite points of the second half of the turn.
        """


class Upright(NamedTuple):
    """An angle, and the vines of a shape that was turned back by it."""

    angle: float
    vines: Vines


class OwnPreview(NamedTuple):
    """A shape's own pose, and the preview whose directions start at that pose's angle."""

    pose: Pose
    points: KeptPreview


class Vines:
    """The pieces of one shape, and what is derived from them on first use. It is `Indexed`.

    `shape` is what the pieces' vertex indices refer to, and `holes` the rings of its empty faces.
    """

    def __init__(
        self,
        shape: Complex,
        pieces: Pieces,
        exponent: int,
        quadrants: int = 4,
        holes: list[Records] | None = None,
    ) -> None:
        self.shape = shape
        self.name = shape.name
        self._holes = holes
        self.pieces = pieces
        self.exponent = exponent
        self.quadrants = quadrants
        # NumPy is slow to compare with a member of an enumeration.
        family = pieces["family"]
        self.extended = bool(family.max() > Family.ORDINARY.value)
        self.families = EXTENDED if self.extended else PLAIN
        at_zero = (pieces["start_y"] == 0) & (pieces["start_x"] > 0)
        self.essentials = int(np.count_nonzero(at_zero & (family == ESSENTIAL)))
        self._indexes: dict[tuple[int, bool], KeptIndex] = {}

    @cached_property
    def is_outline(self) -> bool:
        return self.quadrants == 4 and is_outline(self.shape)

    @property
    def per_circle(self) -> tuple[Vines]:
        """A planar shape is the case of one circle."""
        return (self,)

    def points_at(self, x: float, y: float) -> tuple[Pieces, NDArray[np.float64]]:
        """Return the pieces off the diagonal at a moment, and their points as they are stored."""
        pieces = self.pieces.compress(alive_at(self.pieces, x, y))
        points = points_of(pieces, x, y, self.exponent)
        off_diagonal = points[:, 1] > points[:, 0]
        return pieces.compress(off_diagonal), points[off_diagonal]

    def diagram_at(self, x: float, y: float, family: str | None) -> NDArray[np.float64]:
        pieces, points = self.points_at(x, y)
        if self.extended:
            is_mirrored = np.isin(pieces["family"], MIRRORED)
            points[is_mirrored] = points[is_mirrored, ::-1]
        if family is not None:
            check_choice("family", family, [known.name.lower() for known in self.families])
            points = points[pieces["family"] == Family[family.upper()]]
        return points[np.lexsort(points.T[::-1])]

    def pieces_on(self, exponent: int) -> Pieces:
        """Return the pieces on a grid that is at least as coarse as their own."""
        return coarser_pieces(self.pieces, exponent - self.exponent)

    def index_on(self, exponent: int, halved: bool = False) -> KeptIndex:
        index = self._indexes.get((exponent, halved)) or self._indexes.get((exponent, False))
        if index is None:
            index = build_index(self.pieces_on(exponent), self.families, halved)
            self._indexes[exponent, halved] = index
        return index

    def build_index(self) -> None:
        """Build the index that a pair with a like shape will ask for."""
        self.index_on(self.exponent, self.is_outline)

    @cached_property
    def signature(self) -> NDArray[np.float64]:
        return np.ldexp(signature(self.index_on(self.exponent), self.families), self.exponent)

    @cached_property
    def radius(self) -> float:
        return radius(self.shape)

    @cached_property
    def on_its_axis(self) -> Upright:
        """The principal axis' angle, and the vines of the shape turned to lie along x."""
        angle = principal_angle(self.shape)
        return Upright(angle, self.posed(-angle))

    @cached_property
    def preview(self) -> OwnPreview:
        return self.preview_from(own_pose(self.shape))

    def preview_from(self, pose: Pose) -> OwnPreview:
        with_diagonal = int(self.families[-1]) - Family.ESSENTIAL
        points = preview_of(self.pieces, self.essentials, with_diagonal, pose.angle)
        return OwnPreview(pose, points)

    def posed(self, angle: float, reflected: bool = False) -> Vines:
        """The faces are carried along, since rounding could make the turned edges cross anew."""
        if self.extended and self._holes is None:
            self._holes = holes_of(self.shape)
        shape = posed(self.shape, angle, reflected)
        return self if shape is self.shape else vines_of(shape, self.extended, self._holes)

    def __reduce__(self) -> tuple[object, ...]:
        return Vines, (self.shape, self.pieces, self.exponent, self.quadrants, self._holes)


def points_of(pieces: Pieces, x: Any, y: Any, exponent: Any) -> NDArray[np.float64]:
    """Return the pieces' points at a moment. That and the grid may be each piece's own."""
    heights = [pieces[f"{end}_x"] * x + pieces[f"{end}_y"] * y for end in ("birth", "death")]
    points = np.ldexp(np.column_stack(heights), exponent)
    points[pieces["family"] == ESSENTIAL, 1] = np.inf
    return points


def piece_columns(pieces: Pieces, exponents: Records) -> dict[str, Records]:
    """Return the numeric columns of the vines table. Each piece has its own grid's exponent."""
    return {
        **{key: pieces[key].astype(np.int32) for key in ("vine", "birth_vertex", "death_vertex")},
        "start": angles(pieces["start_x"], pieces["start_y"]),
        "end": end_angles(pieces["end_x"], pieces["end_y"]),
        **{column: np.ldexp(pieces[column], exponents) for column in POSITIONS},
        **{column: pieces[column] for column in MOMENTS},
        "grid_exponent": exponents.astype(np.int32),
    }


def on_their_grids(bundle: Bundle) -> tuple[Bundle, list[int]]:
    """Also return the exponent of each shape's grid."""
    exponents = list(map(exponent_for, bundle.radii().tolist()))
    of_points = bundle.spread(np.array(exponents, np.int32))[:, None]
    return bundle.at(to_grid(bundle.points, of_points)), exponents


def vines_of_each(
    shapes: Sequence[Complex], extended: bool, holes: Sequence[list[Records]] | None = None
) -> list[Vines]:
    """Return the vines, not yet indexed, of a bundle's worth of shapes.

    They are plane if they have to be. `holes` has the rings of each one's empty faces, if known.
    """
    if not shapes:
        return []
    bundle, exponents = on_their_grids(Bundle.of(shapes))
    points = bundle.each()
    pieces = sublevel_pieces(list(map(planar_graph, shapes, points)))
    if not extended:
        return list(map(Vines, shapes, pieces, exponents))
    holes = list(map(holes_of, shapes)) if holes is None else holes
    pieces = list(map(extended_pieces, shapes, points, pieces, holes))
    return [Vines(shapes[k], pieces[k], exponents[k], holes=holes[k]) for k in range(len(shapes))]


def vines_of(shape: Complex, extended: bool, holes: list[Records] | None = None) -> Vines:
    return vines_of_each([shape], extended, None if holes is None else [holes])[0]


def make_previews(many: Sequence[Vines]) -> None:
    """Find their own poses together, which is quicker than as each preview is first used."""
    poses = own_poses(Bundle.of([vines.shape for vines in many]))
    for vines, pose in zip(many, poses, strict=True):
        vines.preview = vines.preview_from(pose)
