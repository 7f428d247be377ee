"""The groups' mean outlines, with marks where they differ."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hourglass.analysis.results import Outlines
from hourglass.report.colours import mark_colour
from hourglass.report.figures.legends import LINE_HEIGHT, WIDTH, Legend, distinct, short
from hourglass.report.means_layout import MeansLayout, layout_of


def draw_means(ax: Axes, outlines: Outlines, layout: MeansLayout, legend: Legend) -> list[Line2D]:
    """Return a labelled line for each group, and one for the marks."""
    titles = distinct([group.level for group in layout.groups], 30)
    handles = []
    for group in layout.groups:
        colour = legend.style(group.level).colour
        ax.add_collection(
            LineCollection(group.members, colors=colour, lw=0.4, alpha=layout.faintness)
        )
        ax.add_collection(LineCollection(group.mean, colors=colour, lw=1.2, zorder=3))
        # A leading _ would hide an entry.
        handles.append(Line2D([], [], c=colour, label=f" {titles[group.level]} ({group.size})"))
    if layout.colours:
        x, y = layout.marks.T
        ax.scatter(x, y, s=70 / layout.columns**2, c=layout.colours, lw=0, zorder=0)
        label = f" differ here, by up to {outlines.widest_gap:.2g}"
        handles.append(Line2D([], [], ls="", marker="o", c=mark_colour(1), ms=6, label=label))
    ax.set_aspect("equal")
    ax.autoscale_view()
    ax.set_axis_off()
    return handles


def means_figure(outlines: Outlines, legend: Legend) -> Figure:
    layout = layout_of(outlines)
    across, up = np.ptp(layout.points, axis=0) if len(layout.points) else (1, 1)
    words = LINE_HEIGHT * (4 + len(outlines.groups) // 2)
    figure = Figure(
        (WIDTH, WIDTH * np.clip(up / (across or 1), 0.3, 1.2) + words), layout="constrained"
    )
    handles = draw_means(figure.subplots(), outlines, layout, legend)
    title = short(outlines.factor, 50)
    figure.legend(handles=handles, title=title, loc="outside upper center", ncols=2)
    figure.supxlabel("\n".join(textwrap.wrap(outlines.caption, 70)), size=6)
    return figure
