"""The groups' mean outlines, and the places along the overall mean where the groups differ."""

import random
from collections.abc import Iterable

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from hourglass.analysis.averages.results import Line
from hourglass.analysis.averages.weighted import STEPS, lines_of
from hourglass.analysis.results import GroupOutline, Outlines, Place
from hourglass.base.together import together
from hourglass.geometry.fields import signed_distances
from hourglass.morphology.means import Grid, Rim, rims_of, to_unit_size
from hourglass.shapes.bundle import in_groups
from hourglass.shapes.complex import Complex, Points
from hourglass.stats.bases import group_means, members_of
from hourglass.stats.ordination import Matrix
from hourglass.stats.permutation import effects
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.permutation.outcomes import LEVEL
from hourglass.stats.permutation.variables import familywise_test
from hourglass.stats.ratios import TIE, Values
from hourglass.stats.terms import name_of

# The largest groups are drawn, each with a few members.
MOST_GROUPS = 8
MOST_MEMBERS = 10
# Groups are compared at equal distances along the mean of a seeded sample of all the shapes.
PLACES = 160
MOST_IN_THAT_MEAN = 100


def outlines_of(factor: str, shapes: Iterable[Complex], levels: list[str], fit: Fit) -> Outlines:
    """The shapes are posed, and are those of the fit. `levels` name its term's groups."""
    rng = random.Random(fit.design.seed)
    members = [some.tolist() for some in members_of(fit.term.codes)]
    largest = sorted(sorted(range(len(levels)), key=lambda k: -len(members[k]))[:MOST_GROUPS])
    shown = {k: rng.sample(members[k], min(len(members[k]), MOST_MEMBERS)) for k in largest}
    lines, rims = drawn_and_rims(shapes, {i for sample in shown.values() for i in sample})

    is_adjusted = effects.compares_all_groups(fit)
    weights = effects.mean_weights(fit) if is_adjusted else effects.plain_mean_weights(fit)
    means: dict[int, list[Line]] = {}
    places: list[Place] = []
    is_reversed = False
    if rims:
        unit = to_unit_size(rims)
        grid = Grid(rims, STEPS)
        # The labels play no part in where the groups are compared.
        anyone = rng.sample(rims, min(len(rims), MOST_IN_THAT_MEAN))
        overall = grid.zero_rings(grid.total_field(anyone))
        points = evenly_along(overall) if overall and is_adjusted and fit.is_testable else None
        tested, fields = together(
            lambda: tested_places(points, rims, weights, fit),
            lambda: grid.weighted_fields(rims, weights[largest]),
        )
        is_marked, is_reversed = tested
        for k, field in zip(largest, fields, strict=True):
            means[k] = [(ring * unit).tolist() for ring in grid.zero_rings(field)]
        if points is not None and is_marked is not None:
            drawn = [[np.divide(ring, unit) for ring in rings] for rings in means.values()]
            rows = zip(points * unit, gaps_at(points, drawn) * unit, is_marked, strict=True)
            places = [Place(float(x), float(y), float(gap), bool(m)) for (x, y), gap, m in rows]
    groups = [
        GroupOutline(
            level=levels[k],
            size=len(members[k]),
            mean=means.get(k, []),
            members=[line for i in sample for line in lines[i]],
        )
        for k, sample in shown.items()
    ]
    others = [name_of(term.parts) for term in fit.design.allowed_for(fit.term)]
    return Outlines(factor, groups, len(levels), places, others, is_adjusted, is_reversed)


def drawn_and_rims(
    shapes: Iterable[Complex], drawn: set[int]
) -> tuple[dict[int, list[Line]], list[Rim]]:
    """Pass over the shapes once. There are no rims unless every shape encloses a region."""
    lines: dict[int, list[Line]] = {}
    rims = []
    all_enclose_one = True
    first = 0
    for group in in_groups(shapes):
        lines |= {i: lines_of(shape) for i, shape in enumerate(group, first) if i in drawn}
        first += len(group)
        for _, rim in rims_of(group if all_enclose_one else []):
            if rim is None:
                all_enclose_one = False
                break
            rims.append(rim)
    return lines, rims if all_enclose_one else []


def tested_places(
    points: Points | None, rims: list[Rim], weights: Matrix, fit: Fit
) -> tuple[NDArray[np.bool_] | None, bool]:
    """Mark the points where the groups differ, if there can be a test. `weights` give their means.

    Also tell whether, at the marked places, the pooled means differ the other way on the whole.
    """
    if points is None:
        return None, False
    x, y = np.ascontiguousarray(points.T)
    offsets = np.empty((len(rims), len(points)))
    for row, rim in zip(offsets, rims, strict=True):
        row[:] = signed_distances(rim, x, y)
    is_marked = marked_places(offsets, fit)
    if is_marked is None:
        return None, False
    means = weights @ offsets
    pooled = group_means(offsets, fit.term.codes)
    agreement = np.sum(((means - means.mean(axis=0)) * pooled)[:, is_marked])
    return is_marked, bool(agreement < -TIE)


def gaps_at(points: Points, means: list[list[Points]]) -> Values:
    """Return how far any of these outlines is from another, around each of the points.

    The gap between the mean fields would be less, since a mean field is flatter than a distance.
    """
    outlines = [shapely.MultiLineString(rings) for rings in means if rings]
    gaps = np.zeros(len(points))
    for outline in outlines:
        # Each corner counts for its nearest point, and each point has a spot on the outline.
        spots = shapely.get_coordinates(shapely.shortest_line(outline, shapely.points(points)))[::2]
        corners = shapely.get_coordinates(outline)
        owners = np.concatenate([np.arange(len(points)), KDTree(points).query(corners)[1]])
        probes = shapely.points(np.concatenate([spots, corners]))
        np.maximum.at(gaps, owners, shapely.distance(probes[:, None], outlines).max(axis=1))
    return gaps


def marked_places(offsets: Matrix, fit: Fit) -> NDArray[np.bool_] | None:
    """Take a column for each place. Return None if no data could have given a mark."""
    p_values, least_p = familywise_test(offsets, fit)
    return p_values < LEVEL if least_p < LEVEL else None


def evenly_along(rings: list[Points]) -> Points:
    rim = shapely.MultiLineString(rings)
    shares = (np.arange(PLACES) + 0.5) / PLACES
    return shapely.get_coordinates(shapely.line_interpolate_point(rim, shares, normalized=True))
