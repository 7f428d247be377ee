"""Distances between many shapes."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.arguments import (
    Item,
    both_sides,
    progress_bar,
    thread_count,
    total_for,
    warn_of_infinity,
)
from hourglass.compare.closest import best_pose
from hourglass.compare.distance import curve_of
from hourglass.compare.pair import sweep_pair
from hourglass.compare.poses import Aligning, Poses
from hourglass.geometry.interrupt import Flag, in_threads
from hourglass.vines.vineyard import Vineyard


def row_of(
    a: Any, others: Sequence[Any], total: int, aligning: Aligning, stop: Flag
) -> list[float]:
    """Return the distances from a to each of the others, or fewer once `stop` is set."""
    waiting = (b for b in others if not stop[0])
    if isinstance(a, Vineyard):
        curves = (curve_of(a, b, "lazy") for b in waiting)
        return [(curve.integral, curve.maximum)[total] for curve in curves]
    if aligning.is_on and others:
        poses = Poses(a, aligning)
        return [best_pose(poses, b, total, stop)[0].distance for b in waiting]
    return [sweep_pair(a, b, stop)[0][total] for b in waiting]


def distance_matrix(
    shapes: Iterable[Item],
    others: Iterable[Item] | None = None,
    objective: str = "integral",
    n_jobs: int | None = 1,
    *,
    extended: bool = False,
    rotations: int | str = 1,
    reflections: bool = False,
) -> NDArray[np.float64]:
    """Return the distances among `shapes`, or from each of them (rows) to `others` (columns).

    `n_jobs` is the number of threads, or −1 for all cores; it does not change a bit of the result.
    Pairs with different numbers of components get ``inf``, with one warning for them all.
    """
    threads, total = thread_count(n_jobs), total_for(objective)
    aligning, is_square = Aligning(rotations, reflections).checked(), others is None
    rows, columns = both_sides(shapes, others, extended, aligning, threads)
    matrix = np.zeros((len(rows), len(columns)))

    def fill(i: int, stop: Flag) -> None:
        first = i + 1 if is_square else 0
        matrix[i, first:] = row_of(rows[i], columns[first:], total, aligning, stop)
        if is_square:
            matrix[first:, i] = matrix[i, first:]
        bar.update(len(columns) - first)

    with progress_bar(math.comb(len(rows), 2) if is_square else matrix.size, "pair") as bar:
        in_threads(fill, range(len(rows)), threads)
    if infinite := np.count_nonzero(np.isinf(matrix)) // (2 if is_square else 1):
        warn_of_infinity(f" for {infinite} pair(s) with different numbers of components", rows[0])
    return matrix
