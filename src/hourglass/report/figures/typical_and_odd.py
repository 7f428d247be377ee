"""Each group's most typical shape and its oddest, for a paper."""

import math
from collections.abc import Mapping

from matplotlib.figure import Figure

from hourglass.analysis.results import Analysis
from hourglass.report.figures.legends import WIDTH, Legend
from hourglass.report.figures.specimen import Specimen
from hourglass.report.names import distinct
from hourglass.report.overview import Extremes

# The figure's unit of length is the width of one shape's cell.
CELLS_ACROSS = 4
ROW_HEIGHT = 1.35
HEADING_HEIGHT = 0.22
FOOTNOTE_HEIGHT = 0.2
# More groups go two to a row, each with its oddest only, so that the figure fits a page.
MOST_FULL_ROWS = 6
LONGEST_CAPTION = 15  # in digits


def extremes_figure(
    analysis: Analysis, groups: list[Extremes], shapes: Mapping[int, Specimen], legend: Legend
) -> Figure:
    """A row for each group: its most typical shape, then its oddest. All have one scale."""
    scale = 0.8 / (max(shapes[i].span for group in groups for i in group.shapes) or 1)
    across = 1 if len(groups) <= MOST_FULL_ROWS else 2
    cells = CELLS_ACROSS // across
    height = ROW_HEIGHT * math.ceil(len(groups) / across)
    footnote = FOOTNOTE_HEIGHT if len(groups) < len(analysis.tests.groups) else 0.0
    figure = Figure((WIDTH, WIDTH / CELLS_ACROSS * (HEADING_HEIGHT + height + footnote)))
    ax = figure.add_axes((0, 0, 1, 1))
    ax.set(xlim=(0, CELLS_ACROSS), ylim=(-height - footnote, HEADING_HEIGHT))
    ax.set_axis_off()
    for x in range(0, CELLS_ACROSS, cells):
        ax.text(x + 0.5, 0.07, "Most typical", ha="center")
        ax.text(x + (1 + cells) / 2, 0.07, "Oddest (score)", ha="center")

    titles = distinct([group.level for group in groups if group.level], 12 * cells - 8)
    captions = distinct((shapes[i].name for each in groups for i in each.shapes), LONGEST_CAPTION)
    scores = analysis.tests.scores
    for number, group in enumerate(groups):
        x = number % across * cells
        y = -ROW_HEIGHT * (number // across)
        title = titles[group.level] if group.level else "All"
        ax.plot([x + 0.03, x + cells - 0.03], [y, y], c="0.8", lw=0.5)
        ax.text(x + 0.03, y - 0.05, f"{title} ({group.size})", va="top", weight="bold")
        colour = legend.style(group.level).colour
        for place, i in enumerate(group.shapes[:cells]):
            shapes[i].draw(ax, (x + place + 0.5, y - 0.62), scale, colour)
            caption = captions[shapes[i].name]
            if place > 0 and i in scores:
                caption += f"\n({scores[i]:.2f})"
            ax.text(x + place + 0.5, y - 1.05, caption, ha="center", va="top", size=6)
    if footnote:
        total = len(analysis.tests.groups)
        ax.text(0.03, -height - 0.12, f"The largest {len(groups)} of {total} groups")
    return figure
