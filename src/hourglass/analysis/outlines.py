"""The groups' mean outlines, and the places along the overall mean where the groups differ."""

import random
from collections.abc import Sequence

import numpy as np
import shapely

from hourglass.analysis.results import GroupOutline, Line, Outlines, Place
from hourglass.morphology.means import Field, Grid
from hourglass.morphology.regions import region_of
from hourglass.shapes.complex import Complex
from hourglass.shapes.drawing import Points
from hourglass.shapes.graphs import distinct_edges, wire_edges
from hourglass.shapes.plane import at_unit_size, simple_parts
from hourglass.stats.design import Design, group_means
from hourglass.stats.outcomes import LEVEL
from hourglass.stats.terms import Term
from hourglass.stats.variables import familywise_p

# The largest groups are drawn, each with a few members, and with the mean of a seeded sample.
MOST_GROUPS = 8
MOST_MEMBERS = 10
MOST_IN_A_MEAN = 100
STEPS = 80
# Along the overall mean, at equal distances.
PLACES = 160
# Lines are drawn to this share of their extent.
DETAIL = 0.003


def outlines_of(
    factor: str, shapes: Sequence[Complex], levels: list[str], design: Design, term: Term
) -> Outlines:
    """The shapes are posed, and are those of the design. `levels` name the term's columns."""
    rng = random.Random(design.seed)
    members = [np.flatnonzero(term.codes == k).tolist() for k in range(len(levels))]
    largest = sorted(sorted(range(len(levels)), key=lambda k: -len(members[k]))[:MOST_GROUPS])
    samples = {k: rng.sample(members[k], min(len(members[k]), MOST_IN_A_MEAN)) for k in largest}
    means: dict[int, list[Points]] = {}
    places: list[Place] = []
    is_tested = False

    small, exponent = at_unit_size(shapes)
    unit = 2.0**exponent
    regions = all_regions(small)
    if regions:
        grid = Grid(regions, STEPS)
        means = {
            k: grid.zero_rings(grid.total_field(regions[i] for i in samples[k])) for k in samples
        }
        # The labels play no part in where the groups are compared.
        anyone = rng.sample(regions, min(len(regions), MOST_IN_A_MEAN))
        if rim := grid.zero_rings(grid.total_field(anyone)):
            points = evenly_along(rim)
            offsets = np.array([Field(region, grid.step).at(points) for region in regions])
            p_values = familywise_p(offsets, design, term)
            is_tested = not np.isnan(p_values).all()
            gaps = np.ptp(group_means(offsets, term.codes), axis=0)
            places = [
                Place(x * unit, y * unit, float(gap) * unit, bool(p < LEVEL))
                for (x, y), gap, p in zip(points.tolist(), gaps, p_values, strict=True)
            ]
    groups = [
        GroupOutline(
            level=levels[k],
            size=len(members[k]),
            mean=[(ring * unit).tolist() for ring in means.get(k, [])],
            members=[line for i in sample[:MOST_MEMBERS] for line in lines_of(small[i], unit)],
        )
        for k, sample in samples.items()
    ]
    return Outlines(factor, groups, len(levels), places if is_tested else [])


def all_regions(shapes: Sequence[Complex]) -> list[shapely.MultiPolygon]:
    """Return none unless every shape encloses one."""
    regions = []
    for shape in shapes:
        if (region := region_of(shape)) is None:
            return []
        regions.append(region)
    return regions


def evenly_along(rings: list[Points]) -> Points:
    rim = shapely.MultiLineString(rings)
    shares = (np.arange(PLACES) + 0.5) / PLACES
    return shapely.get_coordinates(shapely.line_interpolate_point(rim, shares, normalized=True))


def lines_of(shape: Complex, unit: float) -> list[Line]:
    segments = shape.vertices[distinct_edges(wire_edges(shape))]
    if not len(segments):
        return []
    lines = shapely.line_merge(shapely.multilinestrings(segments))
    tolerance = DETAIL * np.ptp(shape.vertices, axis=0).max()
    simpler = shapely.simplify(simple_parts(lines), tolerance, preserve_topology=False)
    return [
        (shapely.get_coordinates(line) * unit).tolist() for line in simpler if not line.is_empty
    ]
