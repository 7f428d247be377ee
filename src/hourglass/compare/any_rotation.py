"""A search over all rotations. Previews choose the pose, and an exact sweep gives its value.

Poses are counted from each shape's own angle, so the search does not depend on how they lay.
"""

import math
from bisect import insort
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.comparison import INTEGRAL, MAXIMUM, Comparison
from hourglass.engines.engine import NO_LIMITS, shared_exponent
from hourglass.engines.totals import INFINITE, Totals
from hourglass.geometry.compiled import Records
from hourglass.geometry.grid import wrapped
from hourglass.geometry.interrupt import Flag
from hourglass.shapes.pose import Pose, pose_score
from hourglass.shapes.ties import TIE
from hourglass.shapes.wire import wire_of
from hourglass.vines.estimates import estimates
from hourglass.vines.preview import DIRECTIONS, HALF, MIDDLE, STEP
from hourglass.vines.sums import wasserstein_estimates
from hourglass.vines.vines import Vines

# Each round: the steps between poses, those between directions, and how many poses go on.
# The maximum has sharper minima than the integral, and is cheaper to estimate.
ROUNDS = {
    INTEGRAL: ((16, 16, 10), (8, 16, 8), (4, 8, 5), (2, 8, 3), (1, 4, 1)),
    MAXIMUM: ((4, 16, 48), (2, 4, 16), (1, 2, 4), (1, 1, 1)),
}
# A Wasserstein maximum also turns on the specks that a preview leaves out, so a shortlist of poses
# gets a sweep each. Most are soon abandoned.
SHORTLIST = ((4, 16, 48), (2, 4, 16), (1, 2, 8))
# Shares of the distance. Where one step of the angle changes it by more than the first, as for a
# near copy, exact sweeps narrow the angle down until a step changes it by less than the second.
NEAR_COPY, SETTLED = 0.03, 0.004
MOST_DESCENTS = 30


class Posed(NamedTuple):
    totals: Totals
    pose: Pose


class Search:
    """One pair's. The shape that is turned is the same whichever comes first, for symmetry."""

    def __init__(self, comparison: Comparison, a: Vines, b: Vines, total: int) -> None:
        self.comparison, self.total = comparison, total
        self.swapped = precedes(b, a)
        self.a, self.b = (b, a) if self.swapped else (a, b)
        self.exponent = shared_exponent(a, b)
        self.previews = [
            np.ldexp(s.preview[1], s.exponent - self.exponent)
            if s.exponent < self.exponent
            else s.preview[1]
            for s in (self.a, self.b)
        ]
        self.steps = self.best_steps()
        left, here, right = self.estimate(beside(self.steps[:1], 1), 1)
        self.offset = lowest_point(left, here, right)
        self.is_near_copy = max(left, right) > (1 + NEAR_COPY) * here

    def estimate(
        self, poses: NDArray[np.int64], stride: int, is_bound: bool = False
    ) -> NDArray[np.float64]:
        a, b = self.previews
        if (order := self.comparison.order) and not is_bound:
            return wasserstein_estimates(a, b, poses, stride, self.total == MAXIMUM, order)
        return estimates(a, b, poses, stride, self.total == MAXIMUM, is_bound)

    def best_steps(self) -> NDArray[np.int64]:
        of_a, of_b = (s.preview[0].reflected for s in (self.a, self.b))
        is_unsure = self.comparison.order and self.total == MAXIMUM
        rounds = SHORTLIST if is_unsure else ROUNDS[self.total]
        poses = np.arange(0, DIRECTIONS * (1 + self.comparison.reflections), rounds[0][0])
        for number, (step, stride, kept) in enumerate(rounds):
            poses = np.unique(beside(poses, step)) if number else poses
            # The maximum has plateaus. Their ties must fall alike for a shape and its mirror image.
            steps = (-poses if of_b else poses) % DIRECTIONS
            ties = steps, (poses >= DIRECTIONS) != (of_a != of_b)
            poses = poses[np.lexsort((*ties, self.estimate(poses, stride)))[:kept]]
        return poses

    def lower_bound(self) -> float:
        """Return a number that the result is not under."""
        if self.is_near_copy:
            return 0.0
        estimate = math.ldexp(self.estimate(self.steps, 1, is_bound=True).min(), self.exponent)
        estimate -= slack(self.a.radius + self.b.radius, self.total)
        return in_metric(estimate, self.comparison, self.total)

    def pose(self, reflected: int, at: float) -> Pose:
        origins = self.b.preview[0].angle + (1 if reflected else -1) * self.a.preview[0].angle
        return Pose(wrapped(origins + at * STEP), bool(reflected))

    def sweep(self, pose: Pose, stop: Flag, limits: Records = NO_LIMITS) -> Totals:
        return self.comparison.engine.totals(self.a.posed(*pose), self.b, stop, limits)

    def result(self, stop: Flag) -> Posed:
        totals, pose = self.descend(stop)
        for step in () if self.is_near_copy else self.steps[1:]:
            rival = self.pose(*divmod(int(step), DIRECTIONS))
            found = self.sweep(rival, stop, np.array([[np.inf, totals.maximum]]))
            if found.maximum < totals.maximum:
                totals, pose = found, rival
        if self.swapped:
            # Both shapes, and the direction of the maximum with them, go back to where b lay.
            pose = pose.inverse()
            argmax = pose.angle + (-1 if pose.reflected else 1) * totals.argmax
            totals = totals._replace(argmax=wrapped(argmax))
            pose = pose._replace(angle=wrapped(pose.angle))
        return Posed(totals, pose)

    def descend(self, stop: Flag) -> Posed:
        """Sweep at the previews' best pose, and for a near copy around it."""
        reflected, steps = divmod(int(self.steps[0]), DIRECTIONS)
        swept: dict[float, Totals] = {}

        def value(at: float) -> float:
            if at not in swept:
                swept[at] = self.sweep(self.pose(reflected, at), stop)
            return swept[at][self.total]

        at, width = steps + (0.0 if self.is_near_copy else self.offset), 1.0
        zero = math.ldexp(1, self.exponent + 12)
        for _ in range(MOST_DESCENTS * self.is_near_copy):
            if stop[0] or value(at) <= zero:
                break
            left, here, right = value(at - width), value(at), value(at + width)
            if here <= min(left, right):
                if max(left, right) <= (1 + SETTLED) * here:
                    break
                value(at + lowest_point(left, here, right) * width)
                width /= 8
            at = min(swept, key=value)
        value(at)
        return Posed(swept[at], self.pose(reflected, at))


def precedes(a: Vines, b: Vines) -> bool:
    """Tell whether a is the one to turn. The smaller shape is the cheaper.

    The search finds another pose the other way round, so rounding must not decide. Only a copy
    gets as far as its coordinates.
    """
    if len(a.shape.vertices) != len(b.shape.vertices):
        return len(a.shape.vertices) < len(b.shape.vertices)
    if not math.isclose(a.radius, b.radius, rel_tol=TIE):
        return a.radius < b.radius
    score_a, score_b = (pose_score(wire_of(s.shape), s.preview[0]) for s in (a, b))
    if abs(score_a - score_b) > TIE:
        return score_a < score_b
    bytes_a, bytes_b = ((s.shape.vertices.tobytes(), s.shape.edges.tobytes()) for s in (a, b))
    return bytes_a < bytes_b


def beside(poses: NDArray[np.int64], step: int) -> NDArray[np.int64]:
    """Return each pose between its two neighbours, mirrored or not as it is."""
    mirror = poses - poses % DIRECTIONS
    return (mirror[:, None] + (poses[:, None] + [-step, 0, step]) % DIRECTIONS).ravel()


def lowest_point(left: float, here: float, right: float) -> float:
    """Fit a V to three values, and return the offset of its tip, within half a step."""
    slope = max(left, right) - here
    return float(min(max((left - right) / (2 * slope), -0.5), 0.5)) if slope > 0 else 0.0


def slack(radii: float, total: int) -> float:
    """Bound the error of a preview: a pose and a direction are each within half a step of one."""
    return 1.01 * radii * STEP * (math.tau if total == INTEGRAL else 1)


def in_metric(bound: float, comparison: Comparison, total: int) -> float:
    """A Wasserstein distance is at least the bottleneck's, in every direction."""
    return bound * comparison.full_turn / math.tau if total == INTEGRAL else bound


def best_pose(comparison: Comparison, a: Vines, b: Vines, total: int, stop: Flag) -> Posed:
    if a.essentials != b.essentials:
        return Posed(INFINITE, Pose(0.0))
    return Search(comparison, a, b, total).result(stop)


def profile(vines: Vines) -> NDArray[np.float64]:
    """Return one feature of each family, sorted over the directions. No pose changes that.

    Each moves by no more than the bottleneck distance, and sorted order is the closest pairing.
    """
    largest = vines.preview[1][:, :, 0]
    features = largest[..., HALF].T.astype(float)
    if vines.essentials:
        features[0] = largest[:, 0, MIDDLE]
    return np.ldexp(np.sort(features), vines.exponent)


class Profiles:
    """The shapes that others are searched against."""

    def __init__(self, others: Sequence[Vines]) -> None:
        self.others, self.profiles = others, [profile(vines) for vines in others]

    def bounds(self, a: Vines, total: int) -> Iterator[tuple[float, int]]:
        own = profile(a)
        for number, (b, theirs) in enumerate(zip(self.others, self.profiles, strict=True)):
            gaps = np.abs(own - theirs)
            bound = gaps.sum(axis=1).max() * STEP if total == INTEGRAL else gaps.max()
            bound -= slack(a.radius + b.radius, total)
            yield bound if a.essentials == b.essentials else math.inf, number

    def closest(
        self, comparison: Comparison, a: Vines, total: int, k: int, stop: Flag, skip: int
    ) -> list[tuple[float, int, Pose]]:
        """Return what searching every pair would, skipping those that a bound rules out."""
        ranking: list[tuple[float, int, Pose]] = []
        for bound, number in sorted(self.bounds(a, total)):
            limit = ranking[k - 1][0] if len(ranking) >= k else math.inf
            if limit < in_metric(bound, comparison, total) or stop[0]:
                break
            if number == skip:
                continue
            if bound == math.inf:
                ranking.append((math.inf, number, Pose(0.0)))
            elif (
                search := Search(comparison, a, self.others[number], total)
            ).lower_bound() <= limit:
                totals, pose = search.result(stop)
                insort(ranking, (totals[total], number, pose))
        return ranking[:k]
