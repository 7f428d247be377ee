"""The least-squares fit of one term beside others, as orthonormal bases."""

from collections.abc import Sequence

import numpy as np

from hourglass.stats.design import Design, Replicates
from hourglass.stats.ordination import Matrix
from hourglass.stats.ratios import TIE, Values
from hourglass.stats.terms import Term


def spanned(columns: Matrix) -> tuple[Matrix, Matrix]:
    """Return an orthonormal basis of the columns' span, and the transposed pseudo-inverse."""
    left, lengths, right = np.linalg.svd(columns, full_matrices=False)
    kept = lengths**2 > TIE * len(columns)
    return left[:, kept], (left[:, kept] / lengths[kept]) @ right[kept]


def added(columns: Matrix, basis: Matrix) -> Matrix:
    """Return an orthonormal basis for what the columns add to an orthonormal one."""
    return spanned(columns - basis @ (basis.T @ columns))[0]


class Fit:
    """Every array has a row for each replicate.

    `columns` are those of all the terms, averaged. `others` is a basis for the terms that are
    allowed for, and `effect` one for what the tested term adds. `full` has both, with `effect`
    last, and also the interactions that contain the term, which are no part of its error. The
    bases leave out the blocks' means.
    """

    def __init__(
        self,
        tested: Term,
        others: Sequence[Term],
        replicates: Replicates,
        containing: Sequence[Term] = (),
    ) -> None:
        self.replicates = replicates
        terms = (*others, tested, *containing)
        self.columns = replicates.means(np.hstack([term.columns() for term in terms]))
        start = sum(term.width for term in others)
        before, own, after = np.hsplit(
            replicates.centred(self.columns), [start, start + tested.width]
        )
        self.others, _ = spanned(before)
        self.effect = added(own, self.others)
        self.df = self.effect.shape[1]
        block_count = int(replicates.blocks.max()) + 1
        freedom = len(replicates) - block_count - self.others.shape[1] - self.df
        interactions = added(after, np.hstack([self.others, self.effect]))
        if interactions.shape[1] >= freedom:  # With one replicate in each cell, they are the error.
            interactions = interactions[:, :0]
            self.columns = self.columns[:, : start + tested.width]
        self.full = np.hstack([self.others, interactions, self.effect])
        self.residual_df = freedom - interactions.shape[1]

    @classmethod
    def in_design(cls, design: Design, tested: Term, replicates: Replicates) -> "Fit":
        containing = [term for term in design.terms if term.contains(tested) and term is not tested]
        return cls(tested, design.allowed_for(tested), replicates, containing)

    @property
    def is_testable(self) -> bool:
        return self.df > 0 and self.residual_df > 0

    def without_others(self, rows: Matrix) -> Matrix:
        """Take the blocks and the other terms out of the replicates' rows."""
        rows = self.replicates.centred(rows)
        if self.others.size:
            rows -= self.others @ (self.others.T @ rows)
        return rows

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
