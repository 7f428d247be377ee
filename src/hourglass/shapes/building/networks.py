"""Networkx graphs as shapes."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from hourglass.errors import InputError
from hourglass.shapes.complex import LARGEST_COORDINATE, Complex

if TYPE_CHECKING:
    import networkx

Point = tuple[float, float]
X_NAMES = ("x", "lon", "lng", "longitude")
Y_NAMES = ("y", "lat", "latitude")
# How far a curve may end from its node, as a share of the graph's diagonal or the curve's length.
END_GAP = 0.01


def complex_of(graph: networkx.Graph, x: str | None = None, y: str | None = None) -> Complex:
    """Return the graph's nodes in order, followed by the bends of edges that have a `geometry`.

    Coordinates are the node attributes `x` and `y` if given, else x and y, lon and lat, or a pair
    `pos`. Direction is ignored, and edges that run the same way between the same nodes count once.
    """
    if not len(graph):
        raise InputError("the graph has no nodes")
    names = coordinate_names(graph, x, y)
    points = [position(node, data, names) for node, data in graph.nodes(data=True)]
    index = {node: number for number, node in enumerate(graph)}
    diagonal = math.hypot(*np.ptp(points, axis=0))
    routes: dict[tuple[int, int, tuple[Point, ...]], None] = {}
    for source, target, data in graph.edges(data=True):
        tail, head = index[source], index[target]
        try:
            bends = bends_of(data.get("geometry"), points[tail], points[head], diagonal)
        except InputError as error:
            raise InputError(f"edge from {source!r} to {target!r}: {error}") from None
        if bends or tail != head:
            routes[min((tail, head, bends), (head, tail, bends[::-1]))] = None
    edges: list[tuple[int, int]] = []
    for tail, head, bends in routes:
        chain = [tail, *range(len(points), len(points) + len(bends)), head]
        points.extend(bends)
        # A loop with one bend goes there and back along one segment.
        edges.extend(pairwise(chain[:2] if tail == head and len(bends) == 1 else chain))
    return Complex(points, edges)


def coordinate_names(graph: networkx.Graph, x: str | None, y: str | None) -> list[str]:
    """Return the attributes of x and y, or the one attribute that holds both."""
    present = list(dict.fromkeys(name for _, data in graph.nodes(data=True) for name in data))

    def find(given: str | None, usual: tuple[str, ...]) -> str | None:
        if given in present:
            return given
        wanted = [given.casefold()] if given else usual
        exact_first = sorted(present, key=lambda name: name not in wanted)
        return next((n for w in wanted for n in exact_first if str(n).casefold() == w), None)

    found_x, found_y = find(x, X_NAMES), find(y, Y_NAMES)
    if found_x and found_y:
        return [found_x, found_y]
    if not x and not y and "pos" in present:
        return ["pos"]
    raise InputError(
        f"the graph has no coordinates: its nodes lack {x or 'x'!r} or {y or 'y'!r} "
        f"(they have {', '.join(map(repr, present[:8])) or 'no attributes'}). "
        "Add coordinates, or name their attributes (graphml.x and graphml.y for a file)."
    )


def position(node: Any, data: Mapping[str, Any], names: list[str]) -> Point:
    if missing := [name for name in names if name not in data]:
        raise InputError(f"node {node!r} has no {missing[0]!r}. Give every node its coordinates.")
    values = [data[name] for name in names] if len(names) == 2 else data[names[0]]
    if isinstance(values, str):
        values = values.strip("()[]! ").replace(", ", " ").split(None if " " in values else ",")
    try:
        # graph-tool writes hexadecimal.
        x, y = (float.fromhex(v) if isinstance(v, str) and "0x" in v else float(v) for v in values)
    except (TypeError, ValueError, OverflowError):
        x = y = math.nan
    if not (abs(x) <= LARGEST_COORDINATE and abs(y) <= LARGEST_COORDINATE):
        shown = " ".join(repr(values).split())[:80]
        raise InputError(f"node {node!r} is at {shown}, not at two finite numbers. Correct it.")
    return x, y


def bends_of(geometry: Any, start: Point, end: Point, diagonal: float) -> tuple[Point, ...]:
    """Return the inner points of an edge's curve, in order from start to end."""
    if geometry is None or (isinstance(geometry, str) and not geometry.strip()):
        return ()
    if isinstance(geometry, str):
        # Only lines reach the WKT parser, which recurses on collections.
        is_line = geometry.strip().upper().startswith(("LINESTRING", "MULTILINESTRING"))
        with np.errstate(all="ignore"):
            geometry = shapely.from_wkt(geometry, on_invalid="ignore") if is_line else None
    if isinstance(geometry, shapely.MultiLineString) and len(geometry.geoms) == 1:
        geometry = geometry.geoms[0]
    if not isinstance(geometry, shapely.LineString):
        raise InputError("its geometry is not a single WKT LINESTRING. Correct or remove it.")
    coordinates = shapely.get_coordinates(geometry)
    if not (np.abs(coordinates) <= LARGEST_COORDINATE).all():
        raise InputError("its geometry has a coordinate that is not finite. Correct it.")
    if geometry.is_empty:
        return ()
    line = [(x, y) for x, y in coordinates.tolist()]

    def gap(points: list[Point]) -> float:
        return max(math.dist(points[0], start), math.dist(points[-1], end))

    line = min(line, line[::-1], key=gap)
    if gap(line) > END_GAP * max(diagonal, sum(map(math.dist, line, line[1:]))):
        raise InputError(
            "its geometry does not end at its nodes. Give both in one coordinate system."
        )
    return tuple(line[1:-1])
