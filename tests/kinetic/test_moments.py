import math
from fractions import Fraction

import pytest

from hourglass.kinetic.exact.arithmetic import cos_sin
from hourglass.kinetic.exact.formula import Formula
from hourglass.kinetic.exact.moments import Angle, as_moment
from hourglass.kinetic.exact.zeros import Zeros

PI = Fraction("3.14159265358979323846264338327950288419716939937510")
STEP = Fraction(1, 10**50)


def zeros(*formula, start=-4, end=4):
    return Zeros(as_moment(start), as_moment(end)).changes(Formula(*formula))


@pytest.mark.parametrize("t", [0.0, 1e-9, -0.7, 3.0, 12345.678])
def test_cos_sin(t):
    assert [*map(float, cos_sin(Fraction(t), 90))] == pytest.approx(
        [math.cos(t), math.sin(t)], rel=1e-15
    )


def test_pi_lies_between_its_decimals():
    assert as_moment(math.pi) < as_moment(PI) < Angle(-1, 0) < as_moment(PI + STEP)


def test_one_angle_by_three_routes():
    """π/3 solves 2·cos t = 1, and is the direction of (1, √3) and of (√12, 6)."""
    third = zeros((-1,), 2, 0)[1]
    assert third == Angle(1, 0, 0, (0, 1, 3)) == Angle(0, 6, 0, (1, 0, 12))
    assert third < zeros((-(10**30),), 2 * 10**30 + 1, 0)[1]
    assert as_moment(PI / 3) < third < as_moment(PI / 3 + STEP)


def test_algebraic_numbers_are_equal_across_polynomials():
    root_two = zeros((-2, 0, 1))[1]
    assert zeros((-4, 0, 0, 0, 1))[1] == root_two == zeros((-8, 0, 12, 0, -6, 0, 1))[1]
    assert root_two < zeros((-2 * 10**40 - 1, 0, 10**40))[1]
    assert zeros((-1, 0, 9))[1] == as_moment(Fraction(1, 3))


def test_tangencies_change_no_sign():
    assert zeros((4, 0, -4, 0, 1)) == []  # (t² − 2)²
    assert zeros((5,), 3, 4) == []
    assert zeros((-2, 0, 1), 2, 0) == []  # 2·cos t − 2 + t², flat to the third order at 0


def test_a_line_against_a_sinusoid():
    (fixed_point,) = zeros((0, -1), 1, 0)
    assert fixed_point.near == pytest.approx(math.cos(fixed_point.near), rel=1e-15)
    assert fixed_point == zeros((0, 3), -3, 0)[0]
    assert zeros((0, 1), 0, -1) == [as_moment(0)]  # t − sin t
