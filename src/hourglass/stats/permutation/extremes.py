"""Which two groups to name, where groups differ in size or in spread.

The group with the lowest or highest value is often just the least well known. So the two are those
that lie farthest apart, of the pairs whose own test is clear.
"""

from itertools import combinations

import numpy as np

from hourglass.stats.bases import members_of
from hourglass.stats.ordination import settled
from hourglass.stats.permutation.dispersion import Spreads, replicates_in_groups
from hourglass.stats.permutation.effects import Pair, adjusted, group_quantiles, mean_weights
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.permutation.outcomes import Extremes, is_small
from hourglass.stats.permutation.permanova import centres_test
from hourglass.stats.products import of_numbers
from hourglass.stats.ratios import Values

MOST_PAIRS_TRIED = 10
# Values within this share of the largest are equal, so that rounding picks no group.
RESOLUTION = 1e-6


def in_steps(values: Values) -> Values:
    return settled(values, RESOLUTION * (np.abs(values).max() or 1))


def widest_clear_pair(fit: Fit, numbers: Values, summaries: Values) -> tuple[int, int] | None:
    """Return the low group and the high one. `summaries` has each group's value of the numbers."""
    steps = in_steps(summaries)
    is_replicated = replicates_in_groups(fit) > 1
    rising = [k for k in np.argsort(steps, kind="stable").tolist() if is_replicated[k]]
    gaps = {(a, b): steps[b] - steps[a] for a, b in combinations(rising, 2) if steps[a] < steps[b]}
    for low, high in sorted(gaps, key=lambda pair: -gaps[pair])[:MOST_PAIRS_TRIED]:
        pair = Pair(fit, high, low)
        test = centres_test(of_numbers(numbers[pair.places]), pair.fit)
        if is_small(test.p_unequal) and pair.difference(numbers) > 0:
            return low, high
    return None


def extreme_spreads(
    spreads: Spreads, fit: Fit, levels: list[str], length: float
) -> Extremes | None:
    """Return two groups' mean distances to their centres. The test had `length` for 1."""
    assert spreads.distances is not None
    places, tested = fit.among_groups(spreads.groups)
    distances = spreads.distances[places]
    means = length * mean_weights(tested) @ distances
    if pair := widest_clear_pair(tested, distances, means):
        low, high = (levels[spreads.groups[k]] for k in pair)
        return Extremes(low, high, *means[list(pair)].tolist())
    return None


def extreme_sizes(
    sizes: Values, fit: Fit, levels: list[str]
) -> tuple[Extremes | None, tuple[float, float] | None]:
    """Return two groups' adjusted medians, and their pooled ones if those say the opposite."""
    logs = np.log(sizes)
    medians = group_quantiles(fit, np.exp(adjusted(fit, logs[:, None])[:, 0]), 0.5)
    pair = widest_clear_pair(fit, logs, medians)
    if pair is None:
        return None, None
    low, high = pair
    members = members_of(fit.term.codes)
    pooled = np.array([np.median(sizes[members[k]]) for k in pair])
    extremes = Extremes(levels[low], levels[high], float(medians[low]), float(medians[high]))
    is_reversed = np.diff(in_steps(pooled)) < 0
    return extremes, (float(pooled[0]), float(pooled[1])) if is_reversed else None
