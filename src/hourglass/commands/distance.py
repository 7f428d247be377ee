"""`hourglass distance`: two files, two numbers."""

import json
import math
import warnings
from argparse import Namespace

import numpy as np

from hourglass.commands.two_shapes import Pair, two_shapes
from hourglass.compare.bounds import check_provable, proved_bounds
from hourglass.compare.comparison import ANY, Comparison, Total
from hourglass.compare.directions import PairRow
from hourglass.compare.distance import pair_results
from hourglass.pipeline.messages.summary import describe_pose
from hourglass.pipeline.plan.manifest import ROUNDING
from hourglass.settings.circles import remedy_for_error
from hourglass.shapes.draw_order import turning_order

Bounds = dict[str, tuple[float, float]]  # by the name of the total


def spelt(value: float) -> float | str:
    """JSON has no infinity; this spelling reads back through float() and Number()."""
    return "Infinity" if math.isinf(value) else value


def as_json(pair: Pair, comparison: Comparison, row: PairRow, bounds: Bounds) -> str:
    content: dict[str, object] = {
        "a": pair.a.name,
        "b": pair.b.name,
        "metric": comparison.metric,
        **{key: spelt(value) for key, value in row.items()},
        "centre": pair.settings.is_centred,
        "scale": pair.settings.is_scaled,
    }
    if "integral_error" in row:
        content["circles"] = comparison.directions.circles
    if pair.settings.simplify:
        content["distance_bound"] = pair.bound
    if bounds:
        content["bounds"] = {name: [*map(spelt, ends)] for name, ends in bounds.items()}
    return json.dumps(content)


def warn_of_a_large_error(pair: Pair, row: PairRow, circles: int) -> None:
    if "integral_error" not in row:
        return
    if not ROUNDING[pair.settings.metric] * pair.a.radius < row["integral"] < math.inf:
        return
    share = row["integral_error"] / row["integral"]
    if remedy := remedy_for_error(share, circles):
        warnings.warn(f"the estimated error is {share:.1%} of the integral. {remedy}", stacklevel=1)


def bounds_of(pair: Pair, comparison: Comparison, tolerance: float) -> Bounds:
    """Prove each total that can be."""
    totals = comparison.directions.provable
    return {
        name: proved_bounds(comparison, pair.a, pair.b, Total(name), tolerance) for name in totals
    }


def describe_bounds(bounds: Bounds, comparison: Comparison) -> str:
    phrases = comparison.directions.phrases
    where = " at its best rotation" if comparison.rotations == ANY else phrases.proved
    lines = []
    for name, (low, high) in bounds.items():
        claim = f"is {low!r}" if low == high else f"lies between {low!r} and {high!r}"
        lines.append(f"Proved: the {name}{where} {claim}.")
    return "\n".join([*lines, *phrases.unproved])


def describe_move(total: str, row: PairRow) -> str:
    move = f"turned by {row[f'{total}_angle']:.6f} radians"
    if row[f"{total}_reflected"]:
        move = f"mirrored and {move}"
    room = row[f"{total}_bound"]
    if room < row[total]:
        move += f"; no other rotation gains more than {room:.3g}"
    return f"For the {total}, A was {move}."


def results_of(pair: Pair, comparison: Comparison) -> PairRow:
    """For a result folder, give its run's values to the bit, whichever shape that turned."""
    may_differ = pair.is_of_one_set and comparison.is_aligned
    if not may_differ or turning_order(pair.a.shape) <= turning_order(pair.b.shape):
        return pair_results(comparison, pair.a, pair.b)
    from hourglass.store.pair_table import reversed_pairs  # Loads Arrow, which files do not need.

    swapped = pair_results(comparison, pair.b, pair.a)
    row = {"row": 1, "column": 0, **swapped}
    table = reversed_pairs({name: np.array([value]) for name, value in row.items()})
    return {name: table[name].item() for name in swapped}


def main(arguments: Namespace) -> None:
    pair = two_shapes(arguments)
    settings = pair.settings
    comparison = Comparison.of(settings, pair.a.shape.dimensions)
    tolerance = arguments.tolerance
    if tolerance is not None:
        check_provable(comparison, tolerance)
    row = results_of(pair, comparison)
    directions = comparison.directions
    warn_of_a_large_error(pair, row, directions.circles)
    bounds = {} if tolerance is None else bounds_of(pair, comparison, tolerance)
    if arguments.json:
        print(as_json(pair, comparison, row, bounds))
        return
    print(directions.phrases.totals.format(**row, circles=directions.circles))
    if comparison.is_aligned:
        print(describe_move("integral", row))
        print(describe_move("maximum", row))
    if bounds:
        print(describe_bounds(bounds, comparison))
    if comparison.is_wasserstein:
        print(f"The metric is {comparison.metric}.")
    if settings.is_centred or settings.is_scaled:
        print(f"The shapes were {describe_pose(settings)}; --raw compares them as they are.")
    if settings.simplify:
        bound = pair.bound
        print(
            f"Simplifying moved these by up to {bound['integral']:.3g} and {bound['maximum']:.3g}."
        )
