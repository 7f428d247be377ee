"""Check every shape's diagrams, and a sample of the pairs, against gudhi."""

from functools import lru_cache
from typing import Any

import gudhi
import numpy as np

from hourglass.compare.rows import Totals
from hourglass.pipeline.checks import (
    SAMPLED_DIRECTIONS,
    TOLERANCE,
    Mismatch,
    check_pair,
    check_shape,
)
from hourglass.pipeline.files import FINAL, PASSED, SHAPES, write_json
from hourglass.pipeline.job import Job
from hourglass.pipeline.pair_table import TOTALS, read_block
from hourglass.pipeline.shape_table import stored_shapes
from hourglass.pipeline.vine_table import stored_transforms
from hourglass.shapes.shape import Shape
from hourglass.vines.transform import Transform


def check_shapes(job: Job, seed: int) -> float:
    worst = 0.0
    for chunk in job.plan.chunks.values():
        shapes = stored_shapes(job.folder / SHAPES, chunk.shapes)
        transforms = stored_transforms(job.folder / chunk.vines, chunk.shapes)
        for number, shape, transform in zip(chunk.shapes, shapes, transforms, strict=True):
            worst = max(worst, check_shape(shape, transform, np.random.default_rng([seed, number])))
    return worst


def check_pairs(job: Job, pairs: int | str, directions: int, seed: int) -> list[dict[str, Any]]:
    @lru_cache(maxsize=128)
    def load(number: int) -> tuple[Shape, Transform]:
        one, vines = range(number, number + 1), job.plan.chunk_of(number).vines
        (shape,) = stored_shapes(job.folder / SHAPES, one)
        (transform,) = stored_transforms(job.folder / vines, one)
        return shape, transform

    sample, found = job.plan.sample(pairs, seed), []
    for block in job.plan.blocks.values():
        table = read_block(job.folder, block)
        for i, j in filter(block.holds, sample):
            stored = Totals(*(float(table[total][block.place(i, j)]) for total in TOTALS))
            (a, of_a), (b, of_b) = load(i), load(j)
            rng = np.random.default_rng([seed, i, j])
            found.append(
                {"pair": (i, j), **check_pair((a, b), (of_a, of_b), stored, directions, rng)}
            )
    return sorted(found, key=lambda result: result["pair"])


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
    try:
        diagram_error = check_shapes(job, settings["seed"])
        results = check_pairs(job, **settings)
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
        "sampling": {
            "directions": SAMPLED_DIRECTIONS,
            "integral_relative_error": spread(results, "sampled_integral"),
            "maximum_relative_error": spread(results, "sampled_maximum"),
        },
    }
    write_json(job.folder / PASSED, verdict)
    job.say(f"gudhi agrees on every shape and on {len(results)} pairs; worst error {worst:.1e}.")
