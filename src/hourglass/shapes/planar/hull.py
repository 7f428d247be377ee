"""The convex hulls of points in the plane."""

from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from hourglass.shapes.bundle import Bundle, next_in_rings
from hourglass.shapes.complex import Complex, Indices, Points


class Hulls(NamedTuple):
    """Hull k has the `corners` from `starts[k]` up to `starts[k + 1]`, in order and each once."""

    geometries: Any
    corners: Points
    starts: Indices


def hulls_of(bundle: Bundle) -> Hulls:
    """Each shape has at least two points."""
    hulls = shapely.convex_hull(shapely.linestrings(bundle.points, indices=bundle.owners()))
    counts = shapely.get_num_coordinates(hulls)
    # A polygon ends with its first corner again. A segment or a point does not.
    is_polygon = counts > 2
    corners = np.delete(shapely.get_coordinates(hulls), counts.cumsum()[is_polygon] - 1, axis=0)
    return Hulls(hulls, corners, np.append(0, (counts - is_polygon).cumsum()))


def sides_of_rings(corners: Points, starts: Indices) -> NDArray[np.complex128]:
    """Return the step from each corner to the next of its ring. The rings lie end to end."""
    return (corners[next_in_rings(starts)] - corners).view(complex)[:, 0]


def steiner_points_and_perimeters(bundle: Bundle) -> tuple[Points, NDArray[np.float64]]:
    """Measure each shape's convex hull. A segment is a hull with two sides."""
    _, corners, starts = hulls_of(bundle)
    firsts, counts = starts[:-1], np.diff(starts)
    leaving = sides_of_rings(corners, starts)
    arriving = np.roll(leaving, 1)
    arriving[firsts] = leaving[starts[1:] - 1]
    # In real numbers, since the rounding of NumPy's complex product differs between processors.
    cross = arriving.real * leaving.imag - arriving.imag * leaving.real
    dot = arriving.real * leaving.real + arriving.imag * leaving.imag
    exterior = np.where(np.repeat(counts > 2, counts), np.abs(np.arctan2(cross, dot)), 1.0)
    weighted = np.add.reduceat(exterior[:, None] * corners, firsts)
    perimeters = np.add.reduceat(np.hypot(leaving.real, leaving.imag), firsts)
    return weighted / np.add.reduceat(exterior, firsts)[:, None], perimeters


def steiner_point_and_perimeter(points: Points) -> tuple[Points, float]:
    (centre,), (perimeter,) = steiner_points_and_perimeters(Bundle.of([Complex(points, ())]))
    return centre, float(perimeter)
