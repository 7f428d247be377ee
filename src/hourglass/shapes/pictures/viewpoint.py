"""From where 3D shapes are drawn. No distance rests on it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from hourglass.shapes.complex import Complex, Points
from hourglass.shapes.topology import rim_edges

# Seen square on, a cusp and a pit look alike, so the shapes lean back by this many degrees.
LEAN = 30
# And they turn by this many, so that a box shows three sides.
TURN = 12
# The viewpoint of a set is chosen on so many of its shapes.
MOST_WITNESSES = 24
# Shapes open to one side if their rims lie this far from their middles, as a share of their size.
LEAST_OPENING = 0.1
# They are flat, or long, if the variance along one axis is under this share of that along the next.
MOST_THICKNESS = 0.8
# A direction this near to a coordinate axis is taken for it.
NEAR_AN_AXIS = math.cos(math.radians(20))


@dataclass(frozen=True, eq=False)
class Viewpoint:
    """A parallel projection. The rows of `axes` point right, up and at the viewer."""

    axes: Points

    @classmethod
    def facing(cls, front: Points, up: Points) -> Viewpoint:
        """Look from the unit vector `front`, with `up` as nearly upright as it can be."""
        right = np.cross(up, front)
        right /= np.linalg.norm(right)
        return cls(np.array([right, np.cross(front, right), front]))

    def seen(self, points: Points) -> Points:
        """Return how far right, how far up and how near each point is."""
        return points @ self.axes.T

    def from_below(self, degrees: float) -> Viewpoint:
        _, up, front = self.axes
        cos = math.cos(math.radians(degrees))
        sin = math.sin(math.radians(degrees))
        return Viewpoint.facing(cos * front - sin * up, cos * up + sin * front)

    def from_right(self, degrees: float) -> Viewpoint:
        right, up, front = self.axes
        cos = math.cos(math.radians(degrees))
        sin = math.sin(math.radians(degrees))
        return Viewpoint.facing(cos * front + sin * right, up)

    def all_round(self) -> list[Viewpoint]:
        """Return this one, one that shows the shapes' profile, and the one from behind."""
        return [self, self.from_below(90 - LEAN), self.from_right(180)]


def leaning(front: Points) -> Viewpoint:
    """Keep y up, or z if the view is nearly along y."""
    up = np.array([0.0, 1.0, 0.0] if abs(front[1]) < 0.8 else [0.0, 0.0, 1.0])
    return Viewpoint.facing(front, up).from_below(LEAN).from_right(TURN)


STANDARD = leaning(np.array([0.0, 0.0, 1.0]))


def witnesses(count: int) -> range:
    """Return the places in a set of the shapes that choose its viewpoint."""
    return range(0, count, math.ceil(count / MOST_WITNESSES))


def suiting(shapes: Iterable[Complex]) -> Viewpoint:
    """Return one viewpoint for all these shapes, as they lie.

    Surfaces that open to one side, as the crowns of teeth do, are seen from the other. Shapes that
    are flat the same way show their broad side, and long ones are not seen end on. All others are
    seen from the standard viewpoint.
    """
    bulges = []
    spreads = []
    for shape in shapes:
        middle = shape.vertices.mean(axis=0)
        size = np.abs(shape.vertices - middle).max() or 1.0
        points = (shape.vertices - middle) / size
        spread = points.T @ points / len(points)
        variance = np.trace(spread) or 1.0
        spreads.append(spread / variance)
        rim = shape.vertices[np.unique(rim_edges(shape.triangles))]
        away = (middle - rim.mean(axis=0)) / size if len(rim) else np.zeros(3)
        bulges.append(away / math.sqrt(variance))

    bulge = np.mean(bulges, axis=0)
    variances, axes = np.linalg.eigh(np.mean(spreads, axis=0))
    if np.linalg.norm(bulge) > LEAST_OPENING:
        front = bulge / np.linalg.norm(bulge)
    elif variances[0] + 1e-9 < MOST_THICKNESS * variances[1]:
        thinnest = axes[:, 0]
        front = thinnest * np.sign(thinnest[np.abs(thinnest).argmax()])
    elif variances[1] < MOST_THICKNESS * variances[2] and abs(axes[2, 2]) > 0.8:
        front = np.array([0.0, -1.0, 0.0])
    else:
        return STANDARD
    return leaning(np.rint(front) if np.abs(front).max() > NEAR_AN_AXIS else front)
