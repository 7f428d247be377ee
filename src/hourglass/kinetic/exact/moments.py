"""Times that compare exactly, although most are irrational.

Two moments whose doubles are well apart are ordered by them. Otherwise an algebraic test settles
equality, and unequal moments are bisected until they part.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Any, TypeAlias

from hourglass.kinetic.exact import arithmetic
from hourglass.kinetic.exact.formula import Formula

# `near` is within this of the moment, relative to 1 + |near|: a hundred times its few roundings.
UNCERTAINTY = 2.0**-44


class Moment(ABC):
    __slots__ = ("at_least", "at_most", "high", "low", "near")
    low: Fraction
    high: Fraction

    def __init__(self, near: float) -> None:
        margin = UNCERTAINTY * (1 + abs(near))
        self.near = near
        self.at_least = near - margin
        self.at_most = near + margin

    @abstractmethod
    def side(self, t: Fraction) -> int:
        """Return the sign of t − self."""

    @abstractmethod
    def is_zero_of(self, formula: Formula) -> bool: ...

    def bracket(self) -> tuple[Fraction, Fraction]:
        return self.low, self.high

    def narrow(self) -> None:
        """Halve the bracket."""
        middle = sum(self.bracket(), Fraction(0)) / 2
        side = self.side(middle)
        if side >= 0:
            self.high = middle
        if side <= 0:
            self.low = middle

    def sign_of(self, formula: Formula) -> int:
        if self.is_zero_of(formula):
            return 0
        bits = 64
        while True:
            low, high = self.bracket()
            value, error = formula.numerator_near(low, bits)
            if abs(value) > error + (high - low) * formula.steepest(max(-low, high)):
                return arithmetic.sign(value)
            self.narrow()
            bits += 1

    def compare(self, other: Moment) -> int:
        """Return the sign of self − other."""
        if self is other:
            return 0
        if isinstance(self, Angle) and isinstance(other, Angle):
            return (
                self.turn_from(other)
                if abs(self.near - other.near) < 1
                else arithmetic.sign(self.near - other.near)
            )
        if isinstance(self, Rational):
            return other.side(self.low)
        if isinstance(other, Rational):
            return -self.side(other.low)
        if isinstance(self, Root) and isinstance(other, Root) and self.is_same_root(other):
            return 0
        while True:
            a, b = self.bracket()
            c, d = other.bracket()
            if b < c or d < a:
                return arithmetic.sign(a - c)
            self.narrow()
            other.narrow()

    def __lt__(self, other: Moment) -> bool:
        if self.near < other.at_least:
            return True
        return self.near <= other.at_most and self.compare(other) < 0

    def __eq__(self, other: Any) -> bool:
        return other.at_least <= self.near <= other.at_most and self.compare(other) == 0

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.near!r}>"


class Rational(Moment):
    __slots__ = ()

    def __init__(self, value: Fraction) -> None:
        try:
            super().__init__(float(value))
        except OverflowError:  # Two lines that are all but parallel.
            super().__init__(arithmetic.sign(value) * 1e308)
        self.low = self.high = value

    def side(self, t: Fraction) -> int:
        return arithmetic.sign(t - self.low)

    def is_zero_of(self, formula: Formula) -> bool:
        return formula.sign_at(self.low) == 0


Time: TypeAlias = arithmetic.Number | Moment


def as_moment(time: Time) -> Moment:
    return time if isinstance(time, Moment) else Rational(Fraction(*arithmetic.ratio(time)))


class Angle(Moment):
    """The angle of the vector (x + x₁·√d, y + y₁·√d) in [0, 2π], plus whole turns."""

    __slots__ = ("surd", "x", "y")

    def __init__(
        self, x: int, y: int, turns: int = 0, surd: tuple[int, int, int] = (0, 0, 0)
    ) -> None:
        self.x = x
        self.y = y
        self.surd = surd
        if surd[2]:
            x, y = self.scaled(64)
        # Dividing first gives one double for all lengths of the vector, however large.
        longest = max(abs(x), abs(y))
        super().__init__(math.atan2(y / longest, x / longest) % math.tau + turns * math.tau)

    def scaled(self, bits: int) -> tuple[int, int]:
        """Return the vector times 2^bits, to within |x₁| and |y₁|."""
        x1, y1, d = self.surd
        root = math.isqrt(d << 2 * bits)
        return (self.x << bits) + x1 * root, (self.y << bits) + y1 * root

    def bracket(self) -> tuple[Fraction, Fraction]:
        if not hasattr(self, "low"):
            self.low = Fraction(self.at_least)
            self.high = Fraction(self.at_most)
        return self.low, self.high

    def turn_from(self, other: Angle) -> int:
        """Return the sign of other × self, which orders angles less than π apart."""
        x1, y1, d = self.surd
        u1, v1, e = other.surd
        whole = other.x * self.y - other.y * self.x
        if not (d or e):
            return arithmetic.sign(whole)
        with_e = (u1 * self.y - v1 * self.x, u1 * y1 - v1 * x1)
        return arithmetic.nested_surd_sign((whole, other.x * y1 - other.y * x1), with_e, d, e)

    def side(self, t: Fraction) -> int:
        if not self.at_least <= t <= self.at_most:
            return 1 if t > self.near else -1
        if not t:
            return -self.turn_from(Angle(1, 0))
        bits = 64
        while True:  # No other rational has an algebraic direction, so this ends.
            x, y = self.scaled(bits)
            cos, sin = arithmetic.cos_sin(t, bits)
            error = ((abs(x) + abs(y)) >> bits) + 1 + 2 * (abs(self.surd[0]) + abs(self.surd[1]))
            if abs(turn := x * sin - y * cos) > error:
                return arithmetic.sign(turn)
            bits *= 2

    def is_zero_of(self, formula: Formula) -> bool:
        """For formulas with a power of t, which an angle other than 0 cannot satisfy."""
        return self.side(Fraction(0)) == 0 and formula.sign_at(Fraction(0)) == 0


class Root(Moment):
    """The one zero of a formula between two rationals, at which its signs differ. It is not 0."""

    __slots__ = ("formula", "rising")

    def __init__(self, formula: Formula, low: Fraction, high: Fraction) -> None:
        self.formula = formula
        self.low = low
        self.high = high
        self.rising = formula.sign_at(high)
        while (self.high - self.low) * 2**60 > min(abs(self.low), abs(self.high)):
            self.narrow()
        super().__init__(float(self.low))

    def side(self, t: Fraction) -> int:
        if not self.low <= t <= self.high:
            return arithmetic.sign(t - self.low)
        return self.rising * self.formula.sign_at(t)

    def is_zero_of(self, formula: Formula) -> bool:
        if self.formula.is_polynomial != formula.is_polynomial:
            return False
        if not formula.is_polynomial:
            # Two independent equations would make the root algebraic, which it is not.
            return self.formula.is_multiple_of(formula)
        shared = arithmetic.square_free(arithmetic.gcd(self.formula.powers, formula.powers))
        return arithmetic.evaluate(shared, self.low) * arithmetic.evaluate(shared, self.high) <= 0

    def is_same_root(self, other: Root) -> bool:
        inside = self.side(other.low) <= 0 <= self.side(other.high)
        return inside and self.is_zero_of(other.formula)
