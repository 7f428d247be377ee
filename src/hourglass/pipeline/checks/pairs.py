"""Holding a sample of stored pairs against the referee."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from hourglass.curve import Curve
from hourglass.jit.interrupt import Flag, in_threads
from hourglass.pipeline.checks.verdict import Example, SampledCurve
from hourglass.pipeline.job.progress import Counter
from hourglass.pipeline.pairs.stored import StoredVines
from hourglass.pipeline.plan.blocks import Pair
from hourglass.validation import checks
from hourglass.validation.sphere import PairInSpace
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


def loaded(vines: StoredVines, pairs: list[Pair]) -> dict[int, Vines]:
    return dict(vines.each(sorted({number for pair in pairs for number in pair})))


class PairChecker:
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

    def in_the_plane(self, pairs: list[Pair]) -> list[CheckedPair]:
        return in_threads(partial(self.planar_pair, loaded(self.vines, pairs)), pairs, self.threads)

    def planar_pair(self, shapes: dict[int, Vines], pair: Pair, _: Flag) -> CheckedPair:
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

    def in_space(self, pairs: list[Pair]) -> list[CheckedPair]:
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

        for on_one in self.vines.on_each_circle():
            in_threads(partial(check_circle, loaded(on_one, pairs)), pairs, self.threads)
        self.counter.add(len(pairs))
        return [CheckedPair(checking[pair].error, examples.get(pair)) for pair in pairs]
