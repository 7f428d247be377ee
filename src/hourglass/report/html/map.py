"""The report's map: where each shape goes, and which have room to be drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageColor

from hourglass.report.html.render import data_address
from hourglass.shapes.complex import Points

MOST_WIDTH = 1000
MOST_HEIGHT = 700
# The crowd's image has this many pixels to the page's unit.
PIXELS = 2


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
    crowd: str | None  # a data address: the image of the points that are no marks


def with_room(points: Points, spacing: float) -> list[int]:
    """Choose points at least this far apart, the outermost first."""
    from_middle = np.hypot(*(points - points.mean(axis=0)).T)
    waiting = np.argsort(-from_middle, kind="stable")
    chosen = []
    while len(waiting):
        chosen.append(int(waiting[0]))
        waiting = waiting[np.abs(points[waiting] - points[waiting[0]]).max(axis=1) >= spacing]
    return chosen


def crowd_image(points: Points, colours: Sequence[str], height: int) -> str:
    """Draw the points in a seeded order, so that no group is buried under the next."""
    palette, tones = np.unique(colours, return_inverse=True)
    order = np.random.default_rng(0).permutation(len(points))
    column, row = np.rint(PIXELS * points[order]).astype(int).T
    pixels = np.zeros((PIXELS * height, PIXELS * MOST_WIDTH, 4), np.uint8)
    opaque = np.array([ImageColor.getcolor(colour, "RGBA") for colour in palette], np.uint8)
    width = int(np.clip(500 / np.sqrt(len(points)), PIXELS, 3 * PIXELS))
    for right, down in np.ndindex(width, width):
        pixels[row + down - width // 2, column + right - width // 2] = opaque[tones[order]]
    return data_address(Image.fromarray(pixels))


def page_map(
    points: Points, shapes: list[int], marked: list[int], colours: list[str], sizes: tuple[int, int]
) -> PageMap:
    """Fit these shapes' first two coordinates to the page, on which y points down.

    Those that are `marked` can be pointed at, and the others make one image. Both lists rise.
    """
    among_few, among_many = sizes
    size = among_few if len(shapes) <= 20 else among_many
    points = points * [1, -1]
    spans = np.ptp(points, axis=0)
    room = np.array([MOST_WIDTH, MOST_HEIGHT]) - 2 * size
    scale = 1 / (max(spans / room) or 1)
    points = (points - points.min(axis=0)) * scale + size
    points[:, 0] += (room[0] - spans[0] * scale) / 2
    height = round(spans[1] * scale + 2 * size)
    crowd = crowd_image(points, colours, height) if len(marked) < len(shapes) else None

    points = points[np.searchsorted(shapes, marked)]
    # Among few shapes, some overlap is better than a dot, and a crowd must show between them.
    spacing = 0.6 if len(shapes) <= 150 else 2 if crowd else 0.95
    drawn = set(with_room(points, size * spacing))
    marks = [
        Mark(shape, x, y, place in drawn)
        for place, (shape, (x, y)) in enumerate(zip(marked, points.round(1).tolist(), strict=True))
    ]
    return PageMap(marks, size, MOST_WIDTH, height, crowd)
