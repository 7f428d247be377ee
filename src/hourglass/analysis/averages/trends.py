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
from hourglass.stats.terms import Codes, joint_codes, name_of

# The ends are these quantiles of the values, and their typical shapes lie beyond the next two.
ENDS = (0.1, 0.9)
NEAR_THE_ENDS = (0.2, 0.8)


def trend_of(
    factor: str,
    numbers: Sequence[int],
    values: Values,
    points: Matrix,
    fit: Fit,
    posed: Posing,
    p: float | None,
) -> Trend | None:
    """All are of the fit's shapes. `points` are their principal coordinates, and `p` their test's.

    Return None if the other terms leave no slope to find.
    """
    slope = effects.slopes(fit, points)
    if not fit.df or np.linalg.norm(slope) <= TIE * np.abs(points).max(initial=0):
        return None
    levels = ENDS if np.ptp(np.quantile(values, ENDS)) else (0, 1)
    weights = effects.shape_weights(fit)
    offsets = fit.term.weights - weights @ fit.term.weights
    steps = np.quantile(offsets, levels)
    (slope_weights,) = fit.replicates.on_shapes(fit.estimator.T)

    # A shape is its fitted change plus its own residual, which allows for the other terms.
    residuals = without(fit.centred_shapes(points), np.hstack(fit.among_shapes))
    adjusted = np.outer(offsets, slope) + residuals
    directions = slope - own_pull(residuals, slope_weights, fit.design.units)
    scores = np.sum(adjusted * directions, axis=1)
    scores = (scores - weights @ scores) / (scores.std() or 1)

    sides = near_the_ends(values, fit)
    typical = [
        nearest_among(side, adjusted, step * slope) for side, step in zip(sides, steps, strict=True)
    ]
    low, high = averages_of(posed, numbers, weights + np.outer(steps, slope_weights), typical)
    ends = np.quantile(values, levels).tolist()
    fitted = (steps * (slope_weights @ scores)).tolist()
    return Trend(
        factor,
        list(numbers),
        values.tolist(),
        scores.tolist(),
        ends=(ends[0], ends[1]),
        fitted=(fitted[0], fitted[1]),
        averages=(low, high),
        allows_for=[name_of(term.parts) for term in fit.design.allowed_for(fit.term)],
        p=p,
    )


def own_pull(residuals: Matrix, slope_weights: Values, units: Codes | None) -> Matrix:
    """Return by how much each shape, with the rest of its unit, has moved the slope.

    Along a slope that they helped to find, a few random shapes would line up as a clear trend does.
    """
    codes = np.arange(len(residuals)) if units is None else units
    pulls = np.zeros((codes.max() + 1, residuals.shape[1]))
    np.add.at(pulls, codes, slope_weights[:, None] * residuals)
    rest = 1 - np.bincount(codes, slope_weights**2) / (slope_weights @ slope_weights)
    # A unit that alone gives the slope has no other to be held against.
    return (pulls / np.where(rest > TIE, rest, np.inf)[:, None])[codes]


def near_the_ends(values: Values, fit: Fit) -> tuple[Codes, Codes]:
    """Return places with low values and with high ones, of the same groups if any have both.

    Two real shapes of different groups would show that difference, and not the trend.
    """
    low, high = np.quantile(values, NEAR_THE_ENDS)
    is_low, is_high = values <= low, values >= high
    others = [term.codes for term in fit.design.allowed_for(fit.term)]
    cells = joint_codes(np.zeros(len(values), int), *others)
    both = np.minimum(np.bincount(cells, is_low), np.bincount(cells, is_high))
    if both.any():
        is_low, is_high = (side & (cells == both.argmax()) for side in (is_low, is_high))
    return np.flatnonzero(is_low), np.flatnonzero(is_high)
