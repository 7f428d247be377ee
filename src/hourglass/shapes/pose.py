"""Turning and mirroring a shape about the origin, and finding its principal axis."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.geometry.grid import wrapped
from hourglass.shapes.bundle import Bundle, apart
from hourglass.shapes.complex import Complex, Like, Points, moved
from hourglass.shapes.planar.wire import Wire, wire_moments, wire_of
from hourglass.shapes.ties import TIE, ties_for_most, ties_with

# A shape that is no more elongated than this has no axis: rounding would choose its direction.
NO_AXIS = 1e-6
# Tied poses are taken anticlockwise from here. It is an angle at which no usual shape has a vertex.
FIRST_ANGLE = -0.0123
MOMENTS = 32


class Pose(NamedTuple):
    """Mirror in the x axis if `reflected`, then turn anticlockwise."""

    angle: float
    reflected: bool = False

    def __call__(self, points: Points) -> Points:
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        of_y = (sin, -cos) if self.reflected else (-sin, cos)
        return points[:, :1] * (cos, sin) + points[:, 1:] * of_y

    def applied_to(self, shape: Like) -> Like:
        return posed(shape, *self)

    def cells(self) -> dict[str, float]:
        return {"pose_angle": self.angle, "pose_reflected": self.reflected}

    @classmethod
    def from_cells(cls, cells: Sequence[float]) -> "Pose":
        return cls(cells[0], bool(cells[1]))

    def inverse(self) -> "Pose":
        return self if self.reflected else Pose(-self.angle)

    def then(self, second: "Pose") -> "Pose":
        angle = second.angle + (-self.angle if second.reflected else self.angle)
        return Pose(wrapped(angle), self.reflected != second.reflected)


def posed(shape: Like, angle: float, reflected: bool = False) -> Like:
    return moved(shape, Pose(angle, reflected)) if angle or reflected else shape


def principal_angle(shape: Complex) -> float:
    """Return the direction in which the shape is most spread out, or else its own angle."""
    stretch = elongation(shape)
    return own_pose(shape).angle if abs(stretch) <= NO_AXIS else cmath.phase(stretch) / 2


def elongations(bundle: Bundle) -> list[complex]:
    """A size runs from 0 for a circle to 1 for a line. Its argument is twice the axis' angle."""
    return [wire.second / (wire.square or 1) for wire in wire_moments(bundle)]


def elongation(shape: Complex) -> complex:
    return elongations(Bundle.of([shape]))[0]


def own_poses(bundle: Bundle) -> list[Pose]:
    """Return angles and hands that turn and mirror with the shapes, up to their symmetries.

    An angle is the principal axis', at the end of the farthest vertex, and `reflected` says on
    which side of it that vertex is. Where there is no axis, it is the vertex's own angle.
    Whatever that leaves open is settled by `pose_score`.
    """
    x, y = bundle.points.T
    radii = np.hypot(x, y)
    longest = bundle.spread(bundle.largest(radii))
    farthest = np.flatnonzero(ties_with(radii, longest, scale=longest))
    angles = np.arctan2(y[farthest] + 0.0, x[farthest])
    of_each = apart(angles, np.searchsorted(farthest, bundle.starts))
    return list(map(pose_by, bundle.shapes, elongations(bundle), of_each))


def own_pose(shape: Complex) -> Pose:
    return own_poses(Bundle.of([shape]))[0]


def pose_by(shape: Complex, stretch: complex, farthest: NDArray[np.float64]) -> Pose:
    """Take the shape's `elongation`, and the angles of its farthest vertices."""
    if abs(stretch) <= NO_AXIS:
        wire = wire_of(shape)
        return best_scoring(wire, poses_at_vertices(wire, farthest))
    poses = poses_on_axis(cmath.phase(stretch) / 2, farthest.tolist())
    return poses[0] if len(poses) == 1 else best_scoring(wire_of(shape), poses)


def poses_on_axis(axis: float, farthest: Sequence[float]) -> list[Pose]:
    """Return the poses that have one of these angles in their first quadrant, or on its border."""
    poses = []
    for angle in (axis, axis + math.pi):
        aside = [math.sin(each - angle) for each in farthest if math.cos(each - angle) >= -TIE]
        if any(side >= -TIE for side in aside):
            poses.append(Pose(angle, False))
        if any(side <= TIE for side in aside):
            poses.append(Pose(angle, True))
    return poses


def poses_at_vertices(wire: Wire, angles: NDArray[np.float64]) -> list[Pose]:
    """Return poses of both hands at these angles, less those that a symmetry repeats.

    A score takes a pass over the wire, and a circle has as many angles as edges. So the moments
    first thin the angles out, all at once, and the rest are taken only until they repeat.
    """
    for k, moment in wire.moments(MOMENTS):
        if len(angles) == 1:
            break
        angles = angles[ties_for_most((moment * np.exp(-1j * k * angles)).real, 1)]
    from_first = (angles - FIRST_ANGLE) % math.tau
    order = np.argsort(from_first)
    # Coincident vertices have the same scores, which must not pass for a symmetry.
    is_new = np.diff(from_first[order], prepend=-math.inf) > TIE
    first, *others = angles[order[is_new]].tolist()
    poses = both_hands(first)
    first_scores = [pose_score(wire, pose) for pose in poses]
    for angle in others:
        scores = [pose_score(wire, pose) for pose in both_hands(angle)]
        if math.dist(scores, first_scores) <= TIE:
            break
        poses += both_hands(angle)
    return poses


def both_hands(angle: float) -> list[Pose]:
    return [Pose(angle, False), Pose(angle, True)]


def pose_score(wire: Wire, pose: Pose) -> float:
    """Return a number that is the same for any turned or mirrored copy in the matching pose.

    It looks a radian to one side, which is on no mirror line of the shape, so the hands differ.
    """
    return wire.score(pose.angle + (-1 if pose.reflected else 1))


def best_scoring(wire: Wire, poses: Sequence[Pose]) -> Pose:
    """Poses that tie are images under a symmetry of the shape.

    An unmirrored one goes first, since it must serve where reflections are not allowed.
    """
    scores = np.array([pose_score(wire, pose) for pose in poses])
    tied = [poses[place] for place in np.flatnonzero(ties_for_most(scores, 1)).tolist()]
    return min(tied, key=lambda pose: pose.reflected)


def chord(reach: float, angle: float) -> float:
    """Return how far a turn by this angle moves points within this reach of the origin."""
    return 2 * reach * abs(math.sin(angle / 2))
