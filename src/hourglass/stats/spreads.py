"""The test of dispersion: whether groups differ in their distances to their own centroids.

References
----------
Anderson (2006), Biometrics 62, 245–253.
"""

import math
from dataclasses import dataclass
from itertools import chain

import numpy as np
from scipy.sparse import csr_array

from hourglass.stats.design import Design, Replicates, group_means, inverted, shuffled_products
from hourglass.stats.fits import Fit
from hourglass.stats.ordination import Matrix
from hourglass.stats.products import Products
from hourglass.stats.ratios import Values, f_ratios, least_p, p_value
from hourglass.stats.terms import Codes, Term

# The largest distance is 1, so a smaller square is rounding.
ZERO_SQUARE = 1e-13


@dataclass(frozen=True)
class Spreads:
    """`means` has each group's mean distance to its centroid, in the units of the products."""

    df: int
    f: float = math.nan
    p: float = math.nan
    least_p: float = math.nan
    means: tuple[float, ...] = ()


class Residuals:
    """The shapes, each taken from its group's centroid, so that where the groups lie plays no part.

    A centroid is the mean of the group's replicates, which all count alike.
    """

    def __init__(self, products: Products, term: Term, replicates: Replicates) -> None:
        self.replicates = replicates
        self.groups = term.codes[replicates.first_shapes]

        def from_centroids(rows: Matrix) -> Matrix:
            return rows - group_means(replicates.means(rows), self.groups)[term.codes]

        self.products = products.mapped(from_centroids)
        self.squares = self.products.diagonal()
        self.means = replicates.means(self.products.rows)
        self.shares = 1 / np.bincount(self.groups)[self.groups]
        self.averaging = csr_array((self.shares, (self.groups, np.arange(len(replicates)))))
        self.errors = self.squared_errors()

    def squared_errors(self) -> Values:
        """Return the sampling variance of each replicate's mean, or 0 for a single shape."""
        of_shape = self.replicates.of_shape
        with_own = self.products.with_own(self.means, of_shape)
        variances = self.replicates.means(self.squares - with_own)
        return variances / np.maximum(np.bincount(of_shape) - 1, 1)

    def to_centroids(self, orders: Codes) -> Matrix:
        """Return (batch, shapes) distances, with replicate `order[i]` in the group of place i.

        Each shuffle finds its centroids anew, as a replicate draws its centroid towards itself.
        These distances are not Euclidean, so a square can be negative. As in vegan, it counts as 0.
        """
        groups = self.groups[inverted(orders)][:, self.replicates.of_shape]
        with_centroids = self.products.with_each(
            shuffled_products(self.averaging, orders, self.means)
        )
        with_own = np.take_along_axis(with_centroids, groups[:, None], axis=1)[:, 0]
        centroid_squares = (self.averaging @ self.in_places(with_own, orders)).T
        squares = self.squares - 2 * with_own + np.take_along_axis(centroid_squares, groups, axis=1)
        if self.errors.any():
            squares += self.sampling_bias(orders)
        return np.sqrt(np.where(squares > ZERO_SQUARE, squares, 0.0))

    def sampling_bias(self, orders: Codes) -> Matrix:
        """Return by how much each square falls short because units are finite samples.

        Without it, a group of small units would seem the less spread.
        """
        pulls = self.errors[orders] * self.shares
        bias = 2 * pulls - (self.averaging @ pulls.T).T[:, self.groups]
        return np.take_along_axis(bias, inverted(orders), axis=1)[:, self.replicates.of_shape]

    def in_places(self, values: Matrix, orders: Codes) -> Matrix:
        """From (batch, shapes) values to the (places, batch) means of the replicates there."""
        return np.take_along_axis(self.replicates.means(values.T), orders.T, axis=0)


def spreads_test(products: Products, design: Design, tested: Term) -> Spreads:
    """Test the groups of one term, taken alone."""
    if tested.is_trend:
        return Spreads(df=0)
    replicates = design.replicates(tested)
    fit = Fit(tested, [], replicates)
    # Both members of a group of two are equally far from its centroid, whatever they are.
    if not fit.is_testable or np.bincount(tested.codes).max() <= 2:
        return Spreads(fit.df)
    residuals = Residuals(products, tested, replicates)
    batches = (
        residuals.in_places(residuals.to_centroids(orders), orders)
        for orders in design.shuffles(replicates, len(products) * tested.width)
    )
    observed = next(batches)
    weights = fit.own_error_weights() if replicates.differ_in_size else None
    ratios = np.concatenate(
        [analysis_of_variance(batch, fit, weights) for batch in chain([observed], batches)]
    )
    means = residuals.averaging @ observed[:, 0]
    return Spreads(
        fit.df, float(ratios[0]), p_value(ratios), least_p(ratios), tuple(means.tolist())
    )


def analysis_of_variance(values: Matrix, fit: Fit, own_error_weights: Values | None) -> Values:
    """Return F for each column of the replicates' values. Without weights, errors are pooled."""
    centred = fit.replicates.centred(values)
    effect = np.sum((fit.effect.T @ centred) ** 2, axis=0)
    squares = (centred - fit.effect @ (fit.effect.T @ centred)) ** 2
    if own_error_weights is not None:
        error = own_error_weights @ squares
    else:
        error = squares.sum(axis=0) / fit.residual_df
    return f_ratios(effect / fit.df, error, np.mean(values**2, axis=0))
