"""Coordinates for every shape, from its distances to a few exemplars.

The exemplars get their principal coordinates, and Gower's formula places the other shapes among
them. All the points are then turned to their own principal axes.

References
----------
de Silva and Tenenbaum (2004), Sparse multidimensional scaling using landmark points.
"""

import math
from dataclasses import dataclass

import numpy as np

from hourglass.stats.ordination import EQUAL_EIGENVALUES, ZERO_EIGENVALUE, Matrix, centred, oriented
from hourglass.stats.ratios import Values
from hourglass.stats.spaces import Coordinates, leading
from hourglass.stats.terms import Codes

MOST_AXES = 50
# Under this many pairs, a correlation says nothing.
FEWEST_PAIRS = 3


def trusted_axes(values: Values) -> int:
    """Return how many of these falling eigenvalues to keep.

    Placing a shape divides by them. These distances are not Euclidean, and the negative eigenvalues
    show by how much, so an axis that is much smaller than those would only magnify that error. So
    would the last axes of a few exemplars, which they hardly determine.
    """
    if values[0] <= 0:
        return 0
    most = min(math.ceil(len(values) / 2), MOST_AXES)
    floor = max(-values[-1] / 2, values[most], ZERO_EIGENVALUE * values[0])
    # Equal eigenvalues are kept or dropped together, and the largest is always kept.
    tie = EQUAL_EIGENVALUES * values[0]
    return int(np.count_nonzero(values > min(floor + tie, values[0] - tie)))


class ExemplarMap:
    """`distances` has a column for each of two or more exemplars, whose own rows are given."""

    def __init__(self, distances: Matrix, exemplars: Codes) -> None:
        self.length = float(distances.max()) or 1.0
        products, unit = centred(distances[exemplars] / self.length)
        rising_values, rising_vectors = np.linalg.eigh(products * unit**2)
        kept = trusted_axes(rising_values[::-1])
        self.inverse = rising_vectors[:, ::-1][:, :kept] / np.sqrt(rising_values[::-1][:kept])
        self.among_exemplars = (distances[exemplars] / self.length) ** 2

        points, remainders = self.by_gowers_formula(distances)
        turned = on_principal_axes(points)
        self.centre = points.mean(axis=0)
        # The turned axes are at right angles, so this is the turn that led to them.
        self.turn = (points - self.centre).T @ turned / np.sum(turned**2, axis=0)
        is_exemplar = np.isin(np.arange(len(points)), exemplars)
        self.space = Coordinates(turned, remainders, self.length, is_exemplar)

    def by_gowers_formula(self, distances: Matrix) -> tuple[Matrix, Values]:
        """Return points on the exemplars' own axes, and their remainders."""
        squares = (distances / self.length) ** 2
        points = (self.among_exemplars.mean(axis=0) - squares) / 2 @ self.inverse
        # A shape's squared distance to the exemplars' centroid, less what the axes hold of that.
        left = squares.mean(axis=1) - self.among_exemplars.mean() / 2 - np.sum(points**2, axis=1)
        return points, np.sqrt(np.where(left > ZERO_EIGENVALUE, left, 0.0))

    def described(self, distances: Matrix) -> Matrix:
        """Describe further shapes to the space, by their distances to the exemplars."""
        points, remainders = self.by_gowers_formula(distances)
        return np.column_stack([(points - self.centre) @ self.turn, remainders])


def coordinates_from(distances: Matrix, exemplars: Codes) -> Coordinates:
    return ExemplarMap(distances, exemplars).space


def on_principal_axes(points: Matrix) -> Matrix:
    if not points.any():
        return points[:, :0]
    offsets = points - points.mean(axis=0)
    rising_values, rising_vectors = leading(offsets.T @ offsets, points.shape[1])
    lengths = np.sqrt(rising_values[::-1])
    return oriented(offsets @ rising_vectors[:, ::-1] / lengths, rising_values[::-1]) * lengths


def variances(space: Coordinates) -> Values:
    """Return each axis' share of all the variation, of which the remainders have the rest."""
    sums = np.sum(space.points**2, axis=0)
    return sums / (sums.sum() + np.sum(space.remainders**2) or 1.0)


@dataclass(frozen=True)
class Fidelity:
    """How well the points keep the exact distances of pairs that played no part in placing them."""

    pairs: int
    correlation: float | None  # None if all those distances are alike
    median_error: float  # as a share of the exact distance


def fidelity_of(space: Coordinates, a: Codes, b: Codes, exact: Values) -> Fidelity | None:
    """Pairs are given by their rows. Those of copies have no relative error, and are left out."""
    differ = exact > 0
    exact = exact[differ] / space.length
    if len(exact) < FEWEST_PAIRS:
        return None
    kept = np.linalg.norm(space.points[a[differ]] - space.points[b[differ]], axis=1)
    correlation = None
    if min(kept.std(), exact.std()) > math.sqrt(ZERO_EIGENVALUE):
        correlation = float(np.corrcoef(kept, exact)[0, 1])
    return Fidelity(len(exact), correlation, float(np.median(np.abs(kept / exact - 1))))
