"""Centring and scaling: by the hull, after Turner, Mukherjee and Boyer (2014), or by mass."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from hourglass.shapes.complex import Complex, replace
from hourglass.shapes.drawing import Points
from hourglass.shapes.mass import mass_of


def steiner_point_and_perimeter(points: Points) -> tuple[Points, float]:
    """Measure the convex hull. A segment is a hull with two sides."""
    corners = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(points)))
    if len(corners) < 3:
        return corners.mean(axis=0), 2 * math.dist(corners[0], corners[-1])
    leaving = (corners[1:] - corners[:-1]) @ [1, 1j]
    arriving = np.concatenate([leaving[-1:], leaving[:-1]])
    exterior = np.abs(np.angle(leaving * arriving.conj()))
    return exterior @ corners[:-1] / exterior.sum(), float(np.abs(leaving).sum())


class Frame(NamedTuple):
    """The similarity that normalises one shape, to be applied to it or to a simplified copy.

    It works near the origin at unit size, which keeps precision and avoids overflow.
    """

    anchor: Points
    exponent: int
    centre: Points  # from the anchor, in units of 2 to that power
    factor: float | None  # None keeps the size
    weighed_by: str | None
    size: float  # the radius of the circle that would be scaled as much

    def __call__(self, points: Points) -> Points:
        points = np.ldexp(points - self.anchor, -self.exponent) - self.centre
        return np.ldexp(points, self.exponent) if self.factor is None else points * self.factor

    def length(self, length: float) -> float:
        return length if self.factor is None else math.ldexp(length, -self.exponent) * self.factor


def frame_of(shape: Complex, centre: bool, scale: bool, by: str) -> Frame:
    anchor = shape.vertices[0]
    offsets = shape.vertices - anchor
    reach = np.abs(offsets).max()
    exponent = math.frexp(reach)[1]
    middle, factor, weighed_by = np.zeros(2), 1.0, None
    if reach and by == "mass":
        middle, radius, weighed_by = mass_of(replace(shape, vertices=np.ldexp(offsets, -exponent)))
        factor = 1 / radius
    elif reach:
        middle, perimeter = steiner_point_and_perimeter(np.ldexp(offsets, -exponent))
        factor = math.tau / perimeter
    size = math.ldexp(1 / factor, exponent) if reach else 0.0
    factor_used = factor if scale else None
    return Frame(anchor * centre, exponent, middle * centre, factor_used, weighed_by, size)
