"""Principal coordinates, and the centred matrix that they and the tests rest on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hourglass.errors import InputError

Matrix = NDArray[np.float64]
# Shares of the largest eigenvalue: under the first, one is 0, and within the second, two are equal.
ZERO_EIGENVALUE = 1e-12
EQUAL_EIGENVALUES = 1e-11
# Shapes that are within this share of the farthest along an axis are as far.
EQUALLY_FAR = 1e-6


def settled(values: NDArray[np.float64], resolution: float) -> NDArray[np.float64]:
    """Return whole numbers in the same order, equal for values that differ only by rounding."""
    return np.rint(values / resolution)


def checked_matrix(matrix: ArrayLike) -> Matrix:
    try:
        found = np.array(matrix, float)
    except (TypeError, ValueError):
        raise InputError("the matrix must hold numbers only; make its names the index") from None
    if found.ndim != 2 or found.shape[0] != found.shape[1] or not found.size:
        raise InputError(f"the matrix must be square and not empty, but its shape is {found.shape}")
    # Other programs' matrices may be off by their rounding.
    room = 1e-9 * found[np.isfinite(found)].max(initial=0)
    with np.errstate(invalid="ignore"):
        faults = {
            "is not finite; extended=True makes every distance so": ~np.isfinite(found),
            "is negative": found < -room,
            "differs from its mirror image across the diagonal": np.abs(found - found.T) > room,
            "is on the diagonal, and must be 0": np.diag(found.diagonal() > room),
        }
    for cause, wrong in faults.items():
        if wrong.any():
            i, j = np.argwhere(wrong)[0]
            raise InputError(f"matrix[{i}, {j}] = {found[i, j]} {cause}")
    return found


def centred(matrix: Matrix) -> tuple[Matrix, float]:
    """Return Gower's matrix of inner products, for distances in units of the second result."""
    unit = float(matrix.max(initial=0)) or 1.0
    squares = (matrix / unit) ** 2
    means = squares.mean(axis=0)
    return (means + means[:, None] - squares - means.mean()) / 2, unit


class Ordination(NamedTuple):
    coordinates: Matrix
    eigenvalues: NDArray[np.float64]


def coordinates(matrix: ArrayLike) -> Ordination:
    """Return the principal coordinates: classical multidimensional scaling, as R's ``cmdscale``.

    Parameters
    ----------
    matrix : square array-like
        Finite distances.

    Returns
    -------
    coordinates : 2D array
        A row for each shape, and a column for each positive eigenvalue.
    eigenvalues : 1D array
        All of them, falling. Negative ones are the part of the distances that no map can show.

    Examples
    --------
    >>> points, eigenvalues = hg.stats.coordinates([[0, 1, 5], [1, 0, 4], [5, 4, 0]])
    >>> points.round(9).tolist(), round(float(eigenvalues[0]), 9)
    ([[-2.0], [-1.0], [3.0]], 14.0)
    """
    products, unit = centred(checked_matrix(matrix))
    rising_values, rising_vectors = np.linalg.eigh(products)
    values = rising_values[::-1]
    positive = values[values > ZERO_EIGENVALUE * max(values[0], 0)]
    vectors = rising_vectors[:, ::-1][:, : len(positive)]
    axes = oriented(vectors, positive)
    with np.errstate(over="ignore"):
        return Ordination(axes * np.sqrt(positive) * unit, values * unit * unit)


def oriented(vectors: Matrix, values: NDArray[np.float64]) -> Matrix:
    """Fix the directions of the unit eigenvectors of these falling eigenvalues."""
    steps = np.flatnonzero(-np.diff(values) > EQUAL_EIGENVALUES * values.max(initial=0)) + 1
    return np.hstack([towards_farthest(space) for space in np.split(vectors, steps, axis=1)])


def towards_farthest(space: Matrix) -> Matrix:
    """Choose the axes of one eigenvalue, whose signs, and directions if several, are arbitrary.

    Each points at the shape that is farthest out, which does not depend on the order of the
    shapes. Only among those equally far does the first decide.
    """
    axes = np.empty_like(space)
    for k in range(space.shape[1]):
        lengths = np.linalg.norm(space, axis=1)
        farthest = np.argmax(lengths >= (1 - EQUALLY_FAR) * lengths.max())
        direction = space[farthest] / lengths[farthest]
        axes[:, k] = space @ direction
        space = space - np.outer(axes[:, k], direction)
    return axes


def shares(points: Matrix, matrix: Matrix) -> tuple[list[float], float]:
    """Return each axis' share of the positive eigenvalues, and the negative ones' share of all."""
    products, unit = centred(matrix)
    values = ((points / unit) ** 2).sum(axis=0)
    negative = max(values.sum() - np.trace(products), 0.0)
    return (values / values.sum()).tolist(), float(negative / (values.sum() + negative or 1))
