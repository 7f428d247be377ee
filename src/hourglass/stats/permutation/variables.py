"""Which of many numbers differ with a term, with one level for them all.

The procedure is that of the tests of groups. Each shuffle's largest F is the yardstick for every
column, so the chance of any false alarm is the level (Westfall and Young's single-step maxT).
"""

import math
from typing import NamedTuple

import numpy as np

from hourglass.stats.ordination import Matrix
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.permutation.shuffles import Scheme, schemes_of, takes_one_scheme
from hourglass.stats.permutation.squares import mean_squares
from hourglass.stats.products import Products
from hourglass.stats.ratios import TIE, Values, f_ratios, least_p, p_value

# The values are copied several times over, so more than this are taken some columns at a time.
MOST_CELLS = 2_000_000


class Familywise(NamedTuple):
    """A p for each variable, or NaN where there is no test."""

    p: Values
    least_p: float = math.nan


def familywise_test(values: Matrix, fit: Fit) -> Familywise:
    """Test each column of the (shapes, variables) values. F allows for unequal spreads."""
    if not fit.is_testable or not values.size:
        return Familywise(np.full(values.shape[1], np.nan))
    # Rounding is judged by the values' own size, so a column of equal numbers has no F.
    scale = np.einsum("ij,ij->j", values, values) / len(values) * 1e-9
    p_values, least = [], []
    schemes = [Scheme(fit)]
    if not takes_one_scheme(fit):
        schemes = schemes_of(fit, as_points(values, fit, scale), is_of_maximum=True)
    for scheme in schemes:
        ratios = shuffled_ratios(values, scheme, scale)
        largest = np.nan_to_num(ratios, nan=0.0, posinf=np.inf).max(axis=1)
        p_values.append([p_value(np.append(f, largest[1:])) for f in ratios[0]])
        least.append(least_p(largest))
    return Familywise(np.max(p_values, axis=0), max(least))


def as_points(values: Matrix, fit: Fit, scale: Values) -> Products:
    """Every variable that varies at all counts alike in them."""
    errors = np.mean(fit.residuals(values) ** 2, axis=0)
    units = np.sqrt(np.where(errors > TIE * scale, errors, np.inf))
    return Products((values - values.mean(axis=0)) / units, of_points=True)


def shuffled_ratios(values: Matrix, scheme: Scheme, scale: Values) -> Matrix:
    """Return a row with each variable's F, as observed and then for each shuffle."""
    parts = np.array_split(values, min(1 + values.size // MOST_CELLS, values.shape[1]), axis=1)
    squares = [mean_squares(part, scheme, is_summed=False) for part in parts]
    effects, _, errors = np.concatenate(squares, axis=2)
    return f_ratios(effects, scheme.errors(effects, errors), scale)
