"""The plain measures of some shapes as arrays, and which of them an axis of the map follows."""

import math
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.analysis.results import Link
from hourglass.morphology.measures import AnyMeasures
from hourglass.stats.ordination import Matrix, settled
from hourglass.stats.permutation.effects import adjusted, aligned
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.ratios import Values

# Measures are compared to this many digits, so that rounding ranks no shapes.
DIGITS = 9
COUNTS = ("lobes", "tips", "junctions")
# The least rank correlation that is told of an axis.
CLEAR_ON_AXIS = 0.7
# It must also be this many times what chance gives.
STANDARD_ERRORS = 3


def ranks_of(values: Values) -> Values:
    """Values that differ only by rounding share their mean rank."""
    steps = settled(values, 10**-DIGITS * (np.abs(values).max() or 1))
    _, places, counts = np.unique(steps, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - (counts - 1) / 2)[places]


def correlation(first: Values, second: Values) -> float:
    """Return 0 if either does not vary."""
    if not np.ptp(first) or not np.ptp(second):
        return 0.0
    return round(float(np.corrcoef(first, second)[0, 1]), DIGITS)


class Measured(NamedTuple):
    """`values` is a (shapes, measures) array. The methods need measures that are `usable`."""

    names: list[str]
    values: Matrix

    @property
    def is_ratio(self) -> NDArray[np.bool_]:
        """Other terms multiply a ratio such as elongation, and add to a count."""
        return ~np.isin(self.names, COUNTS) & (self.values > 0).all(axis=0)

    def additive(self) -> Matrix:
        return np.log(self.values, out=self.values.copy(), where=self.is_ratio)

    def aligned_ranks(self, fit: Fit) -> Matrix:
        """Rank what the other terms leave, since ranks would bend their effects."""
        return np.apply_along_axis(ranks_of, 0, aligned(fit, self.additive()))

    def adjusted_values(self, fit: Fit) -> Matrix:
        """Counts stay whole, and no value goes beyond those that were measured."""
        values = adjusted(fit, self.additive())
        np.exp(values, out=values, where=self.is_ratio)
        is_count = np.isin(self.names, COUNTS)
        values[:, is_count] = np.rint(values[:, is_count].round(DIGITS))
        return np.clip(values, self.values.min(axis=0), self.values.max(axis=0))


def table_of(measures: Sequence[AnyMeasures]) -> Measured:
    table = np.array([[float(f"{value:.{DIGITS}g}") for value in row] for row in measures])
    return Measured(list(measures[0]._fields), table)


def usable(shapes: Measured) -> Measured:
    """Keep the measures that all the shapes have, and that vary."""
    values = shapes.values
    is_usable = np.isfinite(values).all(axis=0) & (values != values[0]).any(axis=0)
    return Measured(list(compress(shapes.names, is_usable)), values[:, is_usable])


def link_of_axis(coordinates: Values, shapes: Measured) -> Link | None:
    least = max(CLEAR_ON_AXIS, STANDARD_ERRORS / math.sqrt(len(coordinates) - 1))
    ranks = ranks_of(coordinates)
    links = [
        Link(name, correlation(ranks, ranks_of(values)))
        for name, values in zip(shapes.names, shapes.values.T, strict=True)
    ]
    strongest = max(links, key=lambda link: abs(link.correlation), default=None)
    return strongest if strongest and abs(strongest.correlation) >= least else None
