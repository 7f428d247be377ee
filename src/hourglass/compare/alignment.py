"""The best pose of one shape against others: among evenly spaced ones, or by a search."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from hourglass.compare.aligning import any_rotation
from hourglass.compare.aligning.evenly_spaced import Poses, upright
from hourglass.compare.aligning.pruning import Found, Others, closest
from hourglass.compare.comparison import ANY, Comparison, Total
from hourglass.geometry.grid import wrapped
from hourglass.jit.interrupt import Flag
from hourglass.shapes.pose import chord, posed
from hourglass.shapes.shape import Shape, ShapeLike, checked_shape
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

    def apply(self, shape: ShapeLike) -> Shape:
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


class Aligned(NamedTuple):
    alignment: Alignment
    maximum: float  # in that pose, whichever total chose it
    argmax: float  # the direction of that maximum, as the other shape lies


class Aligner(Protocol):
    def __call__(self, others: Sequence[Vines], total: Total, stop: Flag) -> list[Aligned]:
        """Return the pose that is closest to each by this total, unless `stop` is set."""


class Finder(Protocol):
    def __call__(
        self, a: Vines, total: Total, k: int, stop: Flag, skip: int | None
    ) -> dict[int, Alignment]:
        """Return the k references nearest to a, by their places, without the one at `skip`."""


def alignment_of(found: Found, poses: Poses, other: Vines, total: Total) -> Alignment:
    bound = found.value
    if not poses.comparison.is_wasserstein:
        # No rotation is farther than half a step from a pose, and turning either shape will do.
        moved = chord(min(poses.original.radius, other.radius), math.pi / poses.comparison.turns)
        bound = min(math.tau * moved if total is Total.INTEGRAL else moved, bound)
    return Alignment(found.value, *poses.pose(found.pose, other), bound)


def aligner(comparison: Comparison, a: Vines) -> Aligner:
    """Prepare a once, and return a function that aligns it with any other shapes."""

    def search(others: Sequence[Vines], total: Total, stop: Flag) -> list[Aligned]:
        row = []
        for totals, pose in any_rotation.best_poses(comparison, a, others, total, stop):
            value = total.of(totals)
            row.append(Aligned(Alignment(value, *pose, value), totals.maximum, totals.argmax))
        return row

    def choose(others: Sequence[Vines], total: Total, stop: Flag) -> list[Aligned]:
        row = []
        for b in others:
            if stop[0]:
                break
            (found,) = closest(poses, Others([b], comparison), total, 1, stop)
            argmax = wrapped(found.totals.argmax + upright(b, comparison).angle)
            row.append(Aligned(alignment_of(found, poses, b, total), found.totals.maximum, argmax))
        return row

    if comparison.rotations == ANY:
        return search
    poses = Poses(a, comparison)
    return choose


def finder(comparison: Comparison, references: Sequence[Vines]) -> Finder:
    """Prepare the references once, and return a function that searches them for any query."""

    def search(
        a: Vines, total: Total, k: int, stop: Flag, skip: int | None
    ) -> dict[int, Alignment]:
        near = profiles.closest(comparison, a, total, k, stop, skip)
        return {number: Alignment(value, *pose, value) for value, number, pose in near}

    def choose(
        a: Vines, total: Total, k: int, stop: Flag, skip: int | None
    ) -> dict[int, Alignment]:
        poses = Poses(a, comparison)
        near = closest(poses, others, total, k, stop, skip)
        return {f.number: alignment_of(f, poses, references[f.number], total) for f in near}

    if comparison.rotations == ANY:
        profiles = any_rotation.Profiles(references)
        return search
    others = Others(references, comparison)
    return choose
