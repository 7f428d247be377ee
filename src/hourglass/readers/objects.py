"""The separate objects of one drawing, and their order."""

import math
from collections.abc import Callable

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.specimens.solids import boxes_around
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.complex import Complex
from hourglass.shapes.graphs import component_of_each_vertex, restricted
from hourglass.shapes.ties import TIE

MOST_OBJECTS = 10_000  # in one drawing


def check_count(count: int, remedy: str = "Split it") -> None:
    if count > MOST_OBJECTS:
        raise InputError(f"more than the limit of {MOST_OBJECTS:,} objects. {remedy}")


def pieces_of(
    drawing: Drawing, build: Callable[[Drawing], Complex]
) -> list[tuple[Drawing, Complex]]:
    """Return each area, and each component of the rest, as drawn and as built."""
    areas = [Drawing([area], role=drawing.role) for area in drawing.areas]
    pieces = [(area, build(area)) for area in areas]
    if drawing.paths or drawing.graph or not pieces:
        rest = build(Drawing(paths=drawing.paths, graph=drawing.graph))
        part_of = component_of_each_vertex(rest)
        check_count(part_of.max() + 1)
        parts = [restricted(rest, part_of == part) for part in range(part_of.max() + 1)]
        pieces += [(Drawing(graph=part), part) for part in parts]
    return pieces


def in_reading_order(shapes: list[Complex]) -> list[Complex]:
    """A row is the highest shape that is left, and those whose middles are level with it.

    Places that differ only by rounding are equal. Of shapes with one middle, the larger is first.
    """
    corners = boxes_around(shapes)
    corners -= corners.min(axis=(0, 1))
    # Whole steps of a power of two keep the middles of pixel outlines exact.
    step = math.ldexp(1, math.frexp(TIE * corners.max())[1])
    low = np.rint(corners[:, 0] / step)
    middle = np.rint(corners.mean(axis=1) / step)
    rows = np.zeros(len(shapes))
    row = 0
    floor = np.inf
    for i in np.lexsort((low[:, 1], -middle[:, 1])):
        if middle[i, 1] < floor:
            row += 1
            floor = low[i, 1]
        rows[i] = row
    return [shapes[i] for i in np.lexsort((low.sum(axis=1), -middle[:, 1], middle[:, 0], rows))]
