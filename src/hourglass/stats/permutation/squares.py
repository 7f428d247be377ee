"""The sums of squares of some numbers for each shape, as observed and under each shuffle."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hourglass.stats.ordination import Matrix
from hourglass.stats.permutation.draws import BATCH_CELLS, Landings
from hourglass.stats.permutation.shuffles import Scheme, inverted
from hourglass.stats.ratios import Values


class MeanSquares(NamedTuple):
    """Each has a row for each shuffle, and a column for each variable or one for their sum."""

    effect: Matrix
    pooled_error: Matrix
    own_error: Matrix


class Moved(NamedTuple):
    """For a batch of shuffles: products of the shuffled residuals, and sums of their squares."""

    products: Matrix  # (batch, readers, variables)
    squares: Matrix  # (batch, 2, variables or 1): plain, and with the own error's weights


def mean_squares(values: Matrix, scheme: Scheme, is_summed: bool) -> MeanSquares:
    """Take (shapes, variables). Summed, the variables are the coordinates of points."""
    fit = scheme.fit
    residuals = scheme.residuals(values)
    weights = fit.own_error_weights()
    readers = np.hstack([fit.full, weights[:, None] * fit.full])
    gram = fit.full.T @ (weights[:, None] * fit.full)
    squares = np.einsum("ij,ij->i", residuals, residuals)[:, None] if is_summed else residuals**2
    if scheme.only_permutes and (landings := fit.design.landings):
        batches = by_kinds(landings, readers, weights, residuals, squares)
    else:
        batches = by_replicates(scheme, readers, weights, residuals, squares)

    def total(terms: Matrix) -> Matrix:
        return terms.sum(axis=(1, 2))[:, None] if is_summed else terms.sum(axis=1)

    parts = []
    for products, moved_squares in batches:
        fitted, weighted = np.split(products, 2, axis=1)
        effect = total(fitted[:, -fit.df :] ** 2) / fit.df
        pooled = (moved_squares[:, 0] - total(fitted**2)) / fit.residual_df
        own = moved_squares[:, 1] + total(fitted * (gram @ fitted - 2 * weighted))
        parts.append([effect, np.maximum(pooled, 0), np.maximum(own, 0)])
    return MeanSquares(*np.concatenate(parts, axis=1))


def by_replicates(
    scheme: Scheme, readers: Matrix, weights: Values, residuals: Matrix, squares: Matrix
) -> Iterator[Moved]:
    count, variables = residuals.shape
    for orders, factors in scheme.shuffles(readers.size // 2 + variables):
        # Moving the model back is the same as moving the residuals, and far less work.
        places = inverted(orders)
        moved = readers.take(places.T, axis=0)
        shares = np.ones((2, *places.shape))
        if not scheme.only_permutes:
            factors = np.take_along_axis(factors, places, axis=1)
            moved *= factors.T[..., None]
            shares *= factors * factors
        shares[1] *= weights.take(places)
        # One product for the whole batch reads the residuals once.
        products = (moved.reshape(count, -1).T @ residuals).reshape(len(orders), -1, variables)
        yield Moved(products, (shares @ squares).swapaxes(0, 1))


def by_kinds(
    landings: Landings, readers: Matrix, weights: Values, residuals: Matrix, squares: Matrix
) -> Iterator[Moved]:
    """Places of one kind have the same row in the model, so what lands on them is summed first."""
    readers = readers[landings.examples].T
    of_squares = np.array([np.ones(len(landings.examples)), weights[landings.examples]])
    width = residuals.shape[1] + squares.shape[1]
    batch = max(BATCH_CELLS // (len(landings.examples) * width), 1)
    for first in range(0, len(landings), batch):
        sums = landings.sums([residuals, squares], slice(first, first + batch))
        of_residuals, of_their_squares = np.split(sums, [residuals.shape[1]], axis=2)
        yield Moved(readers @ of_residuals, of_squares @ of_their_squares)
