"""The least-squares fit of one term beside the others, among its replicates."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hourglass.stats.bases import about_means, added, spanned, without
from hourglass.stats.ordination import Matrix
from hourglass.stats.permutation.design import Design
from hourglass.stats.permutation.replicates import Replicates, varies_within
from hourglass.stats.products import Products
from hourglass.stats.ratios import TIE, Values
from hourglass.stats.terms import Codes, Term, columns_of, is_constant_in


class Fit:
    """The one model of a term. Its tests, and all that describes its effect, take this.

    Every array has a row for each replicate. `columns` are those of all the terms. `others` is a
    basis for the terms that are allowed for, and `effect` one for what the tested term adds.
    `full` has both, with `effect` last, and also the interactions that contain the term, which are
    no part of its error. The bases leave out what is common to a block.
    """

    def __init__(self, design: Design, term: Term) -> None:
        self.design = design
        self.term = term
        self.replicates = replicates = Replicates(design, term)
        count = len(term.codes)
        others = np.column_stack([np.ones(count), columns_of(design.allowed_for(term), count)])
        containing = [each for each in design.containing(term) if self.is_between_cells(each)]
        self.columns = replicates.of(np.hstack([others, columns_of([term, *containing], count)]))
        start = others.shape[1]
        before, own, after = np.hsplit(
            replicates.centred(self.columns), [start, start + term.width]
        )
        self.others, _ = spanned(before)
        # The products of `estimator` with any replicates' rows are the term's coefficients.
        self.effect, self.estimator = spanned(without(own, self.others))
        self.df = self.effect.shape[1]
        block_count = 0 if replicates.blocks is None else replicates.unit_count
        freedom = len(replicates) - block_count - self.others.shape[1] - self.df
        interactions = added(after, np.hstack([self.others, self.effect]))
        if interactions.shape[1] >= freedom:  # With one replicate in each cell, they are the error.
            interactions = interactions[:, :0]
            self.columns = self.columns[:, : start + term.width]
        self.full = np.hstack([self.others, interactions, self.effect])
        self.residual_df = freedom - interactions.shape[1]

    def among_groups(self, groups: Sequence[int]) -> tuple[Codes, "Fit"]:
        """Return the shapes of some of the term's groups, and the same model of those alone."""
        places = np.flatnonzero(np.isin(self.term.codes, groups))
        if len(groups) == self.term.width:
            return places, self
        design = self.design.among(places)
        return places, Fit(design, design.term(*self.term.parts))

    def is_between_cells(self, interaction: Term) -> bool:
        """Whether the factors that it adds to the term are constant within the term's cells."""
        cells = self.replicates.cells.of_shape
        further = [self.design.term(p) for p in interaction.parts if p not in self.term.parts]
        return all(
            is_constant_in(factor.codes, cells) and not varies_within(factor.weights, cells)
            for factor in further
        )

    @property
    def is_testable(self) -> bool:
        return self.df > 0 and self.residual_df > 0

    def without_others(self, rows: Matrix) -> Matrix:
        """From the shapes' rows to the replicates', less the blocks and the other terms."""
        return without(self.replicates.centred(self.replicates.of(rows)), self.others)

    def residuals(self, rows: Matrix) -> Matrix:
        """From the shapes' rows to what the whole model leaves of the replicates'."""
        return without(self.replicates.centred(self.replicates.of(rows)), self.full)

    def residual_squares(self, products: Products) -> Values:
        return products.mapped(self.residuals).diagonal()

    def freedoms(self) -> Values:
        """Return the share of each replicate's variance that is left in its residual."""
        return 1 - self.replicates.block_directions() ** 2 - np.sum(self.full**2, axis=1)

    def variance_weights(self, bearings: Values) -> Values:
        """Weigh the squared residuals so that they sum to the replicates' variances, so weighed.

        Each replicate stands for its own variance. One that the fit passes through, such as a group
        of one, has no residual, so the pooled variance stands in for it.
        """
        freedoms = self.freedoms()
        is_free = freedoms > TIE
        weights = np.full(len(freedoms), bearings[~is_free].sum() / self.residual_df)
        weights[is_free] += bearings[is_free] / freedoms[is_free]
        return weights

    def own_error_weights(self) -> Values:
        """Weigh the squared residuals so that they sum to the term's mean square under no effect.

        For one factor, that is the denominator of Anderson et al.'s F₂.
        """
        return self.variance_weights(np.sum(self.effect**2, axis=1) / self.df)

    @cached_property
    def among_shapes(self) -> tuple[Matrix, Matrix]:
        """Bases with a row for each shape: of the other terms, and of what this one adds.

        Both are `centred_shapes`.
        """
        others = columns_of(self.design.allowed_for(self.term), len(self.term.codes))
        basis, _ = spanned(self.centred_shapes(others))
        return basis, added(self.centred_shapes(self.term.columns()), basis)

    def centred_shapes(self, rows: Matrix) -> Matrix:
        """Take out the mean or, if the term varies within units, each unit's."""
        if self.design.units is not None and self.replicates.is_within_units:
            return about_means(rows, self.design.units)
        return rows - rows.mean(axis=0)
