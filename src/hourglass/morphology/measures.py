"""A few plain measures of a shape. None changes with its place, size, angle or handedness."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely

from hourglass.morphology.regions import only_ring, region_of
from hourglass.morphology.spatial import SpatialMeasures, spatial_measures_of
from hourglass.shapes.complex import Complex, Points, dimensions_of, replace
from hourglass.shapes.graphs import degrees_of, distinct_edges, wire_edges
from hourglass.shapes.planar.arrangement import segments_of
from hourglass.shapes.planar.mass import simple_lamina
from hourglass.shapes.pose import elongation
from hourglass.shapes.shape import ShapeLike, checked_shapes
from hourglass.shapes.ties import TIE, winner

if TYPE_CHECKING:
    import pandas as pd

# A notch parts two lobes if it is this deep, as a share of the radius of the hull.
LEAST_NOTCH = 0.1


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
    if lamina := simple_lamina(shape):
        closed = np.concatenate([shape.vertices, shape.vertices[:1]])
        length = float(np.hypot(*(closed[1:] - closed[:-1]).T).sum())
        stretch = abs(lamina.second) / lamina.square
        return region_measures(lamina.area, length, stretch, hull, notch_count(closed, hull))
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
    closed = largest_ring(region) if ring is None else np.concatenate([ring, ring[:1]])
    lobes = notch_count(closed, shapely.convex_hull(shapely.linestrings(closed)))
    return region_measures(region.area, length, stretch_of(region), hull, lobes)


def region_measures(
    area: float, length: float, stretch: float, hull: shapely.Polygon, lobes: int
) -> Measures:
    return Measures(
        elongation=axis_ratio(stretch),
        solidity=min(area / hull.area, 1.0),
        circularity=4 * math.pi * area / length**2,
        lobes=lobes,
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


def notch_count(ring: Points, hull: shapely.Polygon) -> int:
    """Take a ring that ends with its first point, and its own convex hull."""
    from hourglass.geometry.moments import count_notches  # Loads the compiler.

    girth = hull.length
    notch = LEAST_NOTCH * girth / math.tau * (1 + TIE)
    return count_notches(ring, shapely.get_coordinates(hull), notch, TIE * girth)
