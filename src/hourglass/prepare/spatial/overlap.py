"""Turning one cloud to overlap another most, once both are blurred.

This is the kernel correlation of Tsin and Kanade (2004). Unlike a match of closest points it is
smooth, so Newton's method reaches a peak in a few steps, and the last bit chooses nothing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from hourglass.prepare.spatial.clouds import Cloud

Matrices = NDArray[np.float64]  # (turns, 3, 3)
# The cross product: (a × b)[i] is the sum of CROSS[i, j, k] a[j] b[k].
CROSS = np.cross(np.eye(3)[:, None], np.eye(3)).transpose(2, 0, 1)
# A step's length is the slope over the curvature, or over this if it is less. Otherwise rounding
# would spin a round shape.
LEAST_CURVATURE = 0.02
LONGEST_STEP = 0.4  # in radians
# The pairs of points that are weighed at once. More would not stay in the processor's cache.
BATCH = 60_000


class Peaks(NamedTuple):
    matrices: Matrices
    overlaps: NDArray[np.float64]


def powers_of(points: NDArray[np.float64], shares: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return 1, the 3 coordinates and their 9 products, each times the point's share."""
    products = (points[..., :, None] * points[..., None, :]).reshape(*points.shape[:-1], 9)
    ones = np.ones((*points.shape[:-1], 1))
    return np.concatenate([ones, points, products], axis=-1) * shares[:, None]


class Target:
    """A cloud to turn others onto. Two points overlap by exp(−distance² / 2 blur²)."""

    def __init__(self, cloud: Cloud, blur: float) -> None:
        self.blur = blur
        points = cloud.points / blur
        self.powers = powers_of(points, cloud.shares)
        # A product with (x, −|x|²/2, 1) gives the exponent.
        self.terms = np.vstack([points.T, np.ones(len(points)), -(points**2).sum(axis=1) / 2])

    def met(self, points: NDArray[np.float64], weights: NDArray[np.float64]) -> NDArray[np.float64]:
        """For each of (turns, n, 3) points, sum our points' weights times their overlap with it."""
        flat = points.reshape(-1, 3)
        terms = np.column_stack([flat, -(flat**2).sum(axis=1) / 2, np.ones(len(flat))])
        met = np.empty((len(flat), weights.shape[1]))
        rows = 1 + BATCH // len(weights)
        for first in range(0, len(flat), rows):
            exponents = terms[first : first + rows] @ self.terms
            met[first : first + rows] = np.exp(exponents, out=exponents) @ weights
        return met.reshape(*points.shape[:2], -1)

    def sums(self, cloud: Cloud, matrices: Matrices) -> NDArray[np.float64]:
        """Return the sum over all pairs of their overlap times a power of each: (turns, 13, 13)."""
        points = cloud.points / self.blur @ matrices.swapaxes(1, 2)
        return powers_of(points, cloud.shares).swapaxes(1, 2) @ self.met(points, self.powers)

    def overlaps(self, cloud: Cloud, matrices: Matrices) -> NDArray[np.float64]:
        points = cloud.points / self.blur @ matrices.swapaxes(1, 2)
        return self.met(points, self.powers[:, :1])[..., 0] @ cloud.shares

    def climb(self, cloud: Cloud, matrices: Matrices, steps: int) -> Peaks:
        """Take so many steps uphill from each of these turns of the cloud."""
        for _ in range(steps):
            step = newton_steps(self.sums(cloud, matrices))
            matrices = Rotation.from_rotvec(step).as_matrix() @ matrices
        return Peaks(matrices, self.overlaps(cloud, matrices))


def newton_steps(sums: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return rotation vectors that raise the logarithm of the overlap.

    A small turn w changes a pair's exponent by w · (x × y) + ((w · x)(w · y) − |w|² x · y) / 2.
    """
    means = sums / (sums[:, :1, :1] + np.finfo(float).tiny)
    xy = means[:, 1:4, 1:4]
    xxyy = means[:, 4:, 4:].reshape(-1, 3, 3, 3, 3)
    slope = np.einsum("ijk,njk->ni", CROSS, xy)
    hessian = (
        np.einsum("iac,jbd,nabcd->nij", CROSS, CROSS, xxyy)
        - slope[:, :, None] * slope[:, None, :]
        + (xy + xy.swapaxes(1, 2)) / 2
        - np.einsum("nii,jk->njk", xy, np.eye(3))
    )
    curvatures, axes = np.linalg.eigh(hessian)
    # Where it curves upwards, the plain method would lead downhill.
    along = np.einsum("nij,ni->nj", axes, slope) / np.maximum(np.abs(curvatures), LEAST_CURVATURE)
    step = np.einsum("nij,nj->ni", axes, along)
    length = np.linalg.norm(step, axis=1, keepdims=True)
    return step * LONGEST_STEP / np.maximum(length, LONGEST_STEP)
