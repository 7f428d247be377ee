"""One pose for each shape of a set, passed on from like shape to like shape.

A few templates are drawn by lot, and joined in a minimum spanning tree by a likeness that no pose
changes. The most central lies along x, and each of the others takes its best pose against its
parent. Any other shape takes it against the nearest template. That is one search for each shape,
where `any` needs one for each pair, and the distances among the posed shapes are a true metric.

Labels play no part, or tests of groups would be void. Nor do the shapes' order and how they lay.
3D shapes are posed by `spatial_pose`.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.aligning.any_rotation import profile
from hourglass.compare.alignment import aligner
from hourglass.compare.arguments import thread_count
from hourglass.compare.comparison import ANY, Comparison, Total
from hourglass.errors import InputError
from hourglass.jit.interrupt import Flag, in_threads
from hourglass.prepare.spanning_tree import spanning_tree
from hourglass.prepare.spatial.poser import SpatialPoser
from hourglass.shapes.complex import Complex, content_digest, dimensions_of
from hourglass.shapes.draw_order import by_lot, templates_among
from hourglass.shapes.planar.arrangement import join_crossings
from hourglass.shapes.pose import Pose, own_pose, posed
from hourglass.shapes.shape import Shape, ShapeLike, checked_shapes
from hourglass.shapes.spatial.turn import turned
from hourglass.vines.vines import Vines, vines_of

# Likeness compares the profiles at every so many of their places.
STRIDE = 8


class Likeness:
    """How unlike each of some shapes another is, whatever their poses."""

    def __init__(self, templates: Sequence[Vines]) -> None:
        self.profiles = np.array([profile(vines)[:, ::STRIDE] for vines in templates])
        self.essentials = np.array([vines.essentials for vines in templates])
        self.radius = max(vines.radius for vines in templates) or 1.0

    def gaps(self, vines: Vines) -> NDArray[np.float64]:
        """Gaps are whole numbers, well above the previews' rounding, so that ties are exact."""
        gaps = np.abs(self.profiles - profile(vines)[:, ::STRIDE]).mean(axis=(1, 2)) / self.radius
        # Another number of components is farther than any shape with the same.
        return np.rint(1e6 * gaps) + 1e12 * (self.essentials != vines.essentials)


class Poser:
    """Finds poses by the bottleneck's integral, among all rotations or among none.

    A shape's pose depends on the templates alone. `root` is the place of the most central one.
    """

    def __init__(
        self,
        templates: Sequence[Complex],
        *,
        rotates: bool,
        reflections: bool,
        extended: bool,
        threads: int = 1,
    ) -> None:
        self.rotates = rotates
        self.comparison = Comparison("lazy", extended, ANY if rotates else 1, reflections)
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
        if not self.rotates:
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


def common_pose(
    shapes: Iterable[ShapeLike],
    reflections: bool = False,
    *,
    reference: Iterable[ShapeLike] | None = None,
    extended: bool = False,
    n_jobs: int | None = 1,
) -> list[Shape]:
    """Turn each shape once, to its best pose against a like shape that is posed already.

    Compare the results without `rotations`. That is far cheaper than ``rotations="any"``, and a
    true metric. The poses depend on a few templates that are drawn from the set, but not on its
    order, its labels or how the shapes lay. Each is from a search over all angles. Turns are about
    the origin, so normalise first.

    3D shapes are fitted by how much they overlap when blurred, starting from their principal axes.
    That is a search, and its pose is not proved best. A mirrored mesh has its triangles wound the
    other way, so that they still face outward.

    Parameters
    ----------
    shapes : iterable of Shape
    reflections : bool
        Also mirror a shape where that fits better.
    reference : iterable of Shape, or None
        Take this set's frame, so that new shapes can be compared with its ``common_pose``.
    extended : bool
        Judge poses by the extended transform. Without it, shapes with different numbers of
        components are matched only by their long axes. It is refused for 3D shapes.
    n_jobs : int or None
        The number of threads, or −1 for all cores.

    Returns
    -------
    list of Shape
        Each with its vertices in their order, and its edges, name and label.

    Examples
    --------
    >>> wedge, turned = [(0, 0), (4, 0), (0, 1)], [(0, 0), (0, 4), (-1, 0)]
    >>> a, b = hg.common_pose(hg.normalize([wedge, turned]))
    >>> hg.distance(a, b) < 1e-9
    True
    """
    Comparison("lazy", extended, ANY, reflections)  # Refuses wrong arguments.
    given = checked_shapes(shapes)
    frame = given if reference is None else checked_shapes(reference)
    if not given:
        return []
    if not frame:
        raise InputError("reference must have at least one shape")
    dimensions = dimensions_of([*given, *frame])
    Comparison("lazy", extended, dimensions=dimensions)  # Refuses what does not suit these shapes.
    threads = thread_count(n_jobs)
    templates = [frame[i] for i in templates_among(by_lot(frame), dimensions)]
    if dimensions == 3:
        spatial = SpatialPoser(templates, reflections, threads)
        return in_threads(lambda shape, _: turned(shape, spatial.turn_of(shape)), given, threads)
    poser = Poser(
        templates, rotates=True, reflections=reflections, extended=extended, threads=threads
    )
    poses = in_threads(poser.pose_of, given, threads)
    return [posed(shape, *pose) for shape, pose in zip(given, poses, strict=True)]
