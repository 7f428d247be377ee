"""The region that an outline encloses. A tree, a network or an open curve has none."""

import numpy as np
import shapely
from scipy.sparse import coo_array, csgraph

from hourglass.errors import InputError
from hourglass.shapes.complex import Complex, Points, are_ring_edges
from hourglass.shapes.graphs import degrees_of
from hourglass.shapes.planar.arrangement import simple_parts
from hourglass.shapes.planar.mass import NO_AREA, enclosed_region


def only_ring(shape: Complex) -> Points | None:
    """Return the vertices in order, if the shape is one closed outline."""
    count = len(shape.vertices)
    if len(shape.triangles) or count < 3:
        return None
    if are_ring_edges(shape.edges, count):
        return shape.vertices
    if (degrees_of(shape) != 2).any():
        return None
    links = coo_array((np.ones(len(shape.edges)), shape.edges.T), shape=(count, count))
    order = csgraph.depth_first_order(links, 0, directed=False, return_predecessors=False)
    return shape.vertices[order] if len(order) == count else None


def region_of(shape: Complex) -> shapely.MultiPolygon | None:
    """Closed outlines have an even number of edges at each vertex, also where they touch."""
    ring = only_ring(shape)
    if ring is None and not len(shape.triangles):
        degrees = degrees_of(shape)
        if (degrees % 2).any() or not degrees.all():
            return None
    region = None if ring is None else shapely.polygons(ring)
    is_simple = region is not None and region.is_valid
    if not is_simple:
        try:
            region = enclosed_region(shape)
        except InputError:  # It is a scribble, past the limit on crossings.
            return None
    if region is None or region.area <= NO_AREA * np.ptp(shape.vertices, axis=0).max() ** 2:
        return None
    if is_simple:
        return shapely.multipolygons([region])
    parts = simple_parts(region)
    return shapely.multipolygons(parts[shapely.get_dimensions(parts) == 2])
