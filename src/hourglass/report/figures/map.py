"""The map of the shapes, for a paper: points, each group's extent, and outlines where they fit."""

import math
from collections.abc import Mapping

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hourglass.analysis.prose.descriptions import towards
from hourglass.analysis.results import Link, Map
from hourglass.report.figures.legends import WIDTH, Legend
from hourglass.report.figures.specimen import Specimen
from hourglass.report.html.map import with_room
from hourglass.shapes.complex import Points

TURNS = 4
# More points than this become one image, or no program could open the figure.
MOST_MARKERS = 5000
# The size of an outline, as a share of the map's longer side, and the room that it needs.
OUTLINE = 0.075
SPACING = 1.25 * OUTLINE
# The width of a 3D shape's portrait.
MAP_PIXELS = 160
# By their numbers: at least the shapes that are outlined, or else none.
Shapes = Mapping[int, Specimen]
Links = list[Link | None]


def longer_side(points: Points) -> float:
    return float(np.ptp(points, axis=0).max()) or 1.0


def outlined(plane: Map) -> list[int]:
    """Return the places of the points that have room for an outline."""
    points = np.array(plane.plane())
    return with_room(points, SPACING * longer_side(points))


def map_figure(plane: Map, links: Links, legends: list[Legend], shapes: Shapes) -> Figure:
    """A panel for each factor. Both axes have one scale, so distances on the page compare."""
    across, up = np.ptp(plane.plane(), axis=0)
    tall = 0.6 + 2.9 * min(max(up / (across or 1), 0.5), 1)
    heights = [tall + legend.height for legend in legends]
    figure = Figure((WIDTH, sum(heights)), layout="constrained")
    panels = figure.subfigures(len(legends), squeeze=False, height_ratios=heights)
    for panel, legend in zip(panels.flat, legends, strict=True):
        draw_map(panel.subplots(), plane, links, legend, shapes)
        legend.draw(panel)
    return figure


def draw_map(ax: Axes, plane: Map, links: Links, legend: Legend, shapes: Shapes) -> None:
    points = np.array(plane.plane())
    numbers = list(legend.levels)
    with_outline = outlined(plane) if shapes else []
    draw_extents(ax, points, legend)
    draw_points(ax, points, legend, sorted(set(range(len(points))) - set(with_outline)))
    for place in with_outline:
        shape = shapes[numbers[place]]
        scale = OUTLINE * longer_side(points) / (shape.span or 1)
        shape.draw(ax, tuple(points[place]), scale, legend.style_of(numbers[place]).colour)
    ax.set_xlabel(axis_label(plane, links, 0))
    ax.set_ylabel(axis_label(plane, links, 1))
    ax.set_aspect("equal", "datalim")


def axis_label(plane: Map, links: Links, axis: int) -> str:
    share = plane.explained[axis] if axis < len(plane.explained) else 0
    label = f"Principal coordinate {axis + 1} ({share:.1%})"
    link = links[axis] if axis < len(links) else None
    return f"{label}\n{towards(link)} →" if link else label


def draw_extents(ax: Axes, points: Points, legend: Legend) -> None:
    side = longer_side(points)
    levels = np.array(list(legend.levels.values()), object)
    for level, style in legend.styles.items():
        hull = shapely.convex_hull(shapely.multipoints(points[levels == level] / side))
        if hull.geom_type == "Polygon":
            x, y = shapely.get_coordinates(hull).T * side
            ax.fill(x, y, color=style.colour, alpha=0.1, lw=0.8, zorder=0)


def draw_points(ax: Axes, points: Points, legend: Legend, places: list[int]) -> None:
    """Draw the groups in turns, so that none is buried under the next."""
    styles = [legend.style_of(shape) for shape in legend.levels]
    is_crowded = len(points) > MOST_MARKERS
    size = np.clip(90 / math.sqrt(len(points)), 0.3 if is_crowded else 2, 12)
    for turn in np.array_split(np.random.default_rng(0).permutation(places), TURNS):
        for style in dict.fromkeys(styles[i] for i in turn):
            x, y = points[[i for i in turn if styles[i] == style]].T
            ax.scatter(
                x,
                y,
                s=size,
                c=style.colour,
                marker=style.marker,
                linewidths=0,
                alpha=0.7,
                rasterized=is_crowded,
            )
