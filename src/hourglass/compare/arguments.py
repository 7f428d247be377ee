"""What the public functions check, and warn about, before and after their work."""

import os
import warnings
from collections.abc import Iterable
from numbers import Integral
from typing import Any

from tqdm import tqdm

from hourglass.compare.comparison import Comparison
from hourglass.errors import InputError
from hourglass.geometry.interrupt import in_threads
from hourglass.shapes.shape import Shape, is_one_shape
from hourglass.vines.transform import Transform, pht, vines_in
from hourglass.vines.vines import Vines
from hourglass.vines.vineyard import Vineyard

Item = Shape | Transform | Vineyard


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


def transformed(
    items: Iterable[Item], comparison: Comparison, *, shapes_only: bool = False, threads: int = 1
) -> list[Any]:
    """Return all vineyards or all transforms of one kind. Shapes follow any transforms."""
    items, extended = list(items), comparison.extended
    if series := [item for item in items if isinstance(item, Vineyard)]:
        if len(series) < len(items) or extended or shapes_only or comparison.is_aligned:
            raise InputError(
                "vineyards are compared only with vineyards, neither extended nor aligned"
            )
        if len({(each._times[0], each._times[-1]) for each in series}) > 1:
            warnings.warn(
                "the vineyards span different times; each pair is compared on those it shares",
                stacklevel=4,
            )
        return items
    kinds = {item.extended for item in items if isinstance(item, Transform)} | (
        {True} if extended else set()
    )
    if len(kinds) > 1:
        raise InputError(
            "plain and extended transforms cannot be compared; make all with extended=True"
        )
    shapes: dict[int, Any] = {id(item): item for item in items if not isinstance(item, Transform)}
    if len(shapes) <= 2:
        made = [pht(shape, any(kinds)) for shape in shapes.values()]
    else:
        made = in_threads(lambda shape, _: pht(shape, any(kinds)), shapes.values(), threads)
    transforms = dict(zip(shapes, made, strict=True))
    return [transforms.get(id(item), item) for item in items]


def comparable(items: Iterable[Item], comparison: Comparison, **options: Any) -> list[Any]:
    """Return what the engines take: vines, or vineyards."""
    made = transformed(items, comparison, **options)
    return [vines_in(item) if isinstance(item, Transform) else item for item in made]


def both_sides(
    rows: Iterable[Item],
    columns: Iterable[Item] | None,
    comparison: Comparison,
    threads: int,
) -> tuple[list[Any], list[Any]]:
    """Return comparable rows and columns. Without columns, they are the rows."""
    for side in (rows, () if columns is None else columns):
        if is_one_shape(side):
            raise TypeError(
                f"expected a list of shapes or transforms, not one {type(side).__name__}"
            )
    rows = list(rows)
    items = comparable([*rows, *(() if columns is None else columns)], comparison, threads=threads)
    return items[: len(rows)], items if columns is None else items[len(rows) :]


def comparable_pair(a: Item, b: Item, comparison: Comparison, **options: Any) -> list[Any]:
    pair = comparable([a, b], comparison, **options)
    warn_if_infinite(*pair)
    return pair


def warn_if_infinite(a: Vines | Vineyard, b: Vines | Vineyard) -> None:
    first, second = (s.essentials if isinstance(s, Vines) else s._essentials for s in (a, b))
    if first != second:
        names = f"{a.name or 'a'!r} and {b.name or 'b'!r}"
        where = f": {names} have different numbers of components ({first} and {second})"
        warn_of_infinity(where, a, stacklevel=5)


def warn_of_infinity(where: str, example: Vines | Vineyard, stacklevel: int = 3) -> None:
    why = "each component has a class that never dies, and those can only match each other"
    remedy = "" if isinstance(example, Vineyard) else ". With extended=True it is always finite"
    warnings.warn(f"the distance is infinite{where}; {why}{remedy}", stacklevel=stacklevel)
