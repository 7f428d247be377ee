"""The least-squares fit of one term beside others, as orthonormal bases."""

from collections.abc import Sequence

import numpy as np

from hourglass.stats.design import Replicates
from hourglass.stats.ordination import Matrix
from hourglass.stats.ratios import TIE, Values
from hourglass.stats.terms import Term


def spanned(columns: Matrix) -> tuple[Matrix, Matrix]:
    """Return an orthonormal basis of the columns' span, and the transposed pseudo-inverse."""
    left, lengths, right = np.linalg.svd(columns, full_matrices=False)
    kept = lengths**2 > TIE * len(columns)
    return left[:, kept], (left[:, kept] / lengths[kept]) @ right[kept]


class Fit:
    """Every array has a row for each replicate.

    `columns` are those of all the terms, averaged. `others` is a basis for the terms that are
    allowed for, `effect` one for what the tested term adds, and `full` one for both. The bases
    leave out the blocks' means.
    """

    def __init__(self, tested: Term, others: Sequence[Term], replicates: Replicates) -> None:
        self.replicates = replicates
        self.columns = replicates.means(np.hstack([term.columns() for term in (*others, tested)]))
        centred = replicates.centred(self.columns)
        own = centred[:, -tested.width :]
        self.others, _ = spanned(centred[:, : -tested.width])
        self.effect, _ = spanned(own - self.others @ (self.others.T @ own))
        self.full = np.hstack([self.others, self.effect])
        self.df = self.effect.shape[1]
        block_count = int(replicates.blocks.max()) + 1
        self.residual_df = len(replicates) - block_count - self.full.shape[1]

    @property
    def is_testable(self) -> bool:
        return self.df > 0 and self.residual_df > 0

    def residual_products(self, products: Matrix) -> Matrix:
        """Take the blocks and the other terms out of both sides of the replicates' products."""
        for _ in range(2):
            products = self.replicates.centred(products)
            products = (products - self.others @ (self.others.T @ products)).T
        return np.ascontiguousarray(products)

    def own_error_weights(self) -> Values:
        """Weigh the squared residuals so that they sum to the term's mean square under no effect.

        Each replicate stands for its own variance, by as much as it bears on the term. For one
        factor, that is the denominator of Anderson et al.'s F₂. A replicate that the fit passes
        through, such as a group of one, has no residual, so the pooled variance stands in for it.
        """
        blocks = self.replicates.blocks
        bearing = np.sum(self.effect**2, axis=1) / self.df
        freedom = 1 - 1 / np.bincount(blocks)[blocks] - np.sum(self.full**2, axis=1)
        is_free = freedom > TIE
        weights = np.full(len(blocks), bearing[~is_free].sum() / self.residual_df)
        weights[is_free] += bearing[is_free] / freedom[is_free]
        return weights
