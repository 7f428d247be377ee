"""The best pose of one shape against others: among evenly spaced ones, or by a search."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from hourglass.compare import any_rotation
from hourglass.compare.comparison import ANY, Comparison
from hourglass.compare.poses import Poses, upright
from hourglass.compare.pruning import Found, Others, closest
from hourglass.geometry.grid import wrapped
from hourglass.geometry.interrupt import Flag
from hourglass.shapes.pose import chord, posed
from hourglass.shapes.shape import Shape, checked_shape
from hourglass.vines.vines import Vines


class Alignment(NamedTuple):
    """The best pose of a against b: mirror a in the x axis if `reflected`, then turn it by `angle`.

    No rotation at all gives less than `distance` − `bound`. Where nothing is proved, as with
    ``rotations="any"`` or a Wasserstein metric, `bound` is the whole distance.
    """

    distance: float
    angle: float
    reflected: bool
    bound: float

    def apply(self, shape: Shape) -> Shape:
        """Put a shape in this pose.

        Parameters
        ----------
        shape : Shape
            Usually the first shape that was aligned.

        Returns
        -------
        Shape
            With the same edges, name and label.

        Examples
        --------
        >>> a, b = hg.Shape([(1, 0)], []), hg.Shape([(0, 1)], [])
        >>> hg.align(a, b).apply(a).vertices.round(12).tolist()
        [[0.0, 1.0]]
        """
        return posed(checked_shape(shape), self.angle, self.reflected)


# Given the other shape, a total and a flag: the alignment, and the direction of the maximum in
# that pose, as the other shape lies.
Aligner = Callable[[Vines, int, Flag], tuple[Alignment, float]]
# Given a query, a total, k, a flag and a place to skip: the nearest, by their places.
Finder = Callable[[Vines, int, int, Flag, int], dict[int, Alignment]]


def alignment_of(found: Found, poses: Poses, other: Vines, total: int) -> Alignment:
    """No rotation is farther than half a step from a pose, and turning either shape will do."""
    moved = chord(min(poses.original.radius, other.radius), math.pi / poses.comparison.turns)
    room = (
        found.value
        if poses.comparison.order
        else min((math.tau * moved, moved)[total], found.value)
    )
    return Alignment(found.value, *poses.pose(found.pose, other), room)


def aligner(comparison: Comparison, a: Vines) -> Aligner:
    """Do the work on a that serves for any other shape."""

    def search(b: Vines, total: int, stop: Flag) -> tuple[Alignment, float]:
        totals, pose = any_rotation.best_pose(comparison, a, b, total, stop)
        return Alignment(totals[total], *pose, totals[total]), totals.argmax

    def choose(b: Vines, total: int, stop: Flag) -> tuple[Alignment, float]:
        (found,) = closest(poses, Others([b], comparison), total, 1, stop)
        argmax = wrapped(found.totals.argmax + upright(b, comparison)[0])
        return alignment_of(found, poses, b, total), argmax

    if comparison.rotations == ANY:
        return search
    poses = Poses(a, comparison)
    return choose


def finder(comparison: Comparison, references: Sequence[Vines]) -> Finder:
    """Do the work on the references that serves for any query."""

    def search(a: Vines, total: int, *limits: Any) -> dict[int, Alignment]:
        near = profiles.closest(comparison, a, total, *limits)
        return {number: Alignment(value, *pose, value) for value, number, pose in near}

    def choose(a: Vines, total: int, *limits: Any) -> dict[int, Alignment]:
        near = closest(poses := Poses(a, comparison), others, total, *limits)
        return {f.number: alignment_of(f, poses, references[f.number], total) for f in near}

    if comparison.rotations == ANY:
        profiles = any_rotation.Profiles(references)
        return search
    others = Others(references, comparison)
    return choose
