"""A planar shape as short SVG paths, and any shape as a notebook's picture."""

from collections.abc import Iterator
from html import escape
from typing import Any, NamedTuple

import numpy as np
import shapely

from hourglass.base.text import printable
from hourglass.shapes.complex import Complex, sides
from hourglass.shapes.graphs import loose_part
from hourglass.shapes.pictures.viewpoint import STANDARD
from hourglass.shapes.planar.arrangement import simple_parts

BLUE = (0.0, 0.45, 0.7)


class Sketch(NamedTuple):
    lines: str
    fill: str


class Box(NamedTuple):
    """Maps a square of the plane to whole numbers from −size to size, with y down."""

    centre: Any
    reach: Any
    size: int

    @classmethod
    def around(cls, points: Any, size: int) -> "Box":
        low, high = points.min(axis=0), points.max(axis=0)
        return cls((low + high) / 2, float((high - low).max()) / 2 or 1.0, size)

    def place(self, points: Any) -> Any:
        return (points - self.centre) / self.reach * [self.size, -self.size]


def steps_paths(lines: Any) -> Iterator[str]:
    """Yield an SVG path for each line, from its first point in steps of whole numbers."""
    corners = np.rint(shapely.get_coordinates(lines)).astype(int)
    numbers = list(map(str, np.diff(corners, axis=0).ravel().tolist()))
    first = 0
    for count in shapely.get_num_coordinates(lines).tolist():
        steps = " ".join(numbers[2 * first : 2 * (first + count - 1)]).replace(" -", "-")
        yield "M{} {}l{}".format(*corners[first].tolist(), steps or "0 0")
        first += count


def path(lines: Any) -> str:
    return "".join(steps_paths(lines))


def thinned(lines: Any, most_points: int) -> Any:
    """Simplify until the lines fit the budget. If they never do, keep the longest."""
    for tolerance in (0.6, 1.5, 3):
        simpler = shapely.simplify(lines, tolerance, preserve_topology=False)
        if shapely.get_num_coordinates(simpler).sum() <= most_points:
            return simpler[~shapely.is_empty(simpler)]
    simpler = simpler[np.argsort(-shapely.length(simpler), kind="stable")]
    counts = shapely.get_num_coordinates(simpler)
    if counts[0] > most_points:
        return [
            shapely.linestrings(
                shapely.get_coordinates(simpler[0])[:: counts[0] // most_points + 1]
            )
        ]
    return simpler[np.cumsum(counts) <= most_points]


def sketch(shape: Complex, box: Box, most_points: int) -> Sketch:
    loose, fill = shape, ""
    if len(shape.triangles):
        edges, uses = np.unique(sides(shape.triangles), axis=0, return_counts=True)
        region = shapely.build_area(
            shapely.multilinestrings(box.place(shape.vertices)[edges[uses == 1]])
        )
        rings = shapely.get_rings(simple_parts(region))
        fill = path(thinned(rings, most_points)) if len(rings) else ""
        if (rest := loose_part(shape)) is None:
            return Sketch("", fill)
        loose = rest
    points = box.place(loose.vertices)
    long = loose.edges[(points[loose.edges[:, 0]] != points[loose.edges[:, 1]]).any(axis=1)]
    lines: Any = (
        simple_parts(shapely.line_merge(shapely.multilinestrings(points[long])))
        if len(long)
        else []
    )
    dots = shapely.points(np.delete(points, long, axis=0))
    return Sketch(path(thinned(np.concatenate([lines, dots]), most_points)), fill)


def three_views(shape: Complex) -> str:
    """Return SVG elements. The viewpoint is the same for every shape, so that poses compare."""
    from hourglass.shapes.pictures.portrait import portrait

    addresses = [portrait(shape, view, 300).address(BLUE) for view in STANDARD.all_round()]
    return "".join(
        f'<image x="{200 * place}" width="200" height="200" href="{address}"/>'
        for place, address in enumerate(addresses)
    )


def picture(shape: Complex) -> str:
    """Return a whole SVG image."""
    title = f"<title>{escape(printable(repr(shape)))}</title>"
    if shape.dimensions == 3:
        return (
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 600 200" width="600" '
            f'height="200">{title}{three_views(shape)}</svg>'
        )
    lines, fill = sketch(shape, Box.around(shape.vertices, 500), 30_000)
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="-520 -520 1040 1040" width="200" '
        'height="200" fill="none" stroke="#0072b2" stroke-width="7" stroke-linecap="round" '
        f'stroke-linejoin="round">{title}'
        f'<path d="{fill}" fill="#0072b233" fill-rule="evenodd"/><path d="{lines}"/></svg>'
    )
