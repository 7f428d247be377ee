"""The power-of-two grid on which differences of costs are exact.

Kernels see coordinates in grid units: whole numbers up to 2⁵⁰. A cost is a difference of two such
points or half of one, and a certificate is a difference of two costs, so all fit a double's 53
bits. Whatever the user's units, no product overflows or underflows.
"""

import math
from functools import reduce
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Angle = TypeVar("Angle", float, NDArray[np.float64])
GRID_BITS = 50
FINEST_EXPONENT = -1074


def grid_exponent(points: NDArray[np.float64]) -> int:
    """Return e such that the points' grid has spacing 2ᵉ.

    It follows the largest radius, which lies in [1, π/2] for every planar shape that is normalised
    by its hull. They all share a grid, in any pose.
    """
    return exponent_for(float(reduce(np.hypot, points.T).max()))


def exponent_for(radius: float) -> int:
    if radius == 0:
        return FINEST_EXPONENT
    return max(math.frexp(radius)[1] - GRID_BITS, FINEST_EXPONENT)


def to_grid(values: NDArray[np.float64], exponent: int | NDArray[np.int32]) -> NDArray[np.float64]:
    """Round to whole multiples of 2ᵉ, counted in that unit."""
    return np.rint(np.ldexp(values, -exponent))


def wrapped(angle: Angle) -> Angle:
    """Return the angle in [0, 2π). One just under zero rounds up to 2π, hence the second step."""
    return angle % math.tau % math.tau


def angles(x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the moments' angles in [0, 2π]. For output only."""
    theta = np.arctan2(y + 0.0, x)  # Adding zero turns −0 into +0.
    return np.where(theta < 0, theta + math.tau, theta)


def end_angles(x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the angles of moments that end an arc: the positive x axis is then 2π."""
    return np.where((y == 0) & (x > 0), math.tau, angles(x, y))
