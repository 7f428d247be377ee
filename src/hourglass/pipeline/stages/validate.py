"""Check every shape's diagrams, and a sample of the pairs, against gudhi."""

import random
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache, partial
from typing import Any

import gudhi
import numpy as np

from hourglass.compare.arguments import total_for
from hourglass.compare.flight_plans import estimated_rows
from hourglass.compare.matrix import row_of
from hourglass.compare.pair import pair_curve
from hourglass.compare.poses import Aligning
from hourglass.geometry.interrupt import Flag, in_threads
from hourglass.pipeline import checks, stored
from hourglass.pipeline.checks import SAMPLED_DIRECTIONS, TOLERANCE, Mismatch
from hourglass.pipeline.files import PASSED, unreadable, write_json
from hourglass.pipeline.job import Job
from hourglass.pipeline.pair_table import PLACES, Columns, neighbours, read_block
from hourglass.pipeline.progress import Counter
from hourglass.pipeline.record import start_afresh
from hourglass.pipeline.stages.flight_plans import pieces_of, row_limit
from hourglass.pipeline.tables import check_table
from hourglass.pipeline.vine_table import in_batches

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


def stored_rows(job: Job, pairs: Sequence[tuple[int, int]]) -> Rows:
    """Reads every block, wanted or not, so that a damaged one is found here."""
    found: Rows = {}
    width = len(job.plan.names)
    for block in job.plan.blocks.values():
        table = read_block(job.folder, block)
        wanted = [i * width + j for i, j in filter(block.holds, pairs)]
        codes = table["row"].astype(int) * width + table["column"]
        found |= rows_of(table, np.searchsorted(codes, wanted).tolist())
    return {pair: found[pair] for pair in pairs}


def sample_of(job: Job) -> Rows:
    size, seed = sample_size(job), job.settings["validation"]["seed"]
    if not job.plan.is_search:
        return stored_rows(job, job.plan.sample(size, seed))
    table = neighbours(job.folder, job.plan)
    count = len(table["row"])
    places = random.Random(seed).sample(
        range(count), min(size, count) if isinstance(size, int) else count
    )
    return rows_of(table, sorted(places))


def check_shapes(job: Job, seed: int, counter: Counter) -> float:
    worst = 0.0
    for number, transform in stored.transforms(job, range(len(job.plan.names))):
        worst = max(worst, checks.check_shape(transform, np.random.default_rng([seed, number])))
        counter.add()
    return worst


def check_pairs(job: Job, sample: Rows, counter: Counter) -> list[dict[str, Any]]:
    settings, aligning = job.settings["validation"], Aligning(**job.settings["align"])
    load = lru_cache(maxsize=64)(partial(stored.transform, job))
    closely = random.Random(settings["seed"]).sample(list(sample), min(UNPRUNED, len(sample)))

    def check(pair: tuple[int, int], _: Flag) -> dict[str, Any]:
        (a, b), rng, results = map(load, pair), np.random.default_rng([settings["seed"], *pair]), []
        for angle, reflected, totals in checks.claims_of(
            sample[pair], job.settings["nearest"]["objective"]
        ):
            results.append(
                checks.check_curve(
                    a._posed(angle, reflected), b, totals, settings["directions"], rng
                )
            )
            if aligning.is_on and pair in closely:
                checks.check_no_pose_is_better(a, b, aligning, totals)
        counter.add()
        curve, samples = results[0].pop("curve"), results[0].pop("samples")
        found = {**results[0], "error": max(result["error"] for result in results)}
        if pair in closely and np.isfinite(curve.maximum):
            pieces = {column: curve._columns[column].tolist() for column in ("start", "cos", "sin")}
            found["example"] = {
                "a": a.name,
                "b": b.name,
                "curve": pieces,
                "gudhi": list(samples.items()),
            }
        return found

    return in_threads(check, sample, job.threads)


def check_searches(job: Job, seed: int) -> int:
    """Compare some queries' neighbours with their whole rows of the matrix."""
    plan, table = job.plan, neighbours(job.folder, job.plan)
    total = total_for(job.settings["nearest"]["objective"])
    aligning = Aligning(**job.settings["align"])

    def check(i: int, stop: Flag) -> None:
        query = stored.transform(job, i)
        row: list[tuple[float, int]] = []
        for batch in in_batches(stored.transforms(job, plan.columns), 100_000):
            others = {j: b for j, b in batch if j != i}
            row += zip(
                row_of(query, list(others.values()), total, aligning, stop), others, strict=True
            )
        expected = [j for _, j in sorted(row)[: job.settings["nearest"]["k"]]]
        if (found := table["column"][table["row"] == i].tolist()) != expected:
            ours, right = ([plan.names[j] for j in each] for each in (found, expected))
            raise Mismatch(
                [query.name], None, f"its neighbours are stored as {ours} but are {right}"
            )

    queries = random.Random(seed).sample(plan.rows, min(UNPRUNED, len(plan.rows)))
    return len(in_threads(check, queries, job.threads))


def check_engines(job: Job) -> dict[str, Any]:
    """Hold the sample that went through flight plans against the lazy engine."""
    load, errors, left_out = lru_cache(maxsize=64)(partial(stored.transform, job)), [], []
    for block in (block for block in job.plan.sweeps.values() if block.sample):
        table = read_block(job.folder, block)
        full = rows_of(table, range(len(table["row"])))
        for pair in block.sample:
            a, b = map(load, pair)
            if pair in full:
                curve = pair_curve(a, b)
                lazy = {"integral": curve.integral, "maximum": curve.maximum}
                errors.append(
                    checks.compare_totals(a, b, lazy, full[pair], curve.argmax, "the heap engine's")
                )
            elif (size := estimated_rows(*pieces_of(a, b))) > row_limit(job.settings):
                left_out.append({"a": a.name, "b": b.name, "estimated_rows": size})
            else:
                raise unreadable(job.folder / block.path, f"it lacks {a.name!r} and {b.name!r}")
    return {
        "pairs_compared": len(errors),
        "worst_error": max(errors, default=0.0),
        "row_limit": row_limit(job.settings),
        "left_out": left_out,
    }


def sample_size(job: Job) -> int | str:
    """The referee's time grows with the vertices, so by default larger shapes get fewer pairs."""
    if (pairs := job.settings["validation"]["pairs"]) != "auto":
        return pairs
    return int(np.clip(50_000 / np.mean(job.plan.manifest["vertices"]), 64, 1000))


def spread(results: list[dict[str, Any]], key: str) -> dict[str, float]:
    errors = [result[key] for result in results] or [0.0]
    return {"worst": float(max(errors)), "median": float(np.median(errors))}


def run(job: Job) -> None:
    # Results of an earlier run must not outlive a failure of this one.
    start_afresh(job)
    settings = job.settings["validation"]
    method = {
        "referee": f"gudhi {gudhi.__version__}: SimplexTree, hera.bottleneck_distance(delta=0)",
        "relative_tolerance": TOLERANCE,
        "seed": settings["seed"],
    }
    for table in job.plan.tables():
        check_table(job.folder / table)
    sample = sample_of(job)
    counter = job.counter("validate", len(job.plan.names) + len(sample))
    try:
        # The shapes mostly hold the GIL and the pairs mostly do not, so they go well side by side.
        with ThreadPoolExecutor(1) as aside:
            pairs = aside.submit(check_pairs, job, sample, counter)
            diagram_error, results = check_shapes(job, settings["seed"], counter), pairs.result()
        engines = check_engines(job)
        searches = check_searches(job, settings["seed"]) if job.plan.is_search else 0
    except Mismatch as mismatch:
        write_json(
            job.folder / "validation.json", {"passed": False, **method, "mismatch": mismatch.record}
        )
        raise
    worst = spread(results, "error")["worst"]
    verdict = {
        "passed": True,
        **method,
        "shapes_checked": len(job.plan.names),
        "pairs_checked": len(results),
        "pairs_total": job.plan.stored_count,
        "searches_checked": searches,
        "directions_per_pair": settings["directions"],
        "worst_error": worst,
        "worst_diagram_error": diagram_error,
        "flight_plans": engines,
        "sampling": {
            "directions": SAMPLED_DIRECTIONS,
            "integral_relative_error": spread(results, "sampled_integral"),
            "maximum_relative_error": spread(results, "sampled_maximum"),
        },
    }
    examples = [result["example"] for result in results if "example" in result]
    write_json(job.folder / PASSED, {"verdict": verdict, "examples": examples})
