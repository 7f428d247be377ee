"""Linear discriminants on principal coordinates.

References
----------
Anderson and Willis (2003), Ecology 84, 511–525.
Chen, Wiesel, Eldar and Hero (2010), IEEE Transactions on Signal Processing 58, 5016–5029.
"""

import numpy as np
from scipy.linalg import eigh

from hourglass.stats.design import group_means
from hourglass.stats.ordination import ZERO_EIGENVALUE, Matrix, centred
from hourglass.stats.terms import Codes

MOST_AXES = 30
# Each axis needs this many shapes beyond one for each group, or its variance is mostly chance.
SHAPES_PER_AXIS = 3
# A share of each axis' variance that counts as within groups, so that groups of copies work too.
RIDGE = 1e-6


def shrunk(scatter: Matrix, freedom: int) -> Matrix:
    """Draw the scatter towards a sphere, as far as the data warrant (Chen and others 2010).

    Otherwise the smallest axes, which few shapes hardly determine, count as much as the largest.
    """
    axes = len(scatter)
    trace = np.trace(scatter)
    squares = np.sum(scatter**2)
    excess = squares - trace**2 / max(axes, 1)
    if excess <= 0:
        return scatter
    share = min(((1 - 2 / axes) * squares + trace**2) / ((freedom + 1 - 2 / axes) * excess), 1)
    return (1 - share) * scatter + share * trace / axes * np.eye(axes)


class Discriminants:
    """Linear discriminants on the principal coordinates of some labelled shapes."""

    def __init__(self, matrix: Matrix, groups: Codes) -> None:
        self.known, self.codes = np.unique(groups, return_inverse=True)
        self.sizes = np.bincount(self.codes)
        self.freedom = len(groups) - len(self.sizes)
        products, self.length = centred(matrix)
        self.mean_squares = np.mean((matrix / self.length) ** 2, axis=0)

        wanted = int(np.clip(self.freedom // SHAPES_PER_AXIS, 1, MOST_AXES))
        values, vectors = eigh(products, subset_by_index=[len(matrix) - wanted, len(matrix) - 1])
        is_positive = values > ZERO_EIGENVALUE * max(values.max(), 0)
        values = values[is_positive]
        points = vectors[:, is_positive] * np.sqrt(values)
        centroids = group_means(points, self.codes)
        residuals = points - centroids[self.codes]
        scatter = shrunk(residuals.T @ residuals, self.freedom) + RIDGE * np.diag(values)
        whitening = np.linalg.inv(np.linalg.cholesky(scatter)).T
        self.placing = points / values @ whitening
        self.centroids = centroids @ whitening

    def log_odds(self, distances: Matrix) -> Matrix:
        """Take a row for each new shape, of its distances to these. Return a column for each group.

        Gower's formula places it. The odds are Geisser's predictive ones, which allow for the
        means and the scatter being estimates.
        """
        points = (self.mean_squares - (distances / self.length) ** 2) / 2 @ self.placing
        squares = np.sum((points[:, None] - self.centroids) ** 2, axis=2)
        sureness = self.sizes / (self.sizes + 1)
        priors = np.log(self.sizes) + points.shape[1] / 2 * np.log(sureness)
        return priors - (self.freedom + 1) / 2 * np.log1p(sureness * squares)
