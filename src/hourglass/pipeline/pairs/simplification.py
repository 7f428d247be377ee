"""What simplifying did to a run's distances: the bound for all pairs, and the move of a few."""

import math
import random
from pathlib import Path

import numpy as np
import pyarrow as pa

from hourglass.compare.comparison import Comparison, Total
from hourglass.compare.rows import results
from hourglass.pipeline.plan.costs import TRIAL_PAIRS
from hourglass.pipeline.plan.manifest import MeasuredMove, Simplification
from hourglass.pipeline.plan.plan import Plan
from hourglass.prepare.choice import preparer_class
from hourglass.prepare.preparer import distance_bounds
from hourglass.shapes.complex import Complex
from hourglass.store.prepared_table import stored_poses
from hourglass.store.shape_table import chosen_shapes
from hourglass.vines.sphere import vines_by_circle
from hourglass.vines.support import supports_of


def trial_pairs(shape_count: int) -> list[tuple[int, int]]:
    drawn = random.Random(0).sample(range(shape_count), min(shape_count, 2 * TRIAL_PAIRS))
    return list(zip(drawn[::2], drawn[1::2], strict=False))


def both_totals(a: Complex, b: Complex, comparison: Comparison) -> dict[str, float]:
    """Holds one circle at a time, as all of a run does."""
    directions = comparison.directions
    sides = vines_by_circle([a, b], comparison.extended, directions.circles)
    stop = np.zeros(1, np.uint8)
    by_circle = np.array([results(comparison, x, [y], stop) for x, y in sides])
    supports = supports_of({0: a, 1: b}.items(), [(0, 1)], directions.circles)
    (row,) = directions.combined(by_circle, supports, comparison.integral_power).tolist()
    return {"integral": row[0], "maximum": row[1]}


def measured_move(plan: Plan, as_read: Path, compared: Path) -> MeasuredMove | None:
    """Return None if there is no finite distance among the pairs that were drawn."""
    comparison = Comparison.compiled(plan.settings, plan.listing.dimensions)
    preparer = preparer_class(plan.listing.dimensions)(plan.settings)
    poses = stored_poses(compared, type(preparer)).values()

    def unsimplified(number: int, shape: Complex) -> Complex:
        """Return the whole shape, lying as the run's simplified one does."""
        pose = preparer.unturned.from_cells([column[number] for column in poses])
        return preparer.joined(pose.applied_to(preparer.normalized(shape).whole))

    moves = []
    for pair in trial_pairs(len(plan.names)):
        a, b = chosen_shapes(compared, pair).values()
        after = both_totals(a, b, comparison)
        if math.isinf(after["maximum"]):
            continue
        a, b = (unsimplified(*each) for each in chosen_shapes(as_read, pair).items())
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
