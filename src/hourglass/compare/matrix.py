"""Distances between many shapes."""

import math
import os
import warnings
from collections.abc import Iterable, Sequence
from numbers import Integral

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from hourglass.compare.pair import OBJECTIVES, WHY_INFINITE, check_choice, sweep_pair
from hourglass.errors import InputError
from hourglass.geometry.interrupt import Flag, in_threads
from hourglass.shapes.shape import Shape
from hourglass.vines.transform import Transform, as_transform


def thread_count(n_jobs: int | None) -> int:
    """Read `n_jobs` as scikit-learn does: None is 1, −1 is all cores, −2 all but one."""
    if n_jobs is None:
        return 1
    if not isinstance(n_jobs, Integral) or n_jobs == 0:
        raise InputError(
            f"n_jobs must be a positive whole number, or -1 for all cores, not {n_jobs!r}"
        )
    if n_jobs > 0:
        return int(n_jobs)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max((cores or 1) + 1 + int(n_jobs), 1)


def progress_bar(total: int, unit: str = "pair") -> tqdm:
    """Return a bar that appears only on a terminal, and only once the work proves long."""
    return tqdm(total=total, unit=unit, unit_scale=True, delay=2, disable=None, leave=False)


def transforms_of(items: Iterable[Shape | Transform], threads: int) -> list[Transform]:
    return in_threads(lambda item, _: as_transform(item), items, threads)


def row_totals(a: Transform, others: Sequence[Transform], stop: Flag) -> NDArray[np.float64]:
    """Return the integral, maximum and argmax of a against each of the others."""
    return np.array([sweep_pair(a, b, stop)[0] for b in others if not stop[0]]).reshape(-1, 3)


def distance_matrix(
    shapes: Iterable[Shape | Transform],
    others: Iterable[Shape | Transform] | None = None,
    objective: str = "integral",
    n_jobs: int | None = 1,
) -> NDArray[np.float64]:
    """Return the distances among `shapes`, or from each of them (rows) to `others` (columns).

    `n_jobs` is the number of threads, or −1 for all cores; it does not change a bit of the result.
    Pairs with different numbers of components get ``inf``, with one warning for them all.
    """
    check_choice("objective", objective, OBJECTIVES)
    threads, total = thread_count(n_jobs), OBJECTIVES.index(objective)
    rows = transforms_of(shapes, threads)
    columns = rows if others is None else transforms_of(others, threads)
    matrix = np.zeros((len(rows), len(columns)))

    def fill(i: int, stop: Flag) -> None:
        first = i + 1 if others is None else 0
        matrix[i, first:] = row_totals(rows[i], columns[first:], stop)[:, total]
        if others is None:
            matrix[first:, i] = matrix[i, first:]
        bar.update(len(columns) - first)

    with progress_bar(matrix.size if others is not None else math.comb(len(rows), 2)) as bar:
        in_threads(fill, range(len(rows)), threads)
    if infinite := np.count_nonzero(np.isinf(matrix)):
        warnings.warn(
            f"the distance is infinite for {infinite // 2 if others is None else infinite} pair(s) "
            f"of shapes with different numbers of components; {WHY_INFINITE}",
            stacklevel=2,
        )
    return matrix
