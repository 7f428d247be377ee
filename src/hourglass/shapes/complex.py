"""Vertices, edges and triangles, checked: what the rest of this package works on."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from functools import cache, partial, reduce
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hourglass.errors import InputError, checked_flag

Points = NDArray[np.float64]
Indices = NDArray[np.int64]
# Leaves room for differences, perimeters and integrals to stay finite.
LARGEST_COORDINATE = 1e300
ARGUMENTS = ("vertices", "edges", "name", "label", "triangles")
# Closed outlines of up to this many vertices share their array of edges with all of their length.
LONGEST_SHARED_RING = 512


class Complex:
    """A `Shape`, less the constructors that need the rest of this package."""

    # If this is a moved copy: the original, and the move. Rounding can lift a vertex off an edge
    # that it touched, so only the original tells what meets what.
    _moved_from: tuple[Complex, Any] | None = None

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
            self.vertices = checked_vertices(vertices, widths=(2, 3))
            self.edges = checked_edges(edges, len(self.vertices))
            self.triangles = checked_indices(triangles, len(self.vertices), "triangle", 3)
            if len(self.triangles):
                self.edges = with_sides(self.edges, self.triangles)
        except InputError as error:
            raise about(self, error) from None

    @property
    def dimensions(self) -> int:
        """2 or 3: the number of coordinates of a vertex."""
        return self.vertices.shape[1]

    @classmethod
    def from_outline(
        cls, points: ArrayLike, closed: bool = True, *, name: str = "", label: str | None = None
    ) -> Self:
        """Join points in order.

        Parameters
        ----------
        points : (n, 2) or (n, 3) array-like
            A closed outline may repeat its first point at the end.
        closed : bool
            Also join the last point to the first.
        name, label : str
            As for `Shape`.

        Returns
        -------
        Shape

        Examples
        --------
        >>> hg.Shape.from_outline([(0, 0), (4, 0), (0, 3)], name="wedge")
        <Shape 'wedge': 3 vertices, 3 edges>
        """
        vertices = Complex(points, (), name).vertices
        return cls(*joined_in_order(vertices, checked_flag("closed", closed)), name, label)

    def __reduce__(self) -> tuple[Any, ...]:
        rest = {key: value for key, value in vars(self).items() if key not in ARGUMENTS}
        return partial(type(self), **arguments_of(self)), (), rest

    def __repr__(self) -> str:
        counts = f"{len(self.vertices)} vertices, {len(self.edges)} edges"
        return f"<Shape {self.name!r}: {counts}{', in 3D' if self.dimensions == 3 else ''}>"


Like = TypeVar("Like", bound=Complex)


def about(shape: Complex, error: InputError) -> InputError:
    return InputError(f"shape {shape.name!r}: {error}" if shape.name else str(error))


def arguments_of(shape: Complex) -> dict[str, Any]:
    return {key: getattr(shape, key) for key in ARGUMENTS}


def replace(shape: Like, **changes: Any) -> Like:
    """Return a copy of the shape with some of its constructor's arguments changed."""
    copy = object.__new__(type(shape))
    Complex.__init__(copy, **arguments_of(shape) | changes)
    return copy


def unchecked(
    kind: type[Like],
    vertices: Points,
    edges: Indices,
    triangles: Indices,
    name: str = "",
    label: str | None = None,
) -> Like:
    """Return a shape that shares these read-only arrays, which have been checked already.

    To check again would be most of the work for a small shape, and seconds for a large mesh.
    """
    shape = object.__new__(kind)
    shape.name, shape.label = name, label
    shape.vertices, shape.edges, shape.triangles = vertices, edges, triangles
    return shape


def copy_of(shape: Complex, kind: type[Like]) -> Like:
    return unchecked(kind, shape.vertices, shape.edges, shape.triangles, shape.name, shape.label)


def with_vertices(shape: Like, vertices: Points) -> Like:
    """Return a copy with as many vertices in other places."""
    copy = copy_of(shape, type(shape))
    try:
        copy.vertices = checked_vertices(vertices, widths=(2, 3))
    except InputError as error:
        raise about(shape, error) from None
    return copy


def moved(shape: Like, move: Any) -> Like:
    """Return the shape with `move(vertices)` as its vertices. The move must pickle."""
    copy = with_vertices(shape, move(shape.vertices))
    copy._moved_from = shape, move
    return copy


def radius(shape: Complex) -> float:
    return float(reduce(np.hypot, shape.vertices.T).max())


def content_digest(shape: Complex) -> str:
    """Equal only for shapes with the same vertices, edges and triangles, to the bit."""
    content = hashlib.sha256(b"%d %d " % (len(shape.vertices), len(shape.edges)))
    if shape.dimensions == 3:
        content.update(b"in 3D ")
    for array in (shape.vertices, shape.edges, shape.triangles):
        content.update(array.tobytes())
    return content.hexdigest()[:16]


def first_in_each_dimension(shapes: Sequence[Complex]) -> dict[int, int]:
    """Return the place of the first planar shape and of the first 3D one, if there are any."""
    return {shapes[place].dimensions: place for place in reversed(range(len(shapes)))}


def dimensions_of(shapes: Sequence[Complex]) -> int | None:
    """Return those of a set, which must not mix planar and 3D shapes. An empty one has none."""
    first = first_in_each_dimension(shapes)
    if len(first) > 1:
        names = (shapes[first[count]].name for count in (2, 3))
        planar, spatial = (repr(name) if name else "one" for name in names)
        raise InputError(
            f"planar and 3D shapes cannot be mixed: {planar} is planar, and {spatial} is in 3D. "
            "Compare each kind apart, or give the planar ones a third coordinate"
        )
    return next(iter(first), None)


def require_planar(shapes: Sequence[Complex], refusal: str) -> None:
    if dimensions_of(shapes) == 3:
        raise InputError(refusal)


def real_array(values: ArrayLike, what: str) -> NDArray[np.float64]:
    """Return a copy as doubles, refusing what numpy would convert with a silent loss."""
    try:
        is_plain = type(values) is np.ndarray and values.dtype == np.float64
        if not is_plain and (np.ma.is_masked(values) or np.iscomplexobj(values)):
            raise TypeError
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be rows of real numbers, all of one length") from None


def checked_vertices(vertices: ArrayLike, widths: tuple[int, ...] = (2,)) -> NDArray[np.float64]:
    points = real_array(vertices, "vertices")
    if points.size == 0:
        raise InputError("the shape is empty: it has no vertices")
    if points.ndim != 2 or points.shape[1] not in widths:
        wanted = " or ".join(f"(n, {width})" for width in widths)
        raise InputError(f"vertices must be an {wanted} array, not one of shape {points.shape}")
    if not np.abs(points).max() <= LARGEST_COORDINATE:
        row, axis = np.argwhere(~(np.abs(points) <= LARGEST_COORDINATE))[0]
        value = "NaN" if np.isnan(points[row, axis]) else points[row, axis]
        raise InputError(
            f"vertex {row} has {'xyz'[axis]} = {value}; "
            f"coordinates must be finite numbers within ±{LARGEST_COORDINATE:g}"
        )
    points.flags.writeable = False
    return points


def joined_in_order(vertices: Points, closed: bool) -> tuple[Points, Indices]:
    """Return an outline's vertices and edges. If it is closed, a repeated first vertex goes."""
    if closed and len(vertices) > 1 and vertices[0].tolist() == vertices[-1].tolist():
        vertices = vertices[:-1]
    edges = ring_edges(len(vertices))
    return vertices, edges if closed and len(vertices) > 2 else edges[:-1]


def ring_edges(count: int) -> Indices:
    """Return the edges that join this many vertices in order, and the last to the first."""
    return shared_ring_edges(count) if count <= LONGEST_SHARED_RING else new_ring_edges(count)


def new_ring_edges(count: int) -> Indices:
    tails = np.arange(count, dtype=np.int64)
    return unchangeable(np.column_stack([tails, (tails + 1) % count]))


shared_ring_edges = cache(new_ring_edges)


@cache
def no_indices(width: int) -> Indices:
    return unchangeable(np.empty((0, width), np.int64))


def unchangeable(indices: Indices) -> Indices:
    """Unlike a read-only array, one on bytes cannot be unlocked, so shapes can share it."""
    return np.frombuffer(indices.tobytes(), np.int64).reshape(indices.shape)


def are_ring_edges(edges: ArrayLike, count: int) -> bool:
    if type(edges) is not np.ndarray or edges.shape != (count, 2) or edges.dtype != np.int64:
        return False
    ring = ring_edges(count)
    return edges is ring or edges.tobytes() == ring.tobytes()


def is_ring(shape: Complex) -> bool:
    """Tell whether it is one closed outline, with its vertices in order."""
    count = len(shape.vertices)
    return count > 2 and not len(shape.triangles) and are_ring_edges(shape.edges, count)


def is_shared_ring(edges: ArrayLike, vertex_count: int) -> bool:
    return vertex_count <= LONGEST_SHARED_RING and are_ring_edges(edges, vertex_count)


def shared_if_ring(edges: Indices, vertex_count: int) -> Indices:
    return ring_edges(vertex_count) if is_shared_ring(edges, vertex_count) else edges


def checked_edges(edges: ArrayLike, vertex_count: int) -> Indices:
    if is_shared_ring(edges, vertex_count):
        return ring_edges(vertex_count)
    return checked_indices(edges, vertex_count, "edge", 2)


def checked_indices(rows: ArrayLike, vertex_count: int, what: str, width: int) -> Indices:
    if rows is no_indices(width) or (isinstance(rows, tuple | list) and not rows):
        return no_indices(width)
    values = real_array(rows, f"{what}s")
    if values.size == 0:
        return no_indices(width)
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


def sides(triangles: Indices) -> Indices:
    """Return three edges for each triangle, each with its lower index first."""
    return np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)


def with_sides(edges: Indices, triangles: Indices) -> Indices:
    both = np.concatenate([np.sort(edges, axis=1), sides(triangles)])
    _, first = np.unique(both @ [both.max() + 1, 1], return_index=True)
    completed = np.concatenate([edges, both[first[first >= len(edges)]]])
    completed.flags.writeable = False
    return completed
