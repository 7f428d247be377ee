"""A straight-line graph in the plane."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hourglass.errors import InputError, check_choice

# Leaves room for differences, perimeters and integrals to stay finite.
LARGEST_COORDINATE = 1e300


class Shape:
    """A straight-line graph in the plane.

    ``vertices`` is (n, 2) numbers and ``edges`` is (m, 2) indices into it, from 0. Both are
    copied and read-only. Vertices may coincide and edges may cross; only a shared index joins
    two edges. ``triangles``, (k, 3) indices, fill a region; their sides are added to the edges
    where missing. Raises ``ValueError`` for anything that is not such a graph.
    """

    def __init__(
        self,
        vertices: ArrayLike,
        edges: ArrayLike,
        name: str = "",
        label: str | None = None,
        *,
        triangles: ArrayLike = (),
    ) -> None:
        self.name = str(name)
        self.label = None if label is None else str(label)
        try:
            self.vertices = checked_vertices(vertices)
            self.edges = checked_indices(edges, len(self.vertices), "edge", 2)
            self.triangles = checked_indices(triangles, len(self.vertices), "triangle", 3)
            if len(self.triangles):
                self.edges = with_sides(self.edges, self.triangles)
        except InputError as error:
            raise InputError(f"shape {self.name!r}: {error}" if self.name else str(error)) from None

    @classmethod
    def from_outline(
        cls, points: ArrayLike, closed: bool = True, *, name: str = "", label: str | None = None
    ) -> Shape:
        """Join the points in order, and the last to the first if ``closed``.

        A closed outline may repeat its first point at the end.
        """
        vertices = cls(points, [], name).vertices
        if closed and len(vertices) > 1 and (vertices[0] == vertices[-1]).all():
            vertices = vertices[:-1]
        count = len(vertices)
        tails = np.arange(count if closed and count > 2 else count - 1)
        return cls(vertices, np.column_stack([tails, (tails + 1) % count]), name, label)

    @classmethod
    def from_shapely(
        cls, geometry: Any, *, region: str = "holes", name: str = "", label: str | None = None
    ) -> Shape:
        """Take any shapely geometry. `region` is "outline", "holes" (all rings) or "filled"."""
        from hourglass.shapes.build import build
        from hourglass.shapes.geometries import drawing_of

        return replace(build(drawing_of(geometry), region=region), name=name, label=label)

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        *,
        x: str | None = None,
        y: str | None = None,
        name: str = "",
        label: str | None = None,
    ) -> Shape:
        """Take a networkx graph whose nodes have ``pos``, ``x`` and ``y``, or these attributes."""
        from hourglass.shapes.networks import shape_of

        return replace(shape_of(graph, x, y), name=name, label=label)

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
        """Trace the nonzero pixels of a 2D array whose row 0 is the top, as for a mask file."""
        from hourglass.shapes.build import build
        from hourglass.shapes.drawing import Drawing
        from hourglass.shapes.readers.tracing import mask_areas

        check_choice("components", components, ("largest", "all"))
        pixels = real_array(mask, "a mask")
        if pixels.ndim != 2 or np.isnan(pixels).any() or not pixels.any():
            raise InputError("a mask must be a 2D array without NaN, and not empty or all zero")
        if np.ptp(pixels[pixels != 0]):
            raise InputError("the mask has several nonzero values; pass mask > t, or mask == label")
        areas = mask_areas(pixels != 0, largest=components == "largest", holes=region != "outline")
        return replace(build(Drawing(areas), region=region), name=name, label=label)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **vars(self)), ()

    def __repr__(self) -> str:
        return f"<Shape {self.name!r}: {len(self.vertices)} vertices, {len(self.edges)} edges>"


def replace(shape: Shape, **changes: Any) -> Shape:
    """Return a copy of the shape with some of its constructor's arguments changed."""
    return Shape(**{**vars(shape), **changes})


def real_array(values: ArrayLike, what: str) -> NDArray[np.float64]:
    """Return a copy as doubles, refusing what numpy would convert with a silent loss."""
    try:
        if np.ma.is_masked(values) or np.iscomplexobj(values):
            raise TypeError
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be rows of real numbers, all of one length") from None


def checked_vertices(vertices: ArrayLike) -> NDArray[np.float64]:
    points = real_array(vertices, "vertices")
    if points.size == 0:
        raise InputError("the shape is empty: it has no vertices")
    if points.ndim != 2 or points.shape[1] != 2:
        raise InputError(f"vertices must be an (n, 2) array, not one of shape {points.shape}")
    usable = np.abs(points) <= LARGEST_COORDINATE
    if not usable.all():
        row, axis = np.argwhere(~usable)[0]
        value = "NaN" if np.isnan(points[row, axis]) else points[row, axis]
        raise InputError(
            f"vertex {row} has {'xy'[axis]} = {value}; "
            f"coordinates must be finite numbers within ±{LARGEST_COORDINATE:g}"
        )
    points.flags.writeable = False
    return points


def checked_indices(rows: ArrayLike, vertex_count: int, what: str, width: int) -> NDArray[np.int64]:
    values = real_array(rows, f"{what}s")
    if values.size == 0:
        values = values.reshape(0, width)
    if values.ndim != 2 or values.shape[1] != width:
        raise InputError(f"{what}s must be an (m, {width}) array, not one of shape {values.shape}")
    for wrong, cause in [
        (values != np.floor(values), "is not a whole number"),
        ((values < 0) | (values >= vertex_count), f"is out of range (0 to {vertex_count - 1})"),
    ]:
        if wrong.any():
            row, column = np.argwhere(wrong)[0]
            raise InputError(f"{what} {row}: vertex index {values[row, column]:.15g} {cause}")
    indices = values.astype(np.int64)
    indices.flags.writeable = False
    return indices


def sides(triangles: NDArray[np.int64]) -> NDArray[np.int64]:
    """Return three edges for each triangle, each with its lower index first."""
    return np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)


def with_sides(edges: NDArray[np.int64], triangles: NDArray[np.int64]) -> NDArray[np.int64]:
    both = np.concatenate([np.sort(edges, axis=1), sides(triangles)])
    _, first = np.unique(both @ [both.max() + 1, 1], return_index=True)
    completed = np.concatenate([edges, both[first[first >= len(edges)]]])
    completed.flags.writeable = False
    return completed


def checked_shape(shape: Any) -> Shape:
    if not isinstance(shape, Shape):
        raise TypeError(
            f"expected a Shape, not {type(shape).__name__}; "
            "build one with Shape(vertices, edges) or Shape.from_outline(points)"
        )
    return shape
