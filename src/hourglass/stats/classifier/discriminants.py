"""Linear discriminants on the principal coordinates of each view, and of all views together.

References
----------
Anderson and Willis (2003), Ecology 84, 511–525.
Chen, Wiesel, Eldar and Hero (2010), IEEE Transactions on Signal Processing 58, 5016–5029.
"""

import math

import numpy as np
from scipy.spatial.distance import cdist

from hourglass.stats.bases import group_means
from hourglass.stats.classifier.views import Evidence, Vectors
from hourglass.stats.ordination import Matrix
from hourglass.stats.spaces import Axes
from hourglass.stats.terms import Codes

# The later axes of distances mostly hold what is not Euclidean in them. Features have no such part.
MOST_AXES = 30
MOST_FEATURE_AXES = 60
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
    # One axis is a sphere already, and its excess is only rounding.
    if axes < 2 or excess <= 0:
        return scatter
    share = min(((1 - 2 / axes) * squares + trace**2) / ((freedom + 1 - 2 / axes) * excess), 1)
    return (1 - share) * scatter + share * trace / axes * np.eye(axes)


class Discriminants:
    """Of one set of axes. The groups are numbered from 0, and each has a member."""

    def __init__(self, axes: Axes, groups: Codes) -> None:
        self.sizes = np.bincount(groups)
        self.freedom = len(groups) - len(self.sizes)
        centroids = group_means(axes.points, groups)
        residuals = axes.points - centroids[groups]
        scatter = shrunk(residuals.T @ residuals, self.freedom) + RIDGE * np.diag(axes.eigenvalues)
        self.whitening = np.linalg.inv(np.linalg.cholesky(scatter)).T
        self.centroids = centroids @ self.whitening

    def log_likelihoods(self, points: Matrix) -> Matrix:
        """Return a row for each new point, and a column for each group.

        They are Geisser's predictive ones, which allow for the means and the scatter being
        estimates.
        """
        squares = cdist(points @ self.whitening, self.centroids, "sqeuclidean")
        sureness = self.sizes / (self.sizes + 1)
        volumes = points.shape[1] / 2 * np.log(sureness)
        return volumes - (self.freedom + 1) / 2 * np.log1p(sureness * squares)


class Panel:
    """Discriminants for each view, and one more for all views side by side.

    No view is weighted. Their log likelihoods are summed, and divided by the root of their number:
    halfway between the sum for independent evidence and the mean for the same evidence repeated.
    """

    def __init__(self, evidence: Evidence, groups: Codes) -> None:
        self.known, codes = np.unique(groups, return_inverse=True)
        affordable = max((len(groups) - len(self.known)) // SHAPES_PER_AXIS, 1)
        distances, *others = evidence.views
        most = min(affordable, MOST_FEATURE_AXES)
        self.axes = [distances.axes(min(most, MOST_AXES)), *(view.axes(most) for view in others)]
        self.members = [Discriminants(axes, codes) for axes in self.axes]
        # A view in which all the shapes are alike has no axes, and no say.
        self.voices = sum(len(axes.eigenvalues) > 0 for axes in self.axes)
        self.joint: Axes | None = None
        if self.voices > 1:
            self.joint = Vectors(self.side_by_side([a.points for a in self.axes])).axes(most)
            self.members.append(Discriminants(self.joint, codes))
            self.voices += 1

    def side_by_side(self, points: list[Matrix]) -> Matrix:
        """Give each view the same variance in all."""
        spreads = (math.sqrt(axes.eigenvalues.sum()) or 1.0 for axes in self.axes)
        return np.hstack([own / spread for own, spread in zip(points, spreads, strict=True)])

    def log_likelihoods(self, described: list[Matrix]) -> tuple[Matrix, list[Matrix]]:
        """Return the panel's, and each view's alone. There is a column for each `known` group."""
        points = [axes.place(rows) for axes, rows in zip(self.axes, described, strict=True)]
        if self.joint:
            points.append(self.joint.place(self.side_by_side(points)))
        each = [m.log_likelihoods(own) for m, own in zip(self.members, points, strict=True)]
        return np.sum(each, axis=0) / math.sqrt(self.voices or 1), each[: len(described)]
