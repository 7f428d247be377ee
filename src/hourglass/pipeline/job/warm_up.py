"""Compile once, however many jobs start together."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from hourglass.compare.comparison import ANY
from hourglass.compare.distance import distance
from hourglass.compare.features import features
from hourglass.compare.neighbours import nearest
from hourglass.jit.compiled import cache_folder
from hourglass.pipeline.job.locks import lock
from hourglass.pipeline.plan.plan import Plan
from hourglass.shapes.shape import Shape
from hourglass.vines.extremal import extremal_vertices
from hourglass.vines.transform import pht


def warm_up(plan: Plan) -> None:
    """Compile what the run's vines and pairs need. All numbers of rotations use the same."""
    rotations: int | str = 4 if plan.kind.is_pruned or plan.comparison.is_aligned else 1
    if plan.comparison.rotations == ANY:
        rotations = ANY
    compile_once(
        rotations, plan.comparison.metric, plan.listing.dimensions, plan.listing.triangles > 0
    )


def warm_up_features(plan: Plan) -> None:
    if plan.listing.draw.for_features:
        compile_once(ANY, "bottleneck", plan.listing.dimensions, has_triangles=False)
    once("features", lambda: features([Shape([[1, 0]], [])]))


def compile_once(rotations: int | str, metric: str, dimensions: int, has_triangles: bool) -> None:
    def use_the_kernels() -> None:
        a = Shape([[1, 0]], [])
        b = Shape([[0, 2]], [])  # At another angle, so that a search has to turn one.
        distance(a, b, metric=metric)
        extremal_vertices(a)
        pht(a).diagram(0)
        corners = np.eye(3)[:, :dimensions]
        like_the_runs = Shape(corners, [], triangles=[[0, 1, 2]] if has_triangles else [])
        distance(like_the_runs, like_the_runs)
        if rotations != 1:
            nearest([a, b], k=1, rotations=rotations, reflections=True, metric=metric)

    once(f"{rotations}-{metric}-{dimensions}-{has_triangles}", use_the_kernels)


def once(name: str, use_the_kernels: Callable[[], object]) -> None:
    """Fill the cache with some kernels, or wait for the job that is doing so."""
    folder = cache_folder()
    if folder is None:
        return
    ready = Path(folder, f"ready-{name}")
    if ready.exists():
        return
    with Path(folder, "lock").open("w") as file:
        lock(file, wait=True)
        if not ready.exists():
            use_the_kernels()
            ready.touch()
