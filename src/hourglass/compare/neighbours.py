"""Exact nearest neighbours without the matrix."""

from collections.abc import Iterable
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from hourglass.compare import arguments
from hourglass.compare.comparison import Comparison, total_for
from hourglass.compare.domains import domain_of, planar
from hourglass.compare.matrix import matrix_of
from hourglass.compare.rows import neighbours
from hourglass.errors import InputError
from hourglass.settings.circles import CIRCLES


def nearest(
    queries: Iterable[arguments.Item],
    reference: Iterable[arguments.Item] | None = None,
    k: int = 5,
    *,
    objective: str = "integral",
    n_jobs: int | None = 1,
    extended: bool = False,
    rotations: int | str = 1,
    reflections: bool = False,
    metric: str = "bottleneck",
    circles: int = CIRCLES,
) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """Return each query's nearest references, for planar shapes much sooner than their matrix.

    The answer is that of sorting the matrix's rows, with ties going to the lower index.

    Parameters
    ----------
    queries : iterable of Shape, Transform or Vineyard
    reference : the same, or None
        By default, each query is compared with all the other queries.
    k : int
        Neighbours for each query.
    objective, n_jobs, extended, rotations, reflections, metric, circles
        As for `distance_matrix`.

    Returns
    -------
    distances, indices : (len(queries), k) arrays
        The nearest first.

    Examples
    --------
    >>> dots = [hg.Shape([(x, 0)], []) for x in (0, 1, 3)]
    >>> distances, indices = hg.nearest(dots, k=1, objective="max")
    >>> distances.tolist(), indices.tolist()
    ([[1.0], [1.0], [2.0]], [[1], [0], [1]])
    """
    threads = arguments.thread_count(n_jobs)
    total = total_for(objective)
    comparison = Comparison("lazy", extended, rotations, reflections, metric, circles=circles)
    is_square = reference is None
    rows, columns = arguments.both_sides(queries, reference, comparison, threads)
    candidates = len(columns) - 1 if is_square else len(columns)
    if not isinstance(k, Integral) or not 1 <= k <= candidates:
        raise InputError(f"k must be from 1 to {candidates}, the number of candidates, not {k!r}")

    if domain_of(columns[0]).has_bounds:
        with arguments.progress_bar(len(rows), "query") as bar:
            near = neighbours(
                comparison,
                dict(enumerate(map(planar, rows))),
                dict(enumerate(map(planar, columns))),
                total,
                k,
                is_square=is_square,
                threads=threads,
                done=lambda _: bar.update(),
            )
        pairs = [[(best.distance, j) for j, best in row] for row in near.values()]
        values, indices = np.reshape(pairs, (-1, k, 2)).transpose(2, 0, 1).copy()
    else:
        matrix = matrix_of(comparison, rows, None if is_square else columns, total, threads)
        if is_square:
            np.fill_diagonal(matrix, np.nan)  # It sorts after infinity.
        indices = np.argsort(matrix, axis=1, kind="stable")[:, :k]
        values = np.take_along_axis(matrix, indices, axis=1)
    if infinite := np.count_nonzero(np.isinf(values)):
        arguments.warn_of_infinity(
            f" for {infinite} neighbour(s) with different numbers of components", rows[0]
        )
    return values, indices.astype(np.intp)
