"""What counts as one observation in the test of a term, and how those are shuffled."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from numbers import Integral

import numpy as np
from scipy.sparse import csr_array

from hourglass.errors import InputError
from hourglass.stats.ordination import Matrix
from hourglass.stats.terms import Codes, Term, is_constant_in, joint_codes

# Shuffles are taken in batches whose arrays have about this many cells.
BATCH_CELLS = 1_000_000
# With fewer zeros than this for each other entry, a dense product is the faster.
SPARSE_ZEROS = 12


class Level(StrEnum):
    """What is shuffled."""

    SHAPES = "shapes"
    UNITS = "whole units"
    WITHIN_UNITS = "within units"


@dataclass(frozen=True, eq=False)
class Replicates:
    """The sets of shapes whose means are a test's observations.

    The shapes of one replicate have one value of the tested term. A shuffle moves a replicate only
    within its block.
    """

    level: Level
    of_shape: Codes
    blocks: Codes

    def __len__(self) -> int:
        return len(self.blocks)

    @property
    def first_shapes(self) -> Codes:
        return np.unique(self.of_shape, return_index=True)[1]

    @property
    def differ_in_size(self) -> bool:
        """Their means then differ in variance, so a test must not pool their errors."""
        return bool(np.ptp(np.bincount(self.of_shape)))

    def means(self, rows: Matrix) -> Matrix:
        """From a row for each shape to a row for each replicate."""
        return group_means(rows, self.of_shape)

    def centred(self, rows: Matrix) -> Matrix:
        """Take from each replicate's row the mean of its block."""
        means = group_means(rows, self.blocks)
        return rows - (means[self.blocks] if len(means) > 1 else means)


def each_shape(count: int) -> Replicates:
    return Replicates(Level.SHAPES, np.arange(count), np.zeros(count, np.intp))


def group_means(rows: Matrix, groups: Codes) -> Matrix:
    shares = 1 / np.bincount(groups)[groups]
    return csr_array((shares, (groups, np.arange(len(groups))))) @ rows


@dataclass(frozen=True, eq=False)
class Design:
    terms: list[Term]
    units: Codes | None
    permutations: int
    seed: int

    def __post_init__(self) -> None:
        if not isinstance(self.permutations, Integral) or self.permutations < 0:
            raise InputError(
                f"permutations must be a whole number from 0, not {self.permutations!r}"
            )

    def term(self, *parts: Hashable) -> Term:
        return next(term for term in self.terms if term.parts == parts)

    def allowed_for(self, tested: Term) -> list[Term]:
        """Return the other terms, save the interactions that contain this one."""
        return [term for term in self.terms if not term.contains(tested)]

    def replicates(self, tested: Term) -> Replicates:
        """Shapes that share a unit and the term's value are no independent evidence about it."""
        if self.units is None:
            return each_shape(len(tested.codes))
        if is_constant_in(tested.values, self.units):
            return Replicates(Level.UNITS, self.units, np.zeros(self.units.max() + 1, np.intp))
        of_shape = joint_codes(self.units, tested.values)
        first_shapes = np.unique(of_shape, return_index=True)[1]
        return Replicates(Level.WITHIN_UNITS, of_shape, self.units[first_shapes])

    def shuffles(self, replicates: Replicates, cells_each: int) -> Iterator[Codes]:
        """Yield (batch, replicates) arrays that say which replicate comes to each place.

        The first batch is the one order that was observed. `cells_each` is the memory that the
        caller needs for one shuffle; the shuffles do not depend on it.
        """
        count = len(replicates)
        yield np.arange(count)[None]
        rng = np.random.default_rng(self.seed)
        places = np.argsort(replicates.blocks, kind="stable")
        batch = max(BATCH_CELLS // cells_each, 1)
        for done in range(0, self.permutations, batch):
            size = min(batch, self.permutations - done)
            orders = np.empty((size, count), np.intp)
            orders[:, places] = np.argsort(replicates.blocks + rng.random((size, count)) / 2)
            yield orders


def inverted(orders: Codes) -> Codes:
    """From which replicate comes to each place, to the place that each replicate goes to."""
    places = np.empty_like(orders)
    np.put_along_axis(places, orders, np.arange(orders.shape[1]), axis=1)
    return places


def shuffled_products(columns: csr_array, orders: Codes, matrix: Matrix) -> Matrix:
    """Return `columns @ matrix[order]` for each order, as one (batch, columns, width) array.

    The columns of a model are mostly zeros, so many groups cost little more than a few.
    """
    batch = len(orders)
    height, count = columns.shape
    row_starts = np.append(0, np.cumsum(np.tile(np.diff(columns.indptr), batch)))
    stacked = csr_array(
        (np.tile(columns.data, batch), orders[:, columns.indices].ravel(), row_starts),
        shape=(batch * height, count),
    )
    is_sparse = height * count > SPARSE_ZEROS * columns.nnz
    products = (stacked if is_sparse else stacked.toarray()) @ matrix
    return products.reshape(batch, height, -1)
