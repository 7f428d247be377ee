"""Every test of a run's factors, each with a result or the reason why there is none."""

import math
from collections import Counter
from itertools import combinations
from typing import Any

import numpy as np

from hourglass.stats.design import Design, codes_of, term_of
from hourglass.stats.group_tests import dispersion_test, marginal_test, to_centroids
from hourglass.stats.ordination import Matrix, centred

Row = dict[str, Any]
COLUMNS = ("factor", "test", "group_a", "group_b", "n", "df", "r2", "f", "p", "p_adjusted", "note")
MOST_LEVELS = 200
MOST_LEVELS_IN_PAIRS = 20


def adjusted(p_values: list[float]) -> list[float]:
    """Control the false discovery rate, after Benjamini and Hochberg."""
    falling = np.argsort(p_values)[::-1]
    scaled = np.array(p_values)[falling] * len(falling) / np.arange(len(falling), 0, -1)
    return np.minimum.accumulate(scaled)[np.argsort(falling)].tolist()


class Study:
    """`factors` has each shape's value: text for a group, a float for a trend, None if missing."""

    def __init__(
        self,
        matrix: Matrix,
        factors: dict[str, list[Any]],
        units: list[Any] | None,
        shuffling: tuple[int, int],
    ) -> None:
        self.matrix, self.units, self.shuffling = matrix, units, shuffling
        self.refused = {name: why for name in factors if (why := untestable(factors[name]))}
        self.asked = list(factors)
        self.factors = {name: v for name, v in factors.items() if name not in self.refused}
        columns = [*self.factors.values(), *([units] if units else [])]
        self.known = [i for i in range(len(matrix)) if all(c[i] is not None for c in columns)]

    def part(self, places: list[int]) -> tuple[Matrix, float, Design]:
        columns = [[values[i] for i in places] for values in self.factors.values()]
        terms = [term_of(column, isinstance(column[0], float)) for column in columns]
        units = codes_of([self.units[i] for i in places]) if self.units else None
        return *centred(self.matrix[np.ix_(places, places)]), Design(terms, units, *self.shuffling)

    def row(self, name: str, test: str, places: list[int], **groups: str) -> Row:
        products, unit, design = self.part(places)
        place = list(self.factors).index(name)
        outcome = (dispersion_test if test == "dispersion" else marginal_test)(
            products, design, place
        )
        row = {"factor": name, "test": test, **groups, "n": len(places)}
        term = design.terms[place]
        if math.isnan(outcome.f):
            return row | {"note": why_none(products, design, place, outcome.df)}
        if design.units is not None and design.is_between_units(term):
            if not term.is_numeric and term.width == design.units.max() + 1:
                return row | {
                    "note": "each group is a single unit, so the two cannot be told apart"
                }
            if (least := least_p(design, place)) > 0.05 / 2:
                row["note"] = f"with so few units, p cannot be much under {least:.2g}"
        elif design.units is not None and test == "permanova":
            kinds = set(zip(design.units, term.codes, term.weights, strict=True))
            mixed = [count > 1 for count in Counter(unit for unit, *_ in kinds).values()]
            row["note"] = (
                f"it varies within {sum(mixed)} of the {len(mixed)} units, so it was shuffled only "
                "within those. If each unit should be in one group, correct the sheet"
            )
        if test == "dispersion":
            distances, means = to_centroids(term, np.arange(len(places))[None], products)
            levels, sizes = [self.factors[name][i] for i in places], np.bincount(term.codes)
            spreads = zip(levels, means(distances)[0] * unit, sizes[term.codes], strict=True)
            row["spreads"] = {level: spread for level, spread, size in spreads if size > 1}
        return row | {
            key: value for key, value in outcome._asdict().items() if not math.isnan(value)
        }

    def rows_of(self, name: str) -> list[Row]:
        if name in self.refused or not self.known:
            why = self.refused.get(name, "no shape has a value for every factor and for the unit")
            return [{"factor": name, "test": "permanova", "note": why}]
        values, overall = self.factors[name], self.row(name, "permanova", self.known)
        overall["given"] = [other for other in self.factors if other != name]
        overall["is_trend"] = isinstance(values[self.known[0]], float)
        if "p" not in overall or overall["is_trend"]:
            return [overall]
        levels, pairs = list(dict.fromkeys(values[i] for i in self.known)), list[Row]()
        if len(levels) > MOST_LEVELS_IN_PAIRS:
            why = f"its {len(levels)} groups are over the limit of {MOST_LEVELS_IN_PAIRS} for pairs"
            pairs.append({"factor": name, "test": "pairwise", "note": why})
        else:
            for a, b in combinations(levels, 2):
                places = [i for i in self.known if values[i] in (a, b)]
                pairs.append(self.row(name, "pairwise", places, group_a=a, group_b=b))
        tested = [pair for pair in pairs if "p" in pair]
        for pair, value in zip(tested, adjusted([pair["p"] for pair in tested]), strict=True):
            pair["p_adjusted"] = value
        return [overall, *pairs, self.row(name, "dispersion", self.known)]

    def rows(self) -> list[Row]:
        return [row for name in self.asked for row in self.rows_of(name)]


def untestable(values: list[Any]) -> str | None:
    """Say why a factor can be neither tested nor allowed for."""
    sizes = Counter(value for value in values if value is not None)
    if len(sizes) < 2:
        return "all shapes are in one group" if sizes else "no shape has a value for it"
    if isinstance(next(iter(sizes)), float):
        return None
    if max(sizes.values()) == 1:
        return "each group has only one shape"
    if len(sizes) > MOST_LEVELS:
        return f"its {len(sizes)} groups are over the limit of {MOST_LEVELS}"
    return None


def why_none(products: Matrix, design: Design, place: int, df: int) -> str:
    if not products.any():
        return "all the distances are 0"
    if df:
        return "too few shapes are left to measure the variation within groups"
    if design.terms[place].is_constant_in(np.zeros(len(products), np.intp)):
        return "the shapes that have every factor are all in one group"
    return "it is confounded with the other factors, which already tell its groups apart"


def least_p(design: Design, place: int) -> float:
    """Return the share of the shuffles of whole units that give back the same groups."""
    assert design.units is not None
    first, term = np.unique(design.units, return_index=True)[1], design.terms[place]
    sizes = Counter(zip(term.codes[first], term.weights[first], strict=True)).values()
    swaps = [] if term.is_numeric else Counter(sizes).values()
    return math.exp(sum(math.lgamma(n + 1) for n in (*sizes, *swaps)) - math.lgamma(len(first) + 1))
