"""From sums of squares to F, and from the shuffles' values of F to p."""

import math

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
# Sums of squares, and values of F, that differ by less than this share are equal but for rounding.
TIE = 1e-9


def f_ratios(effect: Values, error: Values, total: float | Values) -> Values:
    """Divide mean squares. One that is only the rounding of `total` is 0, so 0/0 is NaN."""
    effect = np.where(np.abs(effect) > TIE * total, effect, 0.0)
    error = np.where(np.abs(error) > TIE * total, error, 0.0)
    with np.errstate(all="ignore"):
        return effect / error


def p_value(ratios: Values) -> float:
    """Return the share of the ratios that reach the first, which is the observed one and counts.

    So does a shuffle that has no F.
    """
    observed = ratios[0]
    if math.isnan(observed) or len(ratios) == 1:
        return math.nan
    smaller = ratios < observed * (1 - math.copysign(TIE, observed))
    return float(np.mean(~smaller))


def least_p(ratios: Values) -> float:
    """Return the p that these shuffles would give if none had an F above the observed one.

    With few replicates, many shuffles only give back the same groups, and those tie with it.
    """
    return float(np.mean(np.isclose(ratios, ratios[0], rtol=TIE, atol=0)))
