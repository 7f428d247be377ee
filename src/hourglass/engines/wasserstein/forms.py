"""Gains, prices and costs as functions of time."""

import math
from typing import NamedTuple

import numpy as np

from hourglass.engines.wasserstein.state import State
from hourglass.geometry.predicates import Vector, minus, negated
from hourglass.jit.compiled import Records, kernel
from hourglass.vines.index import birth, death

NEVER = 2.0
# Gains are rounded once, to whole multiples of this. Prices and certificates are then exact.
UNIT = 2.0**-50
# A certificate fails under −ε, where ε is this many units plus UNIT of its coefficients' size.
# That is more than the rounding in its value, so it is then truly negative.
LEAST_EPSILON = 8.0


class Form(NamedTuple):
    """c0 + c1·s + c2·s², in units."""

    c0: int
    c1: int
    c2: int


class Cost(NamedTuple):
    """A sum of costs in the direction (x, y): xx·x + xy·y, or for order 2, xx·x² + 2xy·xy + yy·y².

    That square is also (a·x + b·y)² + (d·y)², which keeps its digits where it is nearly 0.
    """

    xx: float
    xy: float
    yy: float
    a: float
    b: float
    d: float


@kernel
def price(node: np.record) -> Form:
    return Form(node.price_0, node.price_1, node.price_2)


@kernel
def less(p: Form, q: Form) -> Form:
    return Form(p.c0 - q.c0, p.c1 - q.c1, p.c2 - q.c2)


@kernel
def sign_until(form: Vector, now: float) -> tuple[bool, float]:
    """Is a linear form positive just after now, and when does that change?"""
    if form.x == form.y:
        return form.x > 0, NEVER
    zero = form.x / (form.x - form.y)
    return (form.y > form.x) == (now >= zero), zero if zero > now else NEVER


@kernel
def gain(order: int, p: np.record, q: np.record, now: float) -> tuple[Form, float]:
    """Return what matching two points saves on sending both to the diagonal, and until when.

    For order 1 that is twice their intervals' overlap. The form is never under it later on.
    """
    if order == 1:
        born_later, births_cross = sign_until(minus(birth(p), birth(q)), now)
        dies_later, deaths_cross = sign_until(minus(death(p), death(q)), now)
        both = minus(death(q) if dies_later else death(p), birth(p) if born_later else birth(q))
        form = Form(int(2 / UNIT * both.x), int(2 / UNIT * (both.y - both.x)), 0)
        return form, min(births_cross, deaths_cross)
    u, v = minus(death(p), birth(p)), minus(death(q), birth(q))
    m = minus(minus(birth(p), birth(q)), minus(death(q), death(p)))
    du, dv, dm = u.y - u.x, v.y - v.x, m.y - m.x
    c0 = u.x * v.x - m.x * m.x / 2
    c1 = u.x * dv + du * v.x - m.x * dm
    c2 = du * dv - dm * dm / 2
    return Form(int(c0 / UNIT), int(c1 / UNIT), int(c2 / UNIT)), NEVER


@kernel
def failure(certificate: Form, now: float, closes: float) -> float:
    """Return now if the certificate is under −ε, else when it reaches −2ε, if before it closes."""
    c0 = float(certificate.c0)
    c1 = float(certificate.c1)
    c2 = float(certificate.c2)
    epsilon = LEAST_EPSILON + UNIT * (abs(c0) + abs(c1) + abs(c2))
    value = c0 + now * (c1 + now * c2)
    slope = c1 + 2 * now * c2
    if value < -epsilon:
        return now
    # Most are far from failing, which their tangent or their chord shows without a root.
    if value + (closes - now) * (slope + (closes - now) * min(c2, 0.0)) > 0:
        return NEVER
    value += 2 * epsilon
    discriminant = slope * slope - 4 * c2 * value
    if discriminant < 0 or (slope >= 0 and c2 >= 0):
        return NEVER
    root = math.sqrt(discriminant)
    wait = 2 * value / (root - slope) if slope < 0 else (root + slope) / (-2 * c2)
    due = now + max(wait, 2.0**-52)
    return due if due < closes else NEVER


@kernel
def no_cost() -> Cost:
    return Cost(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@kernel
def summed(p: Cost, q: Cost, with_factors: bool) -> Cost:
    a = b = d = 0.0
    if with_factors:  # One Givens rotation.
        a = math.sqrt(p.a * p.a + q.a * q.a)
        cos, sin = (p.a / a, q.a / a) if a else (1.0, 0.0)
        b = cos * p.b + sin * q.b
        rest = cos * q.b - sin * p.b
        d = math.sqrt(p.d * p.d + q.d * q.d + rest * rest)
    return Cost(p.xx + q.xx, p.xy + q.xy, p.yy + q.yy, a, b, d)


@kernel
def cost_of(order: int, gap: Vector, now: float) -> Cost:
    """Return |gap| to the power of the order."""
    if order == 1:
        is_positive, _ = sign_until(gap, now)
        gap = gap if is_positive else negated(gap)
        return Cost(gap.x, gap.y, 0.0, 0.0, 0.0, 0.0)
    return Cost(gap.x * gap.x, gap.x * gap.y, gap.y * gap.y, gap.x, gap.y, 0.0)


@kernel
def has_factors(rows: Records) -> bool:
    """Are a `Cost`'s a, b and d kept in these rows? Only a curve of order 2 needs them."""
    return rows.shape[1] > 3


@kernel
def cost_at(rows: Records, at: int) -> Cost:
    if has_factors(rows):
        return Cost(rows[at, 0], rows[at, 1], rows[at, 2], rows[at, 3], rows[at, 4], rows[at, 5])
    return Cost(rows[at, 0], rows[at, 1], rows[at, 2], 0.0, 0.0, 0.0)


@kernel
def write_cost(rows: Records, at: int, cost: Cost) -> None:
    rows[at, 0] = cost.xx
    rows[at, 1] = cost.xy
    rows[at, 2] = cost.yy
    if has_factors(rows):
        rows[at, 3] = cost.a
        rows[at, 4] = cost.b
        rows[at, 5] = cost.d


@kernel
def is_same(p: Cost, q: Cost) -> bool:
    return p.xx == q.xx and p.xy == q.xy and p.yy == q.yy


@kernel
def set_cost(state: State, node: int, cost: Cost) -> None:
    """The total is summed afresh from the matching's own costs, so nothing cancels in it."""
    tree = state.costs
    at = len(state.costs) // 2 + node
    if is_same(cost_at(tree, at), cost):
        return
    while at:
        write_cost(tree, at, cost)
        cost = summed(cost, cost_at(tree, at ^ 1), has_factors(tree))
        at >>= 1
