"""What is known of how shapes lie to each other: all their distances, or coordinates.

Tests and classes take either. Another shape is *described* to a space by one row of numbers.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from hourglass.stats.ordination import ZERO_EIGENVALUE, Matrix, centred, settled
from hourglass.stats.products import OffAxes, Products
from hourglass.stats.ratios import Values
from hourglass.stats.terms import Codes

Places = Sequence[int] | Codes
# From coordinates, the mean distance to a group is that to a seeded sample of this many members.
MOST_MEMBERS = 100
# Shapes are copies if their distance is no more than this share of the largest.
SAME_SHAPE = 1e-10


class Axes(NamedTuple):
    """The leading principal coordinates, in some unit of length."""

    eigenvalues: Values
    points: Matrix
    place: Callable[[Matrix], Matrix]  # from descriptions of other shapes to their points


class Space(Protocol):
    def __len__(self) -> int: ...

    @property
    def has_extent(self) -> bool:
        """Whether any two shapes differ."""

    def among(self, places: Places) -> "Space": ...

    def described(self, places: Places, to: Places) -> Matrix:
        """Describe some shapes to the space `among(to)`."""

    def narrowed(self, described: Matrix, to: Codes) -> Matrix:
        """From a description to all these shapes to one to the space `among(to)`."""

    def copies(self) -> Codes:
        """Number the shapes, so that those at distance 0 share a number."""

    def products(self) -> tuple[Products, float]:
        """Return Gower's matrix, for distances in units of the second result."""

    def axes(self, most: int) -> Axes: ...

    def distances(self, described: Matrix, members: Codes) -> Matrix:
        """Return each other shape's distances to some of these, in a row, and in some unit."""


def linked(count: int, pairs: Codes) -> Codes:
    """Number things so that those share a number which a chain of these (pairs, 2) joins."""
    graph = coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.intp)


def euclidean(rows: Matrix, others: Matrix, more_squares: Matrix | float = 0.0) -> Matrix:
    """Return the distances between two sets of points, whose coordinates are about 1 at most."""
    squares = rows @ (-2 * others.T) + more_squares
    squares += np.einsum("ij,ij->i", rows, rows)[:, None]
    squares += np.einsum("ij,ij->i", others, others)
    squares[squares < ZERO_EIGENVALUE] = 0  # A root would magnify this rounding.
    return np.sqrt(squares, out=squares)


def leading(products: Matrix, most: int) -> tuple[Values, Matrix]:
    """Return up to this many of the largest eigenvalues, if positive, with their vectors."""
    size = len(products)
    values, vectors = eigh(products, subset_by_index=[max(size - most, 0), size - 1])
    is_positive = values > ZERO_EIGENVALUE * max(values.max(), 0)
    return values[is_positive], vectors[:, is_positive]


@dataclass(frozen=True, eq=False)
class Pairwise:
    """A square matrix. A shape is described by its distances to these."""

    matrix: Matrix

    def __len__(self) -> int:
        return len(self.matrix)

    @property
    def has_extent(self) -> bool:
        return bool(self.matrix.any())

    def among(self, places: Places) -> "Pairwise":
        return Pairwise(self.described(places, places))

    def described(self, places: Places, to: Places) -> Matrix:
        return self.matrix[np.ix_(np.asarray(places), np.asarray(to))]

    def narrowed(self, described: Matrix, to: Codes) -> Matrix:
        return described[:, to]

    def copies(self) -> Codes:
        return linked(len(self), np.argwhere(self.matrix <= SAME_SHAPE * self.matrix.max()))

    def products(self) -> tuple[Products, float]:
        products, length = centred(self.matrix)
        return Products(products), length

    def axes(self, most: int) -> Axes:
        products, length = centred(self.matrix)
        values, vectors = leading(products, most)
        points = vectors * np.sqrt(values)
        mean_squares = np.mean((self.matrix / length) ** 2, axis=0)

        def by_gowers_formula(distances: Matrix) -> Matrix:
            return (mean_squares - (distances / length) ** 2) / 2 @ (points / values)

        return Axes(values, points, by_gowers_formula)

    def distances(self, described: Matrix, members: Codes) -> Matrix:
        return described[:, members]


@dataclass(frozen=True, eq=False)
class Coordinates:
    """Points, each with how far its shape lies off all their axes. Both are in units of `length`.

    Tests of centres and discriminants see only the points. Spreads and mean distances count the
    remainders too, as if each were in a direction of its own, so a shape odd in a new way is far.
    A shape is described by its point and then its remainder.
    """

    points: Matrix
    remainders: Values
    length: float
    is_exemplar: NDArray[np.bool_]

    def __len__(self) -> int:
        return len(self.points)

    @property
    def has_extent(self) -> bool:
        return bool(self.points.any())

    def among(self, places: Places) -> "Coordinates":
        return Coordinates(
            self.points[places], self.remainders[places], self.length, self.is_exemplar[places]
        )

    def described(self, places: Places, to: Places) -> Matrix:
        return np.column_stack([self.points[places], self.remainders[places]])

    def narrowed(self, described: Matrix, to: Codes) -> Matrix:
        return described

    def copies(self) -> Codes:
        return self._copies

    @cached_property
    def _copies(self) -> Codes:
        # Rounding first keeps many copies of one shape from making very many pairs.
        steps = settled(np.column_stack([self.points, self.remainders]), SAME_SHAPE)
        distinct, places = np.unique(steps, axis=0, return_inverse=True)
        # A tree is slow in many dimensions, and the first few rule out nearly all pairs.
        near = KDTree(distinct[:, :3]).query_pairs(1, p=np.inf, output_type="ndarray")
        neighbours = near[np.ptp(distinct[near], axis=1).max(axis=1) <= 1]
        return linked(len(distinct), neighbours)[places.ravel()]

    def about_their_mean(self) -> tuple[Matrix, Values]:
        """Taken from one of the points first, copies have no spread at all, not even rounding."""
        offsets = self.points - self.points[0]
        mean = offsets.mean(axis=0)
        offsets -= mean
        return offsets, self.points[0] + mean

    def products(self) -> tuple[Products, float]:
        offsets, _ = self.about_their_mean()
        unit = float(np.abs(offsets).max(initial=0)) or 1.0
        off_axes = OffAxes((self.remainders / unit) ** 2, self.is_exemplar)
        offsets /= unit
        return Products(offsets, of_points=True, off_axes=off_axes), unit * self.length

    def axes(self, most: int) -> Axes:
        offsets, mean = self.about_their_mean()
        values, vectors = leading(offsets.T @ offsets, most)

        def projected(described: Matrix) -> Matrix:
            return (described[:, :-1] - mean) @ vectors

        return Axes(values, offsets @ vectors, projected)

    def distances(self, described: Matrix, members: Codes) -> Matrix:
        remainders = described[:, -1:] ** 2 + self.remainders[members] ** 2
        return euclidean(described[:, :-1], self.points[members], remainders)

    def mean_distances(self) -> Values:
        """Return each shape's mean distance to the others, or to a seeded sample of them."""
        some = np.random.default_rng(0).permutation(len(self))[:MOST_MEMBERS]
        distances = self.distances(np.column_stack([self.points, self.remainders]), some)
        distances[some, np.arange(len(some))] = 0
        counts = np.full(len(self), len(some))
        counts[some] = max(len(some) - 1, 1)
        return self.length * (distances.sum(axis=1) / counts)
