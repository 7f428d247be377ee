"""Exact arithmetic on whole numbers and fractions. Polynomials list their lowest degree first."""

import math
from collections.abc import Sequence
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, SupportsFloat, TypeAlias

from hourglass.errors import InputError

# A time or a coefficient as a user gives it: a whole number, a fraction or a double, or numpy's.
Number: TypeAlias = SupportsFloat
Coefficients = Sequence[Any]


def sign(value: Any) -> int:
    return (value > 0) - (value < 0)


def ratio(value: Number) -> tuple[int, int]:
    """Return a number's exact numerator and denominator."""
    if isinstance(value, float) and math.isfinite(value):
        return value.as_integer_ratio()
    if isinstance(value, Rational):
        return int(value.numerator), int(value.denominator)
    if isinstance(value, Real) and math.isfinite(value):
        return float(value).as_integer_ratio()
    raise InputError(f"times and coefficients must be finite real numbers, not {value!r}")


def trimmed(p: Coefficients) -> tuple[Any, ...]:
    length = len(p)
    while length and not p[length - 1]:
        length -= 1
    return tuple(p[:length])


def derivative(p: Coefficients) -> tuple[Any, ...]:
    return tuple(k * c for k, c in enumerate(p))[1:]


def evaluate(p: Coefficients, t: Fraction) -> Fraction:
    total = 0
    power = 1
    for c in reversed(p):
        power *= t.denominator
        total = total * t.numerator + c * power
    return Fraction(total) / power


def divide(p: Coefficients, q: Coefficients) -> tuple[Coefficients, Coefficients]:
    """Return the quotient and the remainder."""
    quotient = []
    rest = list(p)
    while len(rest) >= len(q):
        factor = Fraction(rest.pop()) / q[-1]
        quotient.append(factor)
        for k, c in enumerate(q[:-1], len(rest) - len(q) + 1):
            rest[k] -= factor * c
    return quotient[::-1], trimmed(rest)


def gcd(p: Coefficients, q: Coefficients) -> Coefficients:
    while q:
        p, q = q, divide(p, q)[1]
    return p


def square_free(p: Coefficients) -> Coefficients:
    """Return a polynomial with the same zeros, each of them simple."""
    return divide(p, gcd(p, derivative(p)))[0]


def surd_sign(a: int, b: int, d: int) -> int:
    """Return the sign of a + b·√d."""
    if sign(a) * sign(b) >= 0:
        return sign(a) or sign(b * d)
    return sign(a) * sign(a * a - b * b * d)


def nested_surd_sign(a: tuple[int, int], b: tuple[int, int], d: int, e: int) -> int:
    """Return the sign of A + B·√e, where A = a₀ + a₁·√d and B = b₀ + b₁·√d."""
    sign_a = surd_sign(*a, d)
    sign_b = surd_sign(*b, d) * sign(e)
    if sign_a * sign_b >= 0:
        return sign_a or sign_b
    whole = a[0] ** 2 + a[1] ** 2 * d - e * (b[0] ** 2 + b[1] ** 2 * d)
    return sign_a * surd_sign(whole, 2 * (a[0] * a[1] - e * b[0] * b[1]), d)


def cos_sin(t: Fraction, bits: int) -> tuple[Fraction, Fraction]:
    """Return cos t and sin t to within 2^−bits, from the series of exp(it / 2ᵏ) squared k times."""
    halvings = int(abs(t)).bit_length() + 1
    # Each term and each squaring loses a few units, and a squaring doubles what is lost.
    scale = bits + 2 * halvings + 32
    x = (abs(t.numerator) << (scale - halvings)) // t.denominator
    sums = [0, 0, 0, 0]
    term = 1 << scale
    k = 0
    while term:
        sums[k % 4] += term
        k += 1
        term = (term * x >> scale) // k
    cos, sin = sums[0] - sums[2], sums[1] - sums[3]
    for _ in range(halvings):
        cos, sin = (cos * cos - sin * sin) >> scale, (2 * cos * sin) >> scale
    return Fraction(cos, 1 << scale), Fraction(sign(t) * sin, 1 << scale)
