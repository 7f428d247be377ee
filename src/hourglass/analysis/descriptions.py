"""How shape differs with a factor, in plain measures. All is from the fit that tested it."""

import numpy as np
from numpy.typing import NDArray

from hourglass.analysis.measured import DIGITS, Measured, correlation, ranks_of
from hourglass.analysis.results import Contrast, Description, Difference, Link
from hourglass.stats.ordination import Matrix, settled
from hourglass.stats.permutation import effects
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.permutation.outcomes import LEVEL, TermOutcomes
from hourglass.stats.permutation.variables import familywise_test
from hourglass.stats.ratios import TIE, Values

# The level for all of a term's measures together.
CLEAR_P = 0.01
# The least rank correlation that is told of a trend, and of the pooled one that contradicts it.
CLEAR_IN_TREND = 0.5
NOTABLE_IN_TREND = 0.1
# Of the pairs of one shape from each group, the share that a plain statement must be true of.
CLEAR_SHARE = 0.7
MOST_TOLD = 3
# With more pairs of groups to describe, each gets only its clearest measure.
MOST_IN_FULL = 4


def description_of(
    outcomes: TermOutcomes, fit: Fit, levels: list[str], shapes: Measured
) -> Description:
    """The shapes are those of the fit, and `levels` name the groups of its term."""
    if not shapes.names:
        return Description()
    ranks = shapes.aligned_ranks(fit)
    if fit.term.is_trend:
        return Description(links=links_of_trend(shapes, ranks, fit))
    clear = [
        (levels.index(str(p.group_a)), levels.index(str(p.group_b))) for p in outcomes.clear_pairs
    ]
    if not clear:
        return Description(measures=[shapes.names[k] for k in clear_measures(ranks, fit)])

    pairs = pairs_to_describe(clear, np.bincount(fit.term.codes))
    most = MOST_TOLD if len(pairs) <= MOST_IN_FULL else 1
    values = shapes.adjusted_values(fit)
    differences = []
    for group, other in pairs:
        contrasts = contrasts_of(effects.Pair(fit, group, other), shapes, ranks, values, fit)
        differences.append(Difference(levels[group], levels[other], contrasts[:most]))
    return Description(differences)


def clear_measures(ranks: Matrix, fit: Fit) -> list[int]:
    """Few units allow no p of CLEAR_P. Then the least that they do allow counts, if it is small."""
    p_values, least_p = familywise_test(ranks, fit)
    return np.flatnonzero((p_values <= max(CLEAR_P, least_p)) & (p_values < LEVEL)).tolist()


def links_of_trend(shapes: Measured, ranks: Matrix, fit: Fit) -> list[Link]:
    """The correlations are partial: of what the other terms leave of a measure and of the trend."""
    trend_ranks = ranks_of(effects.aligned(fit, fit.term.columns())[:, 0])
    pooled_ranks = ranks_of(fit.term.weights)
    tested_slopes = effects.slopes(fit, ranks)
    links = []
    for k in clear_measures(ranks, fit):
        partial = correlation(trend_ranks, ranks[:, k])
        if abs(partial) >= CLEAR_IN_TREND and partial * tested_slopes[k] > 0:
            pooled = correlation(pooled_ranks, ranks_of(shapes.values[:, k]))
            is_reversed = pooled * partial < 0 and abs(pooled) >= NOTABLE_IN_TREND
            links.append(Link(shapes.names[k], partial, pooled if is_reversed else None))
    return sorted(links, key=lambda link: -abs(link.correlation))[:MOST_TOLD]


def pairs_to_describe(
    clear: list[tuple[int, int]], sizes: NDArray[np.intp]
) -> list[tuple[int, int]]:
    """Return some of the pairs that differ, as (group, other), so that each such group is in one.

    The larger group, or else the earlier, is the likelier control, and so is the other.
    """
    by_size = np.argsort(-sizes, kind="stable").tolist()
    places = sorted(sorted(map(by_size.index, pair)) for pair in clear)
    pairs = []
    described: set[int] = set()
    for other, group in places:
        if not described >= {other, group}:
            described |= {other, group}
            pairs.append((by_size[group], by_size[other]))
    return pairs


def contrasts_of(
    pair: effects.Pair, shapes: Measured, ranks: Matrix, adjusted: Matrix, fit: Fit
) -> list[Contrast]:
    """Return the clearest first. Slight ones are told only if there are no others."""
    weights = effects.shape_weights(fit)
    own, others = (fit.term.codes == k for k in (pair.group, pair.other))
    directions = np.sign(pair.difference(ranks))
    contrasts = []
    for k in clear_measures(ranks[pair.places], pair.fit):
        values = adjusted[:, k]
        median, other_median = effects.group_quantiles(fit, values, 0.5)[
            [pair.group, pair.other]
        ].tolist()
        share = share_above(directions[k] * values, weights, own, others)
        if printed_order(median, other_median) == directions[k] and share > 0.5:
            pooled = (
                float(np.median(shapes.values[own, k])),
                float(np.median(shapes.values[others, k])),
            )
            reverse = pooled if printed_order(*pooled) == -directions[k] else None
            contrasts.append(Contrast(shapes.names[k], median, other_median, share, reverse))
    contrasts.sort(key=lambda contrast: -contrast.share)
    return [contrast for contrast in contrasts if contrast.share >= CLEAR_SHARE] or contrasts


def printed_order(first: float, second: float) -> int:
    """Return the sign of their difference, as three digits show it."""
    return int(np.sign(float(f"{first:.3g}") - float(f"{second:.3g}")))


def share_above(
    values: Values, weights: Values, own: NDArray[np.bool_], others: NDArray[np.bool_]
) -> float:
    """Return the share of the pairs of one shape from each side in which our own is the higher."""
    steps = settled(values, TIE * (np.abs(values).max() or 1))
    order = np.argsort(steps[others])
    rising = steps[others][order]
    below = np.append(0, np.cumsum(weights[others][order])) / weights[others].sum()
    # A tie counts for half.
    shares = [below[np.searchsorted(rising, steps[own], side)] for side in ("left", "right")]
    return round(float(np.average(np.mean(shares, axis=0), weights=weights[own])), DIGITS)
