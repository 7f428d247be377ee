"""Proved bounds on the two results that are otherwise searched for."""

import math
from numbers import Real

import numpy as np

from hourglass.compare.arguments import Planar, comparable_pair, warn_caller
from hourglass.compare.comparison import ANY, Comparison, Total, total_for
from hourglass.compare.distance import pair_distance
from hourglass.compare.domains import Side, domain_of, planar, spatial
from hourglass.compare.lipschitz import Enclosure, enclose_largest
from hourglass.compare.proofs import over_rotations, over_the_sphere
from hourglass.errors import InputError, plain_ctrl_c
from hourglass.vines.sphere import SphereVines
from hourglass.vines.vineyard import Vineyard

FINEST_TOLERANCE = 1e-9


def check_provable(comparison: Comparison, tolerance: float) -> None:
    is_number = isinstance(tolerance, Real) and not isinstance(tolerance, bool)
    if not (is_number and FINEST_TOLERANCE <= tolerance <= 1):
        raise InputError(
            f"tolerance must be a share of the distance from {FINEST_TOLERANCE:g} to 1, such as "
            f"0.01, not {tolerance!r}"
        )
    if comparison.is_wasserstein:
        raise InputError(
            f"bounds cannot be proved for the metric {comparison.metric!r}, which has no small "
            "Lipschitz constant. Use the bottleneck, or leave out the tolerance."
        )


def least_over_rotations(
    comparison: Comparison, a: Side, b: Side, total: Total, tolerance: float
) -> Enclosure:
    low = high = pair_distance(comparison, a, b, total)
    is_within_tolerance = True
    if math.isinf(high):
        return Enclosure(low, high, is_within_tolerance)
    for reflected in (False, True) if comparison.reflections else (False,):
        problem = over_rotations(planar(a), planar(b), total, reflected, known=high)
        negated = enclose_largest(problem, tolerance)
        low = min(low, abs(negated.high))
        high = abs(negated.low)
        is_within_tolerance &= negated.is_within_tolerance
    return Enclosure(low, high, is_within_tolerance)


def largest_on_the_sphere(
    comparison: Comparison, a: SphereVines, b: SphereVines, tolerance: float
) -> Enclosure:
    curve = domain_of(a).curve(comparison, a, b)
    if math.isinf(curve.maximum):
        return Enclosure(math.inf, math.inf, True)
    problem = over_the_sphere(a, b, np.asarray(curve.argmax), curve.maximum)
    return enclose_largest(problem, tolerance)


def proved_bounds(
    comparison: Comparison, a: Side, b: Side, total: Total, tolerance: float
) -> tuple[float, float]:
    """The comparison and the tolerance have passed `check_provable`."""
    if not isinstance(a, Vineyard) and a.shape.dimensions == 3:
        if total is Total.INTEGRAL:
            raise InputError(
                "bounds cannot be proved for the integral of 3D shapes. Its estimated error is "
                "distance_curve's integral_error; objective='max' proves the maximum."
            )
        enclosure = largest_on_the_sphere(comparison, spatial(a), spatial(b), tolerance)
    elif comparison.rotations == ANY:
        enclosure = least_over_rotations(comparison, a, b, total, tolerance)
    else:
        exact = pair_distance(comparison, a, b, total)
        return exact, exact
    if not enclosure.is_within_tolerance:
        warn_caller(
            f"the {total.value} is proved to lie between {enclosure.low:.3g} and "
            f"{enclosure.high:.3g}, but not to within a tolerance of {tolerance:g}. That is too "
            "small a step beside the size of the shapes, and would take too long"
        )
    return enclosure.low, enclosure.high


def bounds(
    a: Planar,
    b: Planar,
    objective: str = "integral",
    *,
    rotations: int | str = 1,
    reflections: bool = False,
    tolerance: float = 0.01,
) -> tuple[float, float]:
    """Return two numbers between which the true bottleneck distance is proved to lie.

    `distance` only searches for the best of all planar rotations, and for the maximum over the
    whole sphere. This proves them, in up to about a hundred times as long. It shows its progress on
    a terminal. Every other planar distance is exact, and is then both of its own bounds.

    Parameters
    ----------
    a, b : Shape or Transform
        Give extended transforms to bound their distance.
    objective : {"integral", "max"}
        In 3D, only the maximum can be proved.
    rotations, reflections
        As for `distance`.
    tolerance : float
        The upper bound is at most this share over the lower, unless both are only rounding. If
        that would take too long, as for a distance near 0, a warning says so and they are wider.

    Returns
    -------
    (float, float)
        The lower bound and the upper. Both are ``inf`` where the distance is.

    Examples
    --------
    >>> a, b = hg.Shape([(1, 0)], []), hg.Shape([(0, 3)], [])
    >>> low, high = hg.bounds(a, b, "max", rotations="any")
    >>> low <= 2 <= high <= 1.01 * low
    True
    """
    total = total_for(objective)
    comparison = Comparison(rotations=rotations, reflections=reflections)
    check_provable(comparison, tolerance)
    with plain_ctrl_c():
        return proved_bounds(comparison, *comparable_pair(a, b, comparison), total, tolerance)
