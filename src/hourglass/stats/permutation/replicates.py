"""What counts as one observation in the test of a term.

The shapes that share a unit and the term's group are a *cell*, and are no independent evidence
about the term. So each cell gives one *replicate*: its mean or, if the term has a trend that
varies within units, its slope along that trend. Without units, each shape is a cell.
"""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy.sparse import csc_array, diags_array

from hourglass.stats.bases import about_means, by_group, group_means, members_of, spanned
from hourglass.stats.ordination import Matrix
from hourglass.stats.permutation.design import Design
from hourglass.stats.ratios import TIE, Values
from hourglass.stats.terms import Codes, Term, columns_of, joint_codes

# Another term is fitted within cells if more than this share of its variation lies there. With
# less, the fit would reach too far beyond what any cell shows.
LEAST_SHARE_WITHIN = 0.1
# A unit's own coefficients are drawn to the common ones with the weight of this many usual units.
BORROWED = 0.5


class Level(StrEnum):
    """What is shuffled."""

    SHAPES = "shapes"
    UNITS = "whole units"
    WITHIN_UNITS = "within units"


def varies_within(numbers: Values, groups: Codes) -> bool:
    """The numbers are standardised."""
    return bool(np.any(group_means(about_means(numbers, groups) ** 2, groups) > TIE))


@dataclass(frozen=True, eq=False)
class Cells:
    """A term's cells, and the plain mean or slope of each. A cell that has no slope has no row.

    `readers` is a (replicates, shapes) array that gives those, and row r of `patterns` is what
    the shapes would be if replicate r were 1 and all else 0. A slope is multiplied by its `scale`.
    """

    of_shape: Codes
    first_shapes: Codes
    readers: csc_array
    patterns: csc_array
    scales: Values
    are_slopes: bool = False

    def residuals(self, rows: Matrix) -> Matrix:
        """Take each cell's mean, and any slope, out of its shapes' rows."""
        rows = about_means(rows, self.of_shape)
        return rows - self.patterns.T @ (self.readers @ rows) if self.are_slopes else rows


def cell_means(of_shape: Codes) -> Cells:
    sizes = np.bincount(of_shape)
    return Cells(
        of_shape,
        first_shapes=np.unique(of_shape, return_index=True)[1],
        readers=by_group(1 / sizes[of_shape], of_shape),
        patterns=by_group(np.ones(len(of_shape)), of_shape),
        scales=np.ones(len(sizes)),
    )


def cell_slopes(of_shape: Codes, trend: Values) -> Cells:
    """Two shapes of nearly one size give a wild slope, so slopes are scaled to like variances.

    A slope's variance is that between units, plus that of shapes over the cell's sum of squares.
    The scales take those two as equal in the median cell. They bear on power, and a wrong guess
    is allowed for like any other unequal variance.
    """
    offsets = about_means(trend, of_shape)
    sums = np.bincount(of_shape, offsets**2)
    sloped = np.flatnonzero(sums > TIE * np.bincount(of_shape))
    sums = sums[sloped]
    usual = np.median(sums) if len(sums) else 0.0
    scales = np.sqrt(sums / (sums + usual))
    lines = by_group(offsets, of_shape)[sloped]
    return Cells(
        of_shape,
        first_shapes=np.unique(of_shape, return_index=True)[1][sloped],
        readers=diags_array(scales / sums) @ lines,
        patterns=diags_array(1 / scales) @ lines,
        scales=scales,
        are_slopes=True,
    )


class Replicates:
    """A linear map from a row for each shape to a row for each replicate.

    It also takes out the other terms, as far as they vary within cells. Five cell types in each
    animal then cost the comparison of eight animals nothing.

    Attributes
    ----------
    units : (replicates,)
        The unit of each, numbered from 0. Replicates of different units are independent.
    blocks : (replicates,) or None
        The same, if a replicate is compared only with those of its own unit.
    """

    def __init__(self, design: Design, tested: Term) -> None:
        count = len(tested.codes)
        units = np.arange(count) if design.units is None else design.units
        of_shape = units if design.units is None else joint_codes(units, tested.codes)
        sloping = [trend for trend in tested.trends if varies_within(trend, units)]
        self.cells = cell_means(of_shape)
        if sloping and (slopes := cell_slopes(of_shape, np.prod(sloping, axis=0))).scales.size:
            self.cells = slopes
        self.units = np.unique(units[self.cells.first_shapes], return_inverse=True)[1]
        self.blocks = self.units if of_shape.max() > units.max() else None
        # A trend alone is compared with no slope at all, and its interactions among the units.
        is_own_slope = self.cells.are_slopes and len(sloping) == len(tested.parts)
        if design.units is None:
            self.level = Level.SHAPES
        elif self.blocks is not None or is_own_slope:
            self.level = Level.WITHIN_UNITS
        else:
            self.level = Level.UNITS

        others = [] if design.units is None else design.allowed_for(tested)
        self.within, self.coefficients = fitted_within(columns_of(others, count), self.cells)
        self.readers = self.cells.readers
        # Where the cells are all alike in the other terms, there is nothing to take out.
        self.is_adjusted = bool(np.any(self.centred(self.readers @ self.within) ** 2 > TIE**2))
        if self.is_adjusted:
            self.readers = self.readers - self.own_departures(units)

    def __len__(self) -> int:
        return len(self.units)

    @property
    def unit_count(self) -> int:
        return int(self.units.max()) + 1

    @property
    def is_within_units(self) -> bool:
        """Whether only what differs within a unit bears on the term."""
        return self.blocks is not None or self.cells.are_slopes

    @property
    def may_differ_in_variance(self) -> bool:
        """They do unless all are plain means of equally many shapes."""
        is_plain = not self.cells.are_slopes and not self.is_adjusted
        return not is_plain or bool(np.ptp(np.bincount(self.cells.of_shape)))

    def own_departures(self, units: Codes) -> csc_array:
        """Return what each replicate owes to its unit's own coefficients of the other terms.

        With the common coefficients alone, their error would move all replicates together. Where
        the groups differ in another term, that would pass for an effect, and no shuffle show it.
        """
        amounts = self.cells.readers @ self.within
        in_units = members_of(units)
        borrowed = BORROWED / len(in_units) * np.eye(self.within.shape[1])
        rows, columns, weights = [], [], []
        for replicates in members_of(self.units):
            shapes = in_units[units[self.cells.first_shapes[replicates[0]]]]
            own = self.coefficients[shapes]
            rows.append(np.repeat(replicates, len(shapes)))
            columns.append(np.tile(shapes, len(replicates)))
            information = (own.T @ own + borrowed) / (1 + BORROWED)
            departure = np.linalg.solve(information, amounts[replicates].T)
            weights.append((own @ departure).T.ravel())
        places = np.concatenate(rows), np.concatenate(columns)
        return csc_array((np.concatenate(weights), places), shape=self.readers.shape)

    def of(self, rows: Matrix) -> Matrix:
        """From a row for each shape to a row for each replicate."""
        plain = self.readers @ rows
        if not self.is_adjusted:
            return plain
        return plain - (self.readers @ self.within) @ (self.coefficients.T @ rows)

    def on_shapes(self, weights: Matrix) -> Matrix:
        """From rows of weights on the replicates to the same sums as weights on the shapes."""
        plain = weights @ self.readers
        if not self.is_adjusted:
            return plain
        return plain - (plain @ self.within) @ self.coefficients.T

    def centred(self, rows: Matrix) -> Matrix:
        """Take out of each replicate's row what is common to its block."""
        if self.blocks is None:
            return rows
        directions = self.block_directions()
        common = by_group(directions, self.blocks) @ rows
        return rows - directions[:, None] * common[self.blocks]

    def block_directions(self) -> Values:
        """Return each replicate's entry in the unit vector of its block, or 0 without blocks."""
        if self.blocks is None:
            return np.zeros(len(self))
        scales = self.cells.scales
        return scales / np.sqrt(np.bincount(self.blocks, scales**2))[self.blocks]


def fitted_within(columns: Matrix, cells: Cells) -> tuple[Matrix, Matrix]:
    """Return those combinations of the columns that vary enough within cells to be fitted there.

    The second array is orthonormal, and its products with any values are their coefficients.
    """
    if not columns.size:
        return columns, columns
    basis, _ = spanned(columns - columns.mean(axis=0))
    left, lengths, right = np.linalg.svd(cells.residuals(basis), full_matrices=False)
    kept = lengths**2 > LEAST_SHARE_WITHIN + TIE
    return basis @ right[kept].T / lengths[kept], left[:, kept]
