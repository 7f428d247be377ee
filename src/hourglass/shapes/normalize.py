"""Centring and scaling, after Turner, Mukherjee and Boyer (2014) with all directions."""

import math

import numpy as np
import shapely
from numpy.typing import NDArray

from hourglass.shapes.shape import Shape, checked_shape, replace


def steiner_point_and_perimeter(points: NDArray[np.float64]) -> tuple[NDArray[np.float64], float]:
    """Measure the convex hull. A segment is a hull with two sides."""
    corners = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(points)))
    if len(corners) < 3:
        return corners.mean(axis=0), 2 * math.dist(corners[0], corners[-1])
    leaving = np.diff(corners, axis=0) @ [1, 1j]
    exterior = np.abs(np.angle(leaving * np.roll(leaving, 1).conj()))
    return exterior @ corners[:-1] / exterior.sum(), float(np.abs(leaving).sum())


class Frame:
    """The similarity that normalises one shape, to be applied to it or to a simplified copy."""

    def __init__(self, shape: Shape, centre: bool, scale: bool) -> None:
        # Measuring near the origin at unit size keeps precision and avoids overflow.
        self.anchor, self.centre, self.scale = shape.vertices[0], centre, scale
        offsets = shape.vertices - self.anchor
        self.exponent = math.frexp(np.abs(offsets).max())[1]
        self.steiner_point, self.factor = np.zeros(2), 1.0
        if offsets.any() and (centre or scale):
            unit_size = np.ldexp(offsets, -self.exponent)
            self.steiner_point, perimeter = steiner_point_and_perimeter(unit_size)
            self.factor = math.tau / perimeter

    def length(self, length: float) -> float:
        return math.ldexp(length, -self.exponent) * self.factor if self.scale else length

    def apply(self, shape: Shape) -> Shape:
        if not (self.centre or self.scale):
            return shape
        points = np.ldexp(shape.vertices - self.anchor * self.centre, -self.exponent)
        points = points - self.steiner_point * self.centre
        return replace(
            shape, vertices=points * self.factor if self.scale else np.ldexp(points, self.exponent)
        )


def normalize(shape: Shape, *, centre: bool = True, scale: bool = True) -> Shape:
    """Move the convex hull's Steiner point to the origin, and scale its perimeter to 2π.

    The result is the same for any translated or uniformly scaled copy. Scaling is about the
    origin. A shape whose vertices all coincide is not scaled.
    """
    return Frame(checked_shape(shape), centre, scale).apply(shape)
