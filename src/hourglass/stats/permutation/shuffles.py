"""The ways to rearrange residuals that make no difference if a term has no effect.

| Scheme | It is exact if |
|---|---|
| Replicates change places, within any blocks | They vary alike |
| The same, and each is rescaled to the variance of its new place | Those variances are right |
| A unit's replicates change sign, all or none | A unit is as likely to depart either way |
| The units' residuals are mixed by a random rotation | They are alike and normally distributed |

Where one may not hold, a test takes several, and its p is the largest of theirs.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from hourglass.stats.ordination import Matrix
from hourglass.stats.permutation.draws import BATCH_CELLS, random_orders
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.permutation.replicates import Level
from hourglass.stats.permutation.variances import replicate_variances
from hourglass.stats.products import Products
from hourglass.stats.ratios import TIE, Values
from hourglass.stats.terms import Codes

# With fewer units, no pattern of signs is rare enough for a p under 0.05.
FEWEST_FLIPPED = 6
# Where no replicate has more leverage on a term, permuting allows for unequal variances by itself.
SLIGHT_LEVERAGE = 0.01
# Variances that differ by more than this factor are far apart.
UNLIKE_VARIANCES = 3
# With fewer zeros than this for each other entry, a dense product is the faster.
SPARSE_ZEROS = 12


class Move(Enum):
    PERMUTE = auto()
    FLIP = auto()
    ROTATE = auto()


class Shuffles(NamedTuple):
    """Two (batch, replicates) arrays: which replicate comes to each place, and times what."""

    orders: Codes
    factors: Matrix


@dataclass(frozen=True, eq=False)
class Scheme:
    """One way to shuffle a fit's replicates.

    With their `variances`, it weighs them by those in the fit, and rescales any that it permutes.
    """

    fit: Fit
    move: Move = Move.PERMUTE
    variances: Values | None = None

    @property
    def only_permutes(self) -> bool:
        return self.move == Move.PERMUTE and self.variances is None

    def residuals(self, rows: Matrix) -> Matrix:
        """From the shapes' rows to what is shuffled."""
        residuals = self.fit.without_others(rows)
        if self.variances is None:
            return residuals
        # Unweighted, the fit would carry a noisy replicate's error into the precise ones.
        others = self.fit.others
        weighted = others / self.variances[:, None]
        return residuals - others @ np.linalg.solve(weighted.T @ others, weighted.T @ residuals)

    def shuffles(self, cells_each: int) -> Iterator[Shuffles]:
        """The first batch is the one arrangement that was observed.

        `cells_each` is the memory that the caller needs for one shuffle. They do not depend on it.
        """
        count = len(self.fit.replicates)
        yield Shuffles(np.arange(count)[None], np.ones((1, count)))
        design = self.fit.design
        rng = np.random.default_rng(design.seed)
        batch = max(BATCH_CELLS // cells_each, 1)
        for done in range(0, design.permutations, batch):
            size = min(batch, design.permutations - done)
            yield (
                self.permuted(rng, size) if self.move == Move.PERMUTE else self.in_place(rng, size)
            )

    def in_place(self, rng: np.random.Generator, size: int) -> Shuffles:
        """Multiply each unit's residuals by one number, whose mean square over the units is 1."""
        replicates = self.fit.replicates
        factors = rng.standard_normal((size, replicates.unit_count))
        if self.move == Move.FLIP:
            factors = np.sign(factors)
        else:
            factors /= np.sqrt(np.mean(factors**2, axis=1, keepdims=True))
        orders = np.tile(np.arange(len(replicates)), (size, 1))
        return Shuffles(orders, factors[:, replicates.units])

    def errors(self, effects: Matrix, errors: Matrix) -> Matrix:
        """Take mean squares with a row for each shuffle, and return the error's for its F.

        A rotation's factors give only its effect. It keeps the total, so the error is the rest.
        """
        if self.move != Move.ROTATE:
            return errors
        return np.maximum(
            errors[0] + (effects[0] - effects) * self.fit.df / self.fit.residual_df, 0
        )

    def permuted(self, rng: np.random.Generator, size: int) -> Shuffles:
        replicates = self.fit.replicates
        count = len(replicates)
        blocks = np.zeros(count, np.intp) if replicates.blocks is None else replicates.blocks
        orders = random_orders(rng, size, blocks)
        if self.variances is None:
            return Shuffles(orders, np.ones((size, count)))
        deviations = np.sqrt(self.variances)
        return Shuffles(orders, deviations / deviations[orders])


def move_of_units(fit: Fit) -> Move | None:
    """Return how a term within units is shuffled unit by unit, if it needs to be.

    Each unit may respond in a way of its own, such as more or less along the doses. Its replicates
    then do not vary alike, and permuting them alone gives false alarms.
    """
    replicates = fit.replicates
    if replicates.level != Level.WITHIN_UNITS:
        return None
    if replicates.cells.are_slopes:
        return Move.FLIP
    if np.bincount(replicates.units).max() <= 2:  # To swap two is to flip their signs.
        return None
    return Move.FLIP if replicates.unit_count >= FEWEST_FLIPPED else Move.ROTATE


def rescales(fit: Fit) -> bool:
    """Whether a test that allows for unequal variances also takes the rescaled shuffles."""
    is_swayed = np.sum(fit.effect**2, axis=1).max() > SLIGHT_LEVERAGE + TIE
    return fit.replicates.level != Level.WITHIN_UNITS and bool(is_swayed)


def takes_one_scheme(fit: Fit) -> bool:
    """Whether permuting is enough, however the shapes vary."""
    return fit.replicates.level != Level.WITHIN_UNITS and not rescales(fit)


def schemes_of(fit: Fit, products: Products, is_of_maximum: bool = False) -> list[Scheme]:
    """Return all that a test takes which allows for unequal variances of these shapes."""
    if takes_one_scheme(fit):
        return [Scheme(fit)]
    if fit.replicates.level == Level.WITHIN_UNITS:
        return schemes_within_units(fit, products)
    variances = replicate_variances(products, fit)
    schemes = [Scheme(fit), Scheme(fit, variances=variances)]
    # The largest of many F lies far out in their tails, which rescaling gets wrong where a few
    # replicates vary much more than the rest. Flips do not, though they cost power.
    if is_of_maximum and are_unlike(variances) and len(variances) >= FEWEST_FLIPPED:
        schemes.append(Scheme(fit, Move.FLIP, variances))
    return schemes


def schemes_within_units(fit: Fit, products: Products) -> list[Scheme]:
    schemes = [] if fit.replicates.cells.are_slopes else [Scheme(fit)]
    move = move_of_units(fit)
    if move:
        schemes.append(Scheme(fit, move))
    # Only a term that is fitted across the units can carry one's noise into the others.
    if fit.others.size and are_unlike(variances := replicate_variances(products, fit)):
        schemes.append(Scheme(fit, move or Move.FLIP, variances))
    return schemes


def are_unlike(variances: Values) -> bool:
    return bool(variances.max() > UNLIKE_VARIANCES * variances.min())


def inverted(orders: Codes) -> Codes:
    """From which replicate comes to each place, to the place that each replicate goes to."""
    places = np.empty_like(orders)
    in_order = np.arange(orders.shape[1])
    for own, order in zip(places, orders, strict=True):
        own[order] = in_order
    return places


def shuffled_products(columns: csr_array, batch: Shuffles, matrix: Matrix) -> Matrix:
    """Return `columns` times each shuffle of the matrix's rows, as (batch, columns, width).

    The columns of a model are mostly zeros, so many groups cost little more than a few.
    """
    size = len(batch.orders)
    height, count = columns.shape
    row_starts = np.append(0, np.cumsum(np.tile(np.diff(columns.indptr), size)))
    entries = columns.data * batch.factors[:, columns.indices]
    stacked = csr_array(
        (entries.ravel(), batch.orders[:, columns.indices].ravel(), row_starts),
        shape=(size * height, count),
    )
    is_sparse = height * count > SPARSE_ZEROS * columns.nnz
    products = (stacked if is_sparse else stacked.toarray()) @ matrix
    return products.reshape(size, height, -1)
