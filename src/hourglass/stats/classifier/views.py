"""The evidence on some shapes: their distances, and any views that are rows of numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from hourglass.stats.ordination import Matrix
from hourglass.stats.spaces import Axes, Places, euclidean, leading
from hourglass.stats.terms import Codes

# The numbers within each of these views have one unit, so they count as they are.
IN_ONE_UNIT = ("reach", "euler")
# Variation under this share of the numbers themselves is rounding, also in single precision.
ROUNDING = 1e-6
RANKED_BITS = 30


class View(Protocol):
    """As in a `Space`, which is one, another shape is described to these by a row of numbers."""

    def among(self, places: Places) -> "View": ...

    def described(self, places: Places, to: Places) -> Matrix: ...

    def axes(self, most: int) -> Axes: ...

    def distances(self, described: Matrix, members: Codes) -> Matrix: ...


@dataclass(frozen=True, eq=False)
class Vectors:
    """A shape is described by its own row."""

    rows: Matrix

    def among(self, places: Places) -> "Vectors":
        return type(self)(self.rows[places])

    def described(self, places: Places, to: Places) -> Matrix:
        return self.rows[places]

    @cached_property
    def length(self) -> float:
        return float(np.abs(self.rows).max(initial=0)) or 1.0

    def scaled(self, described: Matrix) -> Matrix:
        """Return numbers of which these shapes' are at most 1."""
        return described / self.length

    def axes(self, most: int) -> Axes:
        offsets = self.scaled(self.rows)
        mean = offsets.mean(axis=0)
        offsets -= mean
        count, width = offsets.shape
        if not width:
            return Axes(np.empty(0), offsets, self.scaled)
        # The smaller of the two products has the same eigenvalues.
        if width <= count:
            values, vectors = leading(offsets.T @ offsets, most)
        else:
            values, vectors = leading(offsets @ offsets.T, most)
            vectors = offsets.T @ vectors / np.sqrt(values)
        is_real = values > count * ROUNDING**2
        vectors = vectors[:, is_real]
        return Axes(values[is_real], offsets @ vectors, lambda x: (self.scaled(x) - mean) @ vectors)

    def distances(self, described: Matrix, members: Codes) -> Matrix:
        theirs = self.scaled(self.rows[members])
        centre = theirs.mean(axis=0)
        distances = euclidean(self.scaled(described) - centre, theirs - centre)
        return np.where(distances > ROUNDING, distances, 0.0)


class Ranks(Vectors):
    """Numbers in many units. Each counts as the share of these shapes that have a smaller one."""

    @cached_property
    def rising(self) -> Matrix:
        return np.sort(rounded(self.rows), axis=0).T.copy()

    def scaled(self, described: Matrix) -> Matrix:
        ranks = [
            known.searchsorted(column, "left") + known.searchsorted(column, "right")
            for known, column in zip(self.rising, rounded(described).T, strict=True)
        ]
        return np.column_stack(ranks) / (2 * len(self.rows))


def rounded(numbers: Matrix) -> Matrix:
    """Numbers that differ only in their last bits share a rank."""
    fractions, exponents = np.frexp(numbers)
    return np.ldexp(np.rint(np.ldexp(fractions, RANKED_BITS)), exponents - RANKED_BITS)


def views_of(features: Mapping[str, Matrix]) -> list[View]:
    return [(Vectors if name in IN_ONE_UNIT else Ranks)(rows) for name, rows in features.items()]


@dataclass(frozen=True)
class Evidence:
    """Views of the same shapes, of which the first is their distances."""

    views: Sequence[View]

    def among(self, places: Places) -> "Evidence":
        return Evidence([view.among(places) for view in self.views])

    def described(self, places: Places, to: Places) -> list[Matrix]:
        """Describe some shapes to each view of `among(to)`."""
        return [view.described(places, to) for view in self.views]
