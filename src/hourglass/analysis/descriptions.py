"""What the map's axes follow, and how groups differ, in plain measures. Only what is clear."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.analysis.results import Contrast, Link
from hourglass.morphology.measures import AnyMeasures
from hourglass.stats.design import Design
from hourglass.stats.ordination import Matrix, settled
from hourglass.stats.terms import Term
from hourglass.stats.variables import familywise_p

# Measures are compared to this many digits, so that rounding ranks no shapes.
DIGITS = 9
# The least rank correlation that is told, for an axis and for a trend.
CLEAR_ON_AXIS = 0.7
CLEAR_IN_TREND = 0.5
# An axis' correlation must also be this many times what chance gives.
STANDARD_ERRORS = 3
# The level for all of a term's measures together.
CLEAR_P = 0.01
# Of the pairs of one shape from each group, the least share that a description is true of.
CLEAR_SHARE = 0.7
MOST_TOLD = 3


class Measured(NamedTuple):
    """The measures that all of some shapes have, as (shapes, measures) arrays."""

    names: list[str]
    values: Matrix
    ranks: Matrix


def ranks_of(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Equal values share their mean rank."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - (counts - 1) / 2)[places]


def measured(measures: Sequence[AnyMeasures]) -> Measured:
    table = np.array([[float(f"{value:.{DIGITS}g}") for value in row] for row in measures])
    is_usable = ~np.isnan(table).any(axis=0) & (table != table[0]).any(axis=0)
    values = table[:, is_usable]
    ranks = np.column_stack([np.empty((len(table), 0)), *map(ranks_of, values.T)])
    names = [name for name, usable in zip(measures[0]._fields, is_usable, strict=True) if usable]
    return Measured(names, values, ranks)


def links_with(numbers: NDArray[np.float64], shapes: Measured) -> list[Link]:
    """Return each measure's rank correlation with these numbers, the strongest first."""
    ranks = ranks_of(settled(numbers, 10**-DIGITS * (np.abs(numbers).max() or 1)))
    if not np.ptp(ranks):
        return []
    links = [
        Link(name, round(float(np.corrcoef(ranks, column)[0, 1]), DIGITS))
        for name, column in zip(shapes.names, shapes.ranks.T, strict=True)
    ]
    return sorted(links, key=lambda link: -abs(link.correlation))


def link_of_axis(coordinates: NDArray[np.float64], shapes: Measured) -> Link | None:
    least = max(CLEAR_ON_AXIS, STANDARD_ERRORS / math.sqrt(len(coordinates) - 1))
    links = links_with(coordinates, shapes)
    return links[0] if links and abs(links[0].correlation) >= least else None


def clear_measures(shapes: Measured, design: Design, term: Term) -> list[str]:
    """Judge as the test of shape does: by units, and allowing for the other terms."""
    if not shapes.names:
        return []
    p_values = familywise_p(shapes.ranks, design, term)
    return [name for name, p in zip(shapes.names, p_values, strict=True) if p <= CLEAR_P]


def links_of_trend(shapes: Measured, design: Design, term: Term) -> list[Link]:
    clear = clear_measures(shapes, design, term)
    links = [link for link in links_with(term.weights, shapes) if link.measure in clear]
    return [link for link in links if abs(link.correlation) >= CLEAR_IN_TREND][:MOST_TOLD]


def contrasts_of_groups(
    shapes: Measured, design: Design, term: Term, levels: list[str]
) -> list[Contrast]:
    """For each clear measure, compare the two groups at its ends. The clearest come first."""
    found: list[Contrast] = []
    for name in clear_measures(shapes, design, term):
        values = shapes.values[:, shapes.names.index(name)]
        groups = {level: values[term.codes == k] for k, level in enumerate(levels)}
        found += contrast_in(name, groups)
    found.sort(key=lambda contrast: -contrast.share)
    return found[:MOST_TOLD]


def contrast_in(measure: str, groups: dict[str, NDArray[np.float64]]) -> Iterator[Contrast]:
    medians = {level: float(np.median(v)) for level, v in groups.items() if len(v) > 2}
    if len(medians) < 2:
        return
    low = min(medians, key=medians.__getitem__)
    high = max(medians, key=medians.__getitem__)
    rising = np.sort(groups[low])
    below = np.searchsorted(rising, groups[high], "left")
    not_above = np.searchsorted(rising, groups[high], "right")
    share = float(np.sum(below + not_above) / (2 * len(rising) * len(groups[high])))
    if share < CLEAR_SHARE or f"{medians[low]:.3g}" == f"{medians[high]:.3g}":
        return
    # The larger group, or else the earlier, is the likelier control, so the other is the subject.
    in_order = [level for level in groups if level in (low, high)]
    other, subject = sorted(in_order, key=lambda level: -len(groups[level]))
    yield Contrast(measure, subject, other, medians[subject], medians[other], share)
