"""What a term does to any values of the shapes, by the same fit that tests it.

Values are a (shapes, variables) array. Whatever is *adjusted* here allows for the other terms and
the units, and whatever is *pooled* does not.
"""

import numpy as np

from hourglass.stats.bases import by_group, members_of, without
from hourglass.stats.ordination import Matrix
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.ratios import TIE, Values


def slopes(fit: Fit, values: Matrix) -> Values:
    """Return each variable's adjusted change over one standard deviation of a trend."""
    return fit.estimator[:, 0] @ fit.replicates.of(values)


def compares_all_groups(fit: Fit) -> bool:
    """If the other terms already tell some groups apart, the gap between those is arbitrary."""
    return fit.df == fit.term.width - 1


def shape_weights(fit: Fit) -> Values:
    """Return weights that sum to 1, and by which every replicate counts alike."""
    cells = fit.replicates.cells.of_shape
    return 1 / (np.bincount(cells)[cells] * len(fit.replicates))


def plain_mean_weights(fit: Fit) -> Matrix:
    """Return a (groups, shapes) array whose rows give the mean of each group's replicates."""
    weights = by_group(shape_weights(fit), fit.term.codes).toarray()
    return weights / weights.sum(axis=1, keepdims=True)


def mean_weights(fit: Fit) -> Matrix:
    """Return a (groups, shapes) array whose rows give each group's adjusted mean.

    That is the mean that it would have if it were like the whole study in all other ways.
    """
    weights = shape_weights(fit)
    coefficients = fit.estimator.T
    departures = coefficients - np.bincount(fit.term.codes, weights) @ coefficients
    return weights + fit.replicates.on_shapes(departures)


def aligned(fit: Fit, values: Matrix) -> Matrix:
    """Return what the other terms leave of each shape's values, about 0."""
    others, _ = fit.among_shapes
    return without(fit.centred_shapes(values), others)


def adjusted(fit: Fit, values: Matrix) -> Matrix:
    """Return each shape's values as its group's adjusted mean plus its own residual.

    With nothing to allow for, those are the values themselves.
    """
    residuals = without(fit.centred_shapes(values), np.hstack(fit.among_shapes))
    centres = mean_weights(fit) @ values - plain_mean_weights(fit) @ residuals
    return residuals + centres[fit.term.codes]


def quantile(values: Values, weights: Values, share: float) -> float:
    """Between two values, take their mean. With equal weights, a half gives the usual median."""
    order = np.argsort(values)
    below = np.cumsum(weights[order]) / weights.sum()
    return float(values[order[np.searchsorted(below, [share - TIE, share + TIE])]].mean())


def group_quantiles(fit: Fit, values: Values, share: float) -> Values:
    """Every replicate counts alike, as in the test."""
    weights = shape_weights(fit)
    groups = members_of(fit.term.codes)
    return np.array([quantile(values[some], weights[some], share) for some in groups])


class Pair:
    """Two groups of a term, and its model of their shapes alone, as the test of a pair has it."""

    def __init__(self, whole: Fit, group: int, other: int) -> None:
        self.group = group
        self.other = other
        self.places, self.fit = whole.among_groups([group, other])
        self.is_in_group = whole.term.codes[self.places] == group

    def difference(self, values: Matrix) -> Values:
        """Return the group's adjusted mean less the other's. The values are of all the shapes."""
        own = self.fit.term.codes[self.is_in_group][0]
        means = mean_weights(self.fit) @ values[self.places]
        return means[own] - means[1 - own]
