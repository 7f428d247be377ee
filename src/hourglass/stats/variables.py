"""Which of many numbers differ with a term, with one level for them all.

The procedure is that of the tests of groups. Each shuffle's largest F is the yardstick for every
column, so the chance of any false alarm is the level (Westfall and Young's single-step maxT).
"""

import numpy as np

from hourglass.stats.design import Design, inverted
from hourglass.stats.fits import Fit
from hourglass.stats.ordination import Matrix
from hourglass.stats.ratios import Values, f_ratios, p_value
from hourglass.stats.terms import Term


def familywise_p(values: Matrix, design: Design, tested: Term) -> Values:
    """Return a p for each column of the (shapes, variables) values, or NaN where there is no test.

    F allows for unequal spreads.
    """
    fit = Fit.in_design(design, tested, design.replicates(tested))
    if not fit.is_testable:
        return np.full(values.shape[1], np.nan)
    residuals = fit.without_others(fit.replicates.means(values))
    squares = residuals**2
    weights = fit.own_error_weights()
    weighted_basis = weights[:, None] * fit.full
    both_bases = np.vstack([fit.full.T, weighted_basis.T])
    gram = fit.full.T @ weighted_basis
    # Rounding is judged by the values' own size, so a column of equal numbers has no F.
    scale = np.einsum("ij,ij->j", values, values) / len(values) * 1e-9

    batches = []
    for orders in design.shuffles(fit.replicates, fit.full.size + values.shape[1]):
        # Moving the model back is the same as moving the residuals, and far less work.
        places = inverted(orders)
        # One product for the whole batch reads the residuals once.
        moved = both_bases[:, places].reshape(-1, len(residuals))
        products = (moved @ residuals).reshape(2, -1, len(orders), values.shape[1])
        fitted, weighted = products.swapaxes(1, 2)
        effect = np.sum(fitted[:, -fit.df :] ** 2, axis=1) / fit.df
        error = weights[places] @ squares + np.sum(fitted * (gram @ fitted - 2 * weighted), axis=1)
        batches.append(f_ratios(effect, np.maximum(error, 0), scale))
    observed, *shuffled = np.concatenate(batches)
    largest = np.nan_to_num(shuffled, nan=0.0).max(axis=1)
    return np.array([p_value(np.append(f, largest)) for f in observed])
