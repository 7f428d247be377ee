"""The best pose, and the nearest shapes, with as few whole sweeps as possible.

Candidates are taken in the order of their lower bounds. One whose bound cannot win is never swept,
and a sweep is abandoned once its part so far and the bound on the rest cannot. The result is that
of sweeping everything: bounds are weakened by more than their rounding, and ties go to the index.
"""

import math
from bisect import insort
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.aligning.evenly_spaced import Poses, upright
from hourglass.compare.comparison import Comparison, Total
from hourglass.engines.totals import INFINITE, INTEGRAL_LIMIT, MAXIMUM_LIMIT, Totals
from hourglass.jit.interrupt import Flag
from hourglass.vines.bounds.signature import SECTORS, WIDTHS, gridless_rows, largest_gaps
from hourglass.vines.vines import Vines

# Bounds are weakened by 2 to this power of grid steps: far more than rounding in a signature and a
# change of grid add up to. A Wasserstein sweep has an error of its own, which a root magnifies.
SLACK_BITS = {"bottleneck": 16, "wasserstein-1": 22, "wasserstein-2": 34}
# Row s adds up the sectors after s.
STILL_TO_COME = np.triu(np.ones((SECTORS, SECTORS)), 1)


class Found(NamedTuple):
    value: float
    number: int  # among the others
    pose: int
    totals: Totals


class Others:
    """The shapes that a posed one is compared with, and their signatures side by side."""

    def __init__(self, originals: Sequence[Vines], comparison: Comparison) -> None:
        self.originals = originals
        self.upright = [upright(vines, comparison).vines for vines in originals]
        self.signatures = np.array([vines.signature for vines in self.upright])
        self.exponents = np.array([vines.exponent for vines in self.upright])


def sector_bounds(poses: Poses, others: Others) -> NDArray[np.float64]:
    """Return a lower bound on the integral for each other shape, pose and sector."""
    same_grid = others.exponents[:, None] == poses.exponents
    rows = np.where(same_grid, poses.signatures.shape[1], gridless_rows(poses.original.families))
    return largest_gaps(poses.signatures, others.signatures, rows)


def total_bounds(
    by_sector: NDArray[np.float64], comparison: Comparison, total: Total
) -> NDArray[np.float64]:
    """Return a lower bound on the total for each other shape and pose.

    A Wasserstein distance is at least the bottleneck's, so the same bounds hold for it.
    """
    if total is Total.MAXIMUM:
        return (by_sector / WIDTHS).max(axis=2)
    if comparison.integral_power == 1:
        return by_sector.sum(axis=2)
    # Cauchy–Schwarz on each sector. The unit keeps the squares from overflowing.
    unit = by_sector.max() or 1
    return np.sqrt(((by_sector / unit) ** 2 / WIDTHS).sum(axis=2)) * unit


def closest(
    poses: Poses, others: Others, total: Total, k: int, stop: Flag, skip: int | None = None
) -> list[Found]:
    """Return the k nearest of the others by one total, each in its best pose, nearest first.

    After them come any that only rounding sets apart from the last.
    """
    comparison = poses.comparison
    exponent = max(poses.original.exponent, int(others.exponents.max()))
    slack = math.ldexp(1, exponent + SLACK_BITS[comparison.metric])
    bounds = sector_bounds(poses, others)
    lowest = total_bounds(bounds, comparison, total) - slack
    best: dict[int, Found] = {}
    ranking: list[Found] = []
    limits = np.full((SECTORS, 2), np.inf)
    column = INTEGRAL_LIMIT if total is Total.INTEGRAL else MAXIMUM_LIMIT
    is_limited_by_sector = total is Total.INTEGRAL and not comparison.is_wasserstein
    for candidate in np.argsort(lowest, axis=None).tolist():
        number, pose = divmod(candidate, lowest.shape[1])
        limit = ranking[k - 1].value + slack if len(ranking) >= k else math.inf
        if lowest[number, pose] > limit or stop[0]:
            break
        if number in best:
            limit = min(limit, best[number].value)
        if number == skip or lowest[number, pose] > limit:
            continue
        rest = STILL_TO_COME @ bounds[number, pose] if is_limited_by_sector else 0.0
        limits[:, column] = limit + slack - rest
        totals = comparison.engine.totals(poses.posed[pose], others.upright[number], stop, limits)
        found = Found(total.of(totals), number, pose, totals)
        if found.value < math.inf and (number not in best or found < best[number]):
            if number in best:
                ranking.remove(best[number])
            best[number] = found
            insort(ranking, found)
    if len(ranking) < k:  # Nothing was abandoned for others, so the rest are infinitely far.
        infinite = (n for n in range(len(lowest)) if n not in best and n != skip)
        ranking += [Found(math.inf, number, 0, INFINITE) for number in infinite]
        return ranking[:k]
    return [found for found in ranking if found.value <= ranking[k - 1].value + slack]
