"""A few plain measures of a shape. None changes with its place, size, angle or handedness."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely

from hourglass.morphology.regions import only_ring, region_of
from hourglass.morphology.spatial import SpatialMeasures, spatial_measures_of
from hourglass.shapes.bundle import Bundle, bundles
from hourglass.shapes.complex import Complex, Points, dimensions_of, replace
from hourglass.shapes.graphs import degrees_of, distinct_edges, wire_edges
from hourglass.shapes.planar.arrangement import segments_of
from hourglass.shapes.planar.hull import Hulls, hulls_of, sides_of_rings
from hourglass.shapes.planar.mass import Lamina, simple_laminas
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
    return pd.DataFrame(measures_of(given), columns=columns, dtype=float)


def measures_type(dimensions: int | None) -> type[AnyMeasures]:
    return SpatialMeasures if dimensions == 3 else Measures


def measures_of(shapes: Iterable[Complex]) -> list[AnyMeasures]:
    """All are planar, or all in 3D."""
    measures: list[AnyMeasures] = []
    for bundle in bundles(shapes):
        if bundle.shapes[0].dimensions == 3:
            measures += map(spatial_measures_of, bundle.shapes)
        else:
            measures += planar_measures(bundle)
    return measures


def planar_measures(bundle: Bundle) -> Iterator[Measures]:
    offsets, reaches = bundle.from_first_points()
    small = bundle.at(offsets / bundle.spread(np.where(reaches, reaches, 1))[:, None])
    laminas = simple_laminas(small)
    outlines = small.only([lamina is not None for lamina in laminas])
    of_outlines = outline_measures(outlines, list(filter(None, laminas)))
    for shape, points, lamina in zip(small.shapes, small.each(), laminas, strict=True):
        yield next(of_outlines) if lamina else any_measures(replace(shape, vertices=points))


def outline_measures(outlines: Bundle, laminas: list[Lamina]) -> Iterator[Measures]:
    """Take the short way, for simple outlines at unit size."""
    hulls = hulls_of(outlines)
    sides = sides_of_rings(outlines.points, outlines.starts)
    lengths = np.add.reduceat(np.hypot(sides.real, sides.imag), outlines.starts[:-1]).tolist()
    hull_areas = shapely.area(hulls.geometries).tolist()
    lobes = notch_counts(outlines, hulls)
    for k, lamina in enumerate(laminas):
        stretch = abs(lamina.second) / lamina.square
        yield region_measures(lamina.area, lengths[k], stretch, hull_areas[k], lobes[k])


def any_measures(shape: Complex) -> Measures:
    """Take the long way, which suits any shape at unit size whose first vertex is the origin."""
    if not shape.vertices.any():
        return Measures(math.nan)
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
    rim = Bundle.of([Complex(largest_ring(region) if ring is None else ring, ())])
    (lobes,) = notch_counts(rim, hulls_of(rim))
    return region_measures(region.area, length, stretch_of(region), hull.area, lobes)


def region_measures(
    area: float, length: float, stretch: float, hull_area: float, lobes: int
) -> Measures:
    return Measures(
        elongation=axis_ratio(stretch),
        solidity=min(area / hull_area, 1.0),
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


def notch_counts(rings: Bundle, hulls: Hulls) -> list[int]:
    """Each shape's points are a ring, in order, and the hulls are their own."""
    from hourglass.geometry.moments import count_notches  # Loads the compiler.

    girths = shapely.length(hulls.geometries)
    sizes = np.column_stack([LEAST_NOTCH * girths / math.tau * (1 + TIE), TIE * girths])
    return count_notches(rings.points, rings.starts, hulls.corners, hulls.starts, sizes).tolist()
