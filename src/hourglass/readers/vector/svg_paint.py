"""The region that a fill paints, and whether that is a page's background."""

import math

import numpy as np
import shapely
from numpy.typing import NDArray

from hourglass.shapes.building.geometries import drawing_of, nested_areas
from hourglass.shapes.complex import Points
from hourglass.shapes.planar.arrangement import polygon_parts, segments_of, simple_parts
from hourglass.shapes.planar.crossings import check_rings

# A background may stop short of the page's edge by a hairline, and have round corners.
MARGIN, LEAST_COVER = 0.02, 0.95
RAYS_AT_ONCE = 256


def painted_areas(rings: list[Points], evenodd: bool, filled: bool) -> list[list[Points]]:
    """Return the areas that the fill rule paints: the rings as drawn, wherever those are right.

    An outline that merely crosses itself is right, and would fall apart if cut at its crossings.
    """
    areas = nested_areas(rings)
    check_rings(rings)
    lines = np.array([shapely.LineString(np.concatenate([ring, ring[:1]])) for ring in rings])
    if not rings or (shapely.multilinestrings(lines).is_simple and (evenodd or alternate(areas))):
        return areas
    faces = simple_parts(shapely.polygonize([shapely.union_all(lines)]))
    turns = windings(segments_of(lines), shapely.get_coordinates(shapely.point_on_surface(faces)))
    painted = shapely.union_all(faces[(turns % 2 if evenodd else turns) != 0])
    if painted.is_empty:
        return []
    if filled:
        parts = [part for area in areas for part in polygon_parts(area) if part.area]
        right = painted.symmetric_difference(shapely.union_all(parts)).area <= 1e-9 * painted.area
    else:
        right = math.isclose(painted.length, shapely.length(lines).sum())
    return areas if right else drawing_of(painted).areas


def alternate(areas: list[list[Points]]) -> bool:
    senses = ([shapely.LinearRing(ring).is_ccw for ring in area] for area in areas)
    return not any(outer in holes for outer, *holes in senses)


def windings(segments: Points, points: Points) -> NDArray[np.float64]:
    """Count the segments that pass to the right of each point: upwards 1, downwards -1."""
    tree, right = shapely.STRtree(shapely.linestrings(segments)), segments[..., 0].max()
    turns = np.zeros(len(points))
    for at in range(0, len(points), RAYS_AT_ONCE):
        x, y = points[at : at + RAYS_AT_ONCE].T
        ray, segment = tree.query(shapely.box(x, y, right, y))
        (ax, ay), (bx, by) = (segments[segment] - points[at + ray, None]).transpose(1, 2, 0)
        sense = (by > 0).astype(int) - (ay > 0)
        np.add.at(turns, at + ray, sense * (sense * (ax * by - ay * bx) > 0))
    return turns


def covers(ring: Points, page: shapely.Polygon) -> bool:
    """Tell whether the ring is convex and goes round the whole page."""
    low, high = np.reshape(page.bounds, (2, 2))
    slack = MARGIN * (high - low)
    if (ring.min(axis=0) > low + slack).any() or (ring.max(axis=0) < high - slack).any():
        return False
    hull = shapely.multipoints(ring).convex_hull
    return (
        hull.intersection(page).area > LEAST_COVER * page.area
        and shapely.Polygon(ring).area > (1 - 1e-6) * hull.area
    )
