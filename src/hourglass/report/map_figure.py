"""The map of the shapes, for a paper."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hourglass.analysis.results import Map
from hourglass.report.legends import WIDTH, Legend
from hourglass.shapes.drawing import Points

TURNS = 4


def map_figure(plane: Map, legends: list[Legend]) -> Figure:
    """A panel for each factor. Both axes have one scale, so distances on the page compare."""
    points = np.array(plane.plane())
    across, up = np.ptp(points, axis=0)
    tall = 0.5 + 2.9 * min(max(up / (across or 1), 0.5), 1)
    heights = [tall + legend.height for legend in legends]
    figure = Figure((WIDTH, sum(heights)), layout="constrained")
    panels = figure.subfigures(len(legends), squeeze=False, height_ratios=heights)
    first, second, *_ = [*plane.explained, 0, 0]
    for panel, legend in zip(panels.flat, legends, strict=True):
        ax = panel.subplots()
        draw_points(ax, points, legend)
        ax.set_xlabel(f"Principal coordinate 1 ({first:.1%})")
        ax.set_ylabel(f"Principal coordinate 2 ({second:.1%})")
        ax.set_aspect("equal", "datalim")
        legend.draw(panel)
    return figure


def draw_points(ax: Axes, points: Points, legend: Legend) -> None:
    """Draw the groups in turns, so that none is buried under the next."""
    styles = [legend.style_of(shape) for shape in legend.levels]
    size = np.clip(150 / math.sqrt(len(points)), 3, 22)
    for turn in np.array_split(np.random.default_rng(0).permutation(len(points)), TURNS):
        for style in dict.fromkeys(styles[i] for i in turn):
            x, y = points[[i for i in turn if styles[i] == style]].T
            ax.scatter(x, y, s=size, c=style.colour, marker=style.marker, linewidths=0, alpha=0.85)
