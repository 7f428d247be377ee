"""The A and B of a command: two files, or two names in a data set."""

import difflib
import warnings
from argparse import Namespace

from hourglass.compare.preparing import prepare
from hourglass.errors import InputError
from hourglass.readers.collection import usable_shapes
from hourglass.settings import Settings
from hourglass.shapes.prepare import Prepared
from hourglass.shapes.shape import Shape


def only_shape(source: str, settings: Settings) -> Shape:
    shapes = usable_shapes(source, settings)
    if len(shapes) != 1:
        raise InputError(
            f"{source}: holds {len(shapes)} shapes, not one. Give two names, and this with --in."
        )
    return shapes[0]


def named_shapes(source: str, names: list[str], settings: Settings) -> list[Shape]:
    with warnings.catch_warnings(action="ignore"):  # They would mostly concern the other shapes.
        known = {shape.name: shape for shape in usable_shapes(source, settings)}
    for name in names:
        if name not in known:
            like = difflib.get_close_matches(name, known, 1) or list(known)
            raise InputError(
                f"{source}: no shape is named {name!r}. One of its names is {like[0]!r}."
            )
    return [known[name] for name in names]


def two_shapes(arguments: Namespace, settings: Settings) -> list[Prepared]:
    both = [arguments.a, arguments.b]
    if arguments.within:
        shapes = named_shapes(arguments.within, both, settings)
    else:
        shapes = [only_shape(source, settings) for source in both]
    return [prepare(shape, settings) for shape in shapes]
