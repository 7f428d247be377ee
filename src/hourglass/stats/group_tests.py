"""PERMANOVA (Anderson 2001) and the test of dispersion (Anderson 2006)."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hourglass.errors import InputError, check_choice
from hourglass.stats.design import (
    Design,
    Term,
    codes_of,
    columns_of,
    is_measurement,
    term_of,
    within_groups,
)
from hourglass.stats.ordination import Matrix, centred, checked_matrix

if TYPE_CHECKING:
    import pandas as pd

# Sums of squares, and values of F, that differ by less than this share are equal but for rounding.
TIE = 1e-9


class Outcome(NamedTuple):
    """Where there is nothing to test, or nothing to test it against, F and p are NaN."""

    df: int
    r2: float
    f: float
    p: float


def f_ratio(
    effect: Any, df: Any, residual: Any, residual_df: Any, total: Any
) -> NDArray[np.float64]:
    effect, residual = (np.where(np.abs(ss) > TIE * total, ss, 0.0) for ss in (effect, residual))
    with np.errstate(all="ignore"):
        return np.where(
            (df > 0) & (residual_df > 0), effect / df / (residual / residual_df), np.nan
        )


def p_value(ratios: list[NDArray[np.float64]]) -> float:
    """The first is the observed one, and counts. So does a shuffle that has no F."""
    observed, every = ratios[0][0], np.concatenate(ratios)
    if math.isnan(observed) or len(every) == 1:
        return math.nan
    return float(np.mean(~(every < observed * (1 - math.copysign(TIE, observed)))))


def projection(columns: Matrix) -> tuple[Matrix, Any]:
    """Return (XᵀX)⁺ and the rank of X, for columns from which their means are taken."""
    sums = columns.sum(axis=2)
    gram = columns @ columns.mT - sums[:, :, None] * sums[:, None] / columns.shape[2]
    values, vectors = np.linalg.eigh(gram)
    kept = values > TIE * columns.shape[2]
    return (vectors / np.where(kept, values, np.inf)[:, None]) @ vectors.mT, kept.sum(axis=1)


def marginal_test(products: Matrix, design: Design, place: int) -> Outcome:
    """Test what one term adds to the fit of all the others."""
    if len(design.terms) == 1 and not design.terms[0].is_numeric:
        return one_way_test(products, design)
    widths, total, count = [term.width for term in design.terms], np.trace(products), len(products)
    others = np.flatnonzero(np.repeat(np.arange(len(widths)), widths) != place)
    ratios: list[NDArray[np.float64]] = []
    for rows in design.shuffles(design.terms[place]):
        columns, crossed = columns_of(design.terms, rows, products)
        # Only a shuffle of whole units changes how many shapes have each value.
        if not ratios or design.is_between_units(design.terms[place]):
            (full, rank), (reduced, less) = projection(columns), projection(columns[:, others])
        squares = crossed @ columns.mT
        fitted = (full * squares).sum(axis=(1, 2))
        effect = fitted - (reduced * squares[:, others][:, :, others]).sum(axis=(1, 2))
        if not ratios:
            df, share = int(rank[0] - less[0]), float(effect[0] / total) if total else math.nan
        ratios.append(f_ratio(effect, rank - less, total - fitted, count - 1 - rank, total))
        if math.isnan(ratios[0][0]):
            break
    return Outcome(df, share if df else math.nan, float(ratios[0][0]), p_value(ratios))


def one_way_test(products: Matrix, design: Design) -> Outcome:
    """With one factor of groups, the fit is the sum of each shape's mean product with its own."""
    (term,), total = design.terms, np.trace(products)
    effects = [
        within_groups(term, rows, products)[0].sum(axis=1) for (rows,) in design.shuffles(term)
    ]
    ratios = [
        f_ratio(e, term.width - 1, total - e, len(products) - term.width, total) for e in effects
    ]
    share = effects[0][0] / total if total and term.width > 1 else math.nan
    return Outcome(term.width - 1, float(share), float(ratios[0][0]), p_value(ratios))


def to_centroids(term: Term, rows: Any, products: Matrix) -> tuple[Matrix, Any]:
    """Return each shape's distance to its group's centroid, and the function for group means.

    These distances are not Euclidean, so a square can be negative. As in vegan, it counts as 0.
    """
    own, means = within_groups(term, rows, products)
    squares = products.diagonal() - 2 * own + means(own)
    return np.sqrt(np.where(squares > 1e-13, squares, 0.0)), means


def dispersion_test(products: Matrix, design: Design, place: int) -> Outcome:
    """Each shuffle finds its centroids anew: a unit draws its own centroid towards itself."""
    term = design.terms[place]
    if term.is_numeric:
        return Outcome(0, math.nan, math.nan, math.nan)
    design, df, ratios = design._replace(terms=[term]), term.width - 1, []
    for (rows,) in design.shuffles(term):
        distances, means = to_centroids(term, rows, products)
        scale, distances = (distances**2).sum(axis=1), distances - distances.mean(axis=1)[:, None]
        effect = (means(distances) ** 2).sum(axis=1)
        residual = (distances**2).sum(axis=1) - effect
        ratio = f_ratio(effect, df, residual, len(products) - term.width, scale)
        # Both members of a group of two are equally far from its centroid, whatever they are.
        ratios.append(ratio if np.bincount(term.codes).max() > 2 else ratio * math.nan)
        if math.isnan(ratios[0][0]):
            break
    return Outcome(df, math.nan, float(ratios[0][0]), p_value(ratios))


def each_factor(
    test: Callable[[Matrix, Design, int], Outcome],
    matrix: Any,
    factors: Any,
    units: Any,
    *shuffling: Any,
) -> pd.DataFrame:
    import pandas as pd

    distances = checked_matrix(matrix)

    def in_order(table: Any, what: str) -> pd.DataFrame:
        table = pd.DataFrame(table)
        if len(table) != len(distances) or not table.shape[1]:
            raise InputError(f"{what} must have a row for each of the {len(distances)} shapes")
        names = pd.DataFrame(matrix).index
        if isinstance(names, pd.RangeIndex) or names.equals(table.index):
            return table
        if names.is_unique and set(names) == set(table.index):
            return table.loc[names]
        if table.index.dtype.kind not in "iu":
            lost = next((name for name in names if name not in table.index), names[0])
            raise InputError(
                f"{what} is indexed by name, but has no one row for the matrix's {lost!r}"
            )
        return table

    factors = in_order(factors, "factors")
    if isinstance(units, str):
        check_choice("units", units, list(factors))
        factors, units = factors.drop(columns=units), factors[units]
    known = factors.replace([np.inf, -np.inf], np.nan).notna().all(axis=1).to_numpy()
    if units is not None:
        units = in_order(units, "units")
        known = known & units.notna().all(axis=1).to_numpy()
        units = codes_of(list(units[known].itertuples(index=False)))
    if not known.any():
        raise InputError("no shape has a value for every factor")
    if not known.all():
        warnings.warn(f"{(~known).sum()} shape(s) with a missing value were left out", stacklevel=3)
    terms = []
    for _, column in factors[known].items():
        values, is_number = column.tolist(), column.dtype.kind in "fiu"
        # One missing value turns whole numbers into floats, which must not make them a trend.
        is_trend = is_number and (any(value % 1 for value in values) or is_measurement(values))
        terms.append(term_of(values, is_trend))
    design = Design(terms, units, *shuffling).checked()
    products, _ = centred(distances[np.ix_(known, known)])
    outcomes = [test(products, design, place) for place in range(len(terms))]
    return pd.DataFrame(outcomes, pd.Index(factors.columns, name="factor"), Outcome._fields)


def permanova(
    matrix: ArrayLike, factors: Any, units: Any = None, permutations: int = 999, seed: int = 0
) -> pd.DataFrame:
    """Test whether shape differs with each factor, given the others.

    This is vegan's ``adonis2(by = "margin")``. A difference in spread alone can also give a small
    p, so look at `dispersion` too. Shapes with a missing value are left out, with a warning.

    Parameters
    ----------
    matrix : square array-like
        Finite distances.
    factors : DataFrame
        A column for each factor, and a row for each shape: in the matrix's order, or with its
        names as the index. Numbers with fractions, and whole ones that mostly differ, are tested
        as a trend. Anything else names groups.
    units : array-like, str or None
        Each shape's image or animal, or the column of `factors` that has it. A factor that is
        constant within units is shuffled by whole units, and any other within them.
    permutations : int
        The least p is 1 / (permutations + 1).
    seed : int
        The same seed gives the same p.

    Returns
    -------
    DataFrame
        Indexed by factor, with ``df``, ``r2``, ``f`` and ``p``. A factor with one group, or one
        that the others determine, has df 0 and NaN for the rest.

    Examples
    --------
    >>> x = [0, 1, 2, 3, 10, 11, 12, 13]
    >>> matrix = [[abs(a - b) for a in x] for b in x]
    >>> found = hg.stats.permanova(matrix, {"site": list("aaaabbbb")}).loc["site"]
    >>> round(float(found.f), 9), bool(found.p < 0.05)
    (120.0, True)
    """
    return each_factor(marginal_test, matrix, factors, units, permutations, seed)


def dispersion(
    matrix: ArrayLike, factors: Any, units: Any = None, permutations: int = 999, seed: int = 0
) -> pd.DataFrame:
    """Test whether the groups of each factor, taken alone, differ in spread.

    F is that of the distances to the groups' centroids, as from vegan's
    ``betadisper(type = "centroid")``. Each shuffle of the groups finds their centroids anew.

    Parameters
    ----------
    matrix, factors, units, permutations, seed
        As for `permanova`.

    Returns
    -------
    DataFrame
        Indexed by factor, with ``df``, ``f`` and ``p``. A trend has no groups, and gets NaN.

    Examples
    --------
    >>> x = [-1, 0, 1, -4, 0, 4]
    >>> matrix = [[abs(a - b) for a in x] for b in x]
    >>> round(float(hg.stats.dispersion(matrix, {"site": list("aaabbb")}).f.iloc[0]), 4)
    2.1176
    """
    return each_factor(dispersion_test, matrix, factors, units, permutations, seed).drop(
        columns="r2"
    )
