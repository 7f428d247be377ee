"""Linear discriminants on principal coordinates.

References
----------
Anderson and Willis (2003), Ecology 84, 511–525.
Chen, Wiesel, Eldar and Hero (2010), IEEE Transactions on Signal Processing 58, 5016–5029.
"""

import numpy as np
from scipy.spatial.distance import cdist

from hourglass.stats.bases import group_means
from hourglass.stats.ordination import Matrix
from hourglass.stats.ratios import Values
from hourglass.stats.spaces import Space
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
    """Linear discriminants on the principal coordinates of some labelled shapes.

    `priors` says how likely each group is, by its number, before a shape is seen.
    """

    def __init__(self, space: Space, groups: Codes, priors: Values) -> None:
        self.known, self.codes = np.unique(groups, return_inverse=True)
        self.sizes = np.bincount(self.codes)
        self.priors = priors[self.known]
        self.freedom = len(groups) - len(self.sizes)
        wanted = int(np.clip(self.freedom // SHAPES_PER_AXIS, 1, MOST_AXES))
        values, points, self.place, self.length = space.axes(wanted)
        centroids = group_means(points, self.codes)
        residuals = points - centroids[self.codes]
        scatter = shrunk(residuals.T @ residuals, self.freedom) + RIDGE * np.diag(values)
        self.whitening = np.linalg.inv(np.linalg.cholesky(scatter)).T
        self.centroids = centroids @ self.whitening

    def log_odds(self, described: Matrix) -> Matrix:
        """Take a row that describes each new shape to these. Return a column for each group.

        The odds are Geisser's predictive ones, which allow for the means and the scatter being
        estimates.
        """
        points = self.place(described) @ self.whitening
        squares = cdist(points, self.centroids, "sqeuclidean")
        sureness = self.sizes / (self.sizes + 1)
        priors = np.log(self.priors) + points.shape[1] / 2 * np.log(sureness)
        return priors - (self.freedom + 1) / 2 * np.log1p(sureness * squares)
