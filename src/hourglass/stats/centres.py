"""PERMANOVA: whether the centre of the shapes moves with a term, given the others.

One procedure serves every term. The shapes are averaged to the term's replicates, the other terms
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

import numpy as np
from scipy.sparse import csr_array

from hourglass.stats.design import Design, Replicates, each_shape, shuffled_products
from hourglass.stats.fits import Fit, spanned
from hourglass.stats.products import Products
from hourglass.stats.ratios import Values, f_ratios, least_p, p_value
from hourglass.stats.terms import Term


@dataclass(frozen=True)
class Centres:
    """Where there is nothing to test, or nothing to test it against, F and p are NaN."""

    df: int
    r2: float = math.nan
    f: float = math.nan
    p: float = math.nan
    r2_adjusted: float = math.nan
    p_unequal: float = math.nan
    least_p: float = math.nan


def centres_test(products: Products, design: Design, tested: Term) -> Centres:
    """R² is among shapes, and F among replicates."""
    among_shapes = Fit.in_design(design, tested, each_shape(len(products)))
    total = float(products.diagonal().sum())
    if not among_shapes.df or not total:
        return Centres(among_shapes.df)
    r2 = float(products.mapped(lambda rows: among_shapes.effect.T @ rows).diagonal().sum()) / total

    replicates = design.replicates(tested)
    fit = among_shapes if design.units is None else Fit.in_design(design, tested, replicates)
    if not fit.is_testable:
        return Centres(fit.df, r2)
    residuals = products.mapped(lambda rows: fit.without_others(replicates.means(rows)))
    effect, error, own_error = mean_squares(residuals, fit, design)
    usual_square = total / len(products)
    own_ratios = f_ratios(effect, own_error, usual_square)
    ratios = own_ratios if replicates.differ_in_size else f_ratios(effect, error, usual_square)
    by_chance = float(error[0]) * chance_df(among_shapes, replicates) / total
    return Centres(
        df=fit.df,
        r2=r2,
        f=float(ratios[0]),
        p=p_value(ratios),
        r2_adjusted=r2 - by_chance,
        p_unequal=p_value(own_ratios),
        least_p=least_p(ratios),
    )


def chance_df(among_shapes: Fit, replicates: Replicates) -> float:
    """Return the sum of squares that the term gets by chance, if replicates have variance 1.

    Where each shape is a replicate, that is the term's degrees of freedom.
    """
    sums = replicates.means(among_shapes.effect) * np.bincount(replicates.of_shape)[:, None]
    return float(np.sum(sums**2))


def mean_squares(residuals: Products, fit: Fit, design: Design) -> tuple[Values, Values, Values]:
    """Return the term's, the pooled error's and the own error's, as observed and for each shuffle.

    With R the shuffled residuals, H the projection on the full model and W the own error's
    weights, they are the traces of H_effect·R, (I − H)·R and (I − H)·W·(I − H)·R. Beside R's
    diagonal, each needs only XᵀR for the model's columns X, since H = X·X⁺.
    """
    _, inverse = spanned(fit.replicates.centred(fit.columns))
    weights = fit.own_error_weights()
    weighted = weights[:, None] * inverse
    of_effect = fit.effect @ (fit.effect.T @ inverse)
    of_own_error = fit.full @ (fit.full.T @ weighted) - 2 * weighted
    readers = np.column_stack([part.T.ravel() for part in (of_effect, inverse, of_own_error)])

    columns = csr_array(fit.columns.T)
    diagonal = residuals.diagonal()
    batches = []
    for orders in design.shuffles(fit.replicates, fit.columns.size):
        crossed = residuals.with_each(shuffled_products(columns, orders, residuals.rows))
        crossed = np.array([each[:, order] for each, order in zip(crossed, orders, strict=True)])
        traces = crossed.reshape(len(orders), -1) @ readers
        traces[:, 2] += diagonal[orders] @ weights
        batches.append(traces)
    effect, fitted, own_error = np.concatenate(batches).T
    return effect / fit.df, (diagonal.sum() - fitted) / fit.residual_df, own_error
