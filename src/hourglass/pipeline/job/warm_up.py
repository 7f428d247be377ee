"""The kernels that each stage needs, which are compiled before it starts."""

import numpy as np

from hourglass.compare.comparison import ANY
from hourglass.compare.distance import distance
from hourglass.compare.features import features
from hourglass.compare.neighbours import nearest
from hourglass.pipeline.job.compiling import compile_sweep, once
from hourglass.pipeline.plan.plan import Plan
from hourglass.settings.circles import CIRCLES
from hourglass.shapes.bundle import Bundle
from hourglass.shapes.shape import Shape
from hourglass.vines.extremal import extremal_vertices
from hourglass.vines.sphere import shape_vines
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


def warm_up_vines(plan: Plan) -> None:
    compile_vines(plan.listing.dimensions, plan.listing.triangles > 0)


def compile_vines(dimensions: int, has_triangles: bool) -> None:
    def use_the_kernels() -> None:
        outline = Shape.from_outline([(0, 0), (2, 0), (0, 1)])
        extremal_vertices(Bundle.of([outline]))
        pht(outline).diagram(0)
        corners = np.eye(3)[:, :dimensions]
        like_the_runs = Shape(corners, [], triangles=[[0, 1, 2]] if has_triangles else [])
        shape_vines(like_the_runs, extended=False, circles=CIRCLES)

    once(f"vines-{dimensions}-{has_triangles}", use_the_kernels)


def compile_once(rotations: int | str, metric: str, dimensions: int, has_triangles: bool) -> None:
    def use_the_rest() -> None:
        a = Shape(np.eye(dimensions)[:1], [])
        b = Shape(2 * np.eye(dimensions)[1:2], [])  # At another angle, so that a search turns one.
        distance(a, b, metric=metric)
        if rotations != 1:
            nearest([a, b], k=1, rotations=rotations, reflections=True, metric=metric)

    compile_vines(dimensions, has_triangles)
    compile_sweep(metric)
    once(f"{rotations}-{metric}-{dimensions}", use_the_rest)
