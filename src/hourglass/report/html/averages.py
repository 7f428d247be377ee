"""The report's rows of averages: the ends of trends, shapes along the axes, and modes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from hourglass.analysis.averages.results import Average, Line, have_means
from hourglass.shapes.pictures.sketch import Box, path

SIZE = 300


class PageAverage(NamedTuple):
    typical: int
    path: str = ""  # of its mean outline. Without one, the typical shape's own tile is shown.
    behind: str = ""


def page_averages(averages: Sequence[Average]) -> list[PageAverage]:
    """The means have one scale, and each is in the middle of its tile."""
    if not have_means(averages):
        return [PageAverage(average.typical) for average in averages]
    boxes = [Box.around(np.concatenate(each.mean + each.behind), SIZE) for each in averages]
    reach = max(box.reach for box in boxes)

    def placed(lines: list[Line], box: Box) -> str:
        scaled = box._replace(reach=reach)
        return path([shapely.linestrings(scaled.place(np.array(line))) for line in lines])

    return [
        PageAverage(each.typical, placed(each.mean, box), placed(each.behind, box))
        for each, box in zip(averages, boxes, strict=True)
    ]
