"""Centring and scaling: by the hull, after Turner, Mukherjee and Boyer (2014), or by mass."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from hourglass.shapes.bundle import Bundle, bundles
from hourglass.shapes.complex import Complex, Like, Points, moved
from hourglass.shapes.planar.hull import steiner_points_and_perimeters
from hourglass.shapes.planar.mass import masses_of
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


def fits_of(bundle: Bundle, by: str) -> list[Fit]:
    """Each shape is at unit size, and has two points that differ."""
    if not bundle.shapes:
        return []
    if bundle.shapes[0].dimensions == 3:
        return [spatial_fit(*each, by) for each in zip(bundle.shapes, bundle.each(), strict=True)]
    if by == "mass":
        return [Fit(mass.centre, 1 / mass.radius, mass.weighed_by) for mass in masses_of(bundle)]
    centres, perimeters = steiner_points_and_perimeters(bundle)
    return list(map(Fit, centres, (math.tau / perimeters).tolist()))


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

    def frames_of(self, shapes: Iterable[Complex]) -> list[Frame]:
        """All are planar, or all in 3D."""
        return [frame for bundle in bundles(shapes) for frame in self.frames_in(bundle)]

    def frame_of(self, shape: Complex) -> Frame:
        return self.frames_of([shape])[0]

    def frames_in(self, bundle: Bundle) -> Iterator[Frame]:
        offsets, reaches = bundle.from_first_points()
        _, exponents = np.frexp(reaches)
        at_unit_size = bundle.at(np.ldexp(offsets, -bundle.spread(exponents)[:, None]))
        has_size = (reaches > 0).tolist()
        fits = iter(fits_of(at_unit_size.only(has_size), self.by))
        anchors = bundle.points[bundle.starts[:-1]] * self.centre
        unmoved = Fit(np.zeros(anchors.shape[1]), 1.0)
        for anchor, exponent, is_fitted in zip(anchors, exponents.tolist(), has_size, strict=True):
            middle, factor, weighed_by = next(fits) if is_fitted else unmoved
            size = math.ldexp(1 / factor, exponent) if is_fitted else 0.0
            used = factor if self.scale else None
            yield Frame(anchor, exponent, middle * self.centre, used, weighed_by, size)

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
