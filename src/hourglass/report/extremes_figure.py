"""Each group's most typical shape and its oddest, for a paper."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hourglass.analysis.results import Analysis
from hourglass.report.legends import WIDTH, Legend, distinct, short
from hourglass.report.overview import Extremes
from hourglass.shapes.complex import Complex
from hourglass.shapes.drawing import Points
from hourglass.shapes.graphs import wire_edges

# The figure's unit of length is the width of one shape's cell.
CELLS_ACROSS = 4
ROW_HEIGHT = 1.35
HEADING_HEIGHT = 0.22
FOOTNOTE_HEIGHT = 0.2
# More groups go two to a row, each with its oddest only, so that the figure fits a page.
MOST_FULL_ROWS = 6


def one_line(points: Points, shape: Complex) -> Points:
    """Return the edges as one line with gaps, which keeps a file small and easy to edit."""
    edges = wire_edges(shape)
    breaks = np.flatnonzero(edges[1:, 0] != edges[:-1, 1]) + 1
    runs = [run for run in np.split(edges, breaks) if len(run)]
    lines = [np.vstack([points[run[0, 0]], points[run[:, 1]], [np.nan, np.nan]]) for run in runs]
    return np.concatenate([np.empty((0, 2)), *lines])


def draw_shape(
    ax: Axes, shape: Complex, centre: tuple[float, float], scale: float, colour: str
) -> None:
    middle = (shape.vertices.min(axis=0) + shape.vertices.max(axis=0)) / 2
    points = (shape.vertices - middle) * scale + centre
    ax.plot(*one_line(points, shape).T, c=colour, lw=0.7)
    ax.plot(*np.delete(points, shape.edges, axis=0).T, ".", c=colour, ms=2)


def extremes_figure(
    found: Analysis, groups: list[Extremes], shapes: Mapping[int, Complex], legend: Legend
) -> Figure:
    """A row for each group: its most typical shape, then its oddest. All have one scale."""
    scale = 0.8 / (max(np.ptp(shape.vertices, axis=0).max() for shape in shapes.values()) or 1)
    across = 1 if len(groups) <= MOST_FULL_ROWS else 2
    cells = CELLS_ACROSS // across
    height = ROW_HEIGHT * math.ceil(len(groups) / across)
    footnote = FOOTNOTE_HEIGHT if len(groups) < len(found.groups) else 0.0
    figure = Figure((WIDTH, WIDTH / CELLS_ACROSS * (HEADING_HEIGHT + height + footnote)))
    ax = figure.add_axes((0, 0, 1, 1))
    ax.set(xlim=(0, CELLS_ACROSS), ylim=(-height - footnote, HEADING_HEIGHT))
    ax.set_axis_off()
    for x in range(0, CELLS_ACROSS, cells):
        ax.text(x + 0.5, 0.07, "Most typical", ha="center")
        ax.text(x + (1 + cells) / 2, 0.07, "Oddest (score)", ha="center")

    titles = distinct([group.level for group in groups if group.level], 11 * cells - 2)
    scores = found.scores
    for number, group in enumerate(groups):
        x = number % across * cells
        y = -ROW_HEIGHT * (number // across)
        title = titles[group.level] if group.level else "All"
        ax.plot([x + 0.03, x + cells - 0.03], [y, y], c="0.8", lw=0.5)
        ax.text(x + 0.03, y - 0.05, f"{title} ({group.size})", va="top", weight="bold")
        colour = legend.style(group.level).colour
        for place, i in enumerate(group.shapes[:cells]):
            draw_shape(ax, shapes[i], (x + place + 0.5, y - 0.62), scale, colour)
            caption = short(shapes[i].name, 17)
            if place > 0 and i in scores:
                caption += f"\n({scores[i]:.2f})"
            ax.text(x + place + 0.5, y - 1.05, caption, ha="center", va="top", size=6)
    if footnote:
        ax.text(0.03, -height - 0.12, f"The largest {len(groups)} of {len(found.groups)} groups")
    return figure
