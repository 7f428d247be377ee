"""`hourglass distance`: two files, two numbers."""

import json
import math
from argparse import Namespace
from collections.abc import Mapping

import numpy as np

from hourglass.commands.two_shapes import Pair, two_shapes
from hourglass.compare.comparison import ARGMAX, Comparison
from hourglass.compare.distance import pair_results
from hourglass.pipeline.summary import describe_pose
from hourglass.shapes.lots import turning_order


def as_json(pair: Pair, comparison: Comparison, found: Mapping[str, float]) -> str:
    # JSON has no infinity; this spelling reads back through float() and Number().
    numbers = {key: "Infinity" if math.isinf(value) else value for key, value in found.items()}
    content: dict[str, object] = {
        "a": pair.a.name,
        "b": pair.b.name,
        "metric": comparison.metric,
        **numbers,
        "centre": pair.settings.is_centred,
        "scale": pair.settings.is_scaled,
    }
    if comparison.dimensions == 3:
        content["circles"] = comparison.circle_count
    if pair.settings.simplify:
        content["distance_bound"] = pair.bound
    return json.dumps(content)


def describe_totals(found: Mapping[str, float], comparison: Comparison) -> str:
    integral = f"integral  {found['integral']!r}"
    maximum = f"maximum   {found['maximum']!r}"
    if comparison.dimensions == 2:
        return f"{integral}\n{maximum}  (at {found['argmax']:.6f} radians)"
    direction = ", ".join(f"{found[part]:.6f}" for part in ARGMAX)
    return (
        f"{integral}  (estimated error {found['integral_error']:.2g})\n"
        f"{maximum}  (along {direction})\n"
        f"Each of {comparison.circle_count} great circles of directions is exact. The integral is "
        "their quadrature, and the maximum is a lower bound."
    )


def describe_move(total: str, found: Mapping[str, float]) -> str:
    move = f"turned by {found[f'{total}_angle']:.6f} radians"
    if found[f"{total}_reflected"]:
        move = f"mirrored and {move}"
    room = found[f"{total}_bound"]
    if room < found[total]:
        move += f"; no other rotation gains more than {room:.3g}"
    return f"For the {total}, A was {move}."


def results_of(pair: Pair, comparison: Comparison) -> Mapping[str, float]:
    """For a result folder, give its run's values to the bit, whichever shape that turned."""
    may_differ = pair.is_of_one_set and comparison.is_aligned
    if not may_differ or turning_order(pair.a.shape) <= turning_order(pair.b.shape):
        return pair_results(comparison, pair.a, pair.b)
    from hourglass.store.pair_table import reversed_pairs  # Loads Arrow, which files do not need.

    swapped = pair_results(comparison, pair.b, pair.a)
    row = {"row": 1, "column": 0, **swapped}
    found = reversed_pairs({name: np.array([value]) for name, value in row.items()})
    return {name: found[name].item() for name in swapped}


def main(arguments: Namespace) -> None:
    pair = two_shapes(arguments)
    settings = pair.settings
    comparison = Comparison.of(settings, pair.a.shape.dimensions)
    found = results_of(pair, comparison)
    if arguments.json:
        print(as_json(pair, comparison, found))
        return
    print(describe_totals(found, comparison))
    if comparison.is_aligned:
        print(describe_move("integral", found))
        print(describe_move("maximum", found))
    if comparison.is_wasserstein:
        print(f"The metric is {comparison.metric}.")
    if settings.is_centred or settings.is_scaled:
        print(f"The shapes were {describe_pose(settings)}; --raw compares them as they are.")
    if settings.simplify:
        bound = pair.bound
        print(
            f"Simplifying moved these by up to {bound['integral']:.3g} and {bound['maximum']:.3g}."
        )
