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
    """A term's columns. Shape i has `weights[i]` in column `codes[i]`, and 0 in the others."""

    parts: Parts
    codes: Codes
    weights: NDArray[np.float64]
    is_trend: bool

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

    def contains(self, other: "Term") -> bool:
        return set(other.parts) <= set(self.parts)


def groups_term(name: Hashable, labels: Sequence[Hashable]) -> Term:
    return Term((name,), codes_of(labels), np.ones(len(labels)), is_trend=False)


def trend_term(name: Hashable, values: ArrayLike) -> Term:
    """The numbers are standardised, so that one threshold tells the rank of any model."""
    numbers = np.array(values, float)
    numbers /= np.abs(numbers).max() or 1
    if np.ptp(numbers) > ROUNDING:
        weights = (numbers - numbers.mean()) / numbers.std()
    else:
        weights = np.zeros(len(numbers))
    return Term((name,), np.zeros(len(numbers), np.intp), weights, is_trend=True)


def interaction_term(factors: Sequence[Term]) -> Term:
    return Term(
        parts=tuple(part for factor in factors for part in factor.parts),
        codes=joint_codes(*(factor.codes for factor in factors)),
        weights=np.prod([factor.weights for factor in factors], axis=0),
        is_trend=any(factor.is_trend for factor in factors),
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
