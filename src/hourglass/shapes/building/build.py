"""From a drawing to a shape, by the settings `region`, `crossings` and `components`."""

from collections.abc import Sequence

import numpy as np

from hourglass.errors import InputError, check_choice
from hourglass.shapes import graphs
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.complex import (
    Complex,
    Points,
    checked_vertices,
    joined_in_order,
    no_indices,
    unchecked,
)
from hourglass.shapes.planar import arrangement
from hourglass.shapes.planar.crossings import check_rings
from hourglass.shapes.ties import reaches, winner
from hourglass.shapes.topology import welded_at

MOST_VERTICES = 2_000_000  # in one shape from a file or a mask


def check_size(vertices: int, remedy: str = "Simplify or split it") -> None:
    if vertices > MOST_VERTICES:
        raise InputError(
            f"more than the limit of {MOST_VERTICES:,} vertices in one shape. {remedy}"
        )


def enclosed(ring: Points) -> float:
    x, y = (ring - ring[0]).T
    return abs(float(x[:-1] @ y[1:] - x[1:] @ y[:-1])) / 2


def net_area(area: Sequence[Points]) -> float:
    return enclosed(area[0]) - sum(map(enclosed, area[1:]))


def perimeter(ring: Points) -> float:
    return float(np.hypot(*(ring - np.roll(ring, 1, axis=0)).T).sum())


def largest_area(areas: Sequence[list[Points]]) -> list[Points]:
    """Choose by area, then by the length of the rings, then by place."""
    if len(areas) == 1:
        return areas[0]
    sizes = np.array([net_area(area) for area in areas])
    lengths = np.array([sum(map(perimeter, area)) for area in areas])
    outer = [area[0] for area in areas]
    area_of = np.repeat(np.arange(len(areas)), [len(ring) for ring in outer])
    return areas[winner([sizes, lengths, *reaches(np.concatenate(outer), area_of)])]


def outline_of(ring: Points) -> Complex:
    """The ring's points have been checked."""
    return unchecked(Complex, *joined_in_order(ring, closed=True), triangles=no_indices(3))


def connected(parts: Sequence[Complex], paths: Sequence[Points]) -> Complex:
    """Return the union, joined wherever a path ends exactly at a vertex of another part."""
    shape = graphs.side_by_side(parts)
    ends = [path[[0, -1]] for path in map(np.asarray, paths) if len(path) > 1]
    if len(parts) == 1 or not ends:
        return shape
    own = [np.unique(part.vertices @ [1, 1j]) for part in parts if len(part.edges)]
    points, uses = np.unique(np.concatenate(own), return_counts=True)
    joints = np.concatenate(ends)
    return welded_at(shape, joints[np.isin(joints @ [1, 1j], points[uses > 1])])


def build(
    drawing: Drawing, *, region: str = "auto", crossings: str = "keep", components: str = "auto"
) -> Complex:
    """With "auto", everything that the drawing holds is kept as it is."""
    check_choice("region", region, ("auto", "outline", "holes", "filled"))
    areas = [[checked_vertices(ring) for ring in area] for area in drawing.areas]
    graph = drawing.graph
    if graph is not None and len(graph.triangles) and region in ("outline", "holes"):
        areas += [[checked_vertices(ring) for ring in area] for area in arrangement.areas_of(graph)]
        graph = graphs.loose_part(graph)
    if region == "outline":
        areas = [area[:1] for area in areas]
    parts = [Complex.from_outline(path, closed=False) for path in drawing.paths]
    if not areas and not parts and graph is None:
        raise InputError("the shape is empty: it has no vertices")
    # The holes of an area are components of its boundary, but they stay with the area.
    by_area = components == "largest" and bool(areas) and region != "filled"
    if by_area:
        areas = [largest_area(areas)]
    elif graph is not None:
        parts.append(graph)
    if region == "filled" and areas:
        check_rings([ring for area in areas for ring in area])
        parts.insert(
            0, arrangement.filled([p for area in areas for p in arrangement.polygon_parts(area)])
        )
    else:
        parts[:0] = [outline_of(ring) for area in areas for ring in area]

    shape = connected(parts, drawing.paths)
    if by_area and drawing.paths:
        # The area keeps the lines that hang on it.
        component = graphs.component_of_each_vertex(shape)
        own = np.isin(shape.vertices @ [1, 1j], np.concatenate(areas[0]) @ [1, 1j])
        own[sum(len(ring.vertices) for ring in parts[: len(areas[0])]) :] = False
        shape = graphs.restricted(shape, np.isin(component, component[own]))
    if crossings == "join":
        shape = arrangement.join_crossings(shape)
    return graphs.largest_component(shape) if components == "largest" and not by_area else shape
