"""The public class of a shape, with its constructors from other libraries' objects."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hourglass.errors import InputError, check_choice
from hourglass.shapes.build import build
from hourglass.shapes.complex import Complex, real_array
from hourglass.shapes.drawing import Drawing
from hourglass.shapes.geometries import drawing_of
from hourglass.shapes.networks import complex_of
from hourglass.shapes.sketch import picture

if TYPE_CHECKING:
    import networkx
    import shapely


class Shape(Complex):
    """A straight-line graph in the plane, or a triangulated region.

    Vertices may coincide and edges may cross; only a shared index joins two edges. The arguments
    are copied, and become read-only attributes. Anything that is not such a graph raises
    ``ValueError``.

    Parameters
    ----------
    vertices : (n, 2) array-like
        Finite coordinates.
    edges : (m, 2) array-like
        Indices of vertices, from 0.
    name : str
        Stands for the shape in messages and plots.
    label : str or None
        Its group. No distance depends on it.
    triangles : (k, 3) array-like
        Indices that fill a region. Their sides are added to the edges where missing.

    Examples
    --------
    >>> hg.Shape([(0, 4), (1, 0), (4, 4)], [(0, 1), (1, 2)], name="V")
    <Shape 'V': 3 vertices, 2 edges>
    """

    def _repr_svg_(self) -> str:
        return picture(self)

    @classmethod
    def from_shapely(
        cls,
        geometry: shapely.Geometry,
        *,
        region: str = "holes",
        name: str = "",
        label: str | None = None,
    ) -> Shape:
        """Take any shapely geometry.

        Parameters
        ----------
        geometry : shapely.Geometry
            Heights are ignored.
        region : {"holes", "outline", "filled"}
            A polygon becomes all its rings, its outer ring, or triangles.
        name, label : str
            As for `Shape`.

        Returns
        -------
        Shape

        Examples
        --------
        >>> import shapely
        >>> len(hg.Shape.from_shapely(shapely.box(0, 0, 2, 1), region="filled").triangles)
        2
        """
        return named(build(drawing_of(geometry), region=region), name, label)

    @classmethod
    def from_networkx(
        cls,
        graph: networkx.Graph,
        *,
        x: str | None = None,
        y: str | None = None,
        name: str = "",
        label: str | None = None,
    ) -> Shape:
        """Take a networkx graph whose nodes have coordinates.

        Parameters
        ----------
        graph : networkx.Graph
            Direction is ignored. An edge follows its ``geometry``, if it has one.
        x, y : str or None
            The node attributes with the coordinates. By default x and y, lon and lat, or ``pos``.
        name, label : str
            As for `Shape`.

        Returns
        -------
        Shape

        Examples
        --------
        >>> import networkx
        >>> path = networkx.path_graph(2)
        >>> networkx.set_node_attributes(path, {0: (0, 0), 1: (3, 4)}, "pos")
        >>> hg.Shape.from_networkx(path).vertices.tolist()
        [[0.0, 0.0], [3.0, 4.0]]
        """
        return named(complex_of(graph, x, y), name, label)

    @classmethod
    def from_mask(
        cls,
        mask: ArrayLike,
        *,
        region: str = "outline",
        components: str = "largest",
        name: str = "",
        label: str | None = None,
    ) -> Shape:
        """Trace the nonzero pixels of an array, as for a mask file.

        Parameters
        ----------
        mask : 2D array-like
            Zero and one other value. Row 0 is the top.
        region : {"outline", "holes", "filled"}
            The outer rings, all rings, or triangles.
        components : {"largest", "all"}
            Which connected parts to keep.
        name, label : str
            As for `Shape`.

        Returns
        -------
        Shape

        Examples
        --------
        >>> hg.Shape.from_mask([[0, 0, 0], [0, 1, 0]], name="pixel")
        <Shape 'pixel': 4 vertices, 4 edges>
        """
        from hourglass.shapes.tracing import trace  # Slow to import, for SciPy.

        check_choice("components", components, ("largest", "all"))
        pixels = real_array(mask, "a mask")
        if pixels.ndim != 2 or np.isnan(pixels).any() or not pixels.any():
            raise InputError("a mask must be a 2D array without NaN, and not empty or all zero")
        if np.ptp(pixels[pixels != 0]):
            raise InputError("the mask has several nonzero values; pass mask > t, or mask == label")
        traced = trace(pixels != 0, largest=components == "largest", holes=region != "outline")
        return named(build(Drawing(traced.areas), region=region), name, label)


class Table(Protocol):
    """A numpy array, a data frame, or whatever else turns into an array."""

    def __array__(self) -> NDArray[Any]: ...


# Rows of x and y stand for a closed outline wherever a shape is taken.
ShapeLike: TypeAlias = Shape | Table | Sequence[Sequence[float]]


def named(shape: Complex, name: str, label: str | None) -> Shape:
    return Shape(shape.vertices, shape.edges, name, label, triangles=shape.triangles)


def is_one_shape(item: object) -> bool:
    """Tell a shape or an outline, or whatever is no collection, from a collection of them."""
    if isinstance(item, list | tuple):
        return (
            bool(item) and isinstance(item[0], list | tuple | np.ndarray) and np.ndim(item[0]) == 1
        )
    if getattr(item, "ndim", None) == 2:
        return True
    return isinstance(item, str) or not isinstance(item, Iterable)


def checked_shape(shape: object) -> Shape:
    """Take rows of x and y for a closed outline."""
    if isinstance(shape, Shape):
        return shape
    if isinstance(shape, Iterable) and not isinstance(shape, str) and is_one_shape(shape):
        return Shape.from_outline(real_array(cast(Any, shape), "an outline"))
    raise TypeError(
        f"expected a Shape or an (n, 2) array of an outline, not {type(shape).__name__}; "
        "build one with Shape(vertices, edges) or Shape.from_outline(points)"
    )
