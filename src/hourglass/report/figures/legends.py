"""The names, colours and markers of groups, and scales of colour for numbers."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_hex
from matplotlib.figure import FigureBase
from matplotlib.lines import Line2D

from hourglass.report.colours import SCALE, UNLABELLED, scale_ends
from hourglass.report.names import distinct, short, width_of
from hourglass.report.overview import MOST_GROUPS
from hourglass.report.palette import level_colours

WIDTH = 3.4  # inches, or 86 mm
# Groups differ by marker too, so that colour is never the only sign.
MARKERS = "o^sDvPX"
# The room that a legend's marker, digit and line take, in inches.
MARKER_WIDTH = 0.3
DIGIT_WIDTH = 0.062
LINE_HEIGHT = 0.14
# In digits: of a title that has a figure's width to itself.
LONGEST_TITLE = 38


class Style(NamedTuple):
    colour: str
    marker: str


NO_GROUP = Style(UNLABELLED, ".")


def columns_for(titles: list[str], marker_width: float = MARKER_WIDTH) -> int:
    fitting = int(WIDTH / (marker_width + DIGIT_WIDTH * max(map(width_of, titles), default=0)))
    return max(min(fitting, len(titles)), 1)


class Legend:
    """A style for each group of one factor. Only the largest few are named."""

    def __init__(
        self, name: str, levels: Mapping[int, str | None], colours: Mapping[str, str] | None = None
    ) -> None:
        """`levels` has the group of each shape that is drawn, by its number."""
        self.name = name
        self.levels = levels
        colours = colours or level_colours(levels.values())
        self.styles: dict[str | None, Style] = {
            level: Style(colour, MARKERS[k % len(MARKERS)])
            for k, (level, colour) in enumerate(colours.items())
        }
        sizes = Counter(level for level in levels.values() if level is not None)
        largest = dict(sizes.most_common(MOST_GROUPS))
        self.named = [level for level in sizes if level in largest]
        titles = distinct(self.named, LONGEST_TITLE)
        self.entries = [(f"{titles[own]} ({sizes[own]})", self.style(own)) for own in self.named]
        if unnamed := len(sizes) - len(self.named):
            self.entries.append((f"and {unnamed} more", Style(UNLABELLED, "")))
        if sizes and (rest := len(levels) - sizes.total()):
            self.entries.append((f"no value ({rest})", NO_GROUP))

    @property
    def columns(self) -> int:
        return columns_for([title for title, _ in self.entries])

    @property
    def height(self) -> float:
        if not self.entries:
            return 0.0
        return LINE_HEIGHT * (1 + math.ceil(len(self.entries) / self.columns))

    def style(self, level: str | None) -> Style:
        return self.styles.get(level, NO_GROUP if self.styles else Style(UNLABELLED, MARKERS[0]))

    def style_of(self, shape: int) -> Style:
        return self.style(self.levels[shape])

    def handles(self) -> list[Line2D]:
        # A leading _ would hide an entry.
        return [
            Line2D(
                [], [], ls="", c=style.colour, marker=style.marker, ms=4, mew=0, label=f" {title}"
            )
            for title, style in self.entries
        ]

    def draw(self, figure: FigureBase) -> None:
        if self.entries:
            figure.legend(
                handles=self.handles(),
                title=short(self.name, LONGEST_TITLE),
                loc="outside upper center",
                ncols=self.columns,
                handletextpad=0,
                columnspacing=0.8,
            )


class Scale:
    """A colour for each shape's number, as of a trend. It is the same in the report."""

    height = 3 * LINE_HEIGHT

    def __init__(self, name: str, values: Mapping[int, float | None]) -> None:
        self.name = name
        self.values = values
        known = [value for value in values.values() if value is not None]
        low, high = scale_ends(known)
        self.is_cut = min(known) < low, high < max(known)
        ramp = LinearSegmentedColormap.from_list("", SCALE, 64)
        self.mapping = ScalarMappable(Normalize(low, high), ramp)
        self.styles = [Style(to_hex(ramp(step)), "o") for step in range(ramp.N)]

    def style_of(self, shape: int) -> Style:
        if (value := self.values[shape]) is None:
            return NO_GROUP
        low, high = self.mapping.get_clim()
        step = int((value - low) / (high - low or 1) * len(self.styles))
        return self.styles[min(max(step, 0), len(self.styles) - 1)]

    def draw_beside(self, ax: Axes) -> None:
        arrows = {(True, True): "both", (True, False): "min", (False, True): "max"}
        extend = arrows.get(self.is_cut, "neither")
        bar = ax.figure.colorbar(self.mapping, ax=ax, location="top", aspect=35, extend=extend)
        bar.set_label(short(self.name, LONGEST_TITLE), parse_math=False)


Colouring = Legend | Scale
