"""The common pose of 3D shapes. As in the plane, a shape's pose depends on the templates alone.

Each shape first takes a pose of its own, so that its copies agree to rounding from there on. A fit
of one shape to another starts from their axes in every order and sign, climbs to the greatest
overlap of the two when they are much blurred, and refines the best few with less blur. That is a
search, and what it finds is not proved best.

The templates are fitted to each other, and posed along a minimum spanning tree of their misfits.
Every shape is then fitted to the template that suits it best, and last to all of them together,
so that two like shapes agree even if their templates differ.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hourglass.jit.interrupt import in_threads
from hourglass.prepare.spanning_tree import spanning_tree
from hourglass.prepare.spatial.clouds import Cloud, gathered, joined, pieces_of
from hourglass.prepare.spatial.overlap import Matrices, Peaks, Target
from hourglass.prepare.spatial.own_turn import own_turn
from hourglass.shapes.complex import Complex, radius
from hourglass.shapes.spatial.mass import Cells, Matrix, body_of
from hourglass.shapes.spatial.turn import NO_TURN, Turn
from hourglass.shapes.ties import TIE, ties_for_most

# Blurs and grid steps, where a shape's root mean square distance from the origin is 1.
ROUGH = 0.45
FINE = 0.2
# Every start takes the first steps, and the best few against each template take the rough ones.
FIRST_STEPS = 2
PURSUED = 8
ROUGH_STEPS = 3
FINE_STEPS = 3
# This many rough peaks are refined. Peaks within this angle of each other are one.
REFINED = 4
SAME_PEAK = 0.3
UNTURNED = NO_TURN.matrix[None]


def starts(reflections: bool) -> Matrices:
    """Return the 24 or 48 ways to lay three axes along three others, the plain one first."""
    matrices = [
        np.diag(signs)[list(order)]
        for order in itertools.permutations(range(3))
        for signs in itertools.product((1.0, -1.0), repeat=3)
    ]
    return np.array([matrix for matrix in matrices if reflections or np.linalg.det(matrix) > 0])


class Blurred:
    """A cloud that can be turned onto another, and another onto it."""

    def __init__(self, cloud: Cloud, blur: float) -> None:
        self.cloud = gathered(cloud, blur)
        self.target = Target(self.cloud, blur)
        self.norm = math.sqrt(self.target.overlaps(self.cloud, UNTURNED)[0])

    def onto(self, other: "Blurred", matrices: Matrices, steps: int) -> Peaks:
        """The overlaps are at most 1, which is that of a copy."""
        peaks = other.target.climb(self.cloud, matrices, steps)
        return peaks._replace(overlaps=peaks.overlaps / (self.norm * other.norm))


class Model:
    """A shape in its own pose, at unit size."""

    def __init__(self, shape: Complex, reflections: bool) -> None:
        points = shape.vertices / (radius(shape) or 1)
        body = body_of(shape, points)
        moments = body.second_moments(np.zeros(3))
        self.own = own_turn(shape, points, moments, reflections) if points.any() else NO_TURN
        size = math.sqrt(moments.trace()) or 1.0
        parts = (Cells(self.own(corners) / size, shares) for corners, shares in body.parts)
        cloud = joined([piece for cells in parts for piece in pieces_of(cells, FINE / 2)])
        self.fine = Blurred(cloud, FINE)
        self.rough = Blurred(self.fine.cloud, ROUGH)


class Fit(NamedTuple):
    other: int  # the place of the model that it is onto
    matrix: Matrix
    overlap: float


def fits_of(other: int, peaks: Peaks) -> list[Fit]:
    return [Fit(other, *peak) for peak in zip(*peaks, strict=True)]


def best_of(fits: Sequence[Fit]) -> Fit:
    return fits[int(ties_for_most(np.array([fit.overlap for fit in fits]), 1).argmax())]


def are_one(a: Fit, b: Fit) -> bool:
    # The trace of a rotation is 1 + 2 cos(angle), and that of a mirroring at most 1.
    trace = float(np.vdot(a.matrix, b.matrix))
    return a.other == b.other and trace > 1 + 2 * math.cos(SAME_PEAK)


def best_fit(model: Model, others: Sequence[Model], matrices: Matrices) -> Fit:
    rough: list[Fit] = []
    for place, other in enumerate(others):
        first_steps = model.rough.onto(other.rough, matrices, FIRST_STEPS)
        least = np.sort(first_steps.overlaps)[-PURSUED] - TIE
        pursued = first_steps.matrices[first_steps.overlaps >= least]
        rough += fits_of(place, model.rough.onto(other.rough, pursued, ROUGH_STEPS))
    fine: list[Fit] = []
    while rough and len(fine) < REFINED:
        best = best_of(rough)
        rough = [fit for fit in rough if not are_one(fit, best)]
        peak = model.fine.onto(others[best.other].fine, best.matrix[None], FINE_STEPS)
        fine += fits_of(best.other, peak)
    return best_of(fine)


class SpatialPoser:
    """`root` is the place of the most central template, whose axes are about those of the pose."""

    def __init__(self, templates: Sequence[Complex], reflections: bool, threads: int = 1) -> None:
        self.reflections = reflections
        self.starts = starts(reflections)
        self.templates = in_threads(lambda shape, _: Model(shape, reflections), templates, threads)
        self.root, self.onward = self.along_a_tree(threads)
        posed = [
            Cloud(Turn(self.onward[place])(model.fine.cloud.points), model.fine.cloud.shares)
            for place, model in enumerate(self.templates)
        ]
        self.together = Blurred(joined(posed), FINE)

    def along_a_tree(self, threads: int) -> tuple[int, dict[int, Matrix]]:
        """Return the root, and what takes each template from its own pose to the common one."""
        models = self.templates
        pairs = list(itertools.combinations(range(len(models)), 2))
        both = [(models[i], [models[j]]) for i, j in pairs]
        fits = in_threads(lambda pair, _: best_fit(*pair, self.starts), both, threads)
        misfits = np.zeros((len(models), len(models)))
        steps = {}
        for (i, j), fit in zip(pairs, fits, strict=True):
            # Whole numbers, well above rounding, so that ties are exact.
            misfits[i, j] = misfits[j, i] = round(1e6 * (1 - fit.overlap))
            steps[i, j] = fit.matrix
            steps[j, i] = fit.matrix.T
        parents = spanning_tree(misfits)
        root, *children = parents
        onward = {root: NO_TURN.matrix}
        for child in children:
            onward[child] = onward[parents[child]] @ steps[child, parents[child]]
        return root, onward

    def poses_of(self, shapes: Sequence[Complex], threads: int) -> list[Turn]:
        return in_threads(lambda shape, _: self.pose_of(shape), shapes, threads)

    def pose_of(self, shape: Complex) -> Turn:
        model = Model(shape, self.reflections)
        fit = best_fit(model, self.templates, self.starts)
        start = self.onward[fit.other] @ fit.matrix
        (matrix,), _ = model.fine.onto(self.together, start[None], FINE_STEPS)
        return Turn(matrix @ model.own.matrix)
