"""Check every shape's diagrams, and a sample of the pairs, against gudhi."""

import random
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import gudhi
import numpy as np

from hourglass.compare.comparison import ANY, total_for
from hourglass.compare.rows import distances
from hourglass.curve import Curve
from hourglass.engines.flight_plans import estimated_rows
from hourglass.geometry.interrupt import Flag, in_threads
from hourglass.pipeline.job import Job
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.progress import Counter
from hourglass.pipeline.stages.flight_plans import pieces_of, row_limit
from hourglass.pipeline.stored import StoredBlocks, StoredVines
from hourglass.pipeline.verdict import (
    EngineAgreement,
    Example,
    Failure,
    Method,
    OversizedPair,
    Passed,
    PoseSearch,
    SampledCurve,
    Sampling,
    SimplifiedPair,
    Spread,
    Verdict,
)
from hourglass.store.documents import as_json, write_document
from hourglass.store.files import unreadable
from hourglass.store.pair_table import PLACES, Columns
from hourglass.store.tables import check_table
from hourglass.store.vine_table import in_batches
from hourglass.validation import checks
from hourglass.validation.checks import SAMPLED_DIRECTIONS, TOLERANCE, Mismatch
from hourglass.validation.copies import check_copies
from hourglass.vines.vines import Vines

Rows = dict[tuple[int, int], dict[str, float]]
# Checks that undo all pruning cost what pruning saves, so only this many pairs or queries get one.
UNPRUNED = 3


@dataclass(frozen=True)
class CheckedPair:
    error: float  # the largest difference from the referee
    sampled_integral: float  # the relative error of evenly spaced directions
    sampled_maximum: float
    gain: float  # the share by which a ring of fixed poses beats the stored one
    example: Example | None


def example_of(a: Vines, b: Vines, curve: Curve, samples: dict[float, float]) -> Example:
    """`samples` has the referee's distance at each direction that was checked."""
    at = np.union1d(curve._samples(2000), list(samples))
    return Example(
        a.name, b.name, SampledCurve(at.tolist(), curve(at).tolist()), [*samples.items()]
    )


def rows_of(table: Columns, places: Iterable[int]) -> Rows:
    return {
        (int(table["row"][p]), int(table["column"][p])): {
            column: float(values[p]) for column, values in table.items() if column not in PLACES
        }
        for p in places
    }


def sample_size(plan: Plan) -> int | str:
    """The referee's time grows with the vertices, so by default larger shapes get fewer pairs."""
    if (pairs := plan.settings.validation.pairs) != "auto":
        return pairs
    return int(np.clip(50_000 / np.mean(plan.manifest.vertices), 64, 1000))


class Validator:
    def __init__(self, vines: StoredVines, blocks: StoredBlocks, threads: int) -> None:
        self.vines = vines
        self.blocks = blocks
        self.threads = threads
        self.plan = vines.plan
        self.comparison = vines.plan.comparison
        self.seed = self.plan.settings.validation.seed
        self.objective = self.plan.settings.nearest.objective
        self.load = lru_cache(maxsize=64)(vines.one)

    def sample(self) -> Rows:
        """Reads every block, wanted or not, so that a damaged one is found here."""
        size = sample_size(self.plan)
        if self.plan.is_search:
            table = self.blocks.neighbours()
            count = len(table["row"])
            size = min(size, count) if isinstance(size, int) else count
            return rows_of(table, sorted(random.Random(self.seed).sample(range(count), size)))
        pairs = self.plan.sample(size, self.seed)
        width = len(self.plan.names)
        found = Rows()
        for block in self.plan.blocks.values():
            table = self.blocks.read(block)
            wanted = [i * width + j for i, j in filter(block.holds, pairs)]
            codes = table["row"].astype(int) * width + table["column"]
            found |= rows_of(table, np.searchsorted(codes, wanted).tolist())
        return {pair: found[pair] for pair in pairs}

    def check_shapes(self, counter: Counter) -> float:
        worst = 0.0
        for number, vines in self.vines.each(range(len(self.plan.names))):
            rng = np.random.default_rng([self.seed, number])
            worst = max(worst, checks.check_shape(vines, rng))
            counter.add()
        return worst

    def check_pairs(self, sample: Rows, counter: Counter) -> list[CheckedPair]:
        directions = self.plan.settings.validation.directions
        closely = random.Random(self.seed).sample(list(sample), min(UNPRUNED, len(sample)))

        def check(pair: tuple[int, int], _: Flag) -> CheckedPair:
            a, b = map(self.load, pair)
            rng = np.random.default_rng([self.seed, *pair])
            results = []
            gains = []
            for angle, reflected, totals in checks.claims_of(sample[pair], self.objective):
                posed = a.posed(angle, reflected)
                results.append(
                    checks.check_curve(self.comparison, posed, b, totals, directions, rng)
                )
                if self.comparison.is_aligned and pair in closely:
                    gains.append(checks.check_no_pose_is_better(self.comparison, a, b, totals))
            counter.add()
            first = results[0]
            example = None
            if pair in closely and np.isfinite(first["curve"].maximum):
                example = example_of(a, b, first["curve"], first["samples"])
            return CheckedPair(
                error=max(result["error"] for result in results),
                sampled_integral=first["sampled_integral"],
                sampled_maximum=first["sampled_maximum"],
                gain=max(gains, default=0.0),
                example=example,
            )

        return in_threads(check, sample, self.threads)

    def check_searches(self) -> int:
        """Compare some queries' neighbours with their whole rows of the matrix."""
        plan = self.plan
        table = self.blocks.neighbours()
        total = total_for(self.objective)

        def check(i: int, stop: Flag) -> None:
            query = self.load(i)
            row: dict[int, float] = {}
            for batch in in_batches(self.vines.each(plan.columns), 100_000):
                others = {j: b for j, b in batch if j != i}
                values = distances(self.comparison, query, list(others.values()), total, stop)
                row.update(zip(others, values, strict=True))
            right = sorted(row, key=row.__getitem__)[: plan.settings.nearest.k]
            found = table["column"][table["row"] == i].tolist()
            # The matrix poses the earlier shape of a pair, and this row the query.
            turn = self.comparison.full_turn
            tied = (
                self.comparison.is_aligned
                and len(set(found)) == len(right)
                and not any(
                    checks.disagree(
                        self.comparison, query, self.load(j), row[j] / turn, row[k] / turn
                    )
                    for j, k in zip(found, right, strict=True)
                )
            )
            if found != right and not tied:
                ours = [plan.names[j] for j in found]
                theirs = [plan.names[j] for j in right]
                what = f"its neighbours are stored as {ours} but are {theirs}"
                raise Mismatch([query.name], None, what)

        queries = random.Random(self.seed).sample(plan.rows, min(UNPRUNED, len(plan.rows)))
        return len(in_threads(check, queries, self.threads))

    def check_engines(self) -> EngineAgreement:
        """Hold the sample that went through flight plans against the lazy engine."""
        limit = row_limit(self.plan)
        errors = []
        simplified = []
        left_out = []
        for block in (block for block in self.plan.sweeps.values() if block.sample):
            table = self.blocks.read(block)
            full = rows_of(table, range(len(table["row"])))
            for pair in block.sample:
                a, b = map(self.load, pair)
                if pair in full:
                    curve = self.comparison.engine.curve(a, b)
                    lazy = {"integral": curve.integral, "maximum": curve.maximum}
                    errors.append(
                        checks.compare_totals(
                            self.comparison,
                            a,
                            b,
                            lazy,
                            full[pair],
                            curve.argmax,
                            "the heap engine's",
                        )
                    )
                elif (size := estimated_rows(*pieces_of(a, b))) > limit:
                    if checked := check_copies(a, b, limit):
                        copies, error = checked
                        simplified.append(SimplifiedPair(a.name, b.name, **copies))
                        errors.append(error)
                    else:
                        left_out.append(OversizedPair(a.name, b.name, size))
                else:
                    lacking = f"it lacks {a.name!r} and {b.name!r}"
                    raise unreadable(self.blocks.tables[block.name], lacking)
        return EngineAgreement(
            pairs_compared=len(errors),
            worst_error=max(errors, default=0.0),
            row_limit=limit,
            simplified=simplified,
            left_out=left_out,
        )


def spread(errors: list[float]) -> Spread:
    errors = errors or [0.0]
    return Spread(worst=float(max(errors)), median=float(np.median(errors)))


def run(
    job: Job,
    manifest: Path,
    shapes: Path,
    vines: list[Path],
    blocks: list[Path],
    others: list[Path],
    passed: Path,
) -> None:
    """`others` are the tables that are only checked for damage."""
    plan = Plan.read(manifest, job.settings)
    settings = job.settings.validation
    is_wasserstein = plan.comparison.is_wasserstein
    matching = (
        "scipy's linear_sum_assignment" if is_wasserstein else "hera.bottleneck_distance(delta=0)"
    )
    method = Method(
        passed=True,
        referee=f"gudhi {gudhi.__version__}: SimplexTree, {matching}",
        metric=plan.comparison.metric,
        relative_tolerance=TOLERANCE,
        seed=settings.seed,
    )
    for table in (*vines, *blocks, *others):
        check_table(table)
    validator = Validator(StoredVines(plan, shapes, vines), StoredBlocks(plan, blocks), job.threads)
    sample = validator.sample()
    counter = job.counter("validate", len(plan.names) + len(sample))
    try:
        # The shapes mostly hold the GIL and the pairs mostly do not, so they go well side by side.
        with ThreadPoolExecutor(1) as aside:
            pairs = aside.submit(validator.check_pairs, sample, counter)
            diagram_error = validator.check_shapes(counter)
            results = pairs.result()
        engines = validator.check_engines()
        searches = validator.check_searches() if plan.is_search else 0
    except Mismatch as mismatch:
        failure = Failure(**vars(replace(method, passed=False)), mismatch=mismatch.record)
        mismatch.verdict = as_json(failure)
        raise
    verdict = Verdict(
        **vars(method),
        shapes_checked=len(plan.names),
        pairs_checked=len(results),
        pairs_total=plan.stored_count,
        searches_checked=searches,
        directions_per_pair=settings.directions,
        worst_error=spread([result.error for result in results]).worst,
        worst_diagram_error=diagram_error,
        flight_plans=engines,
        sampling=Sampling(
            directions=SAMPLED_DIRECTIONS,
            integral_relative_error=spread([result.sampled_integral for result in results]),
            maximum_relative_error=spread([result.sampled_maximum for result in results]),
        ),
    )
    if plan.comparison.rotations == ANY:
        poses = plan.comparison.turns * (2 if plan.comparison.reflections else 1)
        worst_gain = max((result.gain for result in results), default=0.0)
        verdict = replace(verdict, pose_search=PoseSearch(poses, worst_gain))
    examples = [result.example for result in results if result.example]
    write_document(passed, Passed(verdict, examples), allow_infinity=False)
