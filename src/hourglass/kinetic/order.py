"""Which of two weights is the larger just after a moment, and for how long."""

from itertools import pairwise
from typing import Any

from hourglass.errors import InputError
from hourglass.kinetic.exact.moments import Moment, as_moment
from hourglass.kinetic.exact.zeros import Zeros
from hourglass.kinetic.plans import Plan, checked_plan, is_exact, piece_after, sooner


class Flight:
    """Something that follows a plan. It remembers its current piece, as time only goes forward."""

    __slots__ = ("key", "piece", "plan", "until")

    def __init__(self, key: Any, plan: Plan, now: Moment) -> None:
        self.key = key
        self.plan = plan
        self.piece: Any
        self.piece, self.until = piece_after(plan, now)

    def at(self, now: Moment) -> Any:
        if self.until is not None and not now < self.until:
            self.piece, self.until = piece_after(self.plan, now)
        return self.piece

    def before(self, end: Moment) -> Any:
        while self.until is not None and self.until < end:
            self.at(self.until)
        return self.piece


class Order:
    """One order for all the flights of a structure.

    Repairs end only if the order at a moment is transitive. Exact signs are, and so are values in
    doubles, but a mixture is not. One user-defined plan therefore moves all flights to doubles.
    """

    def __init__(self, start: Moment, end: Moment) -> None:
        self.zeros = Zeros(start, end)
        self.end = end
        self.exact = True

    def admit(self, key: Any, plan: Plan, now: Moment) -> Flight:
        self.exact = is_exact(checked_plan(plan)) and self.exact
        return Flight(key, plan, now)

    def sign(self, a: Flight, b: Flight, now: Moment) -> int:
        """Return the sign of a − b just after now."""
        p, q = a.at(now), b.at(now)
        if self.exact:
            return self.zeros.after(p._formula.minus(q._formula), now)[0]
        return float_sign(p, q, now.near)

    def holds_until(self, low: Flight, high: Flight, now: Moment) -> Moment | None:
        """Return the moment up to which low ≤ high is sure: `now` if it fails, None for ever."""
        p, q = high.at(now), low.at(now)
        until = sooner(low.until, high.until)
        if self.exact:
            sign, change = self.zeros.after(p._formula.minus(q._formula), now)
            return now if sign < 0 else sooner(until, change)
        if float_sign(p, q, now.near) < 0:
            return now
        end = self.end if until is None else min(until, self.end)
        failure = first_float_failure(p, q, now.near, end.near)
        return until if failure is None else sooner(until, as_moment(failure))


def float_sign(p: Any, q: Any, t: float) -> int:
    a, b = float(p(t)), float(q(t))
    if a != a or b != b:
        raise InputError(f"the flight plan {p if a != a else q!r} is NaN at t = {t!r}")
    return (a > b) - (a < b)


def first_float_failure(high: Any, low: Any, start: float, end: float) -> float | None:
    """Look between the crossings for high < low, then bisect to the double where it begins."""
    if not start < end:
        return None
    cuts = sorted({float(t) for t in high.crossings(low, start, end) if start < t < end})
    good = start
    for bad in [*((a + b) / 2 for a, b in pairwise([start, *cuts, end])), end]:
        if float_sign(high, low, bad) < 0:
            while good < (middle := (good + bad) / 2) < bad:
                good, bad = (good, middle) if float_sign(high, low, middle) < 0 else (middle, bad)
            return bad
        good = bad
    return None
