"""The averages as plain data. All of them describe, and none is a test."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

Line = list[list[float]]
# Trends and modes are found on so many principal coordinates.
MOST_AXES = 30


@dataclass(frozen=True)
class Average:
    typical: int  # the shape that is nearest to it
    mean: list[Line]  # closed rings, or none for trees, open curves and 3D shapes
    # The typical shape in the mean's pose. It shows the spikes that a mean smooths away.
    behind: list[Line]


def have_means(averages: Iterable[Average]) -> bool:
    """Averages that are drawn together are drawn as means only if each has one."""
    return all(average.mean for average in averages)


@dataclass(frozen=True)
class Trend:
    """Shape against a number. The lists have an entry for each tested shape."""

    factor: str
    shapes: list[int]
    values: list[float]
    # Along the direction in which the other units change with it, in standard deviations.
    scores: list[float]
    ends: tuple[float, float]  # a low and a high value
    fitted: tuple[float, float]  # the scores there
    averages: tuple[Average, Average]
    allows_for: list[str]
    p: float | None  # by which the findings go

    @property
    def drawn_at(self) -> list[float]:
        """The values of the two drawings. A real shape has its own."""
        if have_means(self.averages):
            return list(self.ends)
        return [self.values[self.shapes.index(average.typical)] for average in self.averages]


@dataclass(frozen=True)
class AlongAxis:
    """Shapes along one axis of the map, at so many standard deviations from its middle."""

    deviations: list[float]
    averages: list[Average]


class Shares(NamedTuple):
    """How many shapes of one group, or of one of its units, are in each mode."""

    factor: str | None
    group: str | None
    unit: str | None
    counts: list[int]


@dataclass(frozen=True)
class Modes:
    of_shapes: list[int]  # for each analysed shape, from 1
    averages: list[Average]
    shares: list[Shares]

    @property
    def sizes(self) -> list[int]:
        return [self.of_shapes.count(mode) for mode in range(1, len(self.averages) + 1)]
