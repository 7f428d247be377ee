"""Turning and mirroring a shape about the origin, and finding its principal axis."""

import math
from typing import NamedTuple

import numpy as np

from hourglass.shapes.complex import Complex, Like, moved, sides
from hourglass.shapes.drawing import Points


def radius(shape: Complex) -> float:
    return float(np.hypot(*shape.vertices.T).max())


class Pose(NamedTuple):
    """Mirror in the x axis if `reflected`, then turn anticlockwise."""

    angle: float
    reflected: bool = False

    def __call__(self, points: Points) -> Points:
        x, y = points[:, 0], points[:, 1] * (-1 if self.reflected else 1)
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        return np.column_stack([cos * x - sin * y, sin * x + cos * y])


def posed(shape: Like, angle: float, reflected: bool = False) -> Like:
    return moved(shape, Pose(angle, reflected)) if angle or reflected else shape


def principal_angle(shape: Complex) -> float:
    """Return the direction in which the shape, as a wire of even weight, is most spread out.

    Neither extra vertices on an edge nor a region's triangulation change it.
    """
    points = (shape.vertices - shape.vertices[0]) @ [1, 1j]
    points /= np.abs(points).max() or 1
    edges = shape.edges
    if len(shape.triangles):
        both = np.concatenate([np.unique(np.sort(edges, axis=1), axis=0), sides(shape.triangles)])
        edges, uses = np.unique(both, axis=0, return_counts=True)
        edges = edges[uses < 3]
    tail, head = points[edges.T]
    weight = np.abs(head - tail)
    if not weight.any():
        tail, head, weight = points, points, np.ones(len(points))
    middle = (tail + head) / 2
    middle -= np.average(middle, weights=weight)
    # The argument of the complex second moment is twice the angle of the axis.
    return float(np.angle(weight @ (middle**2 + (head - tail) ** 2 / 12))) / 2


def chord(reach: float, angle: float) -> float:
    """Return how far a turn by this angle moves points within this reach of the origin."""
    return 2 * reach * abs(math.sin(angle / 2))
