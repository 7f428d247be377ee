"""Shape modes: clusters by k-means on the principal coordinates, found without any label.

References
----------
Phillip, Han, Chen, Wirtz and Wu (2021), Nature Protocols 16, 754–774.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from threadpoolctl import threadpool_limits

from hourglass.analysis.averages.results import Modes, Shares
from hourglass.analysis.averages.weighted import Posing, averages_of, nearest_among, some_of
from hourglass.stats.bases import group_means, members_of
from hourglass.stats.ordination import Matrix, settled
from hourglass.stats.terms import Codes

STARTS = 10
# As a share of the largest coordinate. Rounding to it makes copies one point.
RESOLUTION = 1e-7
Texts = Sequence[str | None]


def clusters_of(points: Matrix, across: Matrix, count: int, seed: int) -> Codes:
    """Number them from left to right on the map, where the shapes lie at `across`.

    There are no more clusters than distinct shapes.
    """
    from sklearn.cluster import KMeans  # Slow to import.

    steps = settled(points, RESOLUTION * np.abs(points).max())
    count = min(count, len(np.unique(steps, axis=0)))
    # Threads would add up the centres in any order.
    with threadpool_limits(1):
        found = KMeans(count, n_init=STARTS, random_state=seed % 2**32).fit_predict(steps)
    found = np.unique(found, return_inverse=True)[1]
    centres = settled(group_means(across, found), RESOLUTION * np.abs(across).max())
    return np.argsort(np.lexsort(centres.T[::-1]))[found]


def shares_of(
    modes: Codes, groupings: Mapping[str, Texts], units: Texts | None
) -> Iterator[Shares]:
    """Yield each group, followed by its units. Without groups, all the shapes are one."""

    def counts(places: list[int]) -> list[int]:
        return np.bincount(modes[places], minlength=modes.max() + 1).tolist()

    for factor, groups in groupings.items() or [(None, [None] * len(modes))]:
        by_group: dict[str | None, list[int]] = defaultdict(list)
        for place, group in enumerate(groups):
            if group is not None or factor is None:
                by_group[group].append(place)
        for group, places in by_group.items():
            yield Shares(factor, group, None, counts(places))
            by_unit: dict[str, list[int]] = defaultdict(list)
            for place in places:
                if units and (unit := units[place]) is not None:
                    by_unit[unit].append(place)
            yield from (Shares(factor, group, unit, counts(own)) for unit, own in by_unit.items())


def modes_of(
    numbers: Sequence[int],
    points: Matrix,
    modes: Codes,
    shares: list[Shares],
    posed: Posing,
    seed: int,
) -> Modes:
    """`modes` has the cluster of each of these shapes."""
    members = members_of(modes)
    weights = np.zeros((len(members), len(numbers)))
    for row, places in zip(weights, members, strict=True):
        row[some_of(places, seed)] = 1
    centres = group_means(points, modes)
    typical = [nearest_among(own, points, at) for own, at in zip(members, centres, strict=True)]
    averages = averages_of(posed, numbers, weights, typical)
    return Modes((modes + 1).tolist(), averages, shares)
