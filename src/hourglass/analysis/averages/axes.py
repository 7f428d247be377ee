"""Shapes along the first axes of the map."""

from collections.abc import Sequence

import numpy as np

from hourglass.analysis.averages.results import AlongAxis
from hourglass.analysis.averages.weighted import Posing, averages_of, nearest_among, some_of
from hourglass.stats.ordination import Matrix
from hourglass.stats.ratios import Values

SHOWN_AXES = 3
MOST_DEVIATIONS = 2
PLACES = 5  # on each axis
# An axis with a smaller share of the first one's variance has nothing to show.
LEAST_VARIANCE = 0.01
# For a typical shape, its place along the axis counts this much more than its nearness to it.
EMPHASIS = 3


def places_along(axis: Values) -> Values:
    """Return the middle, and even steps to either side, but none beyond the outermost shape."""
    reach = MOST_DEVIATIONS * axis.std()
    ends = [max(axis.min(), -reach), 0, min(axis.max(), reach)]
    return np.interp(np.linspace(-1, 1, PLACES), [-1, 0, 1], ends)


def along_axes(numbers: Sequence[int], points: Matrix, posed: Posing, seed: int) -> list[AlongAxis]:
    """A mean is the shapes' linear fit on the axis."""
    if not points.size:
        return []
    points = points / np.abs(points).max()
    points -= points.mean(axis=0)
    everyone = np.arange(len(points))
    variances = points.var(axis=0)[:SHOWN_AXES]
    shown = points.T[: 1 + np.count_nonzero(variances[1:] > LEAST_VARIANCE * variances[0])]
    places = list(map(places_along, shown))
    weights = np.zeros((len(shown), PLACES, len(points)))
    # The outermost shapes are always among them, or a sample might not vary along an axis.
    some = np.union1d(some_of(everyone, seed), [shown.argmin(axis=1), shown.argmax(axis=1)])
    for rows, x, at in zip(weights, shown[:, some], places, strict=True):
        offsets = x - x.mean()
        rows[:, some] = 1 / len(some) + np.outer(at - x.mean(), offsets / (offsets @ offsets))
    typical = []
    for k, at in enumerate(places):
        along = np.eye(points.shape[1])[k]
        stretched = points * (1 + (EMPHASIS - 1) * along)
        typical += [nearest_among(everyone, stretched, EMPHASIS * place * along) for place in at]
    averages = iter(averages_of(posed, numbers, weights.reshape(-1, len(points)), typical))
    return [
        AlongAxis((at / x.std()).tolist(), [next(averages) for _ in at])
        for at, x in zip(places, shown, strict=True)
    ]
