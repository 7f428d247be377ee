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


def projected(points: Numbers, axes: Numbers) -> Numbers:
    """Return (n, 3) points along (k, 3) axes. A matrix product would round by processor."""
    x, y, z = points.T
    return np.column_stack([x * a + y * b + z * c for a, b, c in axes])


class Circles(NamedTuple):
    """Angle θ on circle k is the direction cos θ·`axes[k, 0]` + sin θ·`axes[k, 1]`."""

    axes: Numbers  # (c, 2, 3)
    weights: Numbers  # (c,), with the sum 1

    def direction(self, circle: int | NDArray[np.intp], theta: float | Numbers) -> Numbers:
        """Return the unit vector at an angle on a circle: (3,), or (n, 3) for n of both."""
        angle = np.asarray(theta)[..., None]
        return np.cos(angle) * self.axes[circle, 0] + np.sin(angle) * self.axes[circle, 1]


def cyclic(*vectors: tuple[float, float, float]) -> Numbers:
    return np.array([np.roll(vector, shift) for vector in vectors for shift in range(3)])


def half_circle(count: int) -> Numbers:
    """Return unit vectors at equal steps in the plane of x and y, from x to short of −x."""
    angles = math.pi * np.arange(count) / count
    return np.column_stack([np.cos(angles), np.sin(angles), np.zeros(count)])


def golden_spiral(count: int) -> Numbers:
    """Return unit vectors that are evenly spread over the upper half of the sphere."""
    heights = (np.arange(count) + 0.5) / count
    around = np.sqrt(1 - heights**2) * np.exp(1j * math.tau * GOLDEN * np.arange(count))
    return np.column_stack([around.real, around.imag, heights])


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

    # Each normal weighs as the area that is nearest to it.
    normals = golden_spiral(count)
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
