"""What the public functions check, and warn about, before and after their work."""

import os
import sys
import warnings
from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral
from types import FrameType
from typing import cast

from tqdm import tqdm

from hourglass.compare.comparison import Comparison
from hourglass.compare.directions import OneCircle
from hourglass.compare.domains import Side, domain_of, planar
from hourglass.errors import InputError
from hourglass.jit.interrupt import Flag, in_threads
from hourglass.settings.circles import CIRCLES
from hourglass.shapes.complex import dimensions_of, require_planar
from hourglass.shapes.shape import Shape, ShapeLike, checked_shape, is_one_shape
from hourglass.vines.sphere import ShapeVines
from hourglass.vines.transform import Transform, held_in, pht
from hourglass.vines.vines import Vines
from hourglass.vines.vineyard import Vineyard

Planar = ShapeLike | Transform
Item = Planar | Vineyard
ONLY_VINEYARDS = "vineyards are compared only with vineyards, neither extended nor aligned"


def thread_count(n_jobs: int | None) -> int:
    """Read `n_jobs` as scikit-learn does: None is 1, −1 is all cores, −2 all but one."""
    if n_jobs is None:
        return 1
    if not isinstance(n_jobs, Integral) or n_jobs == 0:
        raise InputError(f"n_jobs must be a positive whole number, or -1 for all, not {n_jobs!r}")
    if n_jobs > 0:
        return int(n_jobs)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max((cores or 1) + 1 + int(n_jobs), 1)


def progress_bar(total: int, unit: str) -> tqdm:
    """Return a bar that appears only on a terminal, and only once the work proves long."""
    return tqdm(total=total, unit=unit, delay=2, disable=None, leave=False)


def check_vineyards(vineyards: list[Vineyard], count: int, comparison: Comparison) -> None:
    """`count` is the number of all the items that are compared."""
    if len(vineyards) < count or comparison.extended or comparison.is_aligned:
        raise InputError(ONLY_VINEYARDS)
    if len({(each._times[0], each._times[-1]) for each in vineyards}) > 1:
        warn_caller("the vineyards span different times; each pair is compared on those it shares")


def shared_circles(held: Iterable[ShapeVines], asked: int) -> int:
    """Return the number of circles that 3D transforms have. The default gives way to theirs."""
    counts = {len(vines.per_circle) for vines in held} - {OneCircle.circles}
    if asked != CIRCLES:
        counts.add(asked)
    if len(counts) > 1:
        raise InputError(
            f"{min(counts)} circles and {max(counts)} cannot be compared; give pht and this "
            "function the same circles"
        )
    return counts.pop() if counts else asked


def transformed(
    items: Iterable[Item], comparison: Comparison, *, shapes_only: bool = False, threads: int = 1
) -> list[Transform | Vineyard]:
    """Return all vineyards or all transforms of one kind. Shapes follow any transforms."""
    items = list(items)
    if vineyards := [item for item in items if isinstance(item, Vineyard)]:
        if shapes_only:
            raise InputError(ONLY_VINEYARDS)
        check_vineyards(vineyards, len(items), comparison)
        return list(vineyards)

    # By identity, so that a shape that is listed twice is transformed once.
    transforms: dict[int, Transform] = {}
    shapes: dict[int, Shape] = {}
    for item in cast(list[Planar], items):
        if isinstance(item, Transform):
            transforms[id(item)] = item
        elif id(item) not in shapes:
            shapes[id(item)] = checked_shape(item)
    extended = comparison.extended or any(each.extended for each in transforms.values())
    if any(each.extended != extended for each in transforms.values()):
        raise InputError(
            "plain and extended transforms cannot be compared; make all with extended=True"
        )
    held = [held_in(each) for each in transforms.values()]
    dimensions = dimensions_of([*(vines.shape for vines in held), *shapes.values()])
    circles = shared_circles(held, comparison.circles)
    replace(comparison, dimensions=dimensions, circles=circles)  # Refuses what does not suit them.

    def transform(shape: Shape, _: Flag | None = None) -> Transform:
        return pht(shape, extended, circles=circles)

    if len(shapes) <= 2:
        made = list(map(transform, shapes.values()))
    else:
        made = in_threads(transform, shapes.values(), threads)
    transforms.update(zip(shapes, made, strict=True))
    return [transforms[id(item)] for item in items]


def comparable(
    items: Iterable[Item], comparison: Comparison, *, shapes_only: bool = False, threads: int = 1
) -> list[Side]:
    """Return what a `Domain` takes: all vines, or all vineyards."""
    made = transformed(items, comparison, shapes_only=shapes_only, threads=threads)
    return [held_in(item) if isinstance(item, Transform) else item for item in made]


def both_sides(
    rows: Iterable[Item], columns: Iterable[Item] | None, comparison: Comparison, threads: int
) -> tuple[list[Side], list[Side]]:
    """Return comparable rows and columns. Without columns, they are the rows."""
    check_is_collection(rows)
    if columns is None:
        sides = comparable(rows, comparison, threads=threads)
        return sides, sides
    check_is_collection(columns)
    rows = list(rows)
    sides = comparable([*rows, *columns], comparison, threads=threads)
    return sides[: len(rows)], sides[len(rows) :]


def check_is_collection(items: object) -> None:
    if is_one_shape(items):
        raise TypeError(f"expected a list of shapes or transforms, not one {type(items).__name__}")


def comparable_pair(
    a: Item, b: Item, comparison: Comparison, *, shapes_only: bool = False
) -> tuple[Side, Side]:
    first, second = comparable([a, b], comparison, shapes_only=shapes_only)
    warn_if_infinite(first, second)
    return first, second


def planar_pair(a: Planar, b: Planar, comparison: Comparison) -> tuple[Vines, Vines]:
    first, second = comparable_pair(a, b, comparison, shapes_only=True)
    refusal = "this is for planar shapes; give 3D shapes a pose with common_pose"
    require_planar([cast(ShapeVines, first).shape], refusal)
    return planar(first), planar(second)


def warn_if_infinite(a: Side, b: Side) -> None:
    of_a, of_b = (s._essentials if isinstance(s, Vineyard) else s.essentials for s in (a, b))
    if of_a != of_b:
        names = f"{a.name or 'a'!r} and {b.name or 'b'!r}"
        warn_of_infinity(f": {names} have different numbers of components ({of_a} and {of_b})", a)


def warn_of_infinity(where: str, example: Side) -> None:
    why = "each component has a class that never dies, and those can only match each other"
    warn_caller(f"the distance is infinite{where}; {why}{domain_of(example).remedy}")


def warn_caller(message: str) -> None:
    """Warn at the line that called into this package, however many of its functions lie between."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("hourglass."):
        frame = frame.f_back
        level += 1
    warnings.warn(message, stacklevel=level)
