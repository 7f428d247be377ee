"""`hourglass distance`: two files, two numbers."""

import json
import math
from argparse import Namespace

from hourglass.commands.two_shapes import two_shapes
from hourglass.compare.comparison import Comparison
from hourglass.compare.distance import pair_results
from hourglass.pipeline.summary import describe_pose


def main(arguments: Namespace) -> None:
    settings, (first, second), bound = two_shapes(arguments)
    comparison = Comparison.of(settings)
    found = pair_results(comparison, first, second)
    if arguments.json:
        # JSON has no infinity; this spelling reads back through float() and Number().
        numbers = {key: "Infinity" if math.isinf(value) else value for key, value in found.items()}
        extra = {"distance_bound": bound} if settings.simplify else {}
        pose = {"centre": settings.is_centred, "scale": settings.is_scaled}
        names = {"a": first.name, "b": second.name}
        print(json.dumps({**names, "metric": comparison.metric, **numbers, **pose, **extra}))
        return
    print(f"integral  {found['integral']!r}")
    print(f"maximum   {found['maximum']!r}  (at {found['argmax']:.6f} radians)")
    for total in ("integral", "maximum") if comparison.is_aligned else ():
        angle, reflected, room = (found[f"{total}_{k}"] for k in ("angle", "reflected", "bound"))
        proved = f"; no other rotation gains more than {room:.3g}" if room < found[total] else ""
        move = f"{'mirrored and ' if reflected else ''}turned by {angle:.6f} radians"
        print(f"For the {total}, A was {move}{proved}.")
    if comparison.order:
        print(f"The metric is {comparison.metric}.")
    if settings.is_centred or settings.is_scaled:
        print(f"The shapes were {describe_pose(settings)}; --raw compares them as they are.")
    if settings.simplify:
        print(
            f"Simplifying moved these by up to {bound['integral']:.3g} and {bound['maximum']:.3g}."
        )
