"""A search over all rotations. Previews choose the pose, and an exact sweep gives its value.

Poses are counted from each shape's own angle, so the search does not depend on how they lay.
"""

import math
from bisect import insort
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.comparison import Comparison, Total
from hourglass.engines.engine import NO_LIMITS, shared_exponent
from hourglass.engines.totals import INFINITE, Totals
from hourglass.geometry.compiled import Records
from hourglass.geometry.grid import wrapped
from hourglass.geometry.interrupt import Flag
from hourglass.shapes.pose import Pose, pose_score
from hourglass.shapes.ties import TIE
from hourglass.shapes.wire import wire_of
from hourglass.vines.estimates import estimates
from hourglass.vines.preview import DIRECTIONS, HALF, STEP, Preview, in_order
from hourglass.vines.rounds import best_poses
from hourglass.vines.sums import wasserstein_estimates
from hourglass.vines.turning import Turned
from hourglass.vines.vines import Vines


class Round(NamedTuple):
    pose_step: int  # between the poses that are tried
    stride: int  # between the directions that an estimate looks at
    kept: int  # poses that go on to the next round


# The maximum has sharper minima than the integral, and is cheaper to estimate.
ROUNDS = {
    Total.INTEGRAL: (
        Round(16, 16, 10),
        Round(8, 16, 8),
        Round(4, 8, 5),
        Round(2, 8, 3),
        Round(1, 4, 1),
    ),
    Total.MAXIMUM: (Round(4, 16, 48), Round(2, 4, 16), Round(1, 2, 4), Round(1, 1, 1)),
}
# A Wasserstein maximum also turns on the specks that a preview leaves out, so a shortlist of poses
# gets a sweep each. Most are soon abandoned.
SHORTLIST = (Round(4, 16, 48), Round(2, 4, 16), Round(1, 2, 8))
# A pair is a near copy if one step of the angle changes its distance by more than this share.
NEAR_COPY = 0.03
# Exact sweeps then narrow the angle down, until a step changes it by less than this share.
SETTLED = 0.004
MOST_DESCENTS = 30


class Posed(NamedTuple):
    totals: Totals
    pose: Pose


class Search:
    """The search for one pair. For symmetry, the same shape is turned whichever comes first."""

    def __init__(self, comparison: Comparison, a: Vines, b: Vines, total: Total) -> None:
        self.comparison = comparison
        self.total = total
        self.swapped = precedes(b, a)
        self.a, self.b = (b, a) if self.swapped else (a, b)
        self.exponent = shared_exponent(a, b)
        self.tables = *preview_on(self.a, self.exponent), *preview_on(self.b, self.exponent)
        self.steps = self.best_steps()
        left, here, right = self.estimate(beside(int(self.steps[0])), 1, 3).tolist()
        self.offset = lowest_point(left, here, right)
        self.is_near_copy = max(left, right) > (1 + NEAR_COPY) * here

    def estimate(
        self, poses: NDArray[np.int64], stride: int, kept: int, is_bound: bool = False
    ) -> NDArray[np.float64]:
        """Only the `kept` best are sure to be finite."""
        is_maximum = self.total is Total.MAXIMUM
        if self.comparison.is_wasserstein and not is_bound:
            order = self.comparison.order
            return wasserstein_estimates(*self.tables, poses, stride, is_maximum, order)
        return estimates(*self.tables, poses, stride, is_maximum, is_bound, kept)

    def best_steps(self) -> NDArray[np.int64]:
        """Return the most promising poses, best first, numbered as in `direction_of`."""
        hands = self.a.preview.pose.reflected, self.b.preview.pose.reflected
        needs_shortlist = self.comparison.is_wasserstein and self.total is Total.MAXIMUM
        rounds = SHORTLIST if needs_shortlist else ROUNDS[self.total]
        count = 2 * DIRECTIONS if self.comparison.reflections else DIRECTIONS
        poses = np.arange(0, count, rounds[0].pose_step)
        for current, following in zip_longest(rounds, rounds[1:]):
            values = self.estimate(poses, current.stride, current.kept)
            step = following.pose_step if following else 0
            poses = best_poses(poses, values, current.kept, *hands, step)
        return poses

    def lower_bound(self) -> float:
        """Return a number that the result is not under."""
        if self.is_near_copy:
            return 0.0
        estimate = math.ldexp(self.estimate(self.steps, 1, 1, is_bound=True).min(), self.exponent)
        estimate -= slack(self.a.radius + self.b.radius, self.total)
        return in_metric(estimate, self.comparison, self.total)

    def pose(self, reflected: int, at: float) -> Pose:
        of_a = self.a.preview.pose.angle
        of_b = self.b.preview.pose.angle
        origins = of_b + of_a if reflected else of_b - of_a
        return Pose(wrapped(origins + at * STEP), bool(reflected))

    def sweep(self, pose: Pose, stop: Flag, limits: Records = NO_LIMITS) -> Totals:
        engine = self.comparison.engine
        if self.comparison.is_wasserstein or pose == Pose(0.0):
            return engine.totals(self.a.posed(*pose), self.b, stop, limits)
        return engine.totals(Turned(self.a, pose), self.b, stop, limits)

    def result(self, stop: Flag) -> Posed:
        totals, pose = self.descend(stop)
        rivals = () if self.is_near_copy else self.steps[1:]
        for step in rivals:
            rival = self.pose(*divmod(int(step), DIRECTIONS))
            found = self.sweep(rival, stop, np.array([[np.inf, totals.maximum]]))
            if found.maximum < totals.maximum:
                totals = found
                pose = rival
        if self.swapped:
            # Both shapes, and the direction of the maximum with them, go back to where b lay.
            pose = pose.inverse()
            argmax = pose.angle - totals.argmax if pose.reflected else pose.angle + totals.argmax
            totals = totals._replace(argmax=wrapped(argmax))
            pose = pose._replace(angle=wrapped(pose.angle))
        return Posed(totals, pose)

    def descend(self, stop: Flag) -> Posed:
        """Sweep at the previews' best pose, and for a near copy around it."""
        reflected, steps = divmod(int(self.steps[0]), DIRECTIONS)
        if not self.is_near_copy:
            pose = self.pose(reflected, steps + self.offset)
            return Posed(self.sweep(pose, stop), pose)
        swept: dict[float, Totals] = {}

        def value(at: float) -> float:
            if at not in swept:
                swept[at] = self.sweep(self.pose(reflected, at), stop)
            return self.total.of(swept[at])

        at = float(steps)
        width = 1.0
        zero = math.ldexp(1, self.exponent + 12)  # A distance this small is only rounding.
        for _ in range(MOST_DESCENTS):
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


def preview_on(vines: Vines, exponent: int) -> Preview:
    """Return the preview in the units of a grid that is at least as coarse as its own."""
    if exponent == vines.exponent:
        return vines.preview.points
    scale = np.float32(math.ldexp(1, vines.exponent - exponent))
    return Preview(*(table * scale for table in vines.preview.points))


def precedes(a: Vines, b: Vines) -> bool:
    """Tell whether a is the one to turn. The smaller shape is the cheaper.

    The search finds another pose the other way round, so rounding must not decide. Only a copy
    gets as far as its coordinates.
    """
    if len(a.shape.vertices) != len(b.shape.vertices):
        return len(a.shape.vertices) < len(b.shape.vertices)
    if not math.isclose(a.radius, b.radius, rel_tol=TIE):
        return a.radius < b.radius
    score_a, score_b = (pose_score(wire_of(s.shape), s.preview.pose) for s in (a, b))
    if abs(score_a - score_b) > TIE:
        return score_a < score_b
    bytes_a, bytes_b = ((s.shape.vertices.tobytes(), s.shape.edges.tobytes()) for s in (a, b))
    return bytes_a < bytes_b


def beside(pose: int) -> NDArray[np.int64]:
    """Return a pose between its two neighbours, mirrored or not as it is."""
    mirror = pose - pose % DIRECTIONS
    return np.array([mirror + (pose + step) % DIRECTIONS for step in (-1, 0, 1)])


def lowest_point(left: float, here: float, right: float) -> float:
    """Fit a V to three values, and return the offset of its tip, within half a step."""
    slope = max(left, right) - here
    return float(min(max((left - right) / (2 * slope), -0.5), 0.5)) if slope > 0 else 0.0


def slack(radii: float, total: Total) -> float:
    """Bound the error of a preview: a pose and a direction are each within half a step of one."""
    return 1.01 * radii * STEP * (math.tau if total is Total.INTEGRAL else 1)


def in_metric(bound: float, comparison: Comparison, total: Total) -> float:
    """A Wasserstein distance is at least the bottleneck's, in every direction."""
    return bound * comparison.full_turn / math.tau if total is Total.INTEGRAL else bound


def best_pose(comparison: Comparison, a: Vines, b: Vines, total: Total, stop: Flag) -> Posed:
    if a.essentials != b.essentials:
        return Posed(INFINITE, Pose(0.0))
    return Search(comparison, a, b, total).result(stop)


def profile(vines: Vines) -> NDArray[np.float64]:
    """Return one feature of each family, sorted over the directions. No pose changes that.

    Each moves by no more than the bottleneck distance, and sorted order is the closest pairing.
    """
    births, points = vines.preview.points
    features = in_order(np.concatenate([births[:, :1], points[:, :, HALF]], axis=1))
    return np.ldexp(np.sort(features).astype(float), vines.exponent)


class Profiles:
    """The shapes that others are searched against."""

    def __init__(self, others: Sequence[Vines]) -> None:
        self.others = others
        self.profiles = [profile(vines) for vines in others]

    def bounds(self, a: Vines, total: Total) -> Iterator[tuple[float, int]]:
        own = profile(a)
        for number, (b, theirs) in enumerate(zip(self.others, self.profiles, strict=True)):
            gaps = np.abs(own - theirs)
            bound = gaps.sum(axis=1).max() * STEP if total is Total.INTEGRAL else gaps.max()
            bound -= slack(a.radius + b.radius, total)
            yield bound if a.essentials == b.essentials else math.inf, number

    def closest(
        self, comparison: Comparison, a: Vines, total: Total, k: int, stop: Flag, skip: int | None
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
                continue
            search = Search(comparison, a, self.others[number], total)
            if search.lower_bound() <= limit:
                totals, pose = search.result(stop)
                insort(ranking, (total.of(totals), number, pose))
        return ranking[:k]
