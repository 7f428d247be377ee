"""Centring and scaling: by the hull, after Turner, Mukherjee and Boyer (2014), or by mass."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hourglass.shapes.complex import Complex, Like, Points, moved, replace
from hourglass.shapes.planar.hull import steiner_point_and_perimeter
from hourglass.shapes.planar.mass import mass_of
from hourglass.shapes.spatial.hull import hull_of
from hourglass.shapes.spatial.mass import body_of


class Frame(NamedTuple):
    """The similarity that normalises one shape, to be applied to it or to a simplified copy.

    It works near the origin at unit size, which keeps precision and avoids overflow.
    """

    anchor: Points
    exponent: int
    centre: Points  # from the anchor, in units of 2 to that power
    factor: float | None  # None keeps the size
    weighed_by: str | None
    size: float  # the radius of the circle, or the sphere, that would be scaled as much

    def __call__(self, points: Points) -> Points:
        points = np.ldexp(points - self.anchor, -self.exponent) - self.centre
        return np.ldexp(points, self.exponent) if self.factor is None else points * self.factor

    def length(self, length: float) -> float:
        return length if self.factor is None else math.ldexp(length, -self.exponent) * self.factor


class Fit(NamedTuple):
    """What would normalise a shape that is at unit size already."""

    centre: Points
    factor: float
    weighed_by: str | None = None


def planar_fit(shape: Complex, points: Points, by: str) -> Fit:
    if by == "mass":
        centre, radius, weighed_by = mass_of(replace(shape, vertices=points))
        return Fit(centre, 1 / radius, weighed_by)
    centre, perimeter = steiner_point_and_perimeter(points)
    return Fit(centre, math.tau / perimeter)


def spatial_fit(shape: Complex, points: Points, by: str) -> Fit:
    if by == "mass":
        body = body_of(shape, points)
        centre = body.centre()
        return Fit(centre, 1 / math.sqrt(body.second_moments(centre).trace()), body.weighed_by)
    hull = hull_of(points)
    return Fit(hull.steiner_point, 2 / hull.mean_width)


class Normalization(NamedTuple):
    """The first step of preparing a shape, in the library and the workflow alike."""

    centre: bool
    scale: bool
    by: str

    def frame_of(self, shape: Complex) -> Frame:
        anchor = shape.vertices[0]
        offsets = shape.vertices - anchor
        reach = np.abs(offsets).max()
        exponent = math.frexp(reach)[1]
        middle, factor, weighed_by = Fit(np.zeros(shape.dimensions), 1.0)
        if reach:
            fit = spatial_fit if shape.dimensions == 3 else planar_fit
            middle, factor, weighed_by = fit(shape, np.ldexp(offsets, -exponent), self.by)
        size = math.ldexp(1 / factor, exponent) if reach else 0.0
        used = factor if self.scale else None
        return Frame(anchor * self.centre, exponent, middle * self.centre, used, weighed_by, size)

    def in_frame(self, shape: Like, frame: Frame) -> Like:
        return moved(shape, frame) if self.centre or self.scale else shape


def mixed_weights(ways: Iterable[str | None], dimensions: int | None) -> list[str]:
    """Return a note if the shapes were not all weighed in one way."""
    counts = Counter(way for way in ways if way)
    said = ", ".join(f"{count} by their {way}" for way, count in counts.most_common())
    remedy = "Compare each kind apart" if dimensions == 3 else "Close the open outlines"
    note = (
        f"the shapes were weighed in different ways ({said}), so their sizes are not comparable. "
        f"{remedy}, or normalise by the hull."
    )
    return [note] if len(counts) > 1 else []
