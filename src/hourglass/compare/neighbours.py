"""Exact nearest neighbours without the matrix."""

from collections.abc import Iterable
from numbers import Integral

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
from hourglass.compare.closest import Others, closest
from hourglass.compare.matrix import row_of
from hourglass.compare.poses import Aligning, Poses
from hourglass.errors import InputError
from hourglass.geometry.interrupt import Flag, in_threads
from hourglass.vines.vineyard import Vineyard


def nearest(
    queries: Iterable[Item],
    reference: Iterable[Item] | None = None,
    k: int = 5,
    *,
    objective: str = "integral",
    n_jobs: int | None = 1,
    extended: bool = False,
    rotations: int | str = 1,
    reflections: bool = False,
) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """Return the distances and the indices of each query's k nearest references, ascending.

    The answer is that of sorting the rows of `distance_matrix`, with ties going to the lower
    index. Without a `reference`, each query is compared with all the other queries.
    """
    threads, total = thread_count(n_jobs), total_for(objective)
    aligning, alone = Aligning(rotations, reflections).checked(), reference is None
    rows, columns = both_sides(queries, reference, extended, aligning, threads)
    if not isinstance(k, Integral) or not 1 <= k <= len(columns) - alone:
        raise InputError(
            f"k must be from 1 to {len(columns) - alone}, the number of candidates, not {k!r}"
        )
    distances, indices = np.empty((len(rows), k)), np.empty((len(rows), k), np.intp)
    others = None
    if not isinstance(columns[0], Vineyard):
        in_threads(lambda column, _: aligning.upright(column)[1]._signature, columns, threads)
        others = Others(columns, aligning)

    def fill(i: int, stop: Flag) -> None:
        skip = i if alone else -1
        if others:
            found = [f[:2] for f in closest(Poses(rows[i], aligning), others, total, k, stop, skip)]
        else:
            row = enumerate(row_of(rows[i], columns, total, aligning, stop))
            found = sorted((value, number) for number, value in row if number != skip)[:k]
        distances[i], indices[i] = zip(*found, strict=True)
        bar.update()

    with progress_bar(len(rows), "query") as bar:
        in_threads(fill, range(len(rows)), threads)
    if infinite := np.count_nonzero(np.isinf(distances)):
        warn_of_infinity(
            f" for {infinite} neighbour(s) with different numbers of components", rows[0]
        )
    return distances, indices
