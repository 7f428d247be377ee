"""Exact signs of linear forms at moments.

A *form* p stands for the cost ⟨p, ω⟩. A *moment* is a direction ω, kept as a vector of any length
and never as an angle. Time runs anticlockwise. Two moments are compared only within a quadrant.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numba
from numba.extending import intrinsic

from hourglass.jit.compiled import config, kernel

BROKEN = (
    "a sweep stopped advancing, so one of its invariants is broken. This is a fault in "
    "kinetic-hourglass, or its vines were altered. Please report it, with the shapes."
)


class Vector(NamedTuple):
    x: float
    y: float


@intrinsic
def _native_fma(_context: Any, a: Any, b: Any, c: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.fma(*arguments)

    return numba.float64(numba.float64, numba.float64, numba.float64), emit


def _rational_fma(a: float, b: float, c: float) -> float:
    return float(Fraction(a) * Fraction(b) + Fraction(c))


# a·b + c with one rounding. LLVM calls the C library on processors that lack the instruction.
fma: Any = _rational_fma if config.DISABLE_JIT else _native_fma


@kernel
def cross_terms(p: Vector, q: Vector) -> tuple[float, float]:
    """Return two numbers whose difference is p × q, with its exact sign, zero included.

    This is Kahan's determinant: the second product's rounding error is recovered exactly, which
    leaves a *relative* error of two roundings at most. For a sign, comparing them is enough.
    """
    product = p.y * q.x
    return fma(p.x, q.y, -product), fma(p.y, q.x, -product)


@kernel
def cross(p: Vector, q: Vector) -> float:
    left, right = cross_terms(p, q)
    return left - right


@kernel
def quarter_turn(p: Vector) -> Vector:
    """Turn anticlockwise. A form turns negative at its own quarter turn."""
    return Vector(-p.y, p.x)


@kernel
def dot(p: Vector, q: Vector) -> float:
    """Return ⟨p, q⟩ with its exact sign."""
    return cross(p, quarter_turn(q))


@kernel
def minus(p: Vector, q: Vector) -> Vector:
    return Vector(p.x - q.x, p.y - q.y)


@kernel
def negated(p: Vector) -> Vector:
    return Vector(-p.x, -p.y)


@kernel
def same(p: Vector, q: Vector) -> bool:
    return p.x == q.x and p.y == q.y


@kernel
def before(first: Vector, second: Vector) -> bool:
    left, right = cross_terms(first, second)
    return left > right


@kernel
def is_negative(form: Vector, moment: Vector) -> bool:
    return before(quarter_turn(form), moment)


@kernel
def advanced(now: Vector, horizon: Vector) -> Vector:
    """Return the next moment of a sweep. One that stood still would never end."""
    if not before(now, horizon):
        raise RuntimeError(BROKEN)
    return horizon


@kernel
def earlier(first: Vector, second: Vector) -> Vector:
    return second if before(second, first) else first


@kernel
def later(first: Vector, second: Vector) -> Vector:
    return second if before(first, second) else first


@kernel
def just_after(form: Vector, moment: Vector) -> float:
    """Return a number with the form's sign just after the moment: its value, or else its slope."""
    value = dot(form, moment)
    return value if value != 0 else cross(moment, form)


@kernel
def exceeds(p: Vector, q: Vector, moment: Vector) -> bool:
    """Is p larger than q just after the moment?"""
    lead = minus(p, q)
    left, right = cross_terms(lead, quarter_turn(moment))
    return left > right if left != right else before(moment, lead)


@kernel
def first_failure(certificate: Vector, horizon: Vector) -> Vector:
    """Return the moment a valid certificate turns negative, or the horizon if it lasts."""
    return quarter_turn(certificate) if is_negative(certificate, horizon) else horizon


@kernel
def while_negative(form: Vector, opens: Vector, closes: Vector) -> tuple[Vector, Vector]:
    """Cut an arc down to where the form is negative. An arc is empty unless it opens first."""
    if not before(opens, closes):
        return opens, closes
    if just_after(form, opens) < 0:
        return opens, first_failure(negated(form), closes)
    return first_failure(form, closes), closes


@kernel
def in_quadrant(quadrant: int, x: float, y: float) -> Vector:
    """Turn (x, y) by a number of right angles."""
    turned = Vector(-x, -y) if quadrant & 2 else Vector(x, y)
    return quarter_turn(turned) if quadrant & 1 else turned


@kernel
def unit(moment: Vector) -> Vector:
    """Return the unit vector, to the same bits for every length of the moment. For output only."""
    longest = max(abs(moment.x), abs(moment.y))
    x, y = moment.x / longest, moment.y / longest
    length = math.sqrt(x * x + y * y)
    return Vector(x / length, y / length)
