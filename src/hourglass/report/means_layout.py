"""Where the groups' mean outlines go: over each other if they are few, and else side by side."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from hourglass.analysis.results import GroupOutline, Outlines
from hourglass.report.colours import mark_colour
from hourglass.shapes.complex import Points

MOST_OVERLAID = 3
# A panel's size, as a multiple of that of the shapes.
ROOM = 1.1


class DrawnGroup(NamedTuple):
    level: str
    size: int
    mean: list[Points]
    members: list[Points]


class MeansLayout(NamedTuple):
    groups: list[DrawnGroup]
    # In every panel, the strongest last
    marks: Points
    colours: list[str]
    columns: int
    faintness: float  # of the members

    @property
    def points(self) -> Points:
        lines = [line for group in self.groups for line in (*group.mean, *group.members)]
        return np.concatenate([np.empty((0, 2)), *lines])


def moved(group: GroupOutline, offset: Points) -> DrawnGroup:
    mean = [np.array(ring) + offset for ring in group.mean]
    members = [np.array(line) + offset for line in group.members]
    return DrawnGroup(group.level, group.size, mean, members)


def onto(rings: list[Points], marks: Points) -> Points:
    """Marks lie on the overall mean, which a panel of one group does not show."""
    if not rings or not len(marks):
        return marks
    lines = shapely.shortest_line(shapely.MultiLineString(rings), shapely.points(marks))
    return shapely.get_coordinates(shapely.get_point(lines, 0))


def layout_of(outlines: Outlines) -> MeansLayout:
    marks = np.array([(place.x, place.y) for place in outlines.marked]).reshape(-1, 2)
    colours = [mark_colour(place.gap / outlines.widest_gap) for place in outlines.marked]
    groups = [moved(group, np.zeros(2)) for group in outlines.groups]
    has_means = any(group.mean for group in groups)
    overlaid = MeansLayout(groups, marks, colours, 1, 0.2 if has_means else 0.45)
    if len(groups) <= MOST_OVERLAID or not len(overlaid.points):
        return overlaid

    width, height = ROOM * np.ptp(overlaid.points, axis=0)
    columns = 2 if width > 1.5 * height else math.ceil(math.sqrt(len(groups)))
    offsets = [
        np.array([k % columns * width, -(k // columns) * height]) for k in range(len(groups))
    ]
    panels = list(map(moved, outlines.groups, offsets))
    own_marks = [onto(p.mean, marks + offset) for p, offset in zip(panels, offsets, strict=True)]
    all_marks = np.concatenate(own_marks)
    return MeansLayout(panels, all_marks, colours * len(offsets), columns, overlaid.faintness)
