"""From a pair's exact results on each great circle to its totals on the sphere, with an error.

The estimated error has three parts, which add as independent errors do:

| Part | It sees |
|---|---|
| The spread of the circles' integrals | A distance that varies at random from circle to circle |
| The circles' measured error on the lowest heights | A convex pair's whole error, in step or not |
| The rest of the integral, times the shapes' `resonance` | Hollows that are in step with them |

A shape is in step with the circles if they all meet it alike, as they can a solid with flat faces.
Their spread then says nothing. The factors were set on the benchmark `coverage`.
"""

import math

import numpy as np

from hourglass.vines.circles import Circles, Numbers, great_circles
from hourglass.vines.support import PER_HALF_CIRCLE, Support, Supports

SPREAD_FACTOR = 2
SUPPORT_FACTOR = 2
RESONANCE_FACTOR = 6


def means_of(circles: Circles, on_circles: Numbers, off_circles: Numbers) -> tuple[float, float]:
    """Return a function's mean over the sphere by the quadrature, and by the even samples."""
    return float((circles.weights * on_circles.mean(axis=1)).sum()), float(off_circles.mean())


def resonance(circles: Circles, support: Support) -> float:
    """Return the quadrature's error on a shape's width, in standard deviations of that width."""
    on_circles, off_circles = (
        -heights[:, :PER_HALF_CIRCLE] - heights[:, PER_HALF_CIRCLE:] for heights in support
    )
    unit = off_circles.max() or 1.0
    by_quadrature, by_samples = means_of(circles, on_circles / unit, off_circles / unit)
    return abs(by_quadrature - by_samples) / (float(np.std(off_circles / unit)) or 1.0)


def error_off_the_circles(
    circles: Circles, a: Support, b: Support, integral: float, power: int
) -> float:
    """Return the last two parts of the error, as a share of the integral of this power."""
    if not 0 < integral < math.inf:
        return 0.0
    gaps = (np.abs((ours - theirs) / integral) ** power for ours, theirs in zip(a, b, strict=True))
    by_quadrature, by_samples = (2 * math.tau * mean for mean in means_of(circles, *gaps))
    rest = max(1 - by_quadrature, 0.0)
    return math.hypot(
        SUPPORT_FACTOR * (by_quadrature - by_samples),
        RESONANCE_FACTOR * rest * max(resonance(circles, a), resonance(circles, b)),
    )


def circles_integral(circles: Circles, integrals: Numbers, power: int) -> Numbers:
    """Return the quadrature of n pairs' finite integrals on each circle, from (c, n) to (n,).

    An integral is the root of the integral of this `power`. Sums go circle by circle, so that a
    pair's bits do not depend on the others.
    """
    largest = integrals.max(axis=0)
    unit = np.where(largest > 0, largest, 1.0)  # keeps a square from overflowing
    powers = zip(circles.weights, (integrals / unit) ** power, strict=True)
    return unit * (2 * sum(weight * values for weight, values in powers)) ** (1 / power)


def relative_deviation(circles: Circles, integrals: Numbers, means: Numbers, power: int) -> Numbers:
    """Return the standard deviation of the circles' integrals of this power, over their mean."""
    powers = (integrals / np.where(means > 0, means, 1.0)) ** power
    squares = zip(circles.weights, (powers - 1) ** 2, strict=True)
    return np.sqrt(sum(weight * values for weight, values in squares))


def sphere_totals(by_circle: Numbers, supports: Supports, power: int) -> Numbers:
    """Combine n pairs' `Totals` on each circle, (c, n, 3), into their rows, (n, 6)."""
    circles = great_circles(len(by_circle))
    integrals, maxima, angles = np.moveaxis(by_circle, 2, 0)
    is_finite = np.isfinite(maxima[0])
    integrals = np.where(is_finite, integrals, 0.0)
    integral = circles_integral(circles, integrals, power)

    # The sphere measures twice as much as a circle.
    deviation = relative_deviation(circles, integrals, integral / 2 ** (1 / power), power)
    spread = SPREAD_FACTOR * deviation / len(circles.weights)
    off_the_circles = [
        error_off_the_circles(circles, a, b, value, power)
        for (a, b), value in zip(supports, integral.tolist(), strict=True)
    ]
    error = integral * np.hypot(spread, off_the_circles) / power

    # Of circles that tie but for rounding, the first gives the direction.
    maximum = maxima.max(axis=0)
    circle = (maxima >= maximum * (1 - 2.0**-46)).argmax(axis=0)
    direction = circles.direction(circle, angles[circle, np.arange(len(circle))])
    return np.column_stack([np.where(is_finite, integral, np.inf), maximum, error, direction])
