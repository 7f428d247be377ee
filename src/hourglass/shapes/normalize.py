"""Centring and scaling, after Turner, Mukherjee and Boyer (2014) with all directions."""

import math

import numpy as np
import shapely
from numpy.typing import NDArray

from hourglass.shapes.shape import Shape, replace


def steiner_point_and_perimeter(points: NDArray[np.float64]) -> tuple[NDArray[np.float64], float]:
    """Measure the convex hull. A segment is a hull with two sides."""
    corners = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(points)))
    if len(corners) < 3:
        return corners.mean(axis=0), 2 * math.dist(corners[0], corners[-1])
    leaving = np.diff(corners, axis=0) @ [1, 1j]
    exterior = np.abs(np.angle(leaving * np.roll(leaving, 1).conj()))
    return exterior @ corners[:-1] / exterior.sum(), float(np.abs(leaving).sum())


def normalize(shape: Shape) -> Shape:
    """Move the convex hull's Steiner point to the origin, and scale its perimeter to 2π.

    The result is the same for any translated or uniformly scaled copy. A shape whose vertices all
    coincide is only moved.
    """
    # Measuring near the origin at unit size keeps precision and avoids overflow.
    offsets = shape.vertices - shape.vertices[0]
    if not offsets.any():
        return replace(shape, vertices=offsets)
    offsets = np.ldexp(offsets, -math.frexp(np.abs(offsets).max())[1])
    centre, perimeter = steiner_point_and_perimeter(offsets)
    return replace(shape, vertices=(offsets - centre) * (math.tau / perimeter))
