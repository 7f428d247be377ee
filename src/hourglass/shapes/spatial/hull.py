"""The convex hull of points in 3D, which may be flat or lie along a line."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from hourglass.shapes.complex import Points
from hourglass.shapes.planar.hull import steiner_point_and_perimeter

# Less thickness than this, as a share of the length, is rounding in a plane.
NO_THICKNESS = 2.0**-44


class Hull(NamedTuple):
    steiner_point: Points
    mean_width: float
    area: float  # A flat hull has two sides.
    volume: float


def hull_of(points: Points) -> Hull:
    """The points are at unit size, and two of them differ."""
    middle = points.mean(axis=0)
    offsets = points - middle
    # Factored twice, since the squares of a thin shape's coordinates would lose its short axes.
    axes = np.linalg.svd(np.linalg.qr(offsets, mode="r"))[2]
    along_axes = offsets @ axes.T
    extents = np.ptp(along_axes, axis=0)
    if extents.min() > NO_THICKNESS * extents.max():
        hull = solid_hull(along_axes, extents)
    else:
        hull = flat_hull(along_axes[:, :2])
    return hull._replace(steiner_point=middle + hull.steiner_point @ axes)


def flat_hull(points: Points) -> Hull:
    centre, perimeter = steiner_point_and_perimeter(points)
    area = shapely.convex_hull(shapely.linestrings(points)).area
    return Hull(np.append(centre, 0.0), perimeter / 4, 2 * area, 0.0)


def solid_hull(points: Points, extents: NDArray[np.float64]) -> Hull:
    """The points have the mean 0.

    The Steiner point weighs each corner by the angle that its faces lack of a full turn.
    The mean width is the sum of each edge's length times its bend, over 4π.

    Qhull takes more than quadratic time to merge the triangles of a flat face, such as a cylinder's
    cap. So it breaks ties by a seeded joggle (QJ) of about 10⁻¹¹, and may lose a corner that
    stands out by less. Its triangles are measured on the true points. The joggled normals only say
    which corner is farthest in which direction, so their error counts in the second order.
    """
    from scipy.spatial import ConvexHull

    # A repeated point would give a triangle no angles. Sorted, the points have only one order.
    points = np.unique(points, axis=0)
    # Stretching changes no hull's faces, and spares Qhull the thin shapes that it refuses.
    found = ConvexHull(points / extents, qhull_options="QJ")
    faces = found.simplices
    normals = found.equations[:, :3] / extents
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)

    lacking = np.zeros(len(points))
    lacking[faces] = math.tau
    bends = 0.0
    for k in range(3):
        corner, left, right = (points[faces[:, (k + step) % 3]] for step in range(3))
        lacking -= np.bincount(faces[:, k], angles(left - corner, right - corner), len(points))
        across = normals[found.neighbors[:, k]]
        bends += np.linalg.norm(left - right, axis=1) @ angles(normals, across)
    spans = np.cross(left - corner, right - corner)
    return Hull(
        steiner_point=lacking @ points / lacking.sum(),
        mean_width=float(bends) / (8 * math.pi),  # Each edge was met from both of its faces.
        area=float(np.linalg.norm(spans, axis=1).sum()) / 2,
        volume=float(np.abs(np.einsum("ij,ij->i", spans, corner)).sum()) / 6,
    )


def angles(u: Points, w: Points) -> NDArray[np.float64]:
    return np.arctan2(np.linalg.norm(np.cross(u, w), axis=1), np.einsum("ij,ij->i", u, w))
