import random

import numpy as np
import pytest
from numba import njit

from hourglass.geometry.grid import grid_exponent, to_grid
from hourglass.geometry.predicates import Vector, cross, just_after, unit


@njit
def determinant(a, b, c, d):
    return cross(Vector(a, b), Vector(c, d))


@njit
def sign_after(form, moment):
    return np.sign(just_after(form, moment))


@njit
def unit_of(moment):
    return unit(moment)


def test_cross_has_the_exact_sign_where_rounded_products_tie():
    rng, ties = random.Random(0), 0
    for _ in range(2000):
        a, i, j = rng.randrange(2**50, 2**52), rng.randint(-3, 3), rng.randint(-3, 3)
        entries = (a, a + i, a + j, a + i + j)
        p, q, r, s = map(float, entries)
        ties += p * s == q * r and i * j != 0
        assert np.sign(determinant(p, q, r, s)) == np.sign(-i * j)
    assert ties > 1000


def test_a_tie_is_settled_by_the_slope():
    east = Vector(1.0, 0.0)
    forms = [Vector(0.0, 1.0), Vector(0.0, -1.0), Vector(0.0, 0.0), Vector(-1.0, 9.0)]
    assert [sign_after(form, east) for form in forms] == [1, -1, 0, -1]


def test_unit_vectors_do_not_depend_on_length():
    assert len({unit_of(Vector(7.0 * k, -3.0 * k)) for k in range(1, 200)}) == 1


@pytest.mark.parametrize("size", [1e-320, 1e-200, 1.0, 1e299])
def test_the_grid_fits_any_units(size):
    points = np.array([[size, -size], [0, size / 2]])
    exponent = grid_exponent(points)
    on_grid = to_grid(points, exponent)
    assert np.abs(on_grid).max() <= 2**50
    assert np.abs(np.ldexp(on_grid, exponent) - points).max() <= size * 2**-49
