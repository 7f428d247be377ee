"""One shape against many. The library, the command and the workflow all come through here."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from hourglass.compare.aligning.evenly_spaced import upright
from hourglass.compare.alignment import Aligned, Alignment, aligner, finder
from hourglass.compare.comparison import ANY, Comparison, Total
from hourglass.compare.directions import TOTALS
from hourglass.compare.domains import Side, domain_of, planar
from hourglass.jit.compiled import Records
from hourglass.jit.interrupt import Flag, in_threads
from hourglass.shapes.draw_order import turning_order
from hourglass.vines.vines import Vines

Neighbours = dict[int, list[tuple[int, Alignment]]]


def make_ready(comparison: Comparison, many: Iterable[Vines], threads: int, search: bool) -> None:
    """Fill each shape's caches first, so that two threads never compute the same one."""
    needs_bounds = search or comparison.is_aligned

    def fill_caches(vines: Vines, _: Flag) -> object:
        if comparison.rotations == ANY:
            return vines.preview
        if needs_bounds:
            return upright(vines, comparison).vines.signature
        if not comparison.is_wasserstein:
            vines.build_index()
        return None

    in_threads(fill_caches, many, threads)


def distances(
    comparison: Comparison, a: Side, others: Sequence[Side], total: Total, stop: Flag
) -> list[float]:
    """Return one total from a to each of the others. Once `stop` is set, it means nothing."""
    if comparison.is_aligned and others:
        row = aligner(comparison, planar(a))([planar(b) for b in others], total, stop)
        return [best.alignment.distance for best in row]
    totals = domain_of(a).row(comparison, a, others, stop)
    return totals[:, TOTALS.index(total.value)].tolist()


def results(comparison: Comparison, a: Side, others: Sequence[Side], stop: Flag) -> Records:
    """Return the values of `comparison.columns` for each of the others, as (n, columns)."""
    if not (comparison.is_aligned and others):
        return domain_of(a).row(comparison, a, others, stop)
    best_poses = aligner(comparison, planar(a))
    shapes = [planar(b) for b in others]
    by_integral = best_poses(shapes, Total.INTEGRAL, stop)
    if comparison.maximum_search:
        by_maximum = best_poses(shapes, Total.MAXIMUM, stop)
    else:
        by_maximum = [in_the_same_pose(best) for best in by_integral]
    rows = []
    for (integral, _, _), (maximum, _, argmax) in zip(by_integral, by_maximum, strict=False):
        row = [integral.distance, maximum.distance, argmax]
        for best in (integral, maximum):
            row += [best.angle, best.reflected, best.bound]
        rows.append(row)
    return np.array(rows, float)


def in_the_same_pose(best: Aligned) -> Aligned:
    """Return the maximum that a pose has. Nothing is proved about other poses."""
    _, angle, reflected, _ = best.alignment
    return best._replace(alignment=Alignment(best.maximum, angle, reflected, best.maximum))


def neighbours(
    comparison: Comparison,
    queries: Mapping[int, Vines],
    references: Mapping[int, Vines],
    total: Total,
    k: int,
    *,
    is_square: bool,
    threads: int,
    done: Callable[[int], object],
) -> Neighbours:
    """Return each query's k nearest references, by number, as sorting the matrix would.

    With `is_square`, a query and a reference with the same number are the same shape, which is
    not its own neighbour. `done` is called with each query's number once it is answered.
    """
    make_ready(comparison, references.values(), threads, search=True)
    nearest = finder(comparison, list(references.values()))
    numbers = list(references)

    def search(i: int, stop: Flag) -> dict[int, Alignment]:
        skip = numbers.index(i) if is_square and i in references else None
        near = nearest(queries[i], total, k, stop, skip)
        done(i)
        return {numbers[place]: best for place, best in near.items()}

    lists = dict(zip(queries, in_threads(search, queries, threads), strict=True))
    # A square matrix turns the first of a pair in the turning order, which may be the reference.
    is_symmetric = comparison.rotations == ANY or not comparison.is_aligned
    queries_by_reference = defaultdict(list)
    if is_square and not is_symmetric:
        sides = {**references, **queries}
        met = set(queries).union(*lists.values())
        keys = {i: (turning_order(sides[i].shape), i) for i in met}
        for i, near in lists.items():
            for j in near:
                if keys[j] < keys[i]:
                    queries_by_reference[j].append(i)

    def turn_the_reference(j: int, stop: Flag) -> None:
        later = queries_by_reference[j]
        row = distances(comparison, references[j], [queries[i] for i in later], total, stop)
        for i, value in zip(later, row, strict=False):
            lists[i][j] = lists[i][j]._replace(distance=value, bound=min(lists[i][j].bound, value))

    in_threads(turn_the_reference, queries_by_reference, threads)
    return {i: nearest_first(near)[:k] for i, near in lists.items()}


def nearest_first(near: Mapping[int, Alignment]) -> list[tuple[int, Alignment]]:
    """Ties go to the lower number."""
    return [(j, near[j]) for j in sorted(near, key=lambda j: (near[j].distance, j))]
