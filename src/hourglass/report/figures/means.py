"""The groups' mean outlines, with marks where they differ."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hourglass.analysis.results import Outlines
from hourglass.report.colours import mark_colour
from hourglass.report.figures.averages import add_caption
from hourglass.report.figures.legends import LINE_HEIGHT, LONGEST_TITLE, WIDTH, Legend, columns_for
from hourglass.report.means_layout import MeansLayout, layout_of
from hourglass.report.names import distinct, short

# The room that a line takes in a legend, with the gaps around it, in inches.
SAMPLE_WIDTH = 0.5


def draw_means(ax: Axes, outlines: Outlines, layout: MeansLayout, legend: Legend) -> list[Line2D]:
    """Return a labelled line for each group, and one for the marks."""
    titles = distinct([group.level for group in layout.groups], LONGEST_TITLE)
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
    figure = Figure((WIDTH, WIDTH), layout="constrained")
    handles = draw_means(figure.subplots(), outlines, layout, legend)
    columns = columns_for([str(handle.get_label()) for handle in handles], SAMPLE_WIDTH)
    title = short(outlines.factor, LONGEST_TITLE)
    figure.legend(handles=handles, title=title, loc="outside upper center", ncols=columns)
    words = LINE_HEIGHT * (2 + len(handles) // columns) + add_caption(figure, outlines.caption)
    figure.set_figheight(WIDTH * np.clip(up / (across or 1), 0.3, 1.2) + words)
    return figure
