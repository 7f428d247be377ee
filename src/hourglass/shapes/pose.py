"""Turning and mirroring a shape about the origin, and finding its principal axis."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hourglass.shapes.complex import Complex, Like, moved, sides
from hourglass.shapes.drawing import Points

FEWEST_AXES = 10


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

    def inverse(self) -> "Pose":
        return self if self.reflected else Pose(-self.angle)


def posed(shape: Like, angle: float, reflected: bool = False) -> Like:
    return moved(shape, Pose(angle, reflected)) if angle or reflected else shape


def second_moments(shape: Complex) -> tuple[complex, float]:
    """Return the means of z² and of |z|² about its centre, for the shape as a wire of even weight.

    They are in no particular unit. Neither extra vertices on an edge nor a region's triangulation
    change them.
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
    spread = weight @ (np.abs(middle) ** 2 + np.abs(head - tail) ** 2 / 12)
    return complex(weight @ (middle**2 + (head - tail) ** 2 / 12)), float(spread)


def principal_angle(shape: Complex) -> float:
    """Return the direction in which the shape is most spread out."""
    return float(np.angle(second_moments(shape)[0])) / 2


def elongation(shape: Complex) -> complex:
    """The size runs from 0 for a circle to 1 for a line. The argument is twice the axis' angle."""
    moment, spread = second_moments(shape)
    return moment / (spread or 1)


def own_pose(shape: Complex) -> Pose:
    """Return an angle and a handedness that turn and mirror with the shape.

    The angle is the principal axis', at the end of the farthest vertex, and `reflected` says on
    which side of it that vertex is. Where symmetry leaves no axis, it is the vertex's own angle.
    """
    farthest = shape.vertices[np.hypot(*shape.vertices.T).argmax()] @ [1, 1j]
    if abs(stretch := elongation(shape)) <= 1e-6:
        return Pose(float(np.angle(farthest)))
    angle = float(np.angle(stretch)) / 2
    angle += math.pi * (math.cos(np.angle(farthest) - angle) < 0)
    return Pose(angle, math.sin(np.angle(farthest) - angle) < 0)


def lie_at_all_angles(shapes: Sequence[Complex]) -> bool:
    """Tell whether the shapes' axes favour neither one direction nor two at right angles.

    Each counts by its elongation. The limit allows for how much n random axes agree by chance.
    """
    stretch = np.array([elongation(shape) for shape in shapes])
    weights = np.abs(stretch)
    if np.count_nonzero(weights > 0.01) < FEWEST_AXES:
        return False
    agreement = max(abs(weights @ np.exp(k * 1j * np.angle(stretch))) for k in (1, 2))
    chance = math.sqrt(weights @ weights)
    return bool(agreement < min(0.1 + 2 * chance / weights.sum(), 0.6) * weights.sum())


def chord(reach: float, angle: float) -> float:
    """Return how far a turn by this angle moves points within this reach of the origin."""
    return 2 * reach * abs(math.sin(angle / 2))
