"""What to ask a scheduler for. Requests follow the size of the job and double on each retry.

The rates allow several times what the MPEG-7 silhouettes need on a current processor.
"""

import math
from dataclasses import dataclass
from typing import Literal

from hourglass.pipeline.plan import FULL_ENGINE_COST, PAIR_COST, Plan

# Any job may be the one that compiles, and on a cluster it runs under two Snakemake processes.
BASE_MB = 1500
BASE_MINUTES = 10

Resource = Literal["mem_mb", "runtime"]


@dataclass(frozen=True)
class Needs:
    mem_mb: float
    runtime: float  # minutes
    work: float = 0  # about a second for each 5 million

    @property
    def threads(self) -> int:
        """Threads are worth having once each gets a few seconds of work."""
        return min(1 + int(self.work / 1e7), 8)

    def on_attempt(self, resource: Resource, attempt: int) -> int:
        return math.ceil(getattr(self, resource)) * 2 ** (attempt - 1)


def ingest_needs(files: int, input_bytes: int) -> Needs:
    return Needs(
        mem_mb=BASE_MB + input_bytes / 2e5,
        runtime=BASE_MINUTES + input_bytes / 1e6,
        work=files * 2e4,
    )


def stage_needs(stage: str, part: str, plan: Plan) -> Needs:
    def vertices(shapes: range) -> list[int]:
        return plan.manifest.vertices[shapes.start : shapes.stop]

    # One large shape has tens of pieces for each vertex, and is held whole.
    largest = max(plan.manifest.vertices) / 25
    memory = BASE_MB + largest
    if stage == "vines":
        total = sum(vertices(plan.chunks[part].shapes))
        return Needs(mem_mb=memory + total / 5e3, runtime=BASE_MINUTES + total / 2e5)
    if stage in ("flight_plans", "hourglass"):
        block = plan.sweeps[part]
        sizes = vertices(block.rows.shapes) + vertices(block.columns.shapes)
        work = block.size * (PAIR_COST + sum(sizes) / len(sizes))
        if block.uses_flight_plans:
            return Needs(
                mem_mb=memory + largest, runtime=BASE_MINUTES + work * FULL_ENGINE_COST / 1e7
            )
        work *= plan.cost
        return Needs(
            mem_mb=memory + min(sum(sizes) / 1e3, 600) + block.size / 3e3,
            runtime=BASE_MINUTES + work / 1e7,
            work=work,
        )
    everything = sum(plan.manifest.vertices)
    return Needs(
        mem_mb=memory + largest + plan.columns.stop / 50,
        runtime=BASE_MINUTES + everything / 2e5 + plan.pair_count / 2e6,
    )
