"""How much each replicate may vary, as far as its size and its group show it."""

import numpy as np

from hourglass.stats.bases import without
from hourglass.stats.ordination import Matrix
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.products import Products
from hourglass.stats.ratios import TIE, Values

# A group of copies has no scatter at all, and still needs a variance to be scaled by.
LEAST_RATIO = 1e-3


def replicate_variances(products: Products, fit: Fit) -> Values:
    """Return a positive number for each replicate. Only their ratios count.

    A variance is that between units, plus the sampling error of the replicate's own shapes. That is
    scaled to the scatter of the replicate's group, but by no less than for the largest group: a
    small one is most often taken for displaced just when its scatter happens to be low.
    """
    freedoms = fit.freedoms()
    is_free = freedoms > TIE
    squares = np.maximum(fit.residual_squares(products), 0)
    if squares.sum() <= TIE * products.diagonal().mean():
        return np.ones(len(squares))
    sampling = sampling_variances(products, fit)
    of_units = fit.replicates.cells.scales**2
    floor = TIE * squares.sum()
    variances = squares.sum() / freedoms.sum() * of_units + sampling
    # The precise replicates say most about what is left over. A second round knows which they are.
    for _ in range(2):
        weights = np.where(is_free, of_units / variances**2, 0)
        excess = weights @ (squares - freedoms * sampling) / (weights @ (freedoms * of_units))
        variances = np.maximum(excess, 0) * of_units + sampling + floor

    groups = fit.term.codes[fit.replicates.cells.first_shapes]
    expected = np.bincount(groups, freedoms * variances)
    ratios = np.bincount(groups, squares) / np.where(expected > floor, expected, np.inf)
    counts = np.bincount(groups)
    least = max(ratios[counts == counts.max()].min(), LEAST_RATIO)
    return variances * np.maximum(ratios, least)[groups]


def sampling_variances(products: Products, fit: Fit) -> Values:
    """Return what each replicate would vary by if all units were alike, or 0 if unknown."""
    replicates = fit.replicates
    cells = replicates.cells
    fitted = int(cells.of_shape.max()) + 1 + replicates.within.shape[1]
    freedom = len(products) - fitted - (len(replicates) if cells.are_slopes else 0)
    if freedom <= 0:
        return np.zeros(len(replicates))

    def within_cells(rows: Matrix) -> Matrix:
        return without(cells.residuals(rows), replicates.coefficients)

    of_shapes = max(products.mapped(within_cells).diagonal().sum(), 0) / freedom
    return of_shapes * replicates.readers.power(2).sum(axis=1)
