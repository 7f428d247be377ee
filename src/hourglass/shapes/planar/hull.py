"""The convex hull of points in the plane."""

import math

import numpy as np
import shapely

from hourglass.shapes.complex import Points


def steiner_point_and_perimeter(points: Points) -> tuple[Points, float]:
    """Measure the convex hull. A segment is a hull with two sides."""
    corners = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(points)))
    if len(corners) < 3:
        return corners.mean(axis=0), 2 * math.dist(corners[0], corners[-1])
    leaving = (corners[1:] - corners[:-1]) @ [1, 1j]
    arriving = np.concatenate([leaving[-1:], leaving[:-1]])
    exterior = np.abs(np.angle(leaving * arriving.conj()))
    return exterior @ corners[:-1] / exterior.sum(), float(np.abs(leaving).sum())
