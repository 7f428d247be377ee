"""The best pose of one shape against another."""

import math
from typing import NamedTuple

from hourglass.compare.poses import Poses, upright
from hourglass.compare.pruning import Found, Others, closest
from hourglass.geometry.grid import wrapped
from hourglass.geometry.interrupt import Flag
from hourglass.shapes.pose import chord
from hourglass.vines.vines import Vines


class Alignment(NamedTuple):
    """The best pose of a against b: mirror a in the x axis if `reflected`, then turn it by `angle`.

    No rotation in between gives less than `distance` − `bound`.
    """

    distance: float
    angle: float
    reflected: bool
    bound: float


def alignment_of(found: Found, poses: Poses, other: Vines, total: int) -> Alignment:
    """No rotation is farther than half a step from a pose, and turning either shape will do."""
    moved = chord(min(poses.original.radius, other.radius), math.pi / poses.comparison.turns)
    room = min((math.tau * moved, moved)[total], found.value)
    return Alignment(found.value, *poses.pose(found.pose, other), room)


def best_pose(poses: Poses, other: Vines, total: int, stop: Flag) -> tuple[Alignment, float]:
    """Also return the direction, as the other shape lies, of the maximum in that pose."""
    (found,) = closest(poses, Others([other], poses.comparison), total, 1, stop)
    argmax = wrapped(found.totals.argmax + upright(other, poses.comparison)[0])
    return alignment_of(found, poses, other, total), argmax
