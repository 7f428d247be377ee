"""Which shapes the report and the figures show: neighbours, and the typical and the odd."""

from typing import NamedTuple

from hourglass.analysis.averages.results import Modes, Shares
from hourglass.analysis.results import Analysis

# Each shape has so many neighbours in the report, or fewer among so many shapes.
NEIGHBOURS = 5
FEWER_NEIGHBOURS = 3
MANY_SHAPES = 20_000
MOST_BARS = 40  # of the modes' shares, for one factor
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


def neighbours_among(count: int) -> int:
    return NEIGHBOURS if count < MANY_SHAPES else FEWER_NEIGHBOURS


def bars_of(modes: Modes) -> list[Shares]:
    """Units are shown under the first factor if they are few. Of many groups, the largest are."""
    bars: list[Shares] = []
    for factor in dict.fromkeys(shares.factor for shares in modes.shares):
        own = [shares for shares in modes.shares if shares.factor == factor]
        if bars or len(own) > MOST_BARS:
            own = [shares for shares in own if shares.unit is None]
        largest = sorted(own, key=lambda shares: -sum(shares.counts))[:MOST_BARS]
        bars += [shares for shares in own if shares in largest]
    return bars
