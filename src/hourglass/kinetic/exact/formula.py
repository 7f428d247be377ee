"""A polynomial plus a sinusoid: the difference of any two built-in flight plans."""

from __future__ import annotations

from fractions import Fraction
from itertools import zip_longest
from typing import NamedTuple

from hourglass.kinetic.exact.arithmetic import cos_sin, derivative, evaluate, sign, trimmed


class Formula(NamedTuple):
    """t ↦ (Σ powers[k]·tᵏ + cos·cos t + sin·sin t) / denominator, all in whole numbers."""

    powers: tuple[int, ...]
    cos: int = 0
    sin: int = 0
    denominator: int = 1

    @property
    def is_polynomial(self) -> bool:
        return not (self.cos or self.sin)

    def minus(self, other: Formula) -> Formula:
        p, q = other.denominator, self.denominator
        powers: tuple[int, ...] = ()
        if self.powers or other.powers:
            pairs = zip_longest(self.powers, other.powers, fillvalue=0)
            powers = trimmed([p * a - q * b for a, b in pairs])
        return Formula(powers, p * self.cos - q * other.cos, p * self.sin - q * other.sin, p * q)

    def slope(self) -> Formula:
        return Formula(derivative(self.powers), self.sin, -self.cos, self.denominator)

    def numerator_near(self, t: Fraction, bits: int) -> tuple[Fraction, Fraction]:
        """Return the numerator at t, and a bound on its error that shrinks with `bits`."""
        value = evaluate(self.powers, t)
        if self.is_polynomial or not t:
            return value + self.cos, Fraction(0)
        cos, sin = cos_sin(t, bits)
        error = Fraction(abs(self.cos) + abs(self.sin), 1 << bits)
        return value + self.cos * cos + self.sin * sin, error

    def steepest(self, reach: Fraction) -> Fraction:
        """Return a bound on the numerator's slope for |t| ≤ reach."""
        slopes = [abs(c) for c in derivative(self.powers)]
        return evaluate(slopes, reach) + abs(self.cos) + abs(self.sin)

    def sign_at(self, t: Fraction) -> int:
        """With a sinusoid in it, no algebraic t but 0 is a zero (Lindemann), so this ends."""
        bits = 64
        while True:
            value, error = self.numerator_near(t, bits)
            if abs(value) > error or not error:
                return sign(value)
            bits *= 2

    def is_multiple_of(self, other: Formula) -> bool:
        mine = (self.cos, self.sin, *self.powers)
        theirs = (other.cos, other.sin, *other.powers)
        k = 0 if self.cos else 1
        return len(mine) == len(theirs) and all(
            a * theirs[k] == b * mine[k] for a, b in zip(mine, theirs, strict=True)
        )
