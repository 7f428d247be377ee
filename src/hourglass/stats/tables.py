"""From the tables that a user of the library gives to a matrix and a design."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from hourglass.base import trends
from hourglass.errors import InputError, check_choice
from hourglass.stats.ordination import Matrix, checked_matrix
from hourglass.stats.terms import Codes, Parts, Term, codes_of, groups_term, name_of, trend_term

if TYPE_CHECKING:
    import pandas as pd

# Whatever `pandas.DataFrame` makes a table of, with a row for each shape.
Table: TypeAlias = "pd.DataFrame | Mapping[Any, Any] | ArrayLike"
# A warning from `Observations` points at the caller of the public function.
CALLER = 3


class Observations:
    """The shapes that have every factor and a unit, with the factors in the matrix's order."""

    def __init__(
        self,
        matrix: ArrayLike,
        factors: Table,
        units: Table | str | None,
        tested_as: Mapping[Any, str] | None,
    ) -> None:
        distances = checked_matrix(matrix)
        table = in_order_of(matrix, factors, "factors")
        if isinstance(units, str):
            check_choice("units", units, list(table))
            table, units = table.drop(columns=units), table[units]
        known = table.replace([np.inf, -np.inf], np.nan).notna().all(axis=1).to_numpy()
        self.units: Codes | None = None
        if units is not None:
            unit_table = in_order_of(matrix, units, "units")
            known = known & unit_table.notna().all(axis=1).to_numpy()
            self.units = codes_of(unit_table[known].itertuples(index=False))
        if not known.any():
            raise InputError("no shape has a value for every factor")
        if not known.all():
            left_out = f"{(~known).sum()} shape(s) with a missing value were left out"
            warnings.warn(left_out, stacklevel=CALLER)
        self.distances: Matrix = distances[np.ix_(known, known)]
        self.names: list[Hashable] = list(table.columns)

        forced = checked_kinds(tested_as, self.names)
        # By place, since two columns may share a name.
        self.factors: dict[Hashable, Term] = {}
        for place, (name, column) in enumerate(table[known].items()):
            kind, doubt = (forced[name], None) if name in forced else usual_kind(name, column)
            if doubt:
                warnings.warn(doubt, stacklevel=CALLER)
            if kind == trends.TREND:
                self.factors[place] = trend_term(place, numbers_in(name, column))
            else:
                self.factors[place] = groups_term(place, column.tolist())

    def places_in(self, interactions: Iterable[Sequence[Hashable]]) -> list[Parts]:
        found: list[Parts] = []
        for parts in interactions:
            if isinstance(parts, str) or len(parts) < 2 or len(set(parts)) < len(parts):
                raise InputError(
                    "each of the interactions must be two or more different factors, as in "
                    f"[('line', 'treatment')], not {parts!r}"
                )
            for part in parts:
                check_choice("a factor in interactions", part, self.names)
            found.append(tuple(self.names.index(part) for part in parts))
        return found

    def name_of(self, term: Term) -> Hashable:
        by_place: dict[Hashable, Hashable] = dict(enumerate(self.names))
        names = tuple(by_place[place] for place in term.parts)
        return names[0] if len(names) == 1 else name_of(names)


def in_order_of(matrix: ArrayLike, given: Table, what: str) -> pd.DataFrame:
    """Line the rows up by name, where both the matrix and the table have names."""
    import pandas as pd

    if pd.api.types.is_scalar(given):
        raise InputError(f"{what} must have a row for each shape, and cannot be {given!r}")
    table = pd.DataFrame(given)
    names = pd.DataFrame(matrix).index
    if len(table) != len(names) or not table.shape[1]:
        raise InputError(f"{what} must have a row for each of the {len(names)} shapes")
    if isinstance(names, pd.RangeIndex) or names.equals(table.index):
        return table
    if names.is_unique and set(names) == set(table.index):
        return table.loc[names]
    if table.index.dtype.kind not in "iu":
        lost = next((name for name in names if name not in table.index), names[0])
        raise InputError(f"{what} is indexed by name, but has no one row for the matrix's {lost!r}")
    return table


def checked_kinds(tested_as: Mapping[Any, str] | None, names: list[Hashable]) -> Mapping[Any, str]:
    if tested_as is None:
        return {}
    if not isinstance(tested_as, Mapping):
        raise InputError(f"tested_as must be like {{'dose': 'groups'}}, not {tested_as!r}")
    for name, kind in tested_as.items():
        check_choice("a factor in tested_as", name, names)
        check_choice(f"tested_as[{name!r}]", kind, trends.KINDS)
    return tested_as


def usual_kind(name: Hashable, column: pd.Series) -> tuple[str, str | None]:
    """Return how a column is tested unasked, and a warning if the other way is as likely meant."""
    if column.dtype.kind not in "fiu":
        return trends.GROUPS, None
    numbers = column.tolist()
    if trends.is_measurement(name, numbers):
        return trends.TREND, None
    remedy = f"Choose with tested_as={{{name!r}: 'groups'}} or {{{name!r}: 'trend'}}."
    if trends.has_fractions(numbers):
        doubt = (
            f"{name!r} is tested as a straight trend, as it has fractions. The workflow takes its "
            f"{len(set(numbers))} values as groups, which can give a very different p. {remedy}"
        )
        return trends.TREND, doubt
    if trends.mostly_differ(numbers):
        return (
            trends.GROUPS,
            f"{name!r} is tested as groups, as its numbers look like ids. {remedy}",
        )
    return trends.GROUPS, None


def numbers_in(name: Hashable, column: pd.Series) -> Matrix:
    try:
        numbers = column.to_numpy(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name!r} cannot be a trend, which needs numbers: {error}") from None
    if not np.isfinite(numbers).all():
        raise InputError(f"{name!r} cannot be a trend, as not all its numbers are finite")
    return numbers
