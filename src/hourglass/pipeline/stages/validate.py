"""Check every shape's diagrams, and a sample of the pairs, against gudhi."""

from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import chain
from typing import Any

import gudhi
import numpy as np

from hourglass.compare.flight_plans import estimated_rows
from hourglass.compare.rows import Totals
from hourglass.geometry.interrupt import Flag, in_threads
from hourglass.pipeline.checks import (
    SAMPLED_DIRECTIONS,
    TOLERANCE,
    Mismatch,
    check_agreement,
    check_pair,
    check_shape,
)
from hourglass.pipeline.files import FINAL, PASSED, SHAPES, unreadable, write_json
from hourglass.pipeline.job import Job
from hourglass.pipeline.pair_table import TOTALS, read_block
from hourglass.pipeline.progress import Counter
from hourglass.pipeline.shape_table import stored_shapes
from hourglass.pipeline.stages.flight_plans import pieces_of, row_limit
from hourglass.pipeline.tables import check_table
from hourglass.pipeline.vine_table import stored_transforms
from hourglass.shapes.shape import Shape
from hourglass.vines.transform import Transform


def check_shapes(job: Job, seed: int, counter: Counter) -> float:
    def check(item: tuple[int, Shape, Transform], _: Flag) -> float:
        number, shape, transform = item
        counter.add()
        return check_shape(shape, transform, np.random.default_rng([seed, number]))

    items = chain.from_iterable(
        zip(
            chunk.shapes,
            stored_shapes(job.folder / SHAPES, chunk.shapes),
            stored_transforms(job.folder / chunk.vines, chunk.shapes),
            strict=True,
        )
        for chunk in job.plan.chunks.values()
    )
    return max(in_threads(check, items, job.threads))


def load(job: Job, number: int) -> tuple[Shape, Transform]:
    one, vines = range(number, number + 1), job.plan.chunk_of(number).vines
    (shape,) = stored_shapes(job.folder / SHAPES, one)
    (transform,) = stored_transforms(job.folder / vines, one)
    return shape, transform


def stored_totals(job: Job, pairs: Sequence[tuple[int, int]]) -> dict[tuple[int, int], Totals]:
    """Reads every block, wanted or not, so that a damaged one is found here."""
    found = {}
    for block in job.plan.blocks.values():
        table = read_block(job.folder, block)
        for pair in filter(block.holds, pairs):
            found[pair] = Totals(*(float(table[total][block.place(*pair)]) for total in TOTALS))
    return found


def check_pairs(job: Job, sample: list[tuple[int, int]], counter: Counter) -> list[dict[str, Any]]:
    settings, stored = job.settings["validation"], stored_totals(job, sample)
    recent = lru_cache(maxsize=64)(partial(load, job))

    def check(pair: tuple[int, int], _: Flag) -> dict[str, Any]:
        (a, of_a), (b, of_b) = map(recent, pair)
        rng = np.random.default_rng([settings["seed"], *pair])
        found = check_pair((a, b), (of_a, of_b), stored[pair], settings["directions"], rng)
        counter.add()
        return {"pair": pair, **found}

    return in_threads(check, sample, job.threads)


def check_engines(job: Job) -> dict[str, Any]:
    """Hold the sample that went through flight plans against the lazy engine's results."""
    checks = [block for block in job.plan.sweeps.values() if block.sample]
    lazy = stored_totals(job, [pair for block in checks for pair in block.sample]) if checks else {}
    recent, errors, left_out = lru_cache(maxsize=128)(partial(load, job)), [], []
    for block in checks:
        table = read_block(job.folder, block)
        rows = zip(*(table[c].tolist() for c in ("row", "column", *TOTALS)), strict=True)
        full = {(i, j): Totals(*totals) for i, j, *totals in rows}
        for i, j in block.sample:
            (a, of_a), (b, of_b) = recent(i), recent(j)
            if (i, j) in full:
                errors.append(check_agreement((a, b), lazy[i, j], full[i, j]))
            elif (size := estimated_rows(*pieces_of(of_a, of_b))) > row_limit(job.settings):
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
    for name in FINAL:
        (job.folder / name).unlink(missing_ok=True)
    settings = job.settings["validation"]
    method = {
        "referee": f"gudhi {gudhi.__version__}: SimplexTree, hera.bottleneck_distance(delta=0)",
        "relative_tolerance": TOLERANCE,
        "seed": settings["seed"],
    }
    for table in job.plan.tables():
        check_table(job.folder / table)
    sample = job.plan.sample(sample_size(job), settings["seed"])
    counter = job.counter("validate", len(job.plan.names) + len(sample))
    try:
        diagram_error = check_shapes(job, settings["seed"], counter)
        results = check_pairs(job, sample, counter)
        engines = check_engines(job)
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
        "pairs_total": job.plan.pair_count,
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
    write_json(job.folder / PASSED, verdict)
