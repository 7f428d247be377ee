"""Orthonormal bases for the columns of a model, and means of rows."""

import numpy as np
from scipy.sparse import csc_array

from hourglass.stats.ordination import Matrix
from hourglass.stats.ratios import TIE
from hourglass.stats.terms import Codes


def spanned(columns: Matrix) -> tuple[Matrix, Matrix]:
    """Return an orthonormal basis of the columns' span, and the transposed pseudo-inverse."""
    left, lengths, right = np.linalg.svd(columns, full_matrices=False)
    kept = lengths**2 > TIE * len(columns)
    return left[:, kept], (left[:, kept] / lengths[kept]) @ right[kept]


def without(rows: Matrix, basis: Matrix) -> Matrix:
    """Take out of each column what an orthonormal basis fits of it."""
    fitted = basis @ (basis.T @ rows)
    return np.subtract(rows, fitted, out=fitted)


def added(columns: Matrix, basis: Matrix) -> Matrix:
    """Return an orthonormal basis for what the columns add to an orthonormal one."""
    return spanned(without(columns, basis))[0]


def by_group(weights: Matrix, groups: Codes) -> csc_array:
    """Return a (groups, members) array, in which each member has its weight in its group's row."""
    count = len(groups)
    return csc_array((weights, groups, np.arange(count + 1)), shape=(groups.max() + 1, count))


def group_means(rows: Matrix, groups: Codes) -> Matrix:
    return by_group(1 / np.bincount(groups)[groups], groups) @ rows


def about_means(rows: Matrix, groups: Codes) -> Matrix:
    """Take from each row the mean of its group."""
    return rows - group_means(rows, groups)[groups]


def members_of(groups: Codes) -> list[Codes]:
    """Return the places of each group's members."""
    return np.split(np.argsort(groups, kind="stable"), np.cumsum(np.bincount(groups))[:-1])
