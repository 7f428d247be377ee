"""A few plain measures of a shape. None changes with its place, size, angle or handedness."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from hourglass.morphology.regions import only_ring, region_of
from hourglass.morphology.spatial import SpatialMeasures, spatial_measures_of
from hourglass.shapes.complex import Complex, Points, dimensions_of, replace
from hourglass.shapes.graphs import degrees_of, distinct_edges, wire_edges
from hourglass.shapes.planar.arrangement import segments_of
from hourglass.shapes.pose import elongation
from hourglass.shapes.shape import ShapeLike, checked_shapes
from hourglass.shapes.ties import TIE, winner

if TYPE_CHECKING:
    import pandas as pd

# A notch parts two lobes if it is this deep, as a share of the radius of the hull.
LEAST_NOTCH = 0.1
BATCH_CELLS = 1_000_000


class Measures(NamedTuple):
    """NaN is a measure that does not suit the shape."""

    elongation: float
    solidity: float = math.nan
    circularity: float = math.nan
    lobes: float = math.nan
    tips: float = math.nan
    junctions: float = math.nan
    relative_length: float = math.nan


AnyMeasures = Measures | SpatialMeasures


def measure(shapes: Iterable[ShapeLike]) -> pd.DataFrame:
    """Describe shapes by a few plain numbers, none of which changes with place, size or angle.

    Parameters
    ----------
    shapes : iterable of Shape

    Returns
    -------
    DataFrame
        A row for each shape, in order. Each has its ``elongation``: the long axis over the short
        one, of the ellipse with the same spread. An outline or a region has ``solidity``, its area
        over its convex hull's; ``circularity``, 4π·area / perimeter²; and ``lobes``, counted by the
        notches between them, so 0 if it is convex. A tree, network or open curve has NaN for those.
        It has ``tips``, ``junctions`` and ``relative_length``, its length over its hull's
        perimeter.

        3D shapes have ``elongation``, the long axis over the middle one, and ``flatness``, the
        middle over the short. A surface has ``relative_area``, its area over its hull's. If it is
        closed, or nearly, it has ``solidity``, by volume, and ``sphericity``: the area of the
        sphere with its volume, over its own. A tree has ``tips``, ``junctions`` and
        ``relative_length``, its length over its hull's mean width.

    Examples
    --------
    >>> box, arrow = [(0, 0), (3, 0), (3, 1), (0, 1)], [(0, 0), (4, 2), (0, 4), (1, 2)]
    >>> hg.measure([box, arrow])[["elongation", "solidity", "lobes"]].round(2).values.tolist()
    [[3.0, 1.0, 0.0], [1.04, 0.75, 1.0]]
    """
    import pandas as pd

    given = checked_shapes(shapes)
    columns = measures_type(dimensions_of(given))._fields
    return pd.DataFrame([measures_of(shape) for shape in given], columns=columns, dtype=float)


def measures_type(dimensions: int | None) -> type[AnyMeasures]:
    return SpatialMeasures if dimensions == 3 else Measures


def measures_of(shape: Complex) -> AnyMeasures:
    return spatial_measures_of(shape) if shape.dimensions == 3 else planar_measures_of(shape)


def planar_measures_of(shape: Complex) -> Measures:
    offsets = shape.vertices - shape.vertices[0]
    if not offsets.any():
        return Measures(math.nan)
    shape = replace(shape, vertices=offsets / np.abs(offsets).max())
    hull = shapely.convex_hull(shapely.linestrings(shape.vertices))
    tails, heads = shape.vertices[distinct_edges(wire_edges(shape)).T]
    length = float(np.hypot(*(heads - tails).T).sum())
    region = region_of(shape)
    if region is None:
        degrees = degrees_of(shape)
        # The hull of a straight line has two sides.
        girth = hull.length if hull.geom_type == "Polygon" else 2 * hull.length
        return Measures(
            elongation=axis_ratio(abs(elongation(shape))),
            tips=int(np.count_nonzero(degrees == 1)),
            junctions=int(np.count_nonzero(degrees > 2)),
            relative_length=length / girth,
        )
    ring = only_ring(shape)
    return Measures(
        elongation=axis_ratio(stretch_of(region)),
        solidity=min(region.area / hull.area, 1.0),
        circularity=4 * math.pi * region.area / length**2,
        lobes=notch_count(largest_ring(region) if ring is None else ring),
    )


def axis_ratio(stretch: float) -> float:
    """`stretch` is the difference of the two principal variances, over their sum."""
    return math.sqrt((1 + stretch) / (1 - stretch)) if stretch < 1 - 1e-12 else math.inf


def stretch_of(region: shapely.MultiPolygon) -> float:
    """Sum over a fan of triangles from the centroid, whose signed areas cancel outside."""
    rim = segments_of(shapely.get_rings(shapely.get_parts(shapely.orient_polygons(region))))
    u, w = ((rim - shapely.get_coordinates(region.centroid)) @ [1, 1j]).T
    areas = (u.conj() * w).imag
    of_squares = np.sum(areas * (u * u + u * w + w * w))
    spread = np.sum(areas * (np.abs(u) ** 2 + (u.conj() * w).real + np.abs(w) ** 2))
    return float(abs(of_squares) / spread)


def largest_ring(region: shapely.MultiPolygon) -> Points:
    parts = shapely.get_parts(region)
    largest = parts[winner([shapely.area(parts), shapely.length(parts)])]
    return shapely.get_coordinates(largest.exterior)


def depths_in(rim: shapely.LinearRing, points: Points) -> NDArray[np.float64]:
    """Inside a convex ring, the distance from it is that from the nearest side's line."""
    corners = shapely.get_coordinates(rim)
    sides = corners[1:] - corners[:-1]
    lengths = np.hypot(*sides.T)
    # A side that is only rounding has no direction, and its line could cut through the ring.
    is_real = lengths > TIE * rim.length
    normals = sides[is_real, ::-1] * [1, -1] / lengths[is_real, None]
    offsets = np.sum(normals * corners[:-1][is_real], axis=1)
    count = 1 + len(points) * len(sides) // BATCH_CELLS
    batches = np.array_split(points, count) if count > 1 else [points]
    return np.concatenate([np.abs(some @ normals.T - offsets).min(axis=1) for some in batches])


def notch_count(ring: Points) -> int:
    """Count the times that the outline goes `LEAST_NOTCH` deeper into its hull, and comes back."""
    outline = shapely.linearrings(ring)
    rim = outline.convex_hull.exterior
    notch = LEAST_NOTCH * rim.length / math.tau
    # The deepest point of a long edge may be far from its ends.
    points = shapely.get_coordinates(shapely.segmentize(outline, notch / 2 * (1 + TIE)))
    depths = depths_in(rim, points)
    start = depths.argmin()
    depths = np.concatenate([depths[start:], depths[:start]])
    # Only the places where the outline turns back matter.
    rises = depths[1:] > depths[:-1]
    turns = depths[1:-1][rises[1:] != rises[:-1]]
    count = 0
    is_inside = False
    extreme = 0.0  # the greatest depth of this notch, or the least since the last one
    for depth in [*turns.tolist(), depths[-1], 0.0]:
        extreme = max(extreme, depth) if is_inside else min(extreme, depth)
        if abs(depth - extreme) > notch * (1 + TIE):
            is_inside = not is_inside
            count += is_inside
            extreme = depth
    return count
