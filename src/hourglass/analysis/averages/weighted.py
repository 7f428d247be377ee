"""Mean outlines by any weights, and the shape that is nearest to a point."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import shapely

from hourglass.analysis.averages.results import Average, Line
from hourglass.morphology.means import Grid, rims_of, to_unit_size
from hourglass.shapes.complex import Complex
from hourglass.shapes.graphs import distinct_edges, wire_edges
from hourglass.shapes.planar.arrangement import at_unit_size, simple_parts
from hourglass.stats.ordination import Matrix, settled
from hourglass.stats.ratios import TIE, Values
from hourglass.stats.terms import Codes

# Given the rising numbers of some shapes, those shapes in one pose. None, if they have no outlines.
Posing = Callable[[list[int]], Iterable[Complex]] | None
STEPS = 80  # of the grid
# Wherever a sample serves as well as all the shapes would, it has so many.
MOST_AVERAGED = 200
# Lines are drawn to this share of their extent.
DETAIL = 0.003


def averages_of(
    posed: Posing, numbers: Sequence[int], weights: Matrix, typical: Sequence[int]
) -> list[Average]:
    """Take a row of weights on these shapes for each average, and the place of its typical shape.

    Unless every shape encloses an area, none has a mean.
    """
    without_means = [Average(numbers[place], [], []) for place in typical]
    if not posed:
        return without_means
    used = np.union1d(np.flatnonzero(weights.any(axis=0)), typical).tolist()
    rims, lines = [], {}
    shapes = posed([numbers[place] for place in used])
    for place, (shape, rim) in zip(used, rims_of(shapes), strict=True):
        if rim is None:
            return without_means
        rims.append(rim)
        if place in typical:
            lines[place] = lines_of(shape)
    unit = to_unit_size(rims)
    grid = Grid(rims, STEPS)
    averages = []
    for place, field in zip(typical, grid.weighted_fields(rims, weights[:, used]), strict=True):
        mean = [(ring * unit).tolist() for ring in grid.zero_rings(field)]
        averages.append(Average(numbers[place], mean, lines[place]))
    return averages


def lines_of(posed: Complex) -> list[Line]:
    (shape,), exponent = at_unit_size([posed])
    unit = 2.0**exponent
    segments = shape.vertices[distinct_edges(wire_edges(shape))]
    if not len(segments):
        return []
    lines = shapely.line_merge(shapely.multilinestrings(segments))
    tolerance = DETAIL * np.ptp(shape.vertices, axis=0).max()
    simpler = shapely.simplify(simple_parts(lines), tolerance, preserve_topology=False)
    return [
        (shapely.get_coordinates(line) * unit).tolist() for line in simpler if not line.is_empty
    ]


def some_of(places: Codes, seed: int) -> Codes:
    return np.sort(np.random.default_rng(seed).permutation(places)[:MOST_AVERAGED])


def nearest_among(places: Codes, points: Matrix, target: Values) -> int:
    """Of the shapes at these places that are equally near but for rounding, the first."""
    squares = np.sum((points[places] - target) ** 2, axis=1)
    return int(places[settled(squares, TIE * squares.max() or 1.0).argmin()])
