"""The picture of a trend. Like its test, it allows for the other terms and for the units.

References
----------
Drake and Klingenberg (2008), Proceedings of the Royal Society B 275, 71–76.
"""

from collections.abc import Sequence

import numpy as np

from hourglass.analysis.averages.results import Trend
from hourglass.analysis.averages.weighted import Posing, averages_of, nearest_among
from hourglass.stats.bases import without
from hourglass.stats.ordination import Matrix
from hourglass.stats.permutation import effects
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.ratios import TIE, Values
from hourglass.stats.terms import name_of

# The ends are these quantiles of the values, and their typical shapes lie beyond the next two.
ENDS = (0.1, 0.9)
NEAR_THE_ENDS = (0.2, 0.8)


def trend_of(
    factor: str, numbers: Sequence[int], values: Values, points: Matrix, fit: Fit, posed: Posing
) -> Trend | None:
    """All are of the fit's shapes, and `points` are their principal coordinates.

    Return None if the other terms leave no slope to find.
    """
    slope = effects.slopes(fit, points)
    if not fit.df or np.linalg.norm(slope) <= TIE * np.abs(points).max(initial=0):
        return None
    standard = fit.term.weights
    levels = (0, 1) if not np.ptp(np.quantile(values, ENDS)) else ENDS
    weights = effects.shape_weights(fit)
    middle = weights @ standard
    steps = np.quantile(standard, levels) - middle
    slope_weights = fit.replicates.on_shapes(fit.estimator.T)

    # The score is the fitted change plus the shape's own residual, along the slope.
    residuals = without(fit.centred_shapes(points), np.hstack(fit.among_shapes))
    scores = (np.outer(standard - middle, slope) + residuals) @ slope
    low, high = np.quantile(values, NEAR_THE_ENDS)
    typical = [
        nearest_among(np.flatnonzero(is_near), points, weights @ points + step * slope)
        for step, is_near in zip(steps, (values <= low, values >= high), strict=True)
    ]
    averages = averages_of(posed, numbers, weights + steps[:, None] * slope_weights, typical)
    ends = np.quantile(values, levels).tolist()
    fitted = (steps * (slope @ slope) / scores.std()).tolist()
    return Trend(
        factor,
        list(numbers),
        values.tolist(),
        (scores / scores.std()).tolist(),
        ends=(ends[0], ends[1]),
        fitted=(fitted[0], fitted[1]),
        averages=(averages[0], averages[1]),
        allows_for=[name_of(term.parts) for term in fit.design.allowed_for(fit.term)],
    )
