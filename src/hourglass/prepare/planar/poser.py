"""One pose for each planar shape of a set, passed on from like shape to like shape.

A few templates are drawn by lot, and joined in a minimum spanning tree by a likeness that no pose
changes. The most central lies along x, and each of the others takes its best pose against its
parent. Any other shape takes it against the nearest template. That is one search for each shape,
where `any` needs one for each pair, and the distances among the posed shapes are a true metric.

Labels play no part, or tests of groups would be void. Nor do the shapes' order and how they lay.
"""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from hourglass.base.sequences import batched
from hourglass.compare.aligning.any_rotation import poses_onto, profiles_of
from hourglass.compare.alignment import aligner
from hourglass.compare.comparison import ANY, Comparison, Total
from hourglass.jit.interrupt import Flag, in_threads
from hourglass.prepare.spanning_tree import spanning_tree
from hourglass.shapes.bundle import Bundle
from hourglass.shapes.complex import Complex, content_digest
from hourglass.shapes.planar.arrangement import join_crossings
from hourglass.shapes.pose import Pose, own_poses
from hourglass.vines.vines import Vines, make_previews, vines_of_each

# Likeness compares the profiles at every so many of their places.
STRIDE = 8
# Shapes are posed together up to so many vertices. For its preview, each counts as PREVIEW or more.
VERTICES = 4000
PREVIEW = 40
OTHER = -1


class Likeness:
    """How unlike each of some shapes others are, whatever their poses."""

    def __init__(self, templates: Sequence[Vines]) -> None:
        self.profiles = profiles_of(templates, STRIDE).reshape(len(templates), -1)
        self.essentials = np.array([vines.essentials for vines in templates])
        self.radius = max(vines.radius for vines in templates) or 1.0

    def gaps(self, many: Sequence[Vines]) -> NDArray[np.float64]:
        """Return a row for each shape, with a column for each template.

        Gaps are whole numbers, well above the previews' rounding, so that ties are exact.
        """
        profiles = profiles_of(many, STRIDE).reshape(len(many), -1)
        gaps = cdist(profiles, self.profiles, "cityblock") / profiles.shape[1] / self.radius
        # Another number of components is farther than any shape with the same.
        essentials = np.array([[vines.essentials] for vines in many])
        return np.rint(1e6 * gaps) + 1e12 * (self.essentials != essentials)


class PlanarPoser:
    """Finds poses by the bottleneck's integral, among all rotations or among none.

    A shape's pose depends on the templates alone. `root` is the place of the most central one.
    """

    def __init__(self, templates: Sequence[Complex], comparison: Comparison, threads: int) -> None:
        self.comparison = comparison
        self.places = {content_digest(shape): k for k, shape in enumerate(templates)}
        self.templates = in_threads(
            lambda shape, _: self.vines([shape], self.starts([shape]))[0], templates, threads
        )
        self.likeness = Likeness(self.templates)
        parents = spanning_tree(self.likeness.gaps(self.templates))
        self.root, *children = parents

        def onto_parent(child: int, stop: Flag) -> Pose:
            return self.onto([(self.templates[child], self.templates[parents[child]])], stop)[0]

        # From each template's start to its common pose.
        self.onward = {self.root: Pose(0.0)}
        for child, step in zip(children, in_threads(onto_parent, children, threads), strict=True):
            self.onward[child] = step.then(self.onward[parents[child]])

    def starts(self, shapes: Sequence[Complex]) -> list[Pose]:
        """Lay each shape along x. Its copies then agree to rounding, and so do their searches."""
        if self.comparison.rotations == 1:
            return [Pose(0.0)] * len(shapes)
        may_mirror = self.comparison.reflections
        return [
            Pose(own.angle, True) if own.reflected and may_mirror else Pose(-own.angle)
            for own in own_poses(Bundle.of(shapes))
        ]

    def vines(self, shapes: Sequence[Complex], starts: Sequence[Pose]) -> list[Vines]:
        extended = self.comparison.extended
        started = list(map(Pose.applied_to, starts, shapes))
        many = vines_of_each(list(map(join_crossings, started)) if extended else started, extended)
        make_previews(many)
        return many

    def onto(self, pairs: Sequence[tuple[Vines, Vines]], stop: Flag) -> list[Pose]:
        if self.comparison.rotations == ANY:
            return poses_onto(self.comparison, pairs, stop)
        best = (aligner(self.comparison, a)([b], Total.INTEGRAL, stop)[0] for a, b in pairs)
        return [Pose(each.alignment.angle, each.alignment.reflected) for each in best]

    def poses_of(self, shapes: Sequence[Complex], threads: int) -> list[Pose]:
        few_at_a_time = batched(shapes, lambda shape: max(len(shape.vertices), PREVIEW), VERTICES)
        return list(chain(*in_threads(self.poses_together, few_at_a_time, threads)))

    def poses_together(self, shapes: Sequence[Complex], stop: Flag) -> list[Pose]:
        poses = self.starts(shapes)
        # For each shape, the template that it goes on with: itself, or else the nearest.
        places = [self.places.get(content_digest(shape), OTHER) for shape in shapes]
        if others := [k for k, place in enumerate(places) if place == OTHER]:
            many = self.vines([shapes[k] for k in others], [poses[k] for k in others])
            nearest = self.likeness.gaps(many).argmin(axis=1).tolist()
            pairs = [(vines, self.templates[t]) for vines, t in zip(many, nearest, strict=True)]
            for k, place, step in zip(others, nearest, self.onto(pairs, stop), strict=True):
                poses[k] = poses[k].then(step)
                places[k] = place
        return [pose.then(self.onward[place]) for pose, place in zip(poses, places, strict=True)]
