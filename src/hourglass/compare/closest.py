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

from hourglass.compare.pair import sweep_pair
from hourglass.compare.poses import Aligning, Poses
from hourglass.compare.rows import INFINITE, Totals
from hourglass.geometry.compiled import Records, entry_point
from hourglass.geometry.grid import wrapped
from hourglass.geometry.interrupt import Flag
from hourglass.vines.signature import SECTORS, WIDTHS, gridless_rows
from hourglass.vines.transform import Transform

INTEGRAL, MAXIMUM = 0, 1
# In grid steps: far more than rounding in a signature and a change of grid can add up to.
SLACK_BITS = 16
STILL_TO_COME = np.triu(np.ones((SECTORS, SECTORS)), 1)


class Found(NamedTuple):
    value: float
    number: int  # among the others
    pose: int
    totals: Totals


class Others:
    """The shapes that a posed one is compared with, and their signatures side by side."""

    def __init__(self, transforms: Sequence[Transform], aligning: Aligning) -> None:
        self.originals = transforms
        self.transforms = [aligning.upright(transform)[1] for transform in transforms]
        self.signatures = np.array([transform._signature for transform in self.transforms])
        self.exponents = np.array([transform._exponent for transform in self.transforms])


@entry_point
def largest_gaps(ours: Records, theirs: Records, rows: Records) -> Records:
    bounds = np.zeros((len(theirs), len(ours), SECTORS))
    for other in range(len(theirs)):
        for pose in range(len(ours)):
            for row in range(rows[other, pose]):
                for s in range(SECTORS):
                    gap = abs(ours[pose, row, s] - theirs[other, row, s])
                    bounds[other, pose, s] = max(bounds[other, pose, s], gap)
    return bounds


def sector_bounds(poses: Poses, others: Others) -> NDArray[np.float64]:
    """Return a lower bound on the integral for each other shape, pose and sector."""
    same_grid = others.exponents[:, None] == poses.exponents
    rows = np.where(same_grid, poses.signatures.shape[1], gridless_rows(poses.original._families))
    return largest_gaps(poses.signatures, others.signatures, rows)


def closest(
    poses: Poses, others: Others, total: int, k: int, stop: Flag, skip: int = -1
) -> list[Found]:
    """Return the k nearest of the others by one total, each in its best pose, nearest first."""
    slack = math.ldexp(1, max(poses.original._exponent, int(others.exponents.max())) + SLACK_BITS)
    bounds = sector_bounds(poses, others)
    lowest = (bounds.sum(axis=2) if total == INTEGRAL else (bounds / WIDTHS).max(axis=2)) - slack
    best: dict[int, Found] = {}
    ranking: list[Found] = []
    limits = np.full((SECTORS, 2), np.inf)
    for candidate in np.argsort(lowest, axis=None).tolist():
        number, pose = divmod(candidate, lowest.shape[1])
        limit = ranking[k - 1].value if len(ranking) >= k else math.inf
        if lowest[number, pose] > limit or stop[0]:
            break
        limit = min(limit, best[number].value) if number in best else limit
        if number == skip or lowest[number, pose] > limit:
            continue
        rest = STILL_TO_COME @ bounds[number, pose] if total == INTEGRAL else 0.0
        limits[:, total] = limit + slack - rest
        totals, _ = sweep_pair(
            poses.transforms[pose], others.transforms[number], stop, limits=limits
        )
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


class Alignment(NamedTuple):
    """The best pose of a against b: mirror a in the x axis if `reflected`, then turn it by `angle`.

    No rotation in between gives less than `distance` − `bound`.
    """

    distance: float
    angle: float
    reflected: bool
    bound: float


def alignment_of(found: Found, poses: Poses, others: Others, total: int) -> Alignment:
    other = others.originals[found.number]
    room = min(poses.aligning.room(poses.original, other)[total], found.value)
    return Alignment(found.value, *poses.pose(found.pose, other), room)


def best_pose(poses: Poses, other: Transform, total: int, stop: Flag) -> tuple[Alignment, float]:
    """Also return the direction, as the other shape lies, of the maximum in that pose."""
    others = Others([other], poses.aligning)
    (found,) = closest(poses, others, total, 1, stop)
    argmax = wrapped(found.totals.argmax + poses.aligning.upright(other)[0])
    return alignment_of(found, poses, others, total), argmax


def aligned_results(poses: Poses, other: Transform, stop: Flag) -> tuple[float, ...]:
    """Return the totals, then each objective's own best angle, reflection and bound."""
    integral, _ = best_pose(poses, other, INTEGRAL, stop)
    maximum, argmax = best_pose(poses, other, MAXIMUM, stop)
    return integral.distance, maximum.distance, argmax, *integral[1:], *maximum[1:]
