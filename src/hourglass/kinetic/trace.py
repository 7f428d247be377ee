"""The bottleneck cost over a whole interval, as the root's flight plans end to end."""

import math
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.curve import IntervalCurve
from hourglass.kinetic.exact.moments import Moment, Time
from hourglass.kinetic.hourglass import Hourglass, NamedEdge
from hourglass.kinetic.plans import FlightPlan, Plan, piece_after


class Stretch(NamedTuple):
    start: Moment
    end: Moment
    edge: NamedEdge
    plan: FlightPlan


def trace(hourglass: Hourglass) -> Iterator[Stretch]:
    """Advance to the end, yielding a stretch for each root and each piece of its plan."""
    clock = hourglass._clock
    finished = False
    while not finished:
        start = clock._now
        root = hourglass._root
        edge = hourglass.bottleneck_edge
        while hourglass._root is root and not finished:
            finished = not hourglass._step(clock._end)
        end = clock._end if finished else clock._now
        while start < end:
            piece, until = piece_after(root.plan, start)
            until = end if until is None else min(until, end)
            yield Stretch(start, until, edge, piece)
            start = until


def totals(stretches: list[Stretch]) -> tuple[float, float, float]:
    """Return the integral, maximum and argmax. Which tied edge is the root plays no part."""
    areas = []
    peaks = []
    for _, group in groupby(stretches, key=lambda s: getattr(s.plan, "_formula", id(s.plan))):
        alike = list(group)
        plan = alike[0].plan
        start = alike[0].start.near
        end = alike[-1].end.near
        areas.append(plan.integral(start, end))
        peak = plan.argmax(start, max(start, end))
        peaks.append((float(plan(peak)), float(peak)))
    return math.fsum(areas), *max(peaks, key=lambda peak: peak[0])


class PlanCurve(IntervalCurve):
    def _values(self, piece: NDArray[np.intp], at: NDArray[np.float64]) -> NDArray[np.float64]:
        plans = self._columns["plan"]
        values = [plans[p](float(t)) for p, t in zip(piece.flat, at.flat, strict=True)]
        return np.array(values, np.float64).reshape(np.shape(at))


def bottleneck_curve(
    plans: Mapping[NamedEdge, Plan],
    start: Time,
    end: Time,
    queue: str = "heap",
    *,
    seed: int = 0,
    audit: bool = False,
) -> PlanCurve:
    """Return t ↦ the graph's bottleneck cost from `start` to `end`.

    At a jump the curve takes the later value, and its maximum is the least upper bound.

    Parameters
    ----------
    plans : mapping
        From each edge (left, right) to its flight plan. The graph needs a perfect matching.
    start, end : int, float or Fraction
        Finite, with `start` before `end`.
    queue, seed, audit
        As for `Hourglass`.

    Returns
    -------
    Curve
        Call it with a time or an array. It has ``integral``, ``maximum``, ``argmax`` and
        ``to_frame()``.

    Examples
    --------
    >>> line = hg.kinetic.Polynomial
    >>> plans = {("a", "x"): line([3]), ("b", "y"): line([0, 1])}
    >>> curve = hg.kinetic.bottleneck_curve(plans, 0, 5)
    >>> curve([1, 4]).tolist(), curve.integral, curve.maximum
    ([3.0, 4.0], 17.0, 5.0)
    """
    stretches = list(trace(Hourglass(plans, start, end, queue, seed=seed, audit=audit)))
    starts = np.maximum.accumulate([stretch.start.near for stretch in stretches])
    columns = {
        "start": starts,
        "end": np.append(starts[1:], stretches[-1].end.near),
        "edge": [stretch.edge for stretch in stretches],
        "plan": [stretch.plan for stretch in stretches],
    }
    return PlanCurve(columns, *totals(stretches))
