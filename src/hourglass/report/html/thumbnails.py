"""Coarse drawings of the planar shapes that are past the report's sample, so each has a picture."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from hourglass.shapes.bundle import Bundle
from hourglass.shapes.complex import Complex, is_ring
from hourglass.shapes.pictures.sketch import Box, sketch, steps_paths

SIZE = 30  # A drawing's coordinates are whole numbers up to this.
# The drawings get what the rest of the page leaves of this.
PAGE_BYTES = 9_500_000
BYTES_FOR_A_POINT = 2.7  # once packed, in the coarsest drawings
FEWEST_POINTS_EACH = 10
MOST_POINTS_EACH = 100


def points_for_each(count: int, page_bytes: int) -> int:
    """Return 0 if there are too many shapes for each to be recognised."""
    share = min(
        int((PAGE_BYTES - page_bytes) / BYTES_FOR_A_POINT / max(count, 1)), MOST_POINTS_EACH
    )
    return share if share >= FEWEST_POINTS_EACH else 0


def thumbnails(shapes: Sequence[Complex], most_points: int) -> Iterator[str]:
    """Yield SVG paths. Nearly all are plain outlines, which are thinned in one call."""
    outlines = outline_paths([shape for shape in shapes if is_ring(shape)], most_points)
    for shape in shapes:
        if is_ring(shape):
            yield next(outlines)
        else:
            yield "".join(sketch(shape, Box.around(shape.vertices, SIZE), most_points))


def outline_paths(shapes: list[Complex], most_points: int) -> Iterator[str]:
    bundle = Bundle.of(shapes)
    firsts = bundle.starts[:-1]
    low, high = (end.reduceat(bundle.points, firsts) for end in (np.minimum, np.maximum))
    reaches = (high - low).max(axis=1, keepdims=True) / 2
    boxes = Box(bundle.spread((low + high) / 2), bundle.spread(np.where(reaches, reaches, 1)), SIZE)
    closed = np.insert(np.arange(len(bundle.points)), bundle.starts[1:], firsts)
    placed = boxes.place(bundle.points)[closed]
    lines = np.asarray(shapely.linestrings(placed, indices=bundle.owners()[closed]))
    is_long = np.ones(len(lines), bool)
    tolerance = 0.6
    while is_long.any():
        lines[is_long] = shapely.simplify(lines[is_long], tolerance, preserve_topology=False)
        is_long = shapely.get_num_coordinates(lines) > most_points
        tolerance *= 2
    yield from steps_paths(lines)
