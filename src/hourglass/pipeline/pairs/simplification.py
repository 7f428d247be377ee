"""What simplifying did to a run's distances: the bound for all pairs, and the move of a few."""

import math
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from hourglass.compare.comparison import Comparison, Total
from hourglass.compare.distance import pair_results
from hourglass.compare.quadrature import circles_integral
from hourglass.pipeline.plan.costs import TRIAL_PAIRS
from hourglass.pipeline.plan.manifest import MeasuredMove, Simplification
from hourglass.pipeline.plan.plan import Plan
from hourglass.prepare.planar.preparer import prepare
from hourglass.shapes.complex import Complex
from hourglass.shapes.normalize import distance_bounds
from hourglass.shapes.planar.arrangement import join_crossings
from hourglass.shapes.pose import Pose, posed
from hourglass.shapes.spatial.turn import Turn, turned
from hourglass.store.prepared_table import stored_pose
from hourglass.store.shape_table import chosen_shapes
from hourglass.vines.circles import great_circles
from hourglass.vines.sphere import vines_by_circle


def trial_pairs(shape_count: int) -> list[tuple[int, int]]:
    drawn = random.Random(0).sample(range(shape_count), min(shape_count, 2 * TRIAL_PAIRS))
    return list(zip(drawn[::2], drawn[1::2], strict=False))


def unsimplified(as_read: Complex, pose: Pose | Turn, plan: Plan) -> Complex:
    """Return the whole shape, lying as the run's simplified one does."""
    whole = prepare(as_read, replace(plan.settings, simplify=0.0)).shape
    if isinstance(pose, Turn):
        return turned(whole, pose)
    lying = posed(whole, *pose)
    return join_crossings(lying) if plan.settings.extended else lying


def both_totals(a: Complex, b: Complex, comparison: Comparison) -> dict[str, float]:
    """Holds one circle at a time, as all of a run does."""
    count = comparison.circle_count
    in_the_plane = replace(comparison, dimensions=2)
    sides = (vines_by_circle(shape, comparison.extended, count) for shape in (a, b))
    rows = [pair_results(in_the_plane, *pair) for pair in zip(*sides, strict=True)]
    integrals = np.array([[row["integral"]] for row in rows])
    if comparison.dimensions == 3:
        integrals = circles_integral(great_circles(count), integrals, comparison.integral_power)
    return {"integral": integrals.item(), "maximum": max(row["maximum"] for row in rows)}


def measured_move(plan: Plan, as_read: Path, compared: Path) -> MeasuredMove | None:
    """Return None if there is no finite distance among the pairs that were drawn."""
    comparison = Comparison.compiled(plan.settings, plan.listing.dimensions)
    moves = []
    for pair in trial_pairs(len(plan.names)):
        a, b = chosen_shapes(compared, pair).values()
        after = both_totals(a, b, comparison)
        if math.isinf(after["maximum"]):
            continue
        a, b = (
            unsimplified(shape, stored_pose(compared, number, comparison.dimensions), plan)
            for number, shape in chosen_shapes(as_read, pair).items()
        )
        before = both_totals(a, b, comparison)
        moves.append({name: abs(after[name] - before[name]) for name in after})
    if not moves:
        return None
    largest = {total.value: max(move[total.value] for move in moves) for total in Total}
    return MeasuredMove(len(moves), largest)


def simplification_of(
    plan: Plan, traits: pa.Table, vertices: int, as_read: Path, compared: Path
) -> Simplification:
    """`compared` is the table of the simplified shapes, which have so many vertices in all."""
    return Simplification(
        vertices_before=sum(plan.listing.vertices),
        vertices_after=vertices,
        distance_bound=distance_bounds(traits["moved"].to_pylist(), plan.comparison.full_turn),
        measured_move=measured_move(plan, as_read, compared),
    )
