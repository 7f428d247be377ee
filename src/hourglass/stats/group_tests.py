"""The library's tests of groups."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from hourglass.base.trends import GROUPS, TREND
from hourglass.stats.permutation.design import Design
from hourglass.stats.permutation.dispersion import spreads_test
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.permutation.permanova import centres_test
from hourglass.stats.spaces import Pairwise
from hourglass.stats.tables import Observations, Table
from hourglass.stats.terms import model_terms

if TYPE_CHECKING:
    import pandas as pd


def permanova(
    matrix: ArrayLike,
    factors: Table,
    units: Table | str | None = None,
    permutations: int = 999,
    seed: int = 0,
    *,
    interactions: Iterable[Sequence[Hashable]] = (),
    tested_as: Mapping[Any, str] | None = None,
) -> pd.DataFrame:
    """Test whether shape differs with each factor, given the others.

    Without units, R² and F are those of vegan's ``adonis2(by = "margin")``. Each test takes the
    other factors out, and shuffles what is left. Shapes with a missing value are left out, with a
    warning.

    Parameters
    ----------
    matrix : square array-like
        Finite distances.
    factors : DataFrame
        A column for each factor, and a row for each shape: in the matrix's order, or with its
        names as the index.
    units : array-like, str or None
        Each shape's image or animal, or the column of `factors` that has it. The shapes of one
        unit and one group then count as one observation: their mean or, for a trend within units,
        their slope. A name that occurs in several groups is one unit, measured in each; where it
        is not, give a table of both columns.
    permutations : int
        The least p is 1 / (permutations + 1).
    seed : int
        The same seed gives the same p.
    interactions : list of tuples of factors
        ``[("line", "treatment")]`` adds the row "line:treatment". Its variation then no longer
        counts as error in the tests of its factors.
    tested_as : dict or None
        "groups" or "trend" for any factor. Unasked, numbers with fractions are a trend, and so are
        whole ones that mostly differ and do not look like ids.

    Returns
    -------
    DataFrame
        Indexed by factor, with ``df``, ``r2``, ``f``, ``p``, ``r2_adjusted``, ``p_unequal`` and
        ``tested_as``. ``r2_adjusted`` is R² less what chance alone would give. ``p_unequal`` allows
        for unequal spreads; go by it where `dispersion` finds them. A factor with one group, or
        one that the others determine, has df 0 and NaN for its numbers.

    Examples
    --------
    >>> x = [0, 1, 2, 3, 10, 11, 12, 13]
    >>> matrix = [[abs(a - b) for a in x] for b in x]
    >>> found = hg.stats.permanova(matrix, {"site": list("aaaabbbb")}).loc["site"]
    >>> round(float(found.f), 9), bool(found.p < 0.05), found.tested_as
    (120.0, True, 'groups')
    """
    observed = Observations(matrix, factors, units, tested_as)
    terms = model_terms(observed.factors, observed.places_in(interactions))
    design = Design(terms, observed.units, permutations, seed)
    products, _ = Pairwise(observed.distances).products()
    outcomes = [centres_test(products, Fit(design, term)) for term in terms]
    return table_of(observed, design, outcomes, ["df", "r2", "f", "p", "r2_adjusted", "p_unequal"])


def dispersion(
    matrix: ArrayLike,
    factors: Table,
    units: Table | str | None = None,
    permutations: int = 999,
    seed: int = 0,
    *,
    tested_as: Mapping[Any, str] | None = None,
) -> pd.DataFrame:
    """Test whether the groups of each factor differ in spread, given the other factors.

    The test is of each shape's distance from what the factors predict, corrected for the bias of
    small groups. A group of under three shapes, or units, shows no spread and plays no part.

    Parameters
    ----------
    matrix, factors, units, permutations, seed, tested_as
        As for `permanova`.

    Returns
    -------
    DataFrame
        Indexed by factor, with ``df``, ``f``, ``p``, ``tested_as`` and ``f_adjusted``, which is
        the F that p is of. ``f`` is that of the plain distances to the groups' centroids: without
        units, that of vegan's ``betadisper(type = "centroid")``. A trend has no groups, and gets
        NaN.

    Examples
    --------
    >>> x = [-1, 0, 1, -4, 0, 4]
    >>> matrix = [[abs(a - b) for a in x] for b in x]
    >>> round(float(hg.stats.dispersion(matrix, {"site": list("aaabbb")}).f.iloc[0]), 4)
    2.1176
    """
    observed = Observations(matrix, factors, units, tested_as)
    design = Design(list(observed.factors.values()), observed.units, permutations, seed)
    products, _ = Pairwise(observed.distances).products()
    outcomes = [spreads_test(products, Fit(design, term)) for term in design.terms]
    table = table_of(observed, design, outcomes, ["df", "f", "p"])
    return table.assign(f_adjusted=[outcome.f_adjusted for outcome in outcomes])


def table_of(
    observed: Observations, design: Design, outcomes: Sequence[object], columns: list[str]
) -> pd.DataFrame:
    import pandas as pd

    rows = [[getattr(outcome, column) for column in columns] for outcome in outcomes]
    names = pd.Index([observed.name_of(term) for term in design.terms], name="factor")
    kinds = [TREND if term.is_trend else GROUPS for term in design.terms]
    return pd.DataFrame(rows, names, columns).assign(tested_as=kinds)
