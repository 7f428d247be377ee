"""Check every shape's diagrams, and a sample of the pairs, against gudhi."""

import random
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from pathlib import Path
from typing import Any

import gudhi
import numpy as np

from hourglass.compare.comparison import ANY, total_for
from hourglass.compare.rows import distances
from hourglass.engines.flight_plans import estimated_rows
from hourglass.geometry.interrupt import Flag, in_threads
from hourglass.pipeline.job import Job
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.progress import Counter
from hourglass.pipeline.stages.flight_plans import pieces_of, row_limit
from hourglass.pipeline.stored import StoredBlocks, StoredVines
from hourglass.store.files import unreadable, write_json
from hourglass.store.pair_table import PLACES, Columns
from hourglass.store.tables import check_table
from hourglass.store.vine_table import in_batches
from hourglass.validation import checks
from hourglass.validation.checks import SAMPLED_DIRECTIONS, TOLERANCE, Mismatch
from hourglass.validation.copies import check_copies

Rows = dict[tuple[int, int], dict[str, float]]
# Checks that undo all pruning cost what pruning saves, so only this many pairs or queries get one.
UNPRUNED = 3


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
        self.vines, self.blocks, self.threads = vines, blocks, threads
        self.plan, self.comparison = vines.plan, vines.plan.comparison
        self.seed = self.plan.settings.validation.seed
        self.objective = self.plan.settings.nearest.objective
        self.gains: list[float] = []
        self.load = lru_cache(maxsize=64)(vines.one)

    def sample(self) -> Rows:
        """Reads every block, wanted or not, so that a damaged one is found here."""
        size, width = sample_size(self.plan), len(self.plan.names)
        if self.plan.is_search:
            table = self.blocks.neighbours()
            count = len(table["row"])
            size = min(size, count) if isinstance(size, int) else count
            return rows_of(table, sorted(random.Random(self.seed).sample(range(count), size)))
        pairs, found = self.plan.sample(size, self.seed), Rows()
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

    def check_pairs(self, sample: Rows, counter: Counter) -> list[dict[str, Any]]:
        directions = self.plan.settings.validation.directions
        closely = random.Random(self.seed).sample(list(sample), min(UNPRUNED, len(sample)))

        def check(pair: tuple[int, int], _: Flag) -> dict[str, Any]:
            a, b = map(self.load, pair)
            rng, results = np.random.default_rng([self.seed, *pair]), []
            for angle, reflected, totals in checks.claims_of(sample[pair], self.objective):
                posed = a.posed(angle, reflected)
                results.append(
                    checks.check_curve(self.comparison, posed, b, totals, directions, rng)
                )
                if self.comparison.is_aligned and pair in closely:
                    self.gains.append(checks.check_no_pose_is_better(self.comparison, a, b, totals))
            counter.add()
            curve, samples = results[0].pop("curve"), results[0].pop("samples")
            found = {**results[0], "error": max(result["error"] for result in results)}
            if pair in closely and np.isfinite(curve.maximum):
                marks = list(samples.items())
                at = np.union1d(curve._samples(2000), list(samples))
                pieces = {"at": at.tolist(), "values": curve(at).tolist()}
                found["example"] = {"a": a.name, "b": b.name, "curve": pieces, "gudhi": marks}
            return found

        return in_threads(check, sample, self.threads)

    def check_searches(self) -> int:
        """Compare some queries' neighbours with their whole rows of the matrix."""
        plan, table, total = self.plan, self.blocks.neighbours(), total_for(self.objective)

        def check(i: int, stop: Flag) -> None:
            query, row = self.load(i), dict[int, float]()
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
                ours, theirs = ([plan.names[j] for j in each] for each in (found, right))
                what = f"its neighbours are stored as {ours} but are {theirs}"
                raise Mismatch([query.name], None, what)

        queries = random.Random(self.seed).sample(plan.rows, min(UNPRUNED, len(plan.rows)))
        return len(in_threads(check, queries, self.threads))

    def check_engines(self) -> dict[str, Any]:
        """Hold the sample that went through flight plans against the lazy engine."""
        errors, simplified, left_out = [], [], []
        for block in (block for block in self.plan.sweeps.values() if block.sample):
            table = self.blocks.read(block)
            full = rows_of(table, range(len(table["row"])))
            for pair in block.sample:
                a, b = map(self.load, pair)
                if pair in full:
                    curve = self.comparison.engine.curve(a, b)
                    lazy = {"integral": curve.integral, "maximum": curve.maximum}
                    claim = lazy, full[pair], curve.argmax, "the heap engine's"
                    errors.append(checks.compare_totals(self.comparison, a, b, *claim))
                elif (size := estimated_rows(*pieces_of(a, b))) > row_limit(self.plan):
                    if checked := check_copies(a, b, row_limit(self.plan)):
                        simplified.append({"a": a.name, "b": b.name, **checked[0]})
                        errors.append(checked[1])
                    else:
                        left_out.append({"a": a.name, "b": b.name, "estimated_rows": size})
                else:
                    lacking = f"it lacks {a.name!r} and {b.name!r}"
                    raise unreadable(self.blocks.tables[block.name], lacking)
        return {
            "pairs_compared": len(errors),
            "worst_error": max(errors, default=0.0),
            "row_limit": row_limit(self.plan),
            "simplified": simplified,
            "left_out": left_out,
        }


def spread(results: list[dict[str, Any]], key: str) -> dict[str, float]:
    errors = [result[key] for result in results] or [0.0]
    return {"worst": float(max(errors)), "median": float(np.median(errors))}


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
    plan, settings = Plan.read(manifest, job.settings), job.settings.validation
    is_wasserstein = plan.comparison.order
    matching = (
        "scipy's linear_sum_assignment" if is_wasserstein else "hera.bottleneck_distance(delta=0)"
    )
    method = {
        "referee": f"gudhi {gudhi.__version__}: SimplexTree, {matching}",
        "metric": plan.comparison.metric,
        "relative_tolerance": TOLERANCE,
        "seed": settings.seed,
    }
    for table in (*vines, *blocks, *others):
        check_table(table)
    validator = Validator(StoredVines(plan, shapes, vines), StoredBlocks(plan, blocks), job.threads)
    sample = validator.sample()
    counter = job.counter("validate", len(plan.names) + len(sample))
    try:
        # The shapes mostly hold the GIL and the pairs mostly do not, so they go well side by side.
        with ThreadPoolExecutor(1) as aside:
            pairs = aside.submit(validator.check_pairs, sample, counter)
            diagram_error, results = validator.check_shapes(counter), pairs.result()
        engines = validator.check_engines()
        searches = validator.check_searches() if plan.is_search else 0
    except Mismatch as mismatch:
        mismatch.verdict = {"passed": False, **method, "mismatch": mismatch.record}
        raise
    worst = spread(results, "error")["worst"]
    verdict = {
        "passed": True,
        **method,
        "shapes_checked": len(plan.names),
        "pairs_checked": len(results),
        "pairs_total": plan.stored_count,
        "searches_checked": searches,
        "directions_per_pair": settings.directions,
        "worst_error": worst,
        "worst_diagram_error": diagram_error,
        "flight_plans": engines,
        "sampling": {
            "directions": SAMPLED_DIRECTIONS,
            "integral_relative_error": spread(results, "sampled_integral"),
            "maximum_relative_error": spread(results, "sampled_maximum"),
        },
    }
    if plan.comparison.rotations == ANY:
        poses = plan.comparison.turns * (1 + plan.comparison.reflections)
        verdict["pose_search"] = {"poses": poses, "worst_gain": max(validator.gains, default=0.0)}
    examples = [result["example"] for result in results if "example" in result]
    write_json(passed, {"verdict": verdict, "examples": examples})
