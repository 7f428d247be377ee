"""Which shapes the report and the figures show: neighbours, and the typical and the odd."""

from typing import NamedTuple

from hourglass.analysis.results import Analysis

NEIGHBOURS = 5
MOST_ODD = 3
MOST_GROUPS = 12


class Extremes(NamedTuple):
    level: str | None
    size: int
    shapes: list[int]  # the most typical, and then the oddest from the less typical half


def typical_and_odd(analysis: Analysis) -> list[Extremes]:
    """Return the largest groups, in their own order."""
    by_size = sorted(analysis.tests.groups, key=lambda group: -len(group.members))
    largest = {group.level for group in by_size[:MOST_GROUPS]}
    extremes = []
    for group in analysis.tests.groups:
        if group.level in largest:
            size = len(group.members)
            oddest = group.members[::-1][: min(size // 2, MOST_ODD)]
            extremes.append(Extremes(group.level, size, [group.members[0], *oddest]))
    return extremes
