"""The map of the shapes, for a paper: points, each group's extent, and outlines where they fit."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hourglass.analysis.prose.descriptions import towards
from hourglass.analysis.results import Link, Map
from hourglass.report.figures.legends import WIDTH, Colouring, Legend, Scale, Style
from hourglass.report.figures.specimen import Specimen
from hourglass.shapes.complex import Points

TURNS = 4
# More points than this become one image, or no program could open the figure.
MOST_MARKERS = 5000
# The size of an outline, as a share of the map's longer side, and the room that it needs.
OUTLINE = 0.075
SPACING = 1.25 * OUTLINE
MOST_COVERED = 8  # points under an outline
# The width of a 3D shape's portrait.
MAP_PIXELS = 160
# By their numbers: at least the shapes that are outlined, or else none.
Shapes = Mapping[int, Specimen]
Links = list[Link | None]


def longer_side(points: Points) -> float:
    return float(np.ptp(points, axis=0).max()) or 1.0


def with_room(points: Points, spacing: float) -> list[int]:
    """Choose points at least this far apart, the outermost first."""
    from_middle = np.hypot(*(points - points.mean(axis=0)).T)
    waiting = np.argsort(-from_middle, kind="stable")
    chosen = []
    while len(waiting):
        chosen.append(int(waiting[0]))
        waiting = waiting[np.abs(points[waiting] - points[waiting[0]]).max(axis=1) >= spacing]
    return chosen


def outlined(plane: Map) -> list[int]:
    """Return the places of the points that have room for an outline, and hide few others."""
    points = np.array(plane.plane())
    points /= longer_side(points)
    places = with_room(points, SPACING)
    covered = (np.abs(points - points[place]).max(axis=1) < OUTLINE / 2 for place in places)
    return [p for p, under in zip(places, covered, strict=True) if under.sum() <= MOST_COVERED]


def map_figure(plane: Map, links: Links, legends: list[Colouring], shapes: Shapes) -> Figure:
    """A panel for each factor. Both axes have one scale, so distances on the page compare."""
    across, up = np.ptp(plane.plane(), axis=0)
    tall = 0.6 + 2.9 * min(max(up / (across or 1), 0.5), 1)
    heights = [tall + legend.height for legend in legends]
    figure = Figure((WIDTH, sum(heights)), layout="constrained")
    panels = figure.subfigures(len(legends), squeeze=False, height_ratios=heights)
    for panel, legend in zip(panels.flat, legends, strict=True):
        draw_map(panel.subplots(), plane, links, legend, shapes)
        if isinstance(legend, Legend):
            legend.draw(panel)
    return figure


def draw_map(ax: Axes, plane: Map, links: Links, legend: Colouring, shapes: Shapes) -> None:
    """Points lie over the shapes, so that no group hides under another's."""
    points = np.array(plane.plane())
    numbers = list(legend.values if isinstance(legend, Scale) else legend.levels)
    styles = [legend.style_of(shape) for shape in numbers]
    with_outline = outlined(plane) if shapes else []
    if isinstance(legend, Scale):
        legend.draw_beside(ax)
    else:
        draw_extents(ax, points, legend)
    draw_points(ax, points, styles, sorted(set(range(len(points))) - set(with_outline)))
    for place in with_outline:
        shape = shapes[numbers[place]]
        scale = OUTLINE * longer_side(points) / (shape.span or 1)
        shape.draw(ax, tuple(points[place]), scale, styles[place].colour)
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
    for level in legend.named:
        hull = shapely.convex_hull(shapely.multipoints(points[levels == level] / side))
        if hull.geom_type == "Polygon":
            x, y = shapely.get_coordinates(hull).T * side
            ax.fill(x, y, color=legend.style(level).colour, alpha=0.1, lw=0.8, zorder=0)


def draw_points(ax: Axes, points: Points, styles: list[Style], places: Sequence[int]) -> None:
    """Draw in a seeded order, and the markers in turns, so that no group is buried."""
    is_crowded = len(points) > MOST_MARKERS
    size = np.clip(90 / math.sqrt(len(points)), 0.3 if is_crowded else 2, 12)
    for turn in np.array_split(np.random.default_rng(0).permutation(places), TURNS):
        for marker in dict.fromkeys(styles[i].marker for i in turn):
            own = [i for i in turn if styles[i].marker == marker]
            x, y = points[own].T
            ax.scatter(
                x,
                y,
                s=size,
                c=[styles[i].colour for i in own],
                marker=marker,
                linewidths=0,
                alpha=0.8,
                rasterized=is_crowded,
                zorder=3,
            )
