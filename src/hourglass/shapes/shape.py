"""The public class of a shape, with its constructors from other libraries' objects."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hourglass.errors import InputError, check_choice
from hourglass.shapes.building.build import build
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.building.geometries import drawing_of
from hourglass.shapes.building.networks import complex_of
from hourglass.shapes.complex import Complex, checked_vertices, copy_of, real_array
from hourglass.shapes.pictures.sketch import picture

if TYPE_CHECKING:
    import networkx
    import shapely


class Shape(Complex):
    """A straight-line graph, or a triangulated region or surface, in the plane or in space.

    Vertices may coincide and edges may cross; only a shared index joins two edges. The arguments
    are copied, and become read-only attributes. Anything that is not such a graph raises
    ``ValueError``.

    Parameters
    ----------
    vertices : (n, 2) or (n, 3) array-like
        Finite coordinates.
    edges : (m, 2) array-like
        Indices of vertices, from 0.
    name : str
        Stands for the shape in messages and plots.
    label : str or None
        Its group. No distance depends on it.
    triangles : (k, 3) array-like
        Indices that fill a region or a surface. Their sides are added to the edges where missing.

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
            Which connected parts to keep. It warns on dropping a twentieth of the largest, or more.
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
        from hourglass.shapes.building.tracing import trace  # Slow to import, for SciPy.

        check_choice("components", components, ("largest", "all"))
        pixels = real_array(mask, "a mask")
        if pixels.ndim != 2 or np.isnan(pixels).any() or not pixels.any():
            raise InputError("a mask must be a 2D array without NaN, and not empty or all zero")
        if np.ptp(pixels[pixels != 0]):
            raise InputError("the mask has several nonzero values; pass mask > t, or mask == label")
        traced = trace(pixels != 0, largest=components == "largest", holes=region != "outline")
        if traced.lost_much:
            warnings.warn(
                f"kept the largest of {len(traced.sizes)} components, with {max(traced.sizes)} of "
                f'{sum(traced.sizes)} pixels. Pass components="all" to keep the rest, or number '
                "the objects with scipy.ndimage.label and pass them to Shape.from_labels.",
                stacklevel=2,
            )
        return named(build(Drawing(traced.areas), region=region), name, label)

    @classmethod
    def from_labels(
        cls,
        image: ArrayLike,
        *,
        region: str = "outline",
        components: str = "largest",
        label: str | None = None,
    ) -> list[Shape]:
        """Trace each object of a label image, as from cellpose or ``skimage.measure.label``.

        Parameters
        ----------
        image : 2D array-like
            Whole numbers. 0 is the background, and each other value is an object. Row 0 is the top.
        region, components : str
            As for `Shape.from_mask`, for each object.
        label : str or None
            The group of all the shapes.

        Returns
        -------
        list of Shape
            In the order of their values, which are their names. Each keeps its place in the image.

        Examples
        --------
        >>> hg.Shape.from_labels([[7, 0, 0], [0, 0, 2]])
        [<Shape '2': 4 vertices, 4 edges>, <Shape '7': 4 vertices, 4 edges>]
        """
        from hourglass.shapes.building.tracing import trace_labels  # Slow to import, for SciPy.

        check_choice("region", region, ("auto", "outline", "holes", "filled"))
        check_choice("components", components, ("largest", "all"))
        traced = trace_labels(image, largest=components == "largest", holes=region != "outline")
        if broken := [name for name, each in traced.items() if each.lost_much]:
            warnings.warn(
                f"kept only the largest component of {len(broken)} object(s), such as "
                f'{broken[0]}. Pass components="all" to keep the rest.',
                stacklevel=2,
            )
        return [
            named(build(Drawing(each.areas), region=region), name, label)
            for name, each in traced.items()
        ]


class Table(Protocol):
    """A numpy array, a data frame, or whatever else turns into an array."""

    def __array__(self) -> NDArray[Any]: ...


# Rows of x and y stand for a closed outline wherever a shape is taken.
ShapeLike: TypeAlias = Shape | Table | Sequence[Sequence[float]]


def named(shape: Complex, name: str, label: str | None) -> Shape:
    copy = copy_of(shape, Shape)
    copy.name = str(name)
    copy.label = None if label is None else str(label)
    return copy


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
        # Rows of three could be a cloud of points or the vertices of a mesh, and are refused.
        return Shape.from_outline(checked_vertices(real_array(cast(Any, shape), "an outline")))
    raise TypeError(
        f"expected a Shape or an (n, 2) array of an outline, not {type(shape).__name__}; "
        "build one with Shape(vertices, edges) or Shape.from_outline(points)"
    )


def checked_shapes(shapes: Iterable[object]) -> list[Shape]:
    if is_one_shape(shapes):
        raise TypeError(f"expected a list of shapes, not one {type(shapes).__name__}")
    return [checked_shape(shape) for shape in shapes]
