"""The public functions of one pair."""

from typing import Any

from hourglass.compare.arguments import Item, comparable, total_for, warn_if_infinite
from hourglass.compare.closest import Alignment, best_pose
from hourglass.compare.pair import ENGINES, pair_curve, sweep_pair
from hourglass.compare.poses import Aligning, Poses
from hourglass.compare.series import series_curve
from hourglass.curve import Curve
from hourglass.errors import InputError, check_choice
from hourglass.geometry.interrupt import interruptible
from hourglass.shapes.shape import Shape
from hourglass.vines.transform import Transform
from hourglass.vines.vineyard import Vineyard


def curve_of(a: Any, b: Any, engine: str) -> Curve:
    return series_curve(a, b, engine) if isinstance(a, Vineyard) else pair_curve(a, b, engine)


def aligned(a: Transform, b: Transform, aligning: Aligning, total: int) -> Alignment:
    size = aligning.turns * (len(a._pieces) + len(b._pieces))
    return interruptible(lambda stop: best_pose(Poses(a, aligning), b, total, stop)[0], size)


def bottleneck_curve(a: Item, b: Item, engine: str = "lazy", *, extended: bool = False) -> Curve:
    """Return the bottleneck distance between the two diagrams, by direction or by time.

    The pieces are found by exact decisions; only the reported numbers are rounded. Unless it is
    `extended`, the curve is infinite for different numbers of components, and a warning says so.

    The engines agree. "lazy" is compiled; "heap" and "hanger" run the paper's full structure in
    Python, and refuse shapes whose flight plans would be too long.
    """
    check_choice("engine", engine, ENGINES)
    first, second = comparable([a, b], extended)
    warn_if_infinite([first, second])
    return curve_of(first, second, engine)


def distance(
    a: Item,
    b: Item,
    objective: str = "integral",
    *,
    engine: str = "lazy",
    extended: bool = False,
    rotations: int | str = 1,
    reflections: bool = False,
) -> float:
    """Return the bottleneck curve's ``"integral"`` or its ``"max"``.

    With `rotations` or `reflections` it is the least over the poses of a; see `align`.
    """
    check_choice("engine", engine, ENGINES)
    total, aligning = total_for(objective), Aligning(rotations, reflections).checked()
    if aligning.is_on and engine != "lazy":
        raise InputError("rotations and reflections need the lazy engine")
    first, second = comparable([a, b], extended, shapes_only=aligning.is_on)
    warn_if_infinite([first, second])
    if aligning.is_on:
        return aligned(first, second, aligning, total).distance
    if engine != "lazy" or isinstance(first, Vineyard):
        curve = curve_of(first, second, engine)
        return (curve.integral, curve.maximum)[total]
    size = len(first._pieces) + len(second._pieces)
    return interruptible(lambda stop: sweep_pair(first, second, stop), size)[0][total]


def align(
    a: Shape | Transform,
    b: Shape | Transform,
    *,
    rotations: int | str = 16,
    reflections: bool = False,
    objective: str = "integral",
    extended: bool = False,
) -> Alignment:
    """Return the pose of a that is closest to b, as (distance, angle, reflected, bound).

    `rotations` is a number of evenly spaced turns about the origin, or ``"principal"`` for the two
    that lay a's principal axis on b's. `reflections` also tries the mirror image of each.
    """
    total, aligning = total_for(objective), Aligning(rotations, reflections).checked()
    first, second = comparable([a, b], extended, shapes_only=True)
    warn_if_infinite([first, second])
    return aligned(first, second, aligning, total)
