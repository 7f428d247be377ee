"""Distances between many shapes."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.arguments import (
    Item,
    both_sides,
    progress_bar,
    thread_count,
    warn_of_infinity,
)
from hourglass.compare.comparison import Comparison, Total, total_for
from hourglass.compare.domains import Side, planar
from hourglass.compare.rows import distances
from hourglass.jit.interrupt import Flag, in_threads
from hourglass.settings.circles import CIRCLES
from hourglass.shapes.draw_order import turning_order


def distance_matrix(
    shapes: Iterable[Item],
    others: Iterable[Item] | None = None,
    objective: str = "integral",
    n_jobs: int | None = 1,
    *,
    extended: bool = False,
    rotations: int | str = 1,
    reflections: bool = False,
    metric: str = "bottleneck",
    circles: int = CIRCLES,
) -> NDArray[np.float64]:
    """Return the distances among shapes, or from each of them to each of the others.

    Parameters
    ----------
    shapes : iterable of Shape, Transform or Vineyard
        The rows.
    others : the same, or None
        The columns. By default the shapes again, and the matrix is symmetric.
    n_jobs : int or None
        The number of threads, or −1 for all cores. It does not change a bit of the result.
    objective, extended, rotations, reflections, metric, circles
        As for `distance`. In 3D, an integral is a quadrature and a maximum a lower bound.

    Returns
    -------
    2D array
        Pairs with different numbers of components get ``inf``, with one warning for them all.

    Examples
    --------
    >>> dots = [hg.Shape([(x, 0)], []) for x in (0, 1, 3)]
    >>> hg.distance_matrix(dots, objective="max").tolist()
    [[0.0, 1.0, 3.0], [1.0, 0.0, 2.0], [3.0, 2.0, 0.0]]
    """
    threads = thread_count(n_jobs)
    total = total_for(objective)
    comparison = Comparison("lazy", extended, rotations, reflections, metric, circles=circles)
    rows, columns = both_sides(shapes, others, comparison, threads)
    matrix = matrix_of(comparison, rows, None if others is None else columns, total, threads)
    infinite = np.count_nonzero(np.isinf(matrix))
    if others is None:
        infinite //= 2
    if infinite:
        warn_of_infinity(f" for {infinite} pair(s) with different numbers of components", rows[0])
    return matrix


def matrix_of(
    comparison: Comparison, rows: list[Side], others: list[Side] | None, total: Total, threads: int
) -> NDArray[np.float64]:
    """Without `others`, the rows are the columns too, and each pair is compared once."""
    is_square = others is None
    columns = rows if others is None else others
    matrix = np.zeros((len(rows), len(columns)))
    order = list(range(len(rows)))
    if is_square and comparison.is_aligned:
        order.sort(key=lambda i: turning_order(planar(rows[i]).shape))
        rows = columns = [rows[i] for i in order]

    def fill(i: int, stop: Flag) -> None:
        first = i + 1 if is_square else 0
        matrix[i, first:] = distances(comparison, rows[i], columns[first:], total, stop)
        if is_square:
            matrix[first:, i] = matrix[i, first:]
        bar.update(len(columns) - first)

    with progress_bar(math.comb(len(rows), 2) if is_square else matrix.size, "pair") as bar:
        in_threads(fill, range(len(rows)), threads)
    if order != sorted(order):
        places = np.argsort(order)
        matrix = matrix[np.ix_(places, places)]
    return matrix
