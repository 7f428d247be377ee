"""The names, colours and markers of groups, in figures at the width of a column."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from matplotlib.figure import FigureBase
from matplotlib.lines import Line2D

from hourglass.base.text import printable
from hourglass.report.colours import UNLABELLED, label_colours
from hourglass.report.overview import MOST_GROUPS

WIDTH = 3.4  # inches, or 86 mm
# Groups differ by marker too, so that colour is never the only sign.
MARKERS = "o^sDvPX"
# The room that a legend's marker, letter and line take, in inches.
MARKER_WIDTH = 0.3
LETTER_WIDTH = 0.062
LINE_HEIGHT = 0.14


class Style(NamedTuple):
    colour: str
    marker: str


NO_GROUP = Style(UNLABELLED, ".")


def short(text: str, most: int) -> str:
    """Cut from the middle, since names often differ at their ends."""
    text = printable(text)
    if len(text) <= most:
        return text
    return f"{text[: most // 2]}…{text[-(most - 1) // 2 + 1 :]}"


def distinct(levels: Sequence[str], most: int) -> dict[str, str]:
    """Shorten names, and number any that would then read the same."""
    titles = [short(level, most) for level in levels]
    return {
        level: f"{title} #{k + 1}" if titles.count(title) > 1 else title
        for k, (level, title) in enumerate(zip(levels, titles, strict=True))
    }


class Legend:
    """A style for each group of one factor. Past the largest few, they share one."""

    def __init__(self, name: str, levels: Mapping[int, str | None], taken: int = 0) -> None:
        """`levels` has the group of each shape that is drawn, by its number.

        `taken` counts the colours that other factors have.
        """
        self.name = name
        self.levels = levels
        sizes = Counter(level for level in levels.values() if level is not None)
        largest = dict(sizes.most_common(MOST_GROUPS))
        named = [level for level in sizes if level in largest]
        colours = label_colours(len(named), taken)
        self.styles: dict[str | None, Style] = {
            level: Style(colours[k], MARKERS[k % len(MARKERS)]) for k, level in enumerate(named)
        }
        titles = distinct(named, 48)
        self.entries = [(f"{titles[level]} ({sizes[level]})", self.style(level)) for level in named]
        rest = len(levels) - sum(largest.values())
        if named and rest:
            title = "other" if len(named) < len(sizes) else "no value"
            self.entries.append((f"{title} ({rest})", NO_GROUP))

    @property
    def columns(self) -> int:
        longest = max(len(title) for title, _ in self.entries)
        fitting = int(WIDTH / (MARKER_WIDTH + LETTER_WIDTH * longest))
        return max(min(fitting, len(self.entries)), 1)

    @property
    def height(self) -> float:
        if not self.entries:
            return 0.0
        return LINE_HEIGHT * (1 + math.ceil(len(self.entries) / self.columns))

    def style(self, level: str | None) -> Style:
        return self.styles.get(level, NO_GROUP)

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
                title=short(self.name, 50),
                loc="outside upper center",
                ncols=self.columns,
                handletextpad=0,
                columnspacing=0.8,
            )
