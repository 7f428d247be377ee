"""Each shape among the others: its nearest neighbour, and how typical it is of its group."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.stats.design import codes_of
from hourglass.stats.ordination import Matrix

NOBODY = -1


class Survey(NamedTuple):
    nearest: NDArray[np.intp]
    distance: NDArray[np.float64]
    outsider: NDArray[np.intp]  # the nearest shape of another unit
    to_group: NDArray[np.float64]  # the mean distance to the rest of its group
    points: Matrix


def survey(
    rows: Iterable[NDArray[np.float64]],
    numbers: range,
    groups: Sequence[Any],
    units: Sequence[Any] | None,
    mapped: tuple[list[int], Matrix],
) -> Survey:
    """Read the matrix a row at a time, as it may be larger than memory.

    `mapped` is a sample of shapes and their principal coordinates. Gower's formula puts any other
    shape on that map, and gives those of the sample their own places back.
    """
    group, unit = codes_of(groups), codes_of(units or range(len(groups)))
    sample, axes = mapped
    scale = np.abs(axes).max(initial=0) or 1
    inverse, found, points = np.linalg.pinv(axes / scale), [], []
    for i, stored in zip(numbers, rows, strict=True):
        row, others = np.array(stored), np.arange(len(stored)) != i
        choices = [
            np.where(allowed, row, np.inf)
            for allowed in (others, others & (unit[: len(row)] != unit[i]))
        ]
        nearest, outsider = (c.argmin() if c.min() < np.inf else NOBODY for c in choices)
        own = row[others & (group[: len(row)] == group[i])]
        found.append((nearest, choices[0].min(), outsider, own.mean() if len(own) else np.nan))
        points.append(-inverse @ (row[sample] / scale) ** 2 / 2)
    placed = np.array(points)
    placed = (placed - placed[sample].mean(axis=0)) * scale if sample else placed
    return Survey._make([*map(np.array, zip(*found, strict=True)), placed])


def ranked(
    to_group: NDArray[np.float64], groups: Sequence[Any]
) -> tuple[Any, dict[Any, list[int]]]:
    """Return the outlier scores, and each group's members from the most typical to the oddest.

    A score is the mean distance to the rest of the group, over the group's median of those.
    """
    scores, members = np.full(len(groups), np.nan), dict[Any, list[int]]()
    for i, group in enumerate(groups):
        members.setdefault(group, []).append(i)
    for places in members.values():
        places.sort(key=lambda i: to_group[i])
        if len(places) > 1 and (usual := np.median(to_group[places])) > 0:
            scores[places] = to_group[places] / usual
    return scores, members


def accuracy(
    nearest: dict[int, int], groups: Sequence[Any], columns: range
) -> dict[str, Any] | None:
    """Score the shapes that have a group. One with no neighbour counts as a miss."""
    scored = [i for i in nearest if groups[i] is not None]
    sizes = Counter(groups[j] for j in columns if groups[j] is not None)
    if not scored or len(sizes) < 2:
        return None
    largest = sizes.most_common(1)[0][0]
    return {
        "hits": sum(nearest[i] != NOBODY and groups[nearest[i]] == groups[i] for i in scored),
        "guessed": sum(groups[i] == largest for i in scored),
        "of": len(scored),
        "largest": largest,
    }
