"""One pose for each planar shape of a set, passed on from like shape to like shape.

A few templates are drawn by lot, and joined in a minimum spanning tree by a likeness that no pose
changes. The most central lies along x, and each of the others takes its best pose against its
parent. Any other shape takes it against the nearest template. That is one search for each shape,
where `any` needs one for each pair, and the distances among the posed shapes are a true metric.

Labels play no part, or tests of groups would be void. Nor do the shapes' order and how they lay.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.aligning.any_rotation import best_pose, profile
from hourglass.compare.alignment import aligner
from hourglass.compare.comparison import ANY, Comparison, Total
from hourglass.jit.interrupt import Flag, in_threads
from hourglass.prepare.spanning_tree import spanning_tree
from hourglass.shapes.complex import Complex, content_digest
from hourglass.shapes.planar.arrangement import join_crossings
from hourglass.shapes.pose import Pose, own_pose, posed
from hourglass.vines.vines import Vines, vines_of

# Likeness compares the profiles at every so many of their places.
STRIDE = 8


class Likeness:
    """How unlike each of some shapes another is, whatever their poses."""

    def __init__(self, templates: Sequence[Vines]) -> None:
        self.profiles = np.array([profile(vines, STRIDE) for vines in templates])
        self.essentials = np.array([vines.essentials for vines in templates])
        self.radius = max(vines.radius for vines in templates) or 1.0

    def gaps(self, vines: Vines) -> NDArray[np.float64]:
        """Gaps are whole numbers, well above the previews' rounding, so that ties are exact."""
        gaps = np.abs(self.profiles - profile(vines, STRIDE)).mean(axis=(1, 2)) / self.radius
        # Another number of components is farther than any shape with the same.
        return np.rint(1e6 * gaps) + 1e12 * (self.essentials != vines.essentials)


class PlanarPoser:
    """Finds poses by the bottleneck's integral, among all rotations or among none.

    A shape's pose depends on the templates alone. `root` is the place of the most central one.
    """

    def __init__(self, templates: Sequence[Complex], comparison: Comparison, threads: int) -> None:
        self.comparison = comparison
        self.places = {content_digest(shape): k for k, shape in enumerate(templates)}
        self.templates = in_threads(
            lambda shape, _: self.vines(shape, self.start(shape)), templates, threads
        )
        self.likeness = Likeness(self.templates)
        parents = spanning_tree(np.array([self.likeness.gaps(each) for each in self.templates]))
        self.root, *children = parents

        def onto_parent(child: int, stop: Flag) -> Pose:
            return self.onto(self.templates[child], self.templates[parents[child]], stop)

        # From each template's start to its common pose.
        self.onward = {self.root: Pose(0.0)}
        for child, step in zip(children, in_threads(onto_parent, children, threads), strict=True):
            self.onward[child] = step.then(self.onward[parents[child]])

    def start(self, shape: Complex) -> Pose:
        """Lay the shape along x. Its copies then agree to rounding, and so do their searches."""
        if self.comparison.rotations == 1:
            return Pose(0.0)
        own = own_pose(shape)
        if own.reflected and self.comparison.reflections:
            return Pose(own.angle, True)
        return Pose(-own.angle)

    def vines(self, shape: Complex, start: Pose) -> Vines:
        extended = self.comparison.extended
        started = posed(shape, *start)
        return vines_of(join_crossings(started) if extended else started, extended)

    def onto(self, a: Vines, b: Vines, stop: Flag) -> Pose:
        if self.comparison.rotations == ANY:
            return best_pose(self.comparison, a, b, stop)
        best = aligner(self.comparison, a)([b], Total.INTEGRAL, stop)[0].alignment
        return Pose(best.angle, best.reflected)

    def pose_of(self, shape: Complex, stop: Flag) -> Pose:
        start = self.start(shape)
        place = self.places.get(content_digest(shape))
        if place is not None:
            return start.then(self.onward[place])
        vines = self.vines(shape, start)
        nearest = int(self.likeness.gaps(vines).argmin())
        step = self.onto(vines, self.templates[nearest], stop)
        return start.then(step).then(self.onward[nearest])
