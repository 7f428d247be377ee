"""`hourglass distance`: two files, two numbers."""

import json
import math
from argparse import Namespace
from typing import Any

from hourglass.commands.options import settings_from
from hourglass.commands.two_shapes import two_shapes
from hourglass.compare.arguments import warn_if_infinite
from hourglass.compare.closest import aligned_results
from hourglass.compare.distance import bottleneck_curve
from hourglass.compare.poses import Aligning, Poses
from hourglass.geometry.interrupt import in_threads
from hourglass.pipeline.plan import result_columns
from hourglass.pipeline.prepare import distance_bounds
from hourglass.pipeline.summary import describe_pose
from hourglass.settings import Settings, is_aligned, pose_of
from hourglass.shapes.shape import Shape
from hourglass.vines.transform import pht


def compare(a: Shape, b: Shape, settings: Settings) -> dict[str, Any]:
    first, second = (pht(shape, settings["extended"]) for shape in (a, b))
    if not is_aligned(settings):
        curve = bottleneck_curve(first, second, settings["engine"])
        return {"integral": curve.integral, "maximum": curve.maximum, "argmax": curve.argmax}
    warn_if_infinite([first, second])
    poses = Poses(first, Aligning(**settings["align"]))
    results = in_threads(lambda _, stop: aligned_results(poses, second, stop), [None], 1)[0]
    return dict(zip(result_columns(settings | {"nearest": {"k": 0}}), results, strict=True))


def main(arguments: Namespace) -> None:
    settings = settings_from(arguments, arguments.a)
    a, b = two_shapes(arguments, settings)
    found, bound = compare(a.shape, b.shape, settings), distance_bounds([a, b])
    if arguments.json:
        # JSON has no infinity; this spelling reads back through float() and Number().
        numbers = {key: "Infinity" if math.isinf(value) else value for key, value in found.items()}
        extra = {"distance_bound": bound} if settings["simplify"] else {}
        names = {"a": a.shape.name, "b": b.shape.name}
        print(json.dumps({**names, **numbers, **pose_of(settings), **extra}))
        return
    print(f"integral  {found['integral']!r}")
    print(f"maximum   {found['maximum']!r}  (at {found['argmax']:.6f} radians)")
    for total in ("integral", "maximum") if is_aligned(settings) else ():
        angle, reflected, room = (found[f"{total}_{k}"] for k in ("angle", "reflected", "bound"))
        pose = f"{'mirrored and ' if reflected else ''}turned by {angle:.6f} radians"
        print(f"For the {total}, A was {pose}; no other rotation gains more than {room:.3g}.")
    if any(pose_of(settings).values()):
        print(f"The shapes were {describe_pose(settings)}; --raw compares them as they are.")
    if settings["simplify"]:
        print(
            f"Simplifying moved these by up to {bound['integral']:.3g} and {bound['maximum']:.3g}."
        )
