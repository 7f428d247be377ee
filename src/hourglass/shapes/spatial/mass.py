"""How a 3D shape's mass is spread: evenly over its surface, or else its edges or its vertices.

It is never the enclosed volume. An open scan has none, and a pinhole would change how a closed
surface is weighed.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.shapes.complex import Complex, Points
from hourglass.shapes.graphs import distinct_edges, loose_edges
from hourglass.shapes.planar.mass import NO_AREA

Matrix = NDArray[np.float64]


class Cells(NamedTuple):
    """Triangles, segments or points, as (cells, 3, 2 or 1 corners, 3), each with its share."""

    corners: NDArray[np.float64]
    shares: NDArray[np.float64]


class Body(NamedTuple):
    parts: list[Cells]  # Their shares add up to 1.
    weighed_by: str  # what has most of the mass
    mass: float  # an area: see `body_of`

    def centre(self) -> Points:
        return np.sum([shares @ corners.mean(axis=1) for corners, shares in self.parts], axis=0)

    def second_moments(self, about: Points) -> Matrix:
        """Return the mean of x xᵀ, where x runs from that point."""
        total = np.zeros((3, 3))
        for corners, shares in self.parts:
            count = corners.shape[1]
            offsets = corners - about
            for x in (*offsets.swapaxes(0, 1), offsets.sum(axis=1)):
                total += (x.T * shares) @ x / (count * (count + 1))
        return total

    def skew(self, about: Points) -> Points:
        """Return the mean of |x|² x, where x runs from that point."""
        total = np.zeros(3)
        for corners, shares in self.parts:
            count = corners.shape[1]
            offsets = corners - about
            sums = offsets.sum(axis=1)
            squares = np.einsum("nci,nci->nc", offsets, offsets)
            of_sums = np.einsum("ni,ni->n", sums, sums) + squares.sum(axis=1)
            of_corners = 2 * (squares + np.einsum("nci,ni->nc", offsets, sums))
            each = of_sums[:, None] * sums + np.einsum("nc,nci->ni", of_corners, offsets)
            total += shares @ each / (count * (count + 1) * (count + 2))
        return total


def at_unit_size(shape: Complex) -> tuple[Points, float]:
    """Return the vertices from the first one, in units of their extent, and that extent."""
    offsets = shape.vertices - shape.vertices[0]
    extent = float(np.abs(offsets).max())
    return offsets / (extent or 1), extent


def areas_of(triangles: NDArray[np.float64]) -> NDArray[np.float64]:
    a, b, c = triangles.swapaxes(0, 1)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2


def body_of(shape: Complex, points: Points) -> Body:
    """Weigh the shape, with these points at unit size for its vertices.

    Edges outside the triangles weigh as much as the disc that their length would go round. So one
    stray edge hardly moves a surface, nor one stray triangle a tree.
    """
    triangles = points[shape.triangles]
    areas = areas_of(triangles)
    area = float(areas.sum()) if areas.sum() > NO_AREA else 0.0
    segments = points[distinct_edges(loose_edges(shape) if area else shape.edges)]
    lengths = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
    disc = float(lengths.sum()) ** 2 / (4 * math.pi)
    mass = area + disc
    if not mass:
        return Body([Cells(points[:, None], np.full(len(points), 1 / len(points)))], "vertices", 0)
    parts = []
    if area:
        parts.append(Cells(triangles, areas / mass))
    if disc:
        parts.append(Cells(segments, lengths / lengths.sum() * (disc / mass)))
    return Body(parts, "surface" if area >= disc else "edges", mass)
