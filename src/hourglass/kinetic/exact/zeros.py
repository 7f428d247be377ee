"""Where a formula changes sign. A tangency is no change, and so no event."""

import math
from bisect import bisect_right
from fractions import Fraction
from itertools import pairwise

from hourglass.errors import InputError
from hourglass.kinetic.exact.arithmetic import sign
from hourglass.kinetic.exact.formula import Formula
from hourglass.kinetic.exact.moments import Angle, Moment, Rational, Root

# Far below the times at which a double could no longer tell an angle's turn.
LATEST_ANGLE = 1e9


class Zeros:
    """The sign changes of formulas between two moments. Those that cost work are remembered."""

    def __init__(self, start: Moment, end: Moment) -> None:
        self.start = start
        self.end = end
        self.known: dict[Formula, tuple[int, list[Moment]]] = {}

    def after(self, formula: Formula, now: Moment) -> tuple[int, Moment | None]:
        """Return the sign just after now, and when it next changes."""
        powers = formula.powers
        if len(powers) <= 1 and not formula.is_polynomial:
            return sinusoid_after(formula.cos, formula.sin, powers[0] if powers else 0, now)
        if len(powers) <= 1:
            return (sign(powers[0]) if powers else 0), None
        if len(powers) == 2 and formula.is_polynomial:
            zero = Rational(Fraction(-powers[0], powers[1]))
            return (-sign(powers[1]), zero) if now < zero else (sign(powers[1]), None)
        if formula not in self.known:
            self.known[formula] = self.isolate(formula)
        first, changes = self.known[formula]
        passed = bisect_right(changes, now)
        return first * (-1) ** passed, changes[passed] if passed < len(changes) else None

    def changes(self, formula: Formula) -> list[Moment]:
        """Return all sign changes strictly between the start and the end."""
        found = [self.start]
        while (change := self.after(formula, found[-1])[1]) and change < self.end:
            found.append(change)
        return found[1:]

    def isolate(self, formula: Formula) -> tuple[int, list[Moment]]:
        """Between two turning points a formula is monotone, so it has one zero at most."""
        turns = [self.start, *self.changes(formula.slope()), self.end]
        signs = [turn.sign_of(formula) for turn in turns]
        changes = [
            zero_between(formula, left, right, rising)
            for (left, right), (before, rising) in zip(
                pairwise(turns), pairwise(signs), strict=True
            )
            if before * rising < 0
        ]
        return signs[0] or signs[1], changes


def zero_between(formula: Formula, left: Moment, right: Moment, rising: int) -> Moment:
    while True:
        low, high = left.bracket()[1], right.bracket()[0]
        if low < high and formula.sign_at(low) == -rising and formula.sign_at(high) == rising:
            break
        left.narrow()
        right.narrow()
    if low < 0 < high and formula.sign_at(Fraction(0)) == 0:
        return Rational(Fraction(0))
    return Root(formula, low, high)


def sinusoid_after(a: int, b: int, c: int, now: Moment) -> tuple[int, Moment | None]:
    """Do the work of `Zeros.after` for a·cos t + b·sin t + c, in closed form."""
    d = a * a + b * b - c * c
    if d <= 0:
        return sign(c), None
    if abs(now.near) > LATEST_ANGLE:
        raise InputError(f"sinusoids need times within ±{LATEST_ANGLE:g}, not {now.near:g}")
    zeros = []
    for before in (1, -1):
        x, y = -before * b, before * a
        x, y, surd = (-c * a, -c * b, (x, y, d)) if c else (x, y, (0, 0, 0))
        zero = Angle(x, y, 0, surd)
        # The first turn that is not surely past, and the next if the exact test says it is.
        turns = math.ceil((now.at_least - zero.at_most) / math.tau)
        if turns:
            zero = Angle(x, y, turns, surd)
        zeros.append(zero if now < zero else Angle(x, y, turns + 1, surd))
    return (1, zeros[0]) if zeros[0] < zeros[1] else (-1, zeros[1])
