"""Each shape among the others: its nearest neighbour, and how typical it is of its group.

Distances within `resolution` of each other differ only by rounding. They count as equal, and the
earlier shape wins, so that no choice turns on the last bit.
"""

import math
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from hourglass.stats.ordination import Matrix, settled
from hourglass.stats.terms import codes_of

Labels = Sequence[str | None]
Row = NDArray[np.float64]


@dataclass(frozen=True)
class Surroundings:
    """Other shapes are given by their numbers, or None if none is at a finite distance."""

    nearest: int | None
    distance: float
    outsider: int | None  # the nearest labelled shape of another unit
    to_group: float = math.nan  # the mean distance to the rest of its group


def survey(
    rows: Iterable[tuple[int, Row]],
    columns: Sequence[int],
    groups: Sequence[Hashable],
    units: Sequence[Hashable] | None,
    labelled: Collection[int],
    resolution: float,
    shuns_copies: bool,
) -> dict[int, Surroundings]:
    """Read the matrix a numbered row at a time, as it may be larger than memory.

    Only the shapes in `columns` count. `groups` and `units` go by the shapes' numbers. With
    `shuns_copies`, a shape at distance 0 is no outsider.
    """
    candidates = np.array(columns)
    group = codes_of(groups)
    unit = codes_of(range(len(groups)) if units is None else units)
    is_labelled = np.isin(candidates, list(labelled))
    found = {}
    for i, whole_row in rows:
        row = whole_row[candidates]
        ranks = settled(row, resolution)
        is_other = candidates != i
        nearest = first_least(ranks, is_other, candidates)
        own = row[is_other & (group[candidates] == group[i])]
        is_outsider = is_labelled & (unit[candidates] != unit[i])
        if shuns_copies:
            is_outsider &= row > resolution
        found[i] = Surroundings(
            nearest=nearest,
            distance=math.inf if nearest is None else float(whole_row[nearest]),
            outsider=first_least(ranks, is_outsider, candidates),
            to_group=float(own.mean()) if len(own) else math.nan,
        )
    return found


def first_least(values: Row, allowed: NDArray[np.bool_], numbers: NDArray[np.intp]) -> int | None:
    choices = np.where(allowed, values, np.inf)
    return int(numbers[choices.argmin()]) if choices.min() < np.inf else None


def placed(rows: Iterable[Row], sample: list[int], axes: Matrix, sample_rows: list[int]) -> Matrix:
    """Put each row's shape on the map of a sample, whose principal coordinates are `axes`.

    Gower's formula gives the sample's shapes their own places back. `sample` are their columns,
    and `sample_rows` their places among the rows.
    """
    scale = np.abs(axes).max(initial=0) or 1
    inverse = np.linalg.pinv(axes / scale)
    points = np.array([-inverse @ (row[sample] / scale) ** 2 / 2 for row in rows])
    return (points - points[sample_rows].mean(axis=0)) * scale


@dataclass(frozen=True)
class Group:
    """`members` run from the most typical to the oddest, and `scores` go with them.

    A score is the mean distance to the rest of the group, over the group's median of those. There
    are none in a group of one, or of copies.
    """

    level: str | None
    members: list[int]
    scores: list[float]


def ranked(level: str | None, to_group: Mapping[int, float], resolution: float) -> Group:
    means = np.array(list(to_group.values()))
    order = np.argsort(settled(means, resolution), kind="stable")
    usual = np.median(means)
    scores = (means[order] / usual).tolist() if usual > resolution else []
    return Group(level, np.array(list(to_group))[order].tolist(), scores)


@dataclass(frozen=True)
class Accuracy:
    hits: int
    of: int
    largest: str
    guessed: int  # the hits of always guessing the largest group
    # With units: the share of hits if each neighbour were drawn at random from the other units.
    by_chance: float | None = None


def accuracy(
    nearest: Mapping[int, int | None],
    groups: Labels,
    columns: Sequence[int],
    units: Sequence[Hashable] | None = None,
) -> Accuracy | None:
    """Score the shapes that have a group, if their neighbour has one. No neighbour is a miss."""
    scored = {
        i: j
        for i, j in nearest.items()
        if groups[i] is not None and (j is None or groups[j] is not None)
    }
    sizes = Counter(level for j in columns if (level := groups[j]) is not None)
    if not scored or len(sizes) < 2:
        return None
    largest = max(sizes, key=sizes.__getitem__)
    return Accuracy(
        hits=sum(j is not None and groups[j] == groups[i] for i, j in scored.items()),
        of=len(scored),
        largest=largest,
        guessed=sum(groups[i] == largest for i in scored),
        by_chance=None if units is None else chance_of_hit(list(scored), groups, columns, units),
    )


def chance_of_hit(
    shapes: Sequence[int], groups: Labels, columns: Sequence[int], units: Sequence[Hashable]
) -> float:
    """A shape's own unit is out of reach, so chance is less than its group's share."""
    labelled = [j for j in columns if groups[j] is not None]
    in_group = Counter(groups[j] for j in labelled)
    in_unit = Counter(units[j] for j in labelled)
    in_both = Counter((groups[j], units[j]) for j in labelled)
    return fmean(
        (in_group[groups[i]] - in_both[groups[i], units[i]])
        / max(len(labelled) - in_unit[units[i]], 1)
        for i in shapes
    )
