"""`hourglass distance`: two files, two numbers."""

import json
import math
from argparse import Namespace

from hourglass.commands.options import settings_from
from hourglass.compare.pair import bottleneck_curve
from hourglass.errors import InputError
from hourglass.pipeline.prepare import Prepared, distance_bounds, prepare
from hourglass.pipeline.summary import describe_pose
from hourglass.settings import Settings, pose_of
from hourglass.shapes.readers.collection import usable_shapes


def one_shape(source: str, settings: Settings) -> Prepared:
    shapes = usable_shapes(source, settings)
    if len(shapes) != 1:
        raise InputError(
            f"{source}: holds {len(shapes)} shapes, not one. Use 'hourglass run' for many."
        )
    return prepare(shapes[0], settings)


def main(arguments: Namespace) -> None:
    settings = settings_from(arguments, arguments.a)
    a, b = one_shape(arguments.a, settings), one_shape(arguments.b, settings)
    curve, bound = bottleneck_curve(a.shape, b.shape, settings["engine"]), distance_bounds([a, b])
    if arguments.json:
        totals = {"integral": curve.integral, "maximum": curve.maximum, "argmax": curve.argmax}
        # JSON has no infinity; this spelling reads back through float() and Number().
        numbers = {key: "Infinity" if math.isinf(value) else value for key, value in totals.items()}
        extra = {"distance_bound": bound} if settings["simplify"] else {}
        print(
            json.dumps(
                {"a": a.shape.name, "b": b.shape.name, **numbers, **pose_of(settings), **extra}
            )
        )
        return
    print(f"integral  {curve.integral!r}")
    print(f"maximum   {curve.maximum!r}  (at {curve.argmax:.6f} radians)")
    if any(pose_of(settings).values()):
        print(f"The shapes were {describe_pose(settings)}; --raw compares them as they are.")
    if settings["simplify"]:
        print(
            f"Simplifying moved these by up to {bound['integral']:.3g} and {bound['maximum']:.3g}."
        )
