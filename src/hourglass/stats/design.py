"""Factors as columns of numbers, and the shuffles of them that keep units together."""

from collections.abc import Iterator, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from hourglass.errors import InputError
from hourglass.stats.ordination import Matrix

Codes = NDArray[np.intp]
# Shuffles are taken in batches whose arrays have about this many cells.
BATCH_CELLS = 1_000_000


class Term(NamedTuple):
    """A factor's columns. Each shape has `weights[i]` in column `codes[i]`, and 0 in the rest."""

    codes: Codes
    weights: NDArray[np.float64]
    is_numeric: bool

    @property
    def width(self) -> int:
        return int(self.codes.max(initial=0)) + 1

    def is_constant_in(self, units: Codes) -> bool:
        first = np.unique(units, return_index=True)[1][units]
        return bool(
            ((self.codes == self.codes[first]) & (self.weights == self.weights[first])).all()
        )


def codes_of(values: Sequence[Any]) -> Codes:
    numbers: dict[Any, int] = {}
    return np.array([numbers.setdefault(value, len(numbers)) for value in values], np.intp)


def is_measurement(numbers: Sequence[float]) -> bool:
    """Tell measured numbers, such as lengths, from codes for groups, such as plates or doses."""
    distinct = set(numbers)
    has_fractions = any(number % 1 for number in distinct)
    return 2 * len(distinct) > len(numbers) > 2 or (len(distinct) > 10 and has_fractions)


def term_of(values: Sequence[Any], is_numeric: bool) -> Term:
    if not is_numeric:
        return Term(codes_of(values), np.ones(len(values)), False)
    numbers = np.array(values, float)
    numbers = numbers / (np.abs(numbers).max(initial=0) or 1)
    numbers = (numbers - numbers.mean()) / numbers.std() if np.ptp(numbers) else 0 * numbers
    return Term(np.zeros(len(values), np.intp), numbers, True)


class Design(NamedTuple):
    terms: list[Term]
    units: Codes | None
    permutations: int
    seed: Any

    def checked(self) -> "Design":
        if not isinstance(self.permutations, Integral) or self.permutations < 0:
            raise InputError(
                f"permutations must be a whole number from 0, not {self.permutations!r}"
            )
        return self

    def is_between_units(self, term: Term) -> bool:
        return self.units is not None and term.is_constant_in(self.units)

    def shuffles(self, tested: Term) -> Iterator[list[Codes]]:
        """Yield, for each term, rows that say whose value each shape takes. The first row is as is.

        Units may differ in size, so it is the values that move and not the shapes. Terms move
        together, which keeps their relation to each other.
        """
        count, rng = len(tested.codes), np.random.default_rng(self.seed)
        units = np.zeros(count, np.intp) if self.units is None else self.units
        is_between = self.is_between_units(tested)
        moves = [not is_between or self.is_between_units(term) for term in self.terms]
        first, places = np.unique(units, return_index=True)[1], np.argsort(units, kind="stable")
        itself = np.arange(count)[None]
        yield [itself] * len(self.terms)
        batch = max(BATCH_CELLS // (count * sum(term.width for term in self.terms)), 1)
        for done in range(0, self.permutations, batch):
            size = min(batch, self.permutations - done)
            if is_between:
                rows = first[np.argsort(rng.random((size, len(first))))][:, units]
            else:
                rows = np.empty((size, count), np.intp)
                rows[:, places] = np.argsort(units + rng.random((size, count)) / 2)
            yield [rows if move else np.broadcast_to(itself, rows.shape) for move in moves]


def columns_of(
    terms: Sequence[Term], rows: Sequence[Codes], products: Matrix
) -> tuple[Matrix, Matrix]:
    """Return Xᵀ and XᵀG for each shuffle. X is sparse, so more levels cost little more."""
    (size, count), starts = rows[0].shape, np.cumsum([0, *(term.width for term in terms)])
    codes = [start + term.codes[row] for term, row, start in zip(terms, rows, starts, strict=False)]
    weights = [term.weights[row] for term, row in zip(terms, rows, strict=True)]
    lines = np.array(codes) + starts[-1] * np.arange(size)[:, None]
    places = lines.ravel(), np.broadcast_to(np.arange(count), lines.shape).ravel()
    sparse = csr_array((np.ravel(weights), places), (size * starts[-1], count))
    dense = sparse.toarray()
    crossed = (dense if starts[-1] < 8 * len(terms) else sparse) @ products
    return dense.reshape(size, -1, count), crossed.reshape(size, -1, count)


def within_groups(term: Term, rows: Codes, products: Matrix) -> tuple[Matrix, Any]:
    """Return each shape's mean product with its group, and a function for any other such mean."""
    (size, count), codes = rows.shape, term.codes[rows]
    lines = codes + term.width * np.arange(size)[:, None]
    sizes = np.bincount(lines.ravel(), minlength=size * term.width)

    def means(values: Matrix) -> Matrix:
        return (np.bincount(lines.ravel(), values.ravel(), len(sizes)) / sizes)[lines]

    if 16 * sizes.max() > count:
        crossed = columns_of([term], [rows], products)[1]
        return np.take_along_axis(crossed, codes[:, None], axis=1)[:, 0] / sizes[lines], means
    # Small groups need few of the products, so those are looked up.
    members = np.argsort(lines, axis=None) % count
    firsts, sums = (np.cumsum(sizes) - sizes)[lines], np.zeros(rows.shape)
    for k in range(sizes.max()):
        partners = members[np.minimum(firsts + k, len(members) - 1)]
        sums += products[np.arange(count), partners] * (k < sizes[lines])
    return sums / sizes[lines], means
