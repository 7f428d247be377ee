"""The report's drawing of the groups' mean outlines."""

from typing import NamedTuple

import numpy as np
import shapely

from hourglass.analysis.results import Outlines
from hourglass.report.means_layout import layout_of
from hourglass.shapes.complex import Points
from hourglass.shapes.pictures.sketch import Box, path

SIZE = 500


class PageGroup(NamedTuple):
    level: str
    mean: str  # SVG paths
    members: str


class PageMark(NamedTuple):
    x: float
    y: float
    colour: str


class PageMeans(NamedTuple):
    groups: list[PageGroup]
    marks: list[PageMark]  # the strongest last
    view_box: str
    mark_radius: int
    faintness: float  # of the members


def page_means(outlines: Outlines) -> PageMeans | None:
    """Shapes without an edge leave nothing to draw."""
    layout = layout_of(outlines)
    if not len(layout.points):
        return None
    box = Box.around(layout.points, SIZE)

    def drawn(lines: list[Points]) -> str:
        return path([shapely.linestrings(box.place(line)) for line in lines])

    groups = [PageGroup(g.level, drawn(g.mean), drawn(g.members)) for g in layout.groups]
    places = box.place(layout.marks).round().tolist()
    marks = [PageMark(x, y, colour) for (x, y), colour in zip(places, layout.colours, strict=True)]
    width, height = np.ptp(box.place(layout.points), axis=0).round() + 60
    view_box = f"{-width / 2} {-height / 2} {width} {height}"
    return PageMeans(groups, marks, view_box, 24 // layout.columns, layout.faintness)
