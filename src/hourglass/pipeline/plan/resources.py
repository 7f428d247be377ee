"""What to ask a scheduler for. Requests follow the size of the job and double on each retry.

The planar rates allow several times what the MPEG-7 silhouettes need on a current processor.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from hourglass.pipeline.plan.costs import FULL_ENGINE_COST, PAIR_COST
from hourglass.pipeline.plan.kinds import Search
from hourglass.pipeline.plan.plan import Plan
from hourglass.pipeline.plan.use_in_3d import MESH_FORMATS, Use, reading_use, stage_use
from hourglass.settings.types import Settings

# Any job may be the one that compiles, and on a cluster it runs under two Snakemake processes.
BASE_MB = 1500
BASE_MINUTES = 10
WORK_IN_A_MINUTE = 1e7
# A job on 3D shapes asks for so many times its expected use.
MEMORY_MARGIN = 1.7
TIME_MARGIN = 2
# Shapes: every job holds their listing, and the last stages a row of results for each.
LISTED_IN_A_MB = 2000
ANALYSED_IN_A_MB = 80
CHECKING_THREADS = 4
# The check of a smaller pair is many short calls, and threads would only fight over the GIL.
VERTICES_FOR_THREADS = 200

Resource = Literal["mem_mb", "runtime"]


@dataclass(frozen=True)
class Needs:
    mem_mb: float
    runtime: float  # minutes
    threads: int = 1

    def request(self, resource: Resource, attempt: int) -> int:
        return math.ceil(getattr(self, resource)) * 2 ** (attempt - 1)


def threads_for(work: float) -> int:
    """They are worth having once each gets a few seconds. A second is about 5 million of work."""
    return min(1 + int(work / 1e7), 8)


def checks_pairs_in_threads(plan: Plan) -> bool:
    return plan.costs.mean_vertices >= VERTICES_FOR_THREADS


def needs_for(use: Use, threads: int) -> Needs:
    minutes = max(BASE_MINUTES, TIME_MARGIN * use.seconds / 60)
    return Needs(max(BASE_MB, MEMORY_MARGIN * use.megabytes), minutes, threads)


def read_needs(sizes: Mapping[Path, int], settings: Settings) -> Needs:
    """`sizes` has the bytes of each file. A compressed table holds about a vertex in every five."""
    threads = threads_for(len(sizes) * 2e4)
    total = sum(sizes.values())
    in_meshes = sum(size for file, size in sizes.items() if file.suffix.lower() in MESH_FORMATS)
    if settings.dimensions == 3 or 2 * in_meshes > total:
        return needs_for(reading_use(sizes, settings), threads)
    return Needs(BASE_MB + total / 5e4, BASE_MINUTES + total / 1e6, threads)


def stage_needs(stage: str, part: str, plan: Plan) -> Needs:
    needs = planar_needs(stage, part, plan)
    if plan.listing.dimensions == 3:
        use = stage_use(stage, part, plan)
        return needs_for(use._replace(megabytes=use.megabytes + results_mb(plan)), needs.threads)
    return needs


def results_mb(plan: Plan) -> float:
    return len(plan.kind.columns) / 50 + len(plan.kind.rows) / ANALYSED_IN_A_MB


def planar_needs(stage: str, part: str, plan: Plan) -> Needs:
    costs = plan.costs
    # One large shape has tens of pieces for each vertex, and is held whole.
    largest = costs.largest / 25
    memory = BASE_MB + largest + costs.shape_count / LISTED_IN_A_MB
    if stage in ("prepare", "vines", "features", "validate_shapes"):
        shapes = plan.chunk_named(part).shapes
        total = sum(plan.listing.vertices[shapes.start : shapes.stop])
        work = len(shapes) * costs.shape_work
        runtime = BASE_MINUTES + total / 2e5 + work / WORK_IN_A_MINUTE
        # Only the searches of a common pose free the GIL.
        searches = stage == "prepare" and plan.listing.draw.templates and len(plan.chunks) == 1
        return Needs(memory + total / 5e3, runtime, threads_for(work) if searches else 1)
    if stage in ("flight_plans", "hourglass"):
        block = plan.sweeps[part]
        if block.uses_flight_plans:
            work = block.size * (PAIR_COST + costs.mean_vertices) * FULL_ENGINE_COST
            runtime = BASE_MINUTES + work / WORK_IN_A_MINUTE
            return Needs(memory + largest, runtime)
        work = block.size * costs.pair_work
        held = costs.mean_vertices * (len(block.rows) + len(block.columns))
        return Needs(
            mem_mb=memory + min(held / 1e3, 600) + (block.stored_count or 0) / 3e3,
            runtime=BASE_MINUTES + work / WORK_IN_A_MINUTE,
            # Rows against the exemplars are short, so more jobs do better than more threads.
            threads=1 if plan.kind.exemplars and len(plan.blocks) > 1 else threads_for(work),
        )
    runtime = BASE_MINUTES + costs.total_vertices / 2e5 + plan.kind.pair_count / 2e6
    is_parallel = stage == "validate" and (
        checks_pairs_in_threads(plan) or isinstance(plan.kind, Search)
    )
    return Needs(
        memory + largest + results_mb(plan), runtime, CHECKING_THREADS if is_parallel else 1
    )
