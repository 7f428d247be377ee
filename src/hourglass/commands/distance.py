"""`hourglass distance`: two files, two numbers."""

import json
import math
from argparse import Namespace

from hourglass.commands.options import settings_from
from hourglass.compare.pair import bottleneck_curve
from hourglass.errors import InputError
from hourglass.pipeline.settings import Settings
from hourglass.shapes.normalize import normalize
from hourglass.shapes.readers.collection import read_shapes
from hourglass.shapes.shape import Shape


def one_shape(source: str, settings: Settings) -> Shape:
    shapes = read_shapes(source)
    if len(shapes) != 1:
        raise InputError(
            f"{source}: holds {len(shapes)} shapes, not one. Use 'hourglass run' for many."
        )
    return normalize(shapes[0]) if settings["normalize"] else shapes[0]


def main(arguments: Namespace) -> None:
    settings = settings_from(arguments, arguments.a)
    a, b = one_shape(arguments.a, settings), one_shape(arguments.b, settings)
    curve = bottleneck_curve(a, b, settings["engine"])
    if arguments.json:
        totals = {"integral": curve.integral, "maximum": curve.maximum, "argmax": curve.argmax}
        # JSON has no infinity; this spelling reads back through float() and Number().
        numbers = {key: "Infinity" if math.isinf(value) else value for key, value in totals.items()}
        print(json.dumps({"a": a.name, "b": b.name, **numbers, "normalize": settings["normalize"]}))
        return
    print(f"integral  {curve.integral!r}")
    print(f"maximum   {curve.maximum!r}  (at {curve.argmax:.6f} radians)")
    if settings["normalize"]:
        print("The shapes were centred and scaled; --raw compares them as they are.")
