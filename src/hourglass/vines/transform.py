"""The persistent homology transform of a shape."""

import math
from typing import TYPE_CHECKING, Any, cast, overload

import numpy as np
from numpy.typing import NDArray

from hourglass.curve import Number, Numbers
from hourglass.errors import InputError, checked_flag
from hourglass.settings.circles import CIRCLES, check_circles, check_in_3d
from hourglass.shapes.complex import Complex, real_array
from hourglass.shapes.planar.arrangement import join_crossings
from hourglass.shapes.shape import ShapeLike, checked_shape
from hourglass.vines.pieces import FAMILY_NAMES
from hourglass.vines.sphere import ShapeVines, SphereVines, shape_vines
from hourglass.vines.vines import Vines, piece_columns

if TYPE_CHECKING:
    import pandas as pd


class Transform:
    """The diagrams of one shape in all directions. `pht` makes one; `diagram` reads it.

    It has the shape's ``name``, and says whether it is ``extended``.
    """

    def __init__(self, vines: ShapeVines) -> None:
        self._vines = vines
        self.name = vines.name
        self.extended = vines.extended

    @overload
    def diagram(self, theta: Number, *, family: str | None = None) -> NDArray[np.float64]: ...
    @overload
    def diagram(
        self, theta: Numbers, *, family: str | None = None
    ) -> list[NDArray[np.float64]]: ...
    def diagram(
        self, theta: Number | Numbers, *, family: str | None = None
    ) -> NDArray[np.float64] | list[NDArray[np.float64]]:
        """Return the diagram of the heights along (cos θ, sin θ).

        Parameters
        ----------
        theta : float, or a list of them
            The direction, in radians. For a 3D shape it is a vector (x, y, z) of any length.
        family : str or None
            Only one kind of point: "essential", which die at ``inf``, or "ordinary"; in an
            extended transform "ordinary", "relative", "component" or "hole".

        Returns
        -------
        (k, 2) array, or a list of them
            Births and deaths, sorted. Points on the diagonal are left out.

        Examples
        --------
        >>> roof = hg.Shape.from_outline([(0, 0), (3, 1), (1, 2)], closed=False)
        >>> hg.pht(roof).diagram(0).tolist()
        [[0.0, inf], [1.0, 3.0]]
        """
        if self._vines.shape.dimensions == 3:
            directions = real_array(np.asarray(theta), "directions")
            return diagrams_in_space(cast(SphereVines, self._vines), directions, family)
        angles = np.asarray(theta, float)
        if angles.ndim:
            return [self.diagram(angle, family=family) for angle in angles]
        if not math.isfinite(angles):
            raise InputError(f"theta must be a finite angle in radians, not {angles}")
        return vines_in(self).diagram_at(math.cos(angles), math.sin(angles), family)

    def to_frame(self) -> "pd.DataFrame":
        """Return the pieces that the transform consists of.

        Returns
        -------
        pandas.DataFrame
            A row for each piece, with the columns of the workflow's table of vines. Only a 3D
            shape has the column ``circle``, and its positions are on that circle's axes.

        Examples
        --------
        >>> pieces = hg.pht(hg.Shape.from_outline([(0, 0), (2, 0)])).to_frame()
        >>> pieces["birth_vertex"].tolist()
        [0, 1, 1, 0]
        """
        import pandas as pd

        per_circle = self._vines.per_circle
        counts = [len(vines.pieces) for vines in per_circle]
        pieces = np.concatenate([vines.pieces for vines in per_circle])
        frame = pd.DataFrame(
            {
                "shape": np.zeros(len(pieces), np.int64),
                "name": [self.name] * len(pieces),
                "family": FAMILY_NAMES[pieces["family"]],
                **piece_columns(pieces, np.full(len(pieces), per_circle[0].exponent)),
            }
        )
        if self._vines.shape.dimensions == 3:
            frame["circle"] = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
        return frame

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Release 0.1.0 kept the parts of `Vines` here, and no shape for a vineyard's step."""
        if "_vines" not in state:
            shape = state.get("_shape") or Complex([(0, 0)], [], state["name"])
            parts = state["_pieces"], state["_exponent"], state["_quadrants"], state.get("_holes")
            vines = Vines(shape, *parts)
            state = {"_vines": vines, "name": state["name"], "extended": state["extended"]}
        vars(self).update(state)

    def __repr__(self) -> str:
        pieces = sum(len(vines.pieces) for vines in self._vines.per_circle)
        circles = len(self._vines.per_circle)
        where = f" on {circles} circles" if self._vines.shape.dimensions == 3 else ""
        return f"<Transform {self.name!r}: {pieces} pieces{where}>"


def diagrams_in_space(
    vines: SphereVines, directions: NDArray[np.float64], family: str | None
) -> NDArray[np.float64] | list[NDArray[np.float64]]:
    is_shaped = directions.ndim in (1, 2) and directions.shape[-1] == 3
    if not (is_shaped and np.isfinite(directions).all() and directions.any(axis=-1).all()):
        raise InputError("a 3D shape's direction must be a vector (x, y, z), finite and not zero")
    diagrams = [vines.diagram_along(d / math.hypot(*d), family) for d in directions.reshape(-1, 3)]
    return diagrams if directions.ndim == 2 else diagrams[0]


def held_in(transform: Transform) -> ShapeVines:
    """Return the vines that a transform holds, under its name, which a user may have changed."""
    transform._vines.name = transform.name
    return transform._vines


def vines_in(transform: Transform) -> Vines:
    """Return a planar transform's vines."""
    vines = held_in(transform)
    if vines.shape.dimensions == 3:
        raise InputError(f"this needs a planar shape, and {vines.name or 'this one'!r} is in 3D")
    return cast(Vines, vines)


def pht(shape: ShapeLike, extended: bool = False, *, circles: int = CIRCLES) -> Transform:
    """Return the shape's persistent homology transform. It goes wherever a shape does.

    Coordinates are rounded to a grid of 2⁻⁵⁰ to 2⁻⁴⁹ times the largest distance from the origin.
    Every decision after that is exact.

    Parameters
    ----------
    shape : Shape, or an (n, 2) array of a closed outline
        It is neither centred nor scaled.
    extended : bool
        Also see holes, and make every distance finite. Edges that cross or touch are joined first.
        It is for planar shapes only.
    circles : int
        The number of great circles of directions on which a 3D shape is transformed and compared.

    Returns
    -------
    Transform

    Examples
    --------
    >>> box = hg.Shape.from_outline([(0, 0), (3, 0), (3, 1), (0, 1)])
    >>> hg.pht(box, extended=True).diagram(0, family="hole").tolist()
    [[3.0, 0.0]]
    """
    shape = checked_shape(shape)
    extended = checked_flag("extended", extended)
    check_circles(circles)
    if shape.dimensions == 3:
        check_in_3d(circles, extended)
    vines = shape_vines(join_crossings(shape) if extended else shape, extended, circles)
    for on_a_circle in vines.per_circle:
        on_a_circle.build_index()
    return Transform(vines)
