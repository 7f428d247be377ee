"""One shape against many. The library, the command and the workflow all come through here."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from hourglass.compare.alignment import Alignment, aligner, finder
from hourglass.compare.comparison import ANY, INTEGRAL, MAXIMUM, Comparison
from hourglass.compare.poses import upright
from hourglass.curve import Curve
from hourglass.engines.series import shared_steps
from hourglass.geometry.interrupt import Flag, in_threads
from hourglass.vines.vines import Vines
from hourglass.vines.vineyard import Vineyard

Neighbours = dict[int, list[tuple[int, Alignment]]]


def make_ready(comparison: Comparison, many: Iterable[Vines], threads: int, search: bool) -> None:
    """Do each shape's own work once, before two rows can both start on it."""

    def work(vines: Vines, _: Flag) -> object:
        if comparison.rotations == ANY:
            return vines.preview
        if comparison.order and not (search or comparison.is_aligned):
            return None
        turned = upright(vines, comparison)[1]
        return (
            turned.signature
            if search or comparison.is_aligned
            else turned.index_on(turned.exponent)
        )

    in_threads(work, many, threads)


def curve_of(comparison: Comparison, a: Any, b: Any) -> Curve:
    if isinstance(a, Vineyard):
        return comparison.engine.series(shared_steps(a, b))
    return comparison.engine.curve(a, b)


def distances(
    comparison: Comparison, a: Any, others: list[Any], total: int, stop: Flag
) -> list[float]:
    """Return one total from a to each of the others, or to fewer once `stop` is set."""
    waiting = (b for b in others if not stop[0])
    if isinstance(a, Vineyard):
        curves = (curve_of(comparison, a, b) for b in waiting)
        return [(curve.integral, curve.maximum)[total] for curve in curves]
    if comparison.is_aligned and others:
        best_pose = aligner(comparison, a)
        return [best_pose(b, total, stop)[0].distance for b in waiting]
    return [comparison.engine.totals(a, b, stop)[total] for b in waiting]


def results(
    comparison: Comparison, a: Vines, others: list[Vines], stop: Flag
) -> list[tuple[float, ...]]:
    """Return the values of `comparison.columns` for each of the others."""
    if not (comparison.is_aligned and others):
        return [comparison.engine.totals(a, b, stop) for b in others]
    best_pose, found = aligner(comparison, a), list[tuple[float, ...]]()
    for b in (b for b in others if not stop[0]):
        integral, _ = best_pose(b, INTEGRAL, stop)
        maximum, argmax = best_pose(b, MAXIMUM, stop)
        found.append((integral.distance, maximum.distance, argmax, *integral[1:], *maximum[1:]))
    return found


def neighbours(
    comparison: Comparison,
    queries: Mapping[int, Vines],
    references: Mapping[int, Vines],
    total: int,
    k: int,
    *,
    is_square: bool,
    threads: int,
    done: Callable[[int], object],
) -> Neighbours:
    """Return each query's k nearest references, by number, as sorting the matrix would.

    If that `is_square`, one number is one shape. `done` is told of each query.
    """
    make_ready(comparison, references.values(), threads, search=True)
    nearest, numbers = finder(comparison, list(references.values())), list(references)

    def search(i: int, stop: Flag) -> dict[int, Alignment]:
        skip = numbers.index(i) if is_square and i in references else -1
        near = nearest(queries[i], total, k, stop, skip)
        done(i)
        return {numbers[place]: best for place, best in near.items()}

    found = dict(zip(queries, in_threads(search, queries, threads), strict=True))
    # A square matrix poses the earlier shape of a pair. The other way round differs by rounding.
    is_symmetric = comparison.rotations == ANY or not comparison.is_aligned
    askers = defaultdict(list)
    for i, near in found.items() if is_square and not is_symmetric else ():
        for j in (j for j in near if j < i):
            askers[j].append(i)

    def pose_the_earlier(j: int, stop: Flag) -> None:
        row = distances(comparison, references[j], [queries[i] for i in askers[j]], total, stop)
        for i, value in zip(askers[j], row, strict=False):
            found[i][j] = found[i][j]._replace(distance=value, bound=min(found[i][j].bound, value))

    in_threads(pose_the_earlier, askers, threads)
    return {
        i: sorted(near.items(), key=lambda item: (item[1].distance, item[0]))[:k]
        for i, near in found.items()
    }
