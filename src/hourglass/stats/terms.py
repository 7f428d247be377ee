"""The terms of a model: factors of groups, trends, and their interactions."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hourglass.stats.ordination import Matrix

Codes = NDArray[np.intp]
# The factors that a term is made of: one, or several for an interaction.
Parts = tuple[Hashable, ...]
# Numbers that differ by less than this share of their size are one number, but for rounding.
ROUNDING = 1e-13


def codes_of(values: Iterable[Hashable]) -> Codes:
    """Number the distinct values from 0, in the order in which they first occur."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(value, len(numbers)) for value in values], np.intp)


def joint_codes(*columns: NDArray[np.generic]) -> Codes:
    """Number the combinations of these columns' values."""
    return codes_of(zip(*(column.tolist() for column in columns), strict=True))


def is_constant_in(values: Codes, groups: Codes) -> bool:
    return bool(joint_codes(values, groups).max() == groups.max())


@dataclass(frozen=True, eq=False)
class Term:
    """A term's columns. Shape i has `weights[i]` in column `codes[i]`, and 0 in the others.

    `trends` has the numbers of each of its factors that is a trend.
    """

    parts: Parts
    codes: Codes
    trends: tuple[NDArray[np.float64], ...] = ()

    @property
    def is_trend(self) -> bool:
        return bool(self.trends)

    @property
    def weights(self) -> NDArray[np.float64]:
        return np.prod([np.ones(len(self.codes)), *self.trends], axis=0)

    @property
    def width(self) -> int:
        return int(self.codes.max()) + 1

    @property
    def values(self) -> Codes:
        """Equal for the shapes that this term does not tell apart."""
        return joint_codes(self.codes, self.weights)

    def columns(self) -> Matrix:
        """Return a (shapes, width) array."""
        columns = np.zeros((len(self.codes), self.width))
        columns[np.arange(len(self.codes)), self.codes] = self.weights
        return columns

    def among(self, places: Codes) -> "Term":
        """Return the term for some of the shapes, with its groups numbered anew."""
        trends = tuple(standardised(trend[places], unit=1) for trend in self.trends)
        return Term(self.parts, codes_of(self.codes[places].tolist()), trends)

    def contains(self, other: "Term") -> bool:
        return set(other.parts) <= set(self.parts)


def columns_of(terms: Iterable[Term], count: int) -> Matrix:
    """Return the columns of all these terms side by side, for `count` shapes."""
    return np.hstack([np.empty((count, 0)), *(term.columns() for term in terms)])


def groups_term(name: Hashable, labels: Sequence[Hashable]) -> Term:
    return Term((name,), codes_of(labels))


def standardised(numbers: NDArray[np.float64], unit: float) -> NDArray[np.float64]:
    """Then one threshold tells the rank of any model. Rounding is judged by the `unit`."""
    numbers = numbers / unit
    if np.ptp(numbers) <= ROUNDING:
        return np.zeros(len(numbers))
    return (numbers - numbers.mean()) / numbers.std()


def trend_term(name: Hashable, values: ArrayLike) -> Term:
    numbers = np.array(values, float)
    trend = standardised(numbers, unit=np.abs(numbers).max() or 1)
    return Term((name,), np.zeros(len(numbers), np.intp), (trend,))


def interaction_term(factors: Sequence[Term]) -> Term:
    return Term(
        parts=tuple(part for factor in factors for part in factor.parts),
        codes=joint_codes(*(factor.codes for factor in factors)),
        trends=tuple(trend for factor in factors for trend in factor.trends),
    )


def with_lower_orders(interactions: Iterable[Parts]) -> list[Parts]:
    """Return each interaction once, after those that it contains.

    Without a:b in the model, the columns of a:b:c would be credited with its effect.
    """
    found: dict[frozenset[Hashable], Parts] = {}
    for parts in interactions:
        for size in range(2, len(parts) + 1):
            for some in combinations(parts, size):
                found.setdefault(frozenset(some), some)
    return list(found.values())


def model_terms(factors: Mapping[Hashable, Term], interactions: Iterable[Parts]) -> list[Term]:
    crossed = [[factors[name] for name in parts] for parts in with_lower_orders(interactions)]
    return [*factors.values(), *map(interaction_term, crossed)]


def name_of(parts: Parts) -> str:
    return ":".join(map(str, parts))
