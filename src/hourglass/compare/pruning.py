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

from hourglass.compare.comparison import INTEGRAL, Comparison
from hourglass.compare.poses import Poses, upright
from hourglass.engines.totals import INFINITE, Totals
from hourglass.geometry.interrupt import Flag
from hourglass.vines.signature import SECTORS, WIDTHS, gridless_rows, largest_gaps
from hourglass.vines.vines import Vines

# In grid steps: far more than rounding in a signature and a change of grid can add up to. By
# the metric's order, since a Wasserstein sweep has an error of its own, and a root magnifies it.
SLACK_BITS = (16, 22, 34)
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
        self.upright = [upright(vines, comparison)[1] for vines in originals]
        self.signatures = np.array([vines.signature for vines in self.upright])
        self.exponents = np.array([vines.exponent for vines in self.upright])


def sector_bounds(poses: Poses, others: Others) -> NDArray[np.float64]:
    """Return a lower bound on the integral for each other shape, pose and sector."""
    same_grid = others.exponents[:, None] == poses.exponents
    rows = np.where(same_grid, poses.signatures.shape[1], gridless_rows(poses.original.families))
    return largest_gaps(poses.signatures, others.signatures, rows)


def closest(
    poses: Poses, others: Others, total: int, k: int, stop: Flag, skip: int = -1
) -> list[Found]:
    """Return the k nearest of the others by one total, each in its best pose, nearest first.

    After them come any that only rounding sets apart from the last.
    """
    order = poses.comparison.order
    slack = math.ldexp(
        1, max(poses.original.exponent, int(others.exponents.max())) + SLACK_BITS[order]
    )
    bounds = sector_bounds(poses, others)
    lowest = (bounds.sum(axis=2) if total == INTEGRAL else (bounds / WIDTHS).max(axis=2)) - slack
    # A Wasserstein distance is at least the bottleneck's; for order 2, add Cauchy–Schwarz.
    if order == 2 and total == INTEGRAL:
        lowest = (
            np.sqrt(((bounds / (unit := bounds.max() or 1)) ** 2 / WIDTHS).sum(axis=2)) * unit
            - slack
        )
    best: dict[int, Found] = {}
    ranking: list[Found] = []
    limits, engine = np.full((SECTORS, 2), np.inf), poses.comparison.engine
    for candidate in np.argsort(lowest, axis=None).tolist():
        number, pose = divmod(candidate, lowest.shape[1])
        limit = ranking[k - 1].value + slack if len(ranking) >= k else math.inf
        if lowest[number, pose] > limit or stop[0]:
            break
        limit = min(limit, best[number].value) if number in best else limit
        if number == skip or lowest[number, pose] > limit:
            continue
        rest = STILL_TO_COME @ bounds[number, pose] if total == INTEGRAL and not order else 0.0
        limits[:, total] = limit + slack - rest
        totals = engine.totals(poses.posed[pose], others.upright[number], stop, limits)
        found = Found(totals[total], number, pose, totals)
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
