"""A search over all rotations. Previews choose the pose, and an exact sweep gives its value.

Poses are counted from each shape's own angle, so the search does not depend on how they lay.
"""

import math
from bisect import insort
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.comparison import Comparison, Total
from hourglass.engines.engine import NO_LIMITS, shared_exponent
from hourglass.engines.lazy.turned_row import PosedPair, turned_totals
from hourglass.engines.totals import INFINITE, ZERO, Totals
from hourglass.geometry.grid import wrapped
from hourglass.jit.compiled import Records
from hourglass.jit.interrupt import Flag
from hourglass.jit.pointers import loan_table
from hourglass.shapes.planar.wire import wire_of
from hourglass.shapes.pose import Pose, pose_score
from hourglass.shapes.ties import TIE
from hourglass.vines.previews.bottleneck import estimates
from hourglass.vines.previews.preview import (
    COLUMNS,
    DIRECTIONS,
    HALF,
    LOAN,
    STEP,
    KeptPreview,
)
from hourglass.vines.previews.rounds import ROUND, promising_poses
from hourglass.vines.vines import Vines

# The maximum has sharper minima than the integral, and is cheaper to estimate.
ROUNDS = {
    Total.INTEGRAL: np.array([(16, 16, 10), (8, 16, 8), (4, 8, 5), (2, 8, 3), (1, 4, 1)], ROUND),
    Total.MAXIMUM: np.array([(4, 16, 48), (2, 4, 16), (1, 2, 4), (1, 1, 1)], ROUND),
}
# A Wasserstein maximum also turns on the specks that a preview leaves out, so a shortlist of poses
# gets a sweep each. Most are soon abandoned.
SHORTLIST = np.array([(4, 16, 48), (2, 4, 16), (1, 2, 8)], ROUND)
# A pair is a near copy if one step of the angle changes its distance by more than this share.
NEAR_COPY = 0.03
# Exact sweeps then narrow the angle down, until a step changes it by less than this share.
SETTLED = 0.004
MOST_DESCENTS = 30
LONGEST_ROW = 128


class Posed(NamedTuple):
    totals: Totals
    pose: Pose


class Sides(NamedTuple):
    """For symmetry, a is the shape that is turned, whichever was named first."""

    a: Vines
    b: Vines
    swapped: bool

    @property
    def previews(self) -> tuple[KeptPreview, KeptPreview]:
        exponent = shared_exponent(self.a, self.b)
        return preview_on(self.a, exponent), preview_on(self.b, exponent)


class Search:
    """The search for one pair, from what the previews have found.

    `steps` are the most promising poses, best first, numbered as in `direction_of`. `valley` has
    the estimates a step before the best, at it, and a step after.
    """

    def __init__(
        self,
        comparison: Comparison,
        total: Total,
        sides: Sides,
        steps: list[int],
        valley: list[float],
    ) -> None:
        self.comparison = comparison
        self.total = total
        self.sides = sides
        self.a, self.b, self.swapped = sides
        self.exponent = shared_exponent(self.a, self.b)
        self.steps = steps
        left, here, right = valley
        self.is_near_copy = max(left, right) > (1 + NEAR_COPY) * here
        reflected, step = divmod(steps[0], DIRECTIONS)
        self.likeliest = self.pose(reflected, step + lowest_point(left, here, right))

    def lower_bound(self) -> float:
        """Return a number that the result is not under."""
        if self.is_near_copy:
            return 0.0
        ours, theirs = self.sides.previews
        is_maximum = self.total is Total.MAXIMUM
        bounds = estimates(*ours, *theirs, np.array(self.steps), 1, is_maximum, True, 1)
        estimate = math.ldexp(bounds.min(), self.exponent)
        estimate -= slack(self.a.radius + self.b.radius, self.total)
        return in_metric(estimate, self.comparison, self.total)

    def pose(self, reflected: int, at: float) -> Pose:
        of_a = self.a.preview.pose.angle
        of_b = self.b.preview.pose.angle
        origins = of_b + of_a if reflected else of_b - of_a
        return Pose(wrapped(origins + at * STEP), bool(reflected))

    def needs_own_vines(self, pose: Pose) -> bool:
        return self.comparison.is_wasserstein or pose == Pose(0.0)

    def sweep(self, pose: Pose, stop: Flag, limits: Records = NO_LIMITS) -> Totals:
        if self.needs_own_vines(pose):
            return self.comparison.engine.totals(self.a.posed(*pose), self.b, stop, limits)
        return turned_totals([PosedPair(self.a, pose, self.b)], stop)[0]

    def result(self, stop: Flag) -> Posed:
        if self.is_near_copy:
            return self.as_named(*self.descend(stop))
        best = Posed(self.sweep(self.likeliest, stop), self.likeliest)
        for step in self.steps[1:]:
            rival = self.pose(*divmod(step, DIRECTIONS))
            totals = self.sweep(rival, stop, np.array([[np.inf, best.totals.maximum]]))
            if totals.maximum < best.totals.maximum:
                best = Posed(totals, rival)
        return self.as_named(*best)

    def as_named(self, totals: Totals, pose: Pose) -> Posed:
        """Both shapes, and the direction of the maximum with them, go back to where they lay."""
        if not self.swapped:
            return Posed(totals, pose)
        angle, reflected = pose.inverse()
        argmax = angle - totals.argmax if reflected else angle + totals.argmax
        return Posed(
            Totals(totals.integral, totals.maximum, wrapped(argmax)),
            Pose(wrapped(angle), reflected),
        )

    def descend(self, stop: Flag) -> Posed:
        """Sweep a near copy around the previews' best pose."""
        reflected, steps = divmod(self.steps[0], DIRECTIONS)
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


def preview_on(vines: Vines, exponent: int) -> KeptPreview:
    """Return the preview in the units of a grid that is at least as coarse as its own."""
    if exponent == vines.exponent:
        return vines.preview.points
    scale = np.float32(math.ldexp(1, vines.exponent - exponent))
    return KeptPreview(*(table * scale for table in vines.preview.points))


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


def lowest_point(left: float, here: float, right: float) -> float:
    """Fit a V to three values, and return the offset of its tip, within half a step."""
    slope = max(left, right) - here
    return float(min(max((left - right) / (2 * slope), -0.5), 0.5)) if slope > 0 else 0.0


def slack(radii: float, total: Total) -> float:
    """Bound the error of a preview: a pose and a direction are each within half a step of one."""
    return 1.01 * radii * STEP * (math.tau if total is Total.INTEGRAL else 1)


def in_metric(bound: float, comparison: Comparison, total: Total) -> float:
    """A Wasserstein distance is at least the bottleneck's, in every direction."""
    full_turn = math.tau ** (1 / comparison.integral_power)
    return bound * full_turn / math.tau if total is Total.INTEGRAL else bound


def searches(
    comparison: Comparison, named: Sequence[tuple[Vines, Vines]], total: Total, stop: Flag
) -> list[Search]:
    """Run the previews' rounds in one call. A pair's two have equally many essential classes."""
    pairs = [Sides(b, a, True) if precedes(b, a) else Sides(a, b, False) for a, b in named]
    # This list holds the previews while they are lent.
    previews = [preview for pair in pairs for preview in pair.previews]
    hands = [side.preview.pose.reflected for pair in pairs for side in (pair.a, pair.b)]
    is_maximum = total is Total.MAXIMUM
    shortlists, valleys = promising_poses(
        loan_table([preview.loan for preview in previews], LOAN),
        np.array(hands, bool),
        SHORTLIST if comparison.is_wasserstein and is_maximum else ROUNDS[total],
        2 * DIRECTIONS if comparison.reflections else DIRECTIONS,
        is_maximum,
        comparison.order if comparison.is_wasserstein else None,
        stop,
    )
    starts = zip(pairs, shortlists.tolist(), valleys.tolist(), strict=True)
    return [Search(comparison, total, *each) for each in starts]


def best_poses(
    comparison: Comparison, a: Vines, others: Sequence[Vines], total: Total, stop: Flag
) -> list[Posed]:
    """Return a's best pose against each other. Once `stop` is set, that means nothing."""
    best_of_each = [Posed(INFINITE, Pose(0.0))] * len(others)
    finite = [place for place, b in enumerate(others) if b.essentials == a.essentials]
    # Rescaled previews are copies, so only so many are held at a time.
    for first in range(0, len(finite), LONGEST_ROW):
        places = finite[first : first + LONGEST_ROW]
        row = searches(comparison, [(a, others[place]) for place in places], total, stop)
        together: dict[int, Search] = {}
        for place, search in zip(places, row, strict=True):
            if not (search.is_near_copy or search.needs_own_vines(search.likeliest)):
                together[place] = search
            elif not stop[0]:
                best_of_each[place] = search.result(stop)
        pairs = [PosedPair(search.a, search.likeliest, search.b) for search in together.values()]
        for (place, search), totals in zip(
            together.items(), turned_totals(pairs, stop), strict=True
        ):
            best_of_each[place] = search.as_named(totals, search.likeliest)
    return best_of_each


def poses_onto(
    comparison: Comparison, pairs: Sequence[tuple[Vines, Vines]], stop: Flag
) -> list[Pose]:
    """Return the poses that `best_poses` gives for the integral. Only a near copy takes a sweep."""
    poses = [Pose(0.0)] * len(pairs)
    places = [place for place, (a, b) in enumerate(pairs) if a.essentials == b.essentials]
    row = searches(comparison, [pairs[place] for place in places], Total.INTEGRAL, stop)
    for place, search in zip(places, row, strict=True):
        if search.is_near_copy:
            poses[place] = search.result(stop).pose
        else:
            poses[place] = search.as_named(ZERO, search.likeliest).pose
    return poses


def profiles_of(many: Sequence[Vines], stride: int = 1) -> NDArray[np.float64]:
    """Return for each shape one feature of each family, sorted over the directions.

    No pose changes that. Each moves by no more than the bottleneck distance, and sorted order is
    the closest pairing.
    """
    previews = [vines.preview.points for vines in many]
    lowest = np.array([births[:, :1, :COLUMNS] for births, _ in previews])
    largest = np.array([points[:, :, HALF, :COLUMNS] for _, points in previews])
    features = np.concatenate([lowest, largest], axis=2).swapaxes(1, 2)
    features = np.sort(features.reshape(len(many), -1, DIRECTIONS))[..., ::stride]
    exponents = np.array([vines.exponent for vines in many], np.int32)
    return np.ldexp(features.astype(float), exponents[:, None, None])


class Profiles:
    """The shapes that others are searched against."""

    def __init__(self, others: Sequence[Vines]) -> None:
        self.others = others
        self.profiles = [profiles_of([vines])[0] for vines in others]

    def bounds(self, a: Vines, total: Total) -> Iterator[tuple[float, int]]:
        (own,) = profiles_of([a])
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
            (search,) = searches(comparison, [(a, self.others[number])], total, stop)
            if search.lower_bound() <= limit:
                totals, pose = search.result(stop)
                insort(ranking, (total.of(totals), number, pose))
        return ranking[:k]
