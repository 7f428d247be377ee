"""PERMANOVA: whether the centre of the shapes moves with a term, given the others.

One procedure serves every term. The shapes are reduced to the term's replicates, the other terms
are taken out, and what is left is shuffled.

References
----------
Anderson (2001), Austral Ecology 26, 32–46, for F.
Freedman and Lane (1983), Journal of Business & Economic Statistics 1, 292–298, for the shuffling.
Anderson, Walsh, Clarke, Gorley and Guerra-Castro (2017), Australian & New Zealand Journal of
Statistics 59, 57–79, for the F that allows for unequal spreads.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from hourglass.stats.bases import spanned
from hourglass.stats.ordination import Matrix
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.permutation.shuffles import Scheme, schemes_of, shuffled_products
from hourglass.stats.permutation.squares import MeanSquares, mean_squares
from hourglass.stats.products import Products
from hourglass.stats.ratios import Values, f_ratios, least_p, p_value


@dataclass(frozen=True)
class Centres:
    """Where there is nothing to test, or nothing to test it against, F and p are NaN."""

    df: int
    r2: float = math.nan
    f: float = math.nan
    p: float = math.nan
    r2_adjusted: float = math.nan
    f_unequal: float = math.nan
    p_unequal: float = math.nan
    least_p: float = math.nan


class Ratios(NamedTuple):
    """Each F, as observed and then for each shuffle."""

    pooled: Values
    own: Values


def centres_test(products: Products, fit: Fit) -> Centres:
    """R² is among shapes, and F among replicates."""
    _, effect = fit.among_shapes
    total = float(products.diagonal().sum())
    if not effect.size or not total:
        return Centres(effect.shape[1])
    r2 = float(products.mapped(lambda rows: effect.T @ rows).diagonal().sum()) / total
    if not fit.is_testable:
        return Centres(fit.df, r2)

    usual_square = total / len(products)
    ratios = {s: shuffled_ratios(products, s, usual_square) for s in schemes_of(fit, products)}
    own = [each.own for each in ratios.values()]
    pooled = [each.pooled for scheme, each in ratios.items() if scheme.variances is None]
    usual = own if fit.replicates.may_differ_in_variance else pooled
    return Centres(
        df=fit.df,
        r2=r2,
        f=float(usual[0][0]),
        p=max(map(p_value, usual)),
        r2_adjusted=r2 - by_chance(products, fit, effect) / total,
        f_unequal=float(own[0][0]),
        p_unequal=max(map(p_value, own)),
        least_p=max(map(least_p, usual)),
    )


def by_chance(products: Products, fit: Fit, effect: Matrix) -> float:
    """Return the sum of squares that the replicates' variation alone gives the shapes' `effect`.

    Where each shape is a replicate, that is the error's mean square times the term's df.
    """
    bearings = np.sum((fit.replicates.cells.patterns @ effect) ** 2, axis=1)
    squares = fit.residual_squares(products)
    if fit.replicates.may_differ_in_variance:
        return float(fit.variance_weights(bearings) @ squares)
    return float(bearings.sum() * squares.sum() / fit.residual_df)


def shuffled_ratios(products: Products, scheme: Scheme, usual_square: float) -> Ratios:
    """Divide the term's mean square by the pooled error's, and by the own error's."""
    if products.of_points:
        squares = mean_squares(products.rows, scheme, is_summed=True)
    else:
        squares = mean_squares_of_pairs(products, scheme)
    effect, pooled, own = (each.ravel() for each in squares)
    return Ratios(
        pooled=f_ratios(effect, scheme.errors(effect, pooled), usual_square),
        own=f_ratios(effect, scheme.errors(effect, own), usual_square),
    )


def mean_squares_of_pairs(products: Products, scheme: Scheme) -> MeanSquares:
    """Take a whole matrix of products.

    With R the shuffled residuals, H the projection on the full model and W the own error's
    weights, those three are the traces of H_effect·R, (I − H)·R and (I − H)·W·(I − H)·R. Beside R's
    diagonal, each needs only XᵀR for the model's columns X, since H = X·X⁺.
    """
    fit = scheme.fit
    residuals = products.mapped(scheme.residuals)
    _, inverse = spanned(fit.replicates.centred(fit.columns))
    weights = fit.own_error_weights()
    weighted = weights[:, None] * inverse
    of_effect = fit.effect @ (fit.effect.T @ inverse)
    of_own_error = fit.full @ (fit.full.T @ weighted) - 2 * weighted
    readers = np.column_stack([part.T.ravel() for part in (of_effect, inverse, of_own_error)])

    columns = csr_array(fit.columns.T)
    diagonal = residuals.diagonal()
    batches = []
    for batch in scheme.shuffles(fit.columns.size):
        crossed = shuffled_products(columns, batch, residuals.rows)
        crossed = np.array(
            [each[:, order] for each, order in zip(crossed, batch.orders, strict=True)]
        )
        crossed *= batch.factors[:, None]
        effect, fitted, of_weighted = (crossed.reshape(len(crossed), -1) @ readers).T
        squares = diagonal[batch.orders] * batch.factors**2
        batches.append([effect, squares.sum(axis=1) - fitted, squares @ weights + of_weighted])
    effect, error, own_error = np.hstack(batches)
    return MeanSquares(effect / fit.df, error / fit.residual_df, own_error)
