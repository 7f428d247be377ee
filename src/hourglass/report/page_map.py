"""The report's map: where each shape goes, and which have room to be drawn."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hourglass.shapes.drawing import Points

MOST_WIDTH = 1000
MOST_HEIGHT = 700


class Mark(NamedTuple):
    shape: int
    x: float
    y: float
    is_drawn: bool  # or else it is a dot


@dataclass(frozen=True)
class PageMap:
    marks: list[Mark]
    size: int  # of a drawn shape
    width: int
    height: int


def with_room(points: Points, spacing: float) -> list[int]:
    """Choose points at least this far apart, the outermost first."""
    from_middle = np.hypot(*(points - points.mean(axis=0)).T)
    chosen: list[int] = []
    for i in np.argsort(-from_middle, kind="stable").tolist():
        if not chosen or np.abs(points[chosen] - points[i]).max(axis=1).min() >= spacing:
            chosen.append(i)
    return chosen


def page_map(points: Points, shapes: list[int]) -> PageMap:
    """Fit these shapes' first two coordinates to the page, on which y points down."""
    size = 56 if len(shapes) <= 20 else 34
    points = points * [1, -1]
    spans = np.ptp(points, axis=0)
    room = np.array([MOST_WIDTH, MOST_HEIGHT]) - 2 * size
    scale = 1 / (max(spans / room) or 1)
    points = (points - points.min(axis=0)) * scale + size
    points[:, 0] += (room[0] - spans[0] * scale) / 2
    # Among few shapes, some overlap is better than a dot.
    drawn = set(with_room(points, size * (0.6 if len(shapes) <= 150 else 0.95)))
    marks = [
        Mark(shape, x, y, place in drawn)
        for place, (shape, (x, y)) in enumerate(zip(shapes, points.round(1).tolist(), strict=True))
    ]
    return PageMap(marks, size, MOST_WIDTH, round(spans[1] * scale + 2 * size))
