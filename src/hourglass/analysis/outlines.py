"""The groups' mean outlines, and the places along the overall mean where the groups differ."""

import random
from collections.abc import Iterable

import numpy as np
import shapely

from hourglass.analysis.results import GroupOutline, Line, Outlines, Place
from hourglass.geometry.fields import signed_distances
from hourglass.morphology.means import Grid, Rim, rim_of, to_unit_size
from hourglass.shapes.complex import Complex
from hourglass.shapes.drawing import Points
from hourglass.shapes.graphs import distinct_edges, wire_edges
from hourglass.shapes.plane import at_unit_size, simple_parts
from hourglass.stats.design import Design, group_means
from hourglass.stats.outcomes import LEVEL
from hourglass.stats.terms import Term
from hourglass.stats.variables import familywise_p

# The largest groups are drawn, each with a few members.
MOST_GROUPS = 8
MOST_MEMBERS = 10
STEPS = 80
# Groups are compared at equal distances along the mean of a seeded sample of all the shapes.
PLACES = 160
MOST_IN_THAT_MEAN = 100
# Lines are drawn to this share of their extent.
DETAIL = 0.003


def outlines_of(
    factor: str, shapes: Iterable[Complex], levels: list[str], design: Design, term: Term
) -> Outlines:
    """The shapes are posed, and are those of the design. `levels` name the term's columns."""
    rng = random.Random(design.seed)
    members = [np.flatnonzero(term.codes == k).tolist() for k in range(len(levels))]
    largest = sorted(sorted(range(len(levels)), key=lambda k: -len(members[k]))[:MOST_GROUPS])
    shown = {k: rng.sample(members[k], min(len(members[k]), MOST_MEMBERS)) for k in largest}
    lines, rims = drawn_and_rims(shapes, {i for sample in shown.values() for i in sample})

    means: dict[int, list[Line]] = {}
    places: list[Place] = []
    if rims:
        unit = to_unit_size(rims)
        grid = Grid(rims, STEPS)
        for k in largest:
            rings = grid.zero_rings(grid.total_field(rims[i] for i in members[k]))
            means[k] = [(ring * unit).tolist() for ring in rings]
        # The labels play no part in where the groups are compared.
        anyone = rng.sample(rims, min(len(rims), MOST_IN_THAT_MEAN))
        if overall := grid.zero_rings(grid.total_field(anyone)):
            places = tested_places(evenly_along(overall), rims, unit, design, term)
    groups = [
        GroupOutline(
            level=levels[k],
            size=len(members[k]),
            mean=means.get(k, []),
            members=[line for i in sample for line in lines[i]],
        )
        for k, sample in shown.items()
    ]
    return Outlines(factor, groups, len(levels), places)


def drawn_and_rims(
    shapes: Iterable[Complex], drawn: set[int]
) -> tuple[dict[int, list[Line]], list[Rim]]:
    """Pass over the shapes once. There are no rims unless every shape encloses a region."""
    lines = {}
    rims = []
    all_enclose_one = True
    for i, shape in enumerate(shapes):
        if i in drawn:
            lines[i] = lines_of(shape)
        if all_enclose_one and (rim := rim_of(shape)) is not None:
            rims.append(rim)
        else:
            all_enclose_one = False
    return lines, rims if all_enclose_one else []


def tested_places(
    points: Points, rims: list[Rim], unit: float, design: Design, term: Term
) -> list[Place]:
    """Return none if there can be no test."""
    x, y = np.ascontiguousarray(points.T)
    offsets = np.empty((len(rims), len(points)))
    for row, rim in zip(offsets, rims, strict=True):
        row[:] = signed_distances(rim, x, y)
    p_values = familywise_p(offsets, design, term)
    if np.isnan(p_values).all():
        return []
    gaps = np.ptp(group_means(offsets, term.codes), axis=0)
    return [
        Place(x * unit, y * unit, float(gap) * unit, bool(p < LEVEL))
        for (x, y), gap, p in zip(points.tolist(), gaps, p_values, strict=True)
    ]


def evenly_along(rings: list[Points]) -> Points:
    rim = shapely.MultiLineString(rings)
    shares = (np.arange(PLACES) + 0.5) / PLACES
    return shapely.get_coordinates(shapely.line_interpolate_point(rim, shares, normalized=True))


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
