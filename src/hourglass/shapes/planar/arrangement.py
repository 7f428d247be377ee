"""Shapes as subsets of the plane: filling areas, and joining what crosses or touches."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from hourglass.shapes.bundle import Bundle
from hourglass.shapes.complex import Complex, Like, Points, replace
from hourglass.shapes.graphs import distinct_edges, loose_part
from hourglass.shapes.planar.crossings import checked_simple

Geometries = NDArray[Any]


def simple_parts(geometry: Any) -> Geometries:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return parts[~shapely.is_empty(parts)]


def linear_rings(bundle: Bundle) -> Geometries:
    return np.asarray(shapely.linearrings(bundle.points, indices=bundle.owners()))


def polygon_parts(area: Sequence[Points]) -> Geometries:
    """Return an area as valid polygons, by the even-odd rule, and lines where it has no width."""
    outer, *holes = area
    if len(distinct := np.unique(outer, axis=0)) < 3:
        return np.array([shapely.convex_hull(shapely.multipoints(distinct))])
    polygon = shapely.Polygon(
        outer, [hole for hole in holes if len(hole) > 3 or len(np.unique(hole, axis=0)) > 2]
    )
    return simple_parts(shapely.make_valid(polygon))


def segments_of(lines: Geometries) -> NDArray[np.float64]:
    points, line = shapely.get_coordinates(lines, return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]


def numbered(points: Points) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return where each distinct point first occurs, and each point's number among those."""
    _, first, number = np.unique(points @ [1, 1j], return_index=True, return_inverse=True)
    return np.sort(first), np.argsort(np.argsort(first))[number]


def filled(parts: Sequence[Any]) -> Complex:
    """Return the union of polygons, lines and points, with the polygons triangulated."""
    pieces = simple_parts(shapely.union_all(parts))
    dimension = shapely.get_dimensions(pieces)
    triangles = simple_parts(shapely.constrained_delaunay_triangles(pieces[dimension == 2]))
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3].reshape(-1, 2)
    ends = segments_of(pieces[dimension == 1]).reshape(-1, 2)
    points = np.concatenate([corners, ends, shapely.get_coordinates(pieces[dimension == 0])])
    first, number = numbered(points)
    edges = distinct_edges(number[len(corners) : len(corners) + len(ends)].reshape(-1, 2))
    return Complex(points[first], edges, triangles=number[: len(corners)].reshape(-1, 3))


def triangle_parts(shape: Complex) -> Geometries:
    return simple_parts(shapely.make_valid(shapely.polygons(shape.vertices[shape.triangles])))


def line_parts(shape: Complex | None) -> list[Any]:
    """Return a graph's segments, and the points that are on none of their own."""
    if shape is None:
        return []
    ends = shape.vertices[shape.edges]
    long = (ends[:, 0] != ends[:, 1]).any(axis=1)
    alone = np.delete(shape.vertices, shape.edges[long], axis=0)
    return [*shapely.linestrings(ends[long]), *shapely.points(alone)]


def checked_lines(shape: Complex) -> tuple[Geometries, Points, bool]:
    """Return the distinct segments, the lone points, and whether segments meet only at ends."""
    first, number = numbered(shape.vertices)
    edges = distinct_edges(first[number][shape.edges])
    lines = shapely.linestrings(shape.vertices[edges])
    is_simple = checked_simple(shapely.multilinestrings(lines), shape.vertices[edges])
    return lines, shape.vertices[np.setdiff1d(first, edges)], is_simple


def areas_of(shape: Complex) -> list[list[Points]]:
    """Return the rings of the region that the triangles fill."""
    (small,), _ = at_unit_size([shape])
    checked_lines(replace(small, edges=[]))
    pieces = simple_parts(shapely.union_all(triangle_parts(shape)))
    polygons = pieces[shapely.get_dimensions(pieces) == 2]
    return [[shapely.get_coordinates(ring) for ring in shapely.get_rings(p)] for p in polygons]


def at_unit_size(shapes: Sequence[Complex]) -> tuple[list[Complex], int]:
    """GEOS multiplies coordinates, so shapes are scaled, all alike, by 2 to the minus exponent."""
    _, exponent = math.frexp(max(np.abs(shape.vertices).max() for shape in shapes))
    scaled = [replace(shape, vertices=np.ldexp(shape.vertices, -exponent)) for shape in shapes]
    return scaled, exponent


def join_crossings(shape: Like) -> Like:
    """Return the plane complex that covers the same points: whatever meets is joined there.

    A graph keeps its vertices and their indices, with the crossing points added; coincident
    vertices get an edge of no length. A filled shape is triangulated anew if it overlaps itself.
    Crossing points are rounded to doubles, which can make new crossings once a shape is moved.
    """
    if shape._moved_from:
        original, move = shape._moved_from
        if (joined := join_crossings(original)) is not original:
            shape = redrawn(shape, move(joined.vertices), joined)
    (small,), exponent = at_unit_size([shape])
    joined = join_graph(small)
    if len(shape.triangles):
        triangles = triangle_parts(small)
        solid = triangles[shapely.get_dimensions(triangles) == 2]
        # Nested triangles cover n²/2 vertices without a crossing, so they are asked in batches.
        tree = shapely.STRtree(shapely.points(small.vertices))
        covered = (tree.query(solid[at : at + 64], "contains") for at in range(0, len(solid), 64))
        if joined is not small or any(found.size for found in covered):
            joined = filled([*triangles, *line_parts(loose_part(small))])
    if joined is small:
        return shape
    return redrawn(shape, np.ldexp(joined.vertices, exponent), joined)


def redrawn(shape: Like, vertices: Points, cells: Complex) -> Like:
    return replace(shape, vertices=vertices, edges=cells.edges, triangles=cells.triangles)


def join_graph(shape: Complex) -> Complex:
    """Return the shape itself if it is plane already."""
    lines, alone, is_simple = checked_lines(shape)
    lines = cut_at(lines, shapely.points(alone))
    if not is_simple:
        lines = simple_parts(shapely.union_all(lines))

    count = len(shape.vertices)
    points = np.concatenate([shape.vertices, segments_of(lines).reshape(-1, 2)])
    first, number = numbered(points)
    added = first[first >= count]
    index = np.concatenate([first[first < count], count + np.arange(len(added))])[number]
    twins = np.column_stack([index[:count], np.arange(count)])
    edges = distinct_edges(np.concatenate([index[count:].reshape(-1, 2), twins]))
    if np.array_equal(edges, distinct_edges(shape.edges)):
        return shape
    return Complex(np.concatenate([shape.vertices, points[added]]), edges)


def cut_at(segments: Geometries, points: Geometries) -> Geometries:
    """Give the segments a vertex at each lone point that lies on them."""
    on, at = shapely.STRtree(points).query(segments, "intersects")
    segments = segments.copy()
    for segment in np.unique(on):
        along = shapely.get_coordinates([segments[segment], *points[at[on == segment]]])
        segments[segment] = shapely.linestrings(np.unique(along, axis=0))
    return segments


def holes_of(shape: Complex) -> list[NDArray[np.int64]]:
    """Return the outer ring of each bounded face of a plane complex that no triangle fills."""
    (small,), _ = at_unit_size([shape])
    first, number = numbered(small.vertices)
    edges = distinct_edges(first[number][shape.edges])
    faces = shapely.get_parts(shapely.polygonize(shapely.linestrings(small.vertices[edges])))
    corners, face = shapely.get_coordinates(shapely.get_exterior_ring(faces), return_index=True)
    vertex = first[numbered(np.concatenate([small.vertices, corners]))[1][len(number) :]]
    solid = {frozenset(triangle) for triangle in first[number][shape.triangles].tolist()}
    rings = np.split(vertex, np.flatnonzero(np.diff(face)) + 1) if len(faces) else []
    return [ring[:-1] for ring in rings if frozenset(ring.tolist()) not in solid]
