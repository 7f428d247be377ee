"""Trends, shapes along the map's axes, and modes, each drawn on one pair of axes."""

import textwrap
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase

from hourglass.analysis.averages.results import AlongAxis, Average, Modes, Trend, have_means
from hourglass.analysis.results import Map
from hourglass.report import captions
from hourglass.report.colours import ink_on
from hourglass.report.figures.legends import LINE_HEIGHT, LONGEST_TITLE, WIDTH, Scale
from hourglass.report.figures.map import draw_points
from hourglass.report.figures.specimen import Mean, Shaded, Specimen
from hourglass.report.names import distinct, in_two_lines, short, start_of
from hourglass.report.overview import bars_of

Shapes = Mapping[int, Specimen]  # by their numbers: the typical ones, where there is no mean
INK = "#333333"
MOST_TRENDS = 3
# Lengths in a grid of shapes are in cells, each of which holds one.
FILLED = 0.86
CAPTION = 0.2
MODES_ACROSS = 5
BAR = 0.26
# In digits.
CAPTION_WIDTH = 62
NAME_WIDTH = 11


def specimens_of(averages: Sequence[Average], shapes: Shapes) -> list[Specimen]:
    """Return the mean outlines, which have no name, or else the typical shapes."""
    if not have_means(averages):
        return [shapes[average.typical] for average in averages]
    return [Mean(average) for average in averages]


def draw_grid(ax: Axes, rows: list[list[Specimen]], colours: Sequence[str], height: float) -> None:
    """Draw shapes at one scale, in rows of this height from the origin down, with their names."""
    cells = [(x, y, each) for y, row in enumerate(rows) for x, each in enumerate(row)]
    scale = FILLED / (max(each.span for *_, each in cells) or 1)
    titles = in_two_lines((each.name for *_, each in cells), NAME_WIDTH)
    for (x, y, each), colour in zip(cells, colours, strict=True):
        each.draw(ax, (x + 0.5, -y * height - 0.5), scale, colour)
        if each.name:
            note(
                ax,
                x + 0.5,
                -y * height - 1 - CAPTION,
                titles[each.name],
                size="small",
                color="0.35",
            )
    ax.set_aspect("equal")
    ax.set_axis_off()


def ink_for(specimen: Specimen) -> str:
    """Shading darkens a surface."""
    return "#b0b0b0" if isinstance(specimen, Shaded) else INK


def note(ax: Axes, x: float, y: float, text: str, **style: object) -> None:
    ax.text(x, y, text, {"ha": "center", "va": "top", "parse_math": False, **style})


def row_height(specimens: Sequence[Specimen]) -> float:
    return 1.1 + CAPTION * (2.7 if specimens[0].name else 1)


def draw_trend(ax: Axes, trend: Trend, ends: Shapes | None, scale: Scale) -> None:
    """The shapes at its two ends stand in room that is left above the points."""
    points = np.column_stack([trend.values, trend.scores])
    draw_points(ax, points, [scale.style_of(i) for i in trend.shapes], range(len(points)))
    ax.plot(trend.ends, trend.fitted, "-o", c=INK, lw=1, ms=3)
    ax.set_xlabel(short(trend.factor, LONGEST_TITLE), parse_math=False)
    ax.set_ylabel("Shape score")
    ax.set_title(captions.verdict(trend), size="medium")
    if ends is None:
        return
    low, high = ax.get_ylim()
    ax.set_yticks([tick for tick in ax.get_yticks() if low <= tick <= high])
    ax.set_ylim(low, high + 0.65 * (high - low))
    ax.spines["left"].set_bounds(low, high)
    specimens = specimens_of(trend.averages, ends)
    size = FILLED / (max(each.span for each in specimens) or 1)
    titles = distinct((each.name for each in specimens), 22)
    for left, each, value in zip((0.0, 0.5), specimens, trend.drawn_at, strict=True):
        inset = ax.inset_axes((left, 0.62, 0.5, 0.38))
        each.draw(inset, (0, 0), size, ink_for(each))
        note(inset, 0, -0.48, f"at {value:.3g}" + (each.name and f"\n{titles[each.name]}"))
        inset.set(xlim=(-0.5, 0.5), ylim=(-0.85, 0.5), aspect="equal")
        inset.set_axis_off()


def draw_along_axes(ax: Axes, axes: list[AlongAxis], plane: Map, shapes: Shapes) -> None:
    across = len(axes[0].averages)
    specimens = specimens_of([average for axis in axes for average in axis.averages], shapes)
    rows = [specimens[first : first + across] for first in range(0, len(specimens), across)]
    height = row_height(specimens)
    draw_grid(ax, rows, list(map(ink_for, specimens)), height)
    for k, axis in enumerate(axes):
        title = f"Axis {k + 1}\n{plane.explained[k]:.0%}"
        note(ax, -0.22, -k * height - 0.5, title, rotation=90, va="center")
        for x, deviation in enumerate(axis.deviations):
            note(ax, x + 0.5, -k * height - 1, captions.deviation(deviation))
    ax.set(xlim=(-0.45, across), ylim=(-len(axes) * height, 0))


def draw_modes(ax: Axes, modes: Modes, shapes: Shapes | None, colours: list[str]) -> None:
    """Draw each mode, and under them a bar of their shares for each group and unit."""
    top = 0.0
    if shapes is not None:
        specimens = specimens_of(modes.averages, shapes)
        rows = [specimens[k : k + MODES_ACROSS] for k in range(0, len(specimens), MODES_ACROSS)]
        height = row_height(specimens)
        draw_grid(ax, rows, colours, height)
        for k, size in enumerate(modes.sizes):
            y, x = divmod(k, MODES_ACROSS)
            note(ax, x + 0.5, -y * height - 1, f"{k + 1} ({size})", color=colours[k], weight="bold")
        top = -len(rows) * height
    bars = [shares for shares in bars_of(modes) if shares.factor == modes.shares[0].factor]
    titles = distinct((shares.unit or shares.group or "All" for shares in bars), 16)
    start, length = 2.0, MODES_ACROSS - 2.0
    for shares in bars:
        thickness = BAR * (0.7 if shares.unit else 1)
        top -= thickness + (0 if shares.unit else BAR / 4)
        middle = top + thickness / 2
        title = f"{titles[shares.unit or shares.group or 'All']} ({sum(shares.counts)})"
        font = "small" if shares.unit else "medium"
        note(ax, start - 0.05, middle, title, ha="right", va="center", size=font)
        widths = length * np.divide(shares.counts, sum(shares.counts))
        lefts = start + np.cumsum(widths) - widths
        ax.barh(middle, widths, 0.9 * thickness, lefts, color=colours, ec="white", lw=0.4)
        for k in np.flatnonzero(widths > 0.2).tolist() if shares.unit is None else ():
            ink = ink_on(colours[k])
            note(ax, lefts[k] + widths[k] / 2, middle, str(k + 1), va="center", color=ink)
    for share in (0, 0.5, 1):
        side = {0: "left", 0.5: "center", 1: "right"}[share]
        note(ax, start + share * length, top - 0.05, f"{share:.0%}", ha=side)
    ax.set(xlim=(0, MODES_ACROSS), ylim=(top - 0.3, 0), aspect="equal")
    ax.set_axis_off()


def add_caption(figure: FigureBase, text: str) -> float:
    """Return its height in inches."""
    lines = textwrap.wrap(text, len(start_of(text, CAPTION_WIDTH)))
    figure.supxlabel("\n".join(lines), size=6)
    return 0.8 * LINE_HEIGHT * (len(lines) + 1)


def fitted_to(ax: Axes, figure: Figure, caption: str) -> Figure:
    """Give a figure of one grid the height that the grid needs."""
    across, down = np.ptp([ax.get_xlim(), ax.get_ylim()], axis=1)
    figure.set_figheight(WIDTH * down / across + add_caption(figure, caption))
    return figure


def trends_figure(trends: list[Trend], shapes: Shapes, scales: Mapping[str, Scale]) -> Figure:
    shown = trends[:MOST_TRENDS]
    figure = Figure((WIDTH, 3.7 * len(shown)), layout="constrained")
    for panel, trend in zip(figure.subfigures(len(shown), squeeze=False).flat, shown, strict=True):
        draw_trend(panel.subplots(), trend, shapes, scales[trend.factor])
        add_caption(panel, captions.of_trend(trend))
    return figure


def axes_figure(axes: list[AlongAxis], plane: Map, shapes: Shapes) -> Figure:
    figure = Figure((WIDTH, WIDTH), layout="constrained")
    draw_along_axes(ax := figure.subplots(), axes, plane, shapes)
    has_means = all(have_means(axis.averages) for axis in axes)
    return fitted_to(ax, figure, captions.of_axes(has_means))


def modes_figure(modes: Modes, shapes: Shapes, colours: list[str]) -> Figure:
    figure = Figure((WIDTH, WIDTH), layout="constrained")
    draw_modes(ax := figure.subplots(), modes, shapes, colours)
    return fitted_to(ax, figure, captions.of_modes(have_means(modes.averages)))
