"""The great circles on which 3D shapes are compared, and the quadrature over them.

On one great circle of directions, a shape's heights are those of its projection to that plane.
Every direction lies on equally many great circles, so the integral over the sphere is twice the
mean of the circles' integrals. A few circles, evenly spread and weighted, estimate that mean.
"""

import math
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]
GOLDEN = (1 + math.sqrt(5)) / 2


class Circles(NamedTuple):
    """Angle θ on circle k is the direction cos θ·`axes[k, 0]` + sin θ·`axes[k, 1]`."""

    axes: Numbers  # (c, 2, 3)
    weights: Numbers  # (c,), with the sum 1

    def projected(self, circle: int, points: Numbers) -> Numbers:
        """Return (n, 3) points as (n, 2). A matrix product's rounding would vary by processor."""
        x, y, z = points.T
        return np.column_stack([x * a + y * b + z * c for a, b, c in self.axes[circle]])

    def direction(self, circle: int | NDArray[np.intp], theta: float | Numbers) -> Numbers:
        """Return the unit vector at an angle on a circle: (3,), or (n, 3) for n of both."""
        angle = np.asarray(theta)[..., None]
        return np.cos(angle) * self.axes[circle, 0] + np.sin(angle) * self.axes[circle, 1]

    def totals(self, by_circle: Numbers, power: int) -> Numbers:
        """Combine n pairs' `Totals` on each circle, (c, n, 3), into their SPHERE_TOTALS, (n, 6).

        An integral is the root of the integral of this `power`. Its estimated error is twice the
        circles' standard deviation over their number. Sums go circle by circle, so that a pair's
        bits do not depend on the others.
        """
        integrals, maxima, angles = np.moveaxis(by_circle, 2, 0)
        is_finite = np.isfinite(maxima[0])
        largest = integrals.max(axis=0)
        unit = np.where(is_finite & (largest > 0), largest, 1.0)  # keeps a square from overflowing
        powers = (np.where(is_finite, integrals, 0.0) / unit) ** power
        weighted = list(zip(self.weights, powers, strict=True))
        mean = sum(weight * values for weight, values in weighted)
        deviation = np.sqrt(sum(weight * (values - mean) ** 2 for weight, values in weighted))
        integral = unit * (2 * mean) ** (1 / power)
        share = 2 * deviation / len(self.weights) / np.where(mean > 0, mean, 1.0) / power
        # Of circles that tie but for rounding, the first gives the direction.
        maximum = maxima.max(axis=0)
        circle = (maxima >= maximum * (1 - 2.0**-46)).argmax(axis=0)
        direction = self.direction(circle, angles[circle, np.arange(len(circle))])
        return np.column_stack(
            [np.where(is_finite, integral, np.inf), maximum, share * integral, direction]
        )


def cyclic(*vectors: tuple[float, float, float]) -> Numbers:
    return np.array([np.roll(vector, shift) for vector in vectors for shift in range(3)])


def normals_and_weights(count: int) -> tuple[Numbers, Numbers]:
    """The icosahedron's rules are exact for polynomials in the normal, of degrees 5 and 9."""
    corners = cyclic((0, 1, GOLDEN), (0, -1, GOLDEN))
    if count == 6:
        return corners, np.full(6, 1 / 6)
    if count == 16:
        diagonals = [(1, y, z) for y, z in product((1, -1), repeat=2)]
        faces = cyclic((0, GOLDEN, 1 / GOLDEN), (0, GOLDEN, -1 / GOLDEN))
        return np.concatenate([corners, diagonals, faces]), np.repeat([25 / 420, 27 / 420], [6, 10])
    from scipy.spatial import SphericalVoronoi

    # A golden spiral over half of the sphere. Each normal weighs as the area that is nearest to it.
    heights = (np.arange(count) + 0.5) / count
    around = np.sqrt(1 - heights**2) * np.exp(1j * math.tau * GOLDEN * np.arange(count))
    normals = np.column_stack([around.real, around.imag, heights])
    areas = SphericalVoronoi(np.concatenate([normals, -normals])).calculate_areas()[:count]
    return normals, areas / areas.sum()


def unit_vectors(vectors: Numbers) -> Numbers:
    return vectors / np.sqrt((vectors * vectors).sum(axis=1, keepdims=True))


@cache
def great_circles(count: int) -> Circles:
    """Return three or more. No normal lies along z."""
    normals, weights = normals_and_weights(count)
    first = unit_vectors(np.cross([0.0, 0.0, 1.0], normals))
    axes = np.stack([first, unit_vectors(np.cross(normals, first))], axis=1)
    axes.flags.writeable = weights.flags.writeable = False
    return Circles(axes, weights)
