"""Shapely geometries as drawings."""

import numpy as np
import shapely

from hourglass.errors import InputError
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.complex import Points, checked_vertices
from hourglass.shapes.planar.crossings import check_rings


def drawing_of(geometry: shapely.Geometry) -> Drawing:
    """Return polygons and loops as areas, other lines as paths and points as lone vertices.

    Heights are ignored, and an invalid polygon is not repaired.
    """
    if not isinstance(geometry, shapely.Geometry):
        raise InputError(f"expected a shapely geometry, not {type(geometry).__name__}")
    checked_vertices(shapely.get_coordinates(geometry))
    drawing = Drawing()
    waiting = [geometry]
    while waiting:
        part = waiting.pop()
        if part.is_empty:
            continue
        if isinstance(part, shapely.Polygon):
            rings = shapely.get_rings(part)
            drawing.areas.append([shapely.get_coordinates(r) for r in rings if not r.is_empty])
        elif isinstance(part, shapely.LineString | shapely.Point):
            line = shapely.get_coordinates(part)
            if is_loop(line):
                drawing.areas.append([line])
            else:
                drawing.paths.append(line)
        else:
            waiting.extend(reversed(shapely.get_parts(part)))
    return drawing


def is_loop(line: Points) -> bool:
    """Tell whether a line ends where it began. Left open, it would have a gap that no one sees."""
    return len(line) > 3 and bool((line[0] == line[-1]).all())


def nested_areas(rings: list[Points]) -> list[list[Points]]:
    """Group rings of three points or more: a ring is a hole of the area it lies directly in."""
    if len(rings) < 2:
        return [rings] if rings else []
    check_rings(rings)
    regions = shapely.make_valid([shapely.Polygon(ring) for ring in rings])
    sizes = shapely.area(regions)
    tree = shapely.STRtree(regions)
    parents = np.full(len(rings), -1)
    areas: dict[int, list[Points]] = {}
    # Largest first, so that the last ring to claim another is the smallest around it.
    for index in np.argsort(-sizes, kind="stable").tolist():
        if parents[index] in areas:
            areas[parents[index]].append(rings[index])
        else:
            areas[index] = [rings[index]]
        if sizes[index] > 0:
            near = tree.query(regions[index])
            near = near[sizes[near] < sizes[index]]
            # Where a hole touches a curved rim, flattening can leave a sliver of it outside.
            shared = shapely.area(shapely.intersection(regions[index], regions[near]))
            parents[near[shared > 0.99 * sizes[near]]] = index
    return [areas[index] for index in sorted(areas)]
