"""The test of dispersion: whether groups differ in their distances to their own centroids.

Each shape gets one distance, and those are tested like any other number.

References
----------
Anderson (2006), Biometrics 62, 245–253.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from hourglass.stats.bases import by_group, group_means, spanned, without
from hourglass.stats.ordination import Matrix
from hourglass.stats.permutation.design import Design
from hourglass.stats.permutation.effects import plain_mean_weights, shape_weights
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.permutation.outcomes import LEVEL
from hourglass.stats.permutation.permanova import centres_test
from hourglass.stats.permutation.variances import LEAST_RATIO
from hourglass.stats.products import OffAxes, Products, of_numbers
from hourglass.stats.ratios import TIE, Values
from hourglass.stats.terms import Codes, columns_of

# The largest distance is 1, so a smaller square is rounding.
ZERO_SQUARE = 1e-13
# Two replicates are equally far from their centroid, whatever they are.
FEWEST_REPLICATES = 3
# Of the range in which a share is sought.
HALVINGS = 40


@dataclass(frozen=True, eq=False)
class Spreads:
    """`f` is of the plain distances to the centroids, and `p` is that of `f_adjusted`.

    The test is of the `groups` with enough replicates, on the shapes' adjusted `distances`.
    """

    df: int
    f: float = math.nan
    f_adjusted: float = math.nan
    p: float = math.nan
    least_p: float = math.nan
    groups: list[int] = field(default_factory=list)
    distances: Values | None = None
    # Whether there is no p because a difference could be one in place, off the exemplars' axes.
    lacks_exemplars: bool = False


def replicates_in_groups(fit: Fit) -> Codes:
    return np.bincount(fit.term.codes[fit.replicates.cells.first_shapes])


def spreads_test(products: Products, fit: Fit) -> Spreads:
    if fit.term.is_trend:
        return Spreads(df=0)
    alone = Fit(Design([fit.term], fit.design.units, permutations=0, seed=0), fit.term)
    groups = np.flatnonzero(replicates_in_groups(fit) >= FEWEST_REPLICATES).tolist()
    untested = Spreads(alone.df, groups=groups)
    if np.bincount(fit.term.codes).max() >= FEWEST_REPLICATES:
        untested = replace(untested, f=plain_f(products, alone))
    if len(groups) < 2:
        return untested
    places, tested = fit.among_groups(groups)
    if not tested.is_testable:
        return untested

    def tested_with(squares: Values) -> Spreads:
        distances = roots(squares)
        if not are_unequal(distances[places]):
            return replace(untested, distances=distances)
        distances[places] = as_if_independent(distances[places], tested)
        test = centres_test(of_numbers(distances[places]), tested)
        return Spreads(
            alone.df, untested.f, test.f_unequal, test.p_unequal, test.least_p, groups, distances
        )

    squares = adjusted_squares(products, fit)
    if products.off_axes is None:
        return tested_with(squares)
    spreads = tested_with(squares + products.off_axes.squares)
    if not spreads.p < LEVEL:
        return spreads
    cautious = tested_with(squares + sure_remainders(squares, products.off_axes, fit, groups))
    if not cautious.p < LEVEL:
        return replace(untested, lacks_exemplars=True)
    return replace(spreads, p=max(spreads.p, cautious.p))


def are_unequal(distances: Values) -> bool:
    return bool(np.var(distances) > TIE * np.mean(distances**2))


def plain_f(products: Products, fit: Fit) -> float:
    distances = plain_distances(products, fit)
    return centres_test(of_numbers(distances), fit).f if are_unequal(distances) else math.nan


def roots(squares: Values) -> Values:
    """The distances are not Euclidean, so a square can be negative. As in vegan, it is then 0."""
    return np.sqrt(np.where(squares > ZERO_SQUARE, squares, 0.0))


def plain_distances(products: Products, fit: Fit) -> Values:
    """A centroid is the mean of the group's replicates, which all count alike."""
    centroids = plain_mean_weights(fit)
    squares = products.mapped(lambda rows: rows - (centroids @ rows)[fit.term.codes]).diagonal()
    return roots(squares + products.off_axes.squares if products.off_axes else squares)


def adjusted_squares(products: Products, fit: Fit) -> Values:
    """Return each shape's squared distance from what its group and the other terms predict.

    If another factor's groups differ in spread, the fit would carry the wide ones' noise into the
    narrow ones. So it is made again, with less weight on the wide ones.
    """
    weights = shape_weights(fit) * len(fit.replicates)
    squares = residual_squares(products, fit, weights)
    others = fit.design.allowed_for(fit.term)
    groupings = [term.codes for term in others if not term.is_trend and len(term.parts) == 1]
    if not groupings or not roots(squares).any():
        return squares
    variances = np.prod([relative_variances(squares, weights, g) for g in groupings], axis=0)
    return residual_squares(products, fit, weights / variances)


def relative_variances(squares: Values, weights: Values, groups: Codes) -> Values:
    """Return that of each shape's group. A small group's is drawn towards 1."""
    squares = np.maximum(squares, 0)
    counts = np.bincount(groups, weights)
    ratios = np.bincount(groups, weights * squares) / counts / np.average(squares, weights=weights)
    return (np.maximum(ratios, LEAST_RATIO) ** (counts / (counts + FEWEST_REPLICATES)))[groups]


def residual_squares(products: Products, fit: Fit, weights: Values) -> Values:
    """A replicate draws the fit towards itself, the more so in a small group. So its residual is
    stretched back to the length that it would have about the true centre.
    """
    cells = fit.replicates.cells.of_shape
    root_weights = np.sqrt(weights)[:, None]
    terms = [fit.term, *fit.design.allowed_for(fit.term)]
    basis, _ = spanned(root_weights * columns_of(terms, len(cells)))
    leverages = group_means(basis / root_weights, cells) * (
        by_group(root_weights[:, 0], cells) @ basis
    )
    freedoms = 1 - leverages.sum(axis=1)
    stretches = 1 / np.sqrt(np.where(freedoms > TIE, freedoms, 1.0))

    def stretched_residuals(rows: Matrix) -> Matrix:
        residuals = without(root_weights * rows, basis) / root_weights
        return residuals + ((stretches[:, None] - 1) * group_means(residuals, cells))[cells]

    return products.mapped(stretched_residuals).diagonal()


def sure_remainders(squares: Values, off_axes: OffAxes, fit: Fit, groups: list[int]) -> Values:
    """Return as much of each squared remainder as is surely spread.

    A remainder also holds how far the group's own centre lies off the axes. With m exemplars in
    the group, that is on average at most 1 / (m + 1) of it. Up to twice as much is taken for such
    an offset, as far as that brings the group's spread down to the least of these groups'.
    """
    codes = fit.term.codes
    averaging = plain_mean_weights(fit)

    def spreads_without(shares: Values) -> Values:
        return averaging @ roots(squares + off_axes.squares * (1 - shares[codes]))

    low = np.zeros(fit.term.width)
    high = np.minimum(2 / (np.bincount(codes, off_axes.is_exemplar) + 1), 1)
    least = spreads_without(low)[groups].min()
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        is_wider = spreads_without(middle) > least
        low, high = np.where(is_wider, middle, low), np.where(is_wider, high, middle)
    return off_axes.squares * (1 - low[codes])


def as_if_independent(distances: Values, fit: Fit) -> Values:
    """Widen the replicates' scatter to what goes with the variance of their groups' means.

    The n replicates of a group share its centroid, so their squared distances are correlated by
    1 / (n − 1)². That inflates F by (n − 1) / (n − 2).
    """
    cells = fit.replicates.cells
    counts = replicates_in_groups(fit)[fit.term.codes[cells.first_shapes]]
    residuals = fit.residuals(distances[:, None])[:, 0]
    return distances + ((np.sqrt((counts - 1) / (counts - 2)) - 1) * residuals)[cells.of_shape]
