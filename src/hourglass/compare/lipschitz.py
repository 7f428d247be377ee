"""Proved bounds on the largest value of some Lipschitz functions of one angle.

Between two known values, a function whose slope is at most L stays under their mean plus L times
half the step (Piyavskii 1972; Shubert 1972). That is the interval's *ceiling*. Each round splits
every interval whose ceiling is not yet within the tolerance of the best value.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from hourglass.compare.arguments import progress_bar

Numbers = NDArray[np.float64]
FIRST_INTERVALS = 8
# The work that is left is judged only once the functions are known at this many angles.
FEWEST_STEPS = 256


@dataclass(frozen=True)
class Problem:
    """k functions of an angle from 0 to `span`. All are at least 0, or all are at most 0."""

    values: Callable[[Numbers], Numbers]  # from (n,) angles to (n, k)
    slopes: Numbers  # (k,), the Lipschitz constants
    span: float
    reached: float  # a value that the largest is known to reach
    cap: float  # a value that none passes
    rounding: float  # the most by which a value can be off
    batch: int  # how many angles `values` takes at once
    most_steps: int


class Enclosure(NamedTuple):
    low: float
    high: float
    is_within_tolerance: bool


class Intervals(NamedTuple):
    starts: Numbers  # (n,)
    ends: Numbers
    at_starts: Numbers  # (n, k)
    at_ends: Numbers

    def only(self, chosen: NDArray[np.bool_]) -> "Intervals":
        return Intervals(*(column[chosen] for column in self))

    def means_and_rises(self, slopes: Numbers) -> tuple[Numbers, Numbers]:
        """Return two (n, k) arrays, whose sum is each function's ceiling."""
        return self.at_starts / 2 + self.at_ends / 2, np.outer(self.ends - self.starts, slopes / 2)

    def split(self, angles: Numbers, values: Numbers) -> "Intervals":
        before = Intervals(self.starts, angles, self.at_starts, values)
        after = Intervals(angles, self.ends, values, self.at_ends)
        return Intervals(*map(np.concatenate, zip(before, after, strict=True)))


def target_for(best: float, tolerance: float, rounding: float) -> float:
    """Return the highest ceiling that will do, with room for widening both ends by the rounding."""
    widened = best * (1 + tolerance) if best > 0 else best / (1 + tolerance)
    return max(widened - (2 + tolerance) * rounding, best + rounding)


def enclose_largest(problem: Problem, tolerance: float) -> Enclosure:
    """Narrow the bounds until one is within this share of the other, or that proves too long."""
    with progress_bar(FIRST_INTERVALS + 1, "sweep") as bar:
        return narrowed(problem, tolerance, bar)


def narrowed(problem: Problem, tolerance: float, bar: tqdm) -> Enclosure:
    def values_at(angles: Numbers) -> Numbers:
        parts = []
        for first in range(0, len(angles), problem.batch):
            parts.append(problem.values(angles[first : first + problem.batch]))
            bar.update(len(parts[-1]))
        return np.concatenate(parts)

    angles = np.linspace(0, problem.span, FIRST_INTERVALS + 1)
    values = values_at(angles)
    intervals = Intervals(angles[:-1], angles[1:], values[:-1], values[1:])
    steps = len(angles)
    best = problem.reached
    proved = -math.inf  # the highest ceiling of the intervals that are done with
    while True:
        best = max(best, values.max())
        target = target_for(best, tolerance, problem.rounding)
        means, rises = intervals.means_and_rises(problem.slopes)
        ceilings = np.minimum((means + rises).max(axis=1), problem.cap)
        is_open = ceilings > target
        # Into so many equal parts an interval would have to go, if its ends told the truth.
        needs = rises[is_open] / (target - means[is_open])
        parts = np.maximum(np.ceil(needs.max(axis=1)), 2)
        expected = steps + (parts - 1).sum()
        if not is_open.any() or (steps >= FEWEST_STEPS and expected > problem.most_steps):
            break
        bar.total = int(min(expected, problem.most_steps))
        proved = ceilings[~is_open].max(initial=proved)
        intervals = intervals.only(is_open)
        angles = intervals.starts + (intervals.ends - intervals.starts) * (parts // 2 / parts)
        values = values_at(angles)
        intervals = intervals.split(angles, values)
        steps += len(angles)
    low = best - min(problem.rounding, abs(best))
    high = min(ceilings.max(initial=max(proved, best)) + problem.rounding, problem.cap)
    return Enclosure(float(low), float(high), not is_open.any())
