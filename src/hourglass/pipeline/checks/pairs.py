"""Holding stored shapes, and a sample of stored pairs, against the referee."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from hourglass.compare.domains import planar, spatial
from hourglass.curve import Curve
from hourglass.jit.interrupt import Flag, in_threads
from hourglass.pipeline.checks.verdict import Example, SampledCurve
from hourglass.pipeline.job.progress import Counter
from hourglass.pipeline.pairs.stored import StoredVines
from hourglass.pipeline.plan.blocks import Pair
from hourglass.store.shape_table import stored_shapes
from hourglass.validation import checks
from hourglass.validation.diagrams import check_shapes
from hourglass.validation.sphere import PairInSpace, check_shape_in_space
from hourglass.vines.sphere import ShapeVines
from hourglass.vines.vines import Vines

Rows = dict[Pair, dict[str, float]]


@dataclass(frozen=True)
class CheckedPair:
    error: float  # the largest difference from the referee
    example: Example | None
    sampled_integral: float = 0.0  # the relative error of evenly spaced directions
    sampled_maximum: float = 0.0
    gain: float = 0.0  # the share by which a ring of fixed poses beats the stored one


def example_of(a: Vines, b: Vines, curve: Curve, samples: dict[float, float]) -> Example:
    """`samples` has the referee's distance at each direction that was checked."""
    at = np.union1d(curve._samples(2000), list(samples))
    return Example(
        a.name, b.name, SampledCurve(at.tolist(), curve(at).tolist()), [*samples.items()]
    )


class Checker:
    """The pairs that are checked `closely` become examples, and have all their poses swept."""

    def __init__(
        self, vines: StoredVines, sample: Rows, closely: list[Pair], counter: Counter, threads: int
    ) -> None:
        self.vines = vines
        self.sample = sample
        self.closely = closely
        self.counter = counter
        self.threads = threads
        self.comparison = vines.plan.comparison
        self.asked = vines.plan.settings.validation
        self.objective = vines.plan.settings.nearest.objective

    def rng_for(self, pair: Pair) -> np.random.Generator:
        return np.random.default_rng([self.asked.seed, *pair])


class PlanarChecker(Checker):
    measures_sampling = True  # how far evenly spaced directions would have missed

    @staticmethod
    def check_shapes(many: list[ShapeVines], generators: list[np.random.Generator]) -> float:
        return check_shapes(list(map(planar, many)), generators)

    def check_pairs(self, pairs: list[Pair]) -> list[CheckedPair]:
        shapes = dict(self.vines.each(np.unique(pairs).tolist()))
        return in_threads(partial(self.check_pair, shapes), pairs, self.threads)

    def check_pair(self, shapes: dict[int, Vines], pair: Pair, _: Flag) -> CheckedPair:
        a, b = (shapes[number] for number in pair)
        rng = self.rng_for(pair)
        results = []
        gains = []
        for angle, reflected, totals in checks.claims_of(self.sample[pair], self.objective):
            posed = a.posed(angle, reflected)
            results.append(
                checks.check_curve(self.comparison, posed, b, totals, self.asked.directions, rng)
            )
            if self.comparison.is_aligned and pair in self.closely:
                gains.append(checks.check_no_pose_is_better(self.comparison, a, b, totals))
        self.counter.add()
        first = results[0]
        example = None
        if pair in self.closely and np.isfinite(first["curve"].maximum):
            example = example_of(a, b, first["curve"], first["samples"])
        return CheckedPair(
            error=max(result["error"] for result in results),
            example=example,
            sampled_integral=first["sampled_integral"],
            sampled_maximum=first["sampled_maximum"],
            gain=max(gains, default=0.0),
        )


class SpatialChecker(Checker):
    measures_sampling = False

    @staticmethod
    def check_shapes(many: list[ShapeVines], generators: list[np.random.Generator]) -> float:
        return max(map(check_shape_in_space, map(spatial, many), generators))

    def check_pairs(self, pairs: list[Pair]) -> list[CheckedPair]:
        """A pair's example is on the first of the circles where the referee was asked most."""
        checking = {}
        for pair in pairs:
            ((_, _, totals),) = checks.claims_of(self.sample[pair], self.objective)
            rng = self.rng_for(pair)
            checking[pair] = PairInSpace(self.comparison, totals, self.asked.directions, rng)
        examples: dict[Pair, Example] = {}

        def check_circle(shapes: dict[int, Vines], pair: Pair, _: Flag) -> None:
            a, b = (shapes[number] for number in pair)
            curve, samples = checking[pair].check_circle(a, b)
            so_far = len(examples[pair].gudhi) if pair in examples else 0
            if pair in self.closely and len(samples) > so_far and np.isfinite(curve.maximum):
                examples[pair] = example_of(a, b, curve, samples)

        numbers = np.unique(pairs).tolist()
        shapes = list(stored_shapes(self.vines.shapes, numbers))
        for circle in self.vines.circles:
            vines = dict(self.vines.read_circle(circle, numbers, shapes))
            in_threads(partial(check_circle, vines), pairs, self.threads)
        self.counter.add(len(pairs))
        return [CheckedPair(checking[pair].error, examples.get(pair)) for pair in pairs]


def checker_class(dimensions: int) -> type[PlanarChecker | SpatialChecker]:
    return SpatialChecker if dimensions == 3 else PlanarChecker
