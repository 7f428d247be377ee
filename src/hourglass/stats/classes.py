"""The library's classifier."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from hourglass.errors import InputError, check_choice
from hourglass.stats.classifier.model import PRIORS, Examples, columns_of
from hourglass.stats.ordination import Matrix, checked_matrix
from hourglass.stats.spaces import Pairwise
from hourglass.stats.tables import Table, in_order_of

if TYPE_CHECKING:
    import pandas as pd


def classify(
    matrix: ArrayLike,
    labels: Table,
    units: Table | None = None,
    seed: int = 0,
    *,
    features: Table | None = None,
    priors: str = "sizes",
) -> pd.DataFrame:
    """Predict each shape's group from its distances, and from any features.

    A labelled shape is predicted without its own label, by ten-fold cross-validation, so the share
    that is right estimates the accuracy on new shapes. A shape without a label is predicted from
    all the labels. The method is linear discriminants on principal coordinates, which are found
    anew in each fold: those of the distances, of each view of the features, and of all together.
    There is nothing to tune. No labelled shape is predicted from a copy of itself, unless its whole
    group is such copies.

    Parameters
    ----------
    matrix : square array-like
        Finite distances, among the labelled shapes and the others together.
    labels : array-like
        Each shape's group, or None or NaN. A Series may have the matrix's names as its index.
    units : array-like or None
        Each shape's image or animal. The shapes of one unit are held out together.
    seed : int
        Chooses the folds.
    features : DataFrame, 2D array-like or None
        A row of finite numbers for each shape, as `features` gives. With columns of (view, name),
        each view is evidence of its own, and any other table is one view. ``reach`` and ``euler``
        count as they are, and the columns of any other view by their ranks.
    priors : "sizes" or "equal"
        How likely each group is before a shape is seen. With "equal", more members of a rare group
        are recognised, and more other shapes are taken for it.

    Returns
    -------
    DataFrame
        A row for each shape, with ``predicted``, its ``probability``, ``far``, and a
        ``probability_<group>`` for each group. ``far`` is True for a shape that is farther from the
        labelled ones than 95% of those are from the rest, and so may be in none of their groups.

    Examples
    --------
    >>> x = [0, 1, 2, 3, 10, 11, 12, 13, 2.5, 40]
    >>> matrix = [[abs(a - b) for a in x] for b in x]
    >>> found = hg.stats.classify(matrix, [*"aaaabbbb", None, None])
    >>> found.predicted.tolist()[-2:], found.far.tolist()[-2:]
    (['a', 'b'], [False, True])
    """
    import pandas as pd

    check_choice("priors", priors, PRIORS)
    distances = checked_matrix(matrix)
    table = in_order_of(matrix, labels, "labels")
    if table.shape[1] > 1:
        raise InputError(f"labels must be one column, not {table.shape[1]}")
    groups = [None if pd.isna(label) else label for label in table.iloc[:, 0].tolist()]
    if (count := len(set(groups) - {None})) < 2:
        raise InputError(f"labels must name two or more groups, not {count}")
    unit_rows = None
    if units is not None:
        unit_table = in_order_of(matrix, units, "units").astype(object)
        unit_rows = list(unit_table.where(unit_table.notna(), None).itertuples(index=False))
    views = {} if features is None else by_view(in_order_of(matrix, features, "features"))
    examples = Examples.of(Pairwise(distances), views, groups, unit_rows, priors, seed)
    if units is not None and (alone := examples.labels.in_one_unit()):
        warnings.warn(
            f"{len(alone)} group(s), such as {examples.names[alone[0]]!r}, have only one unit. "
            "With that held out, their shapes cannot be predicted rightly",
            stacklevel=2,
        )
    columns = columns_of(examples.cross_validated(), examples.names)
    return pd.DataFrame(columns, pd.DataFrame(matrix).index)


def by_view(table: pd.DataFrame) -> dict[str, Matrix]:
    try:
        values = table.to_numpy(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"features must hold numbers only: {error}") from None
    if not np.isfinite(values).all():
        row, column = np.argwhere(~np.isfinite(values))[0]
        raise InputError(
            f"features has {values[row, column]} in row {table.index[row]!r} of the column "
            f"{table.columns[column]!r}. Fill it in, or drop the column"
        )
    if table.columns.nlevels == 1:
        return {"features": values}
    views = table.columns.get_level_values(0)
    return {str(view): values[:, views == view] for view in views.unique()}
