"""Every test of a run's terms, each with a result or the reason why there is none."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from hourglass.stats import obstacles
from hourglass.stats.centres import centres_test
from hourglass.stats.design import Design
from hourglass.stats.outcomes import LEVEL, Outcome, Sizes, TermOutcomes
from hourglass.stats.products import Products
from hourglass.stats.spaces import Space
from hourglass.stats.spreads import spreads_test
from hourglass.stats.terms import (
    Term,
    codes_of,
    groups_term,
    model_terms,
    name_of,
    trend_term,
    with_lower_orders,
)
from hourglass.trends import GROUPS, TREND

# Text for a group, a float for a trend, and None where it is missing.
Values = Sequence[str | float | None]
MOST_LEVELS_IN_PAIRS = 20
# Shapes whose sizes are within this share of each other were scaled alike before they were read.
SAME_SIZE = 1e-4


class Part(NamedTuple):
    """Some of the shapes. `products` is Gower's matrix, for distances in units of `length`."""

    products: Products
    length: float
    design: Design


@dataclass
class Study:
    """Every sequence has an entry for each shape of the space. Any `sizes` are tested too."""

    space: Space
    factors: Mapping[str, Values]
    interactions: Sequence[tuple[str, ...]] = ()
    units: Sequence[Hashable] | None = None
    sizes: Sequence[float] | None = None
    permutations: int = 999
    seed: int = 0
    # Factors that can be neither tested nor allowed for, with the reason.
    refused: dict[str, str] = field(init=False)
    # The shapes that have all the other factors, and a unit.
    known: list[int] = field(init=False)

    def __post_init__(self) -> None:
        reasons = {name: obstacles.untestable(values) for name, values in self.factors.items()}
        self.refused = {name: why for name, why in reasons.items() if why}
        needed: list[Sequence[Hashable]] = [self.factors[name] for name in self.usable]
        if self.units is not None:
            needed.append(self.units)
        everything = range(len(self.space))
        self.known = [i for i in everything if all(column[i] is not None for column in needed)]

    @property
    def usable(self) -> list[str]:
        return [name for name in self.factors if name not in self.refused]

    def outcomes(self) -> list[TermOutcomes]:
        whole = self.part(self.known) if self.known else None
        found = {name: self.of_term([name], whole) for name in self.factors}
        crossed = []
        for parts in with_lower_orders(self.interactions):
            names = list(map(str, parts))
            is_unequal = any(found[name].has_unequal_spreads for name in names)
            crossed.append(replace(self.of_term(names, whole), has_unequal_spreads=is_unequal))
        return [*found.values(), *crossed]

    def levels(self, name: str) -> list[str]:
        """Return a factor's groups, in the order of its term's columns."""
        return [str(level) for level in dict.fromkeys(self.factors[name][i] for i in self.known)]

    def part(self, places: list[int]) -> Part:
        return Part(*self.space.among(places).products(), self.design(places))

    def design(self, places: list[int]) -> Design:
        factors: dict[Hashable, Term] = {}
        for name in self.usable:
            values = [self.factors[name][i] for i in places]
            if isinstance(values[0], float):
                factors[name] = trend_term(name, np.array(values))
            else:
                factors[name] = groups_term(name, values)
        crossed = [p for p in with_lower_orders(self.interactions) if set(p) <= factors.keys()]
        units = None if self.units is None else codes_of(self.units[i] for i in places)
        return Design(model_terms(factors, crossed), units, self.permutations, self.seed)

    def of_term(self, parts: list[str], whole: Part | None) -> TermOutcomes:
        name = name_of(tuple(parts))
        if refused := next((part for part in parts if part in self.refused), None):
            why = self.refused[name] if refused == name else f"there is none of {refused}"
            return TermOutcomes(Outcome(name, "permanova", note=why), parts)
        if whole is None:
            why = "no shape has a value for every factor and for the unit"
            return TermOutcomes(Outcome(name, "permanova", note=why), parts)

        term = whole.design.term(*parts)
        overall = centres_outcome("permanova", whole, term)
        given = [name_of(other.parts) for other in whole.design.allowed_for(term)]
        is_uneven = whole.design.replicates(term).differ_in_size
        found = TermOutcomes(overall, parts, given, has_unequal_replicates=is_uneven)
        if overall.p is None or term.is_trend or len(parts) > 1:
            return found
        levels = self.levels(name)
        pairs = self.pairs(name, levels, overall)
        best_cases = adjusted([pair.least_p for pair in pairs])
        spread, means = spreads_outcome(whole, term)
        has_several = np.bincount(term.codes) > 1
        return replace(
            found,
            group_count=len(levels),
            has_unequal_spreads=spread.is_clear,
            pairs=pairs,
            hopeful_pairs=sum(p is not None and p < LEVEL for p in best_cases),
            spread=spread,
            spreads={levels[k]: mean for k, mean in enumerate(means) if has_several[k]},
            sizes=self.of_sizes(whole, term, levels),
        )

    def pairs(self, name: str, levels: list[str], overall: Outcome) -> list[Outcome]:
        if len(levels) > MOST_LEVELS_IN_PAIRS:
            why = f"its {len(levels)} groups are over the limit of {MOST_LEVELS_IN_PAIRS} for pairs"
            return [Outcome(name, "pairwise", note=why)]
        pairs = []
        for a, b in combinations(levels, 2):
            if len(levels) == 2:
                pair = replace(overall, test="pairwise")
            else:
                part = self.part([i for i in self.known if self.factors[name][i] in (a, b)])
                pair = centres_outcome("pairwise", part, part.design.term(name))
            pairs.append(replace(pair, group_a=a, group_b=b))
        pooled = adjusted([pair.p for pair in pairs])
        unequal = adjusted([pair.p_unequal for pair in pairs])
        return [
            replace(pair, p_adjusted=p, p_unequal_adjusted=p_unequal)
            for pair, p, p_unequal in zip(pairs, pooled, unequal, strict=True)
        ]

    def of_sizes(self, whole: Part, term: Term, levels: list[str]) -> Sizes | None:
        """Test the logarithm of size as shape was tested, and then shape again, given that."""
        if self.sizes is None:
            return None
        sizes = np.array(self.sizes)[self.known]
        if sizes.min() <= 0 or np.ptp(np.log(sizes)) < SAME_SIZE:
            return None
        log_size = trend_term(None, np.log(sizes))
        of_size = whole._replace(products=Products(log_size.weights[:, None], of_points=True))
        test = centres_outcome("size", of_size, term)
        medians = {
            level: float(np.median(sizes[term.codes == k])) for k, level in enumerate(levels)
        }
        if test.p_unequal is None or test.p_unequal >= LEVEL:
            return Sizes(test, medians)
        with_size = replace(whole.design, terms=[*whole.design.terms, log_size])
        given_size = centres_outcome("given_size", whole._replace(design=with_size), term)
        return Sizes(test, medians, given_size)


def adjusted(p_values: Sequence[float | None]) -> list[float | None]:
    """Control the false discovery rate among the tests that have a p (Benjamini and Hochberg)."""
    if len(p_values) == 1:
        return list(p_values)
    from scipy.stats import false_discovery_control  # It takes as long to load as a small analysis.

    found = iter(false_discovery_control([p for p in p_values if p is not None]).tolist())
    return [None if p is None else next(found) for p in p_values]


def blank_outcome(test: str, part: Part, term: Term) -> Outcome:
    replicates = part.design.replicates(term)
    return Outcome(
        name_of(term.parts),
        test,
        n=len(part.products),
        tested_as=TREND if term.is_trend else GROUPS,
        replicates=len(replicates),
        shuffled=replicates.level.value,
    )


def centres_outcome(test: str, part: Part, term: Term) -> Outcome:
    blank = blank_outcome(test, part, term)
    if not part.products.rows.any():
        return replace(blank, note="all the distances are 0")
    found = centres_test(part.products, part.design, term)
    if math.isnan(found.r2):
        return replace(blank, note=obstacles.why_no_df(part.design, term))
    if math.isnan(found.r2_adjusted):
        return replace(blank, note=obstacles.why_too_few(part.design, term))
    if math.isnan(found.f):
        return replace(blank, note="no variation is left for it to account for")
    limits = [
        obstacles.on_varying_units(part.design, term),
        obstacles.on_least_p(part.design, found.least_p),
    ]
    return replace(
        blank,
        df=found.df,
        r2=found.r2,
        f=found.f,
        p=found.p,
        note="; ".join(filter(None, reversed(limits))) or None,
        r2_adjusted=found.r2_adjusted,
        p_unequal=found.p if math.isnan(found.p_unequal) else found.p_unequal,
        least_p=found.least_p,
    )


def spreads_outcome(part: Part, term: Term) -> tuple[Outcome, list[float]]:
    """Also return each group's mean distance to its centroid."""
    blank = blank_outcome("dispersion", part, term)
    found = spreads_test(part.products, part.design, term)
    if not found.means:
        return replace(blank, note=obstacles.why_too_few(part.design, term)), []
    if math.isnan(found.f):
        return replace(blank, note="every shape is equally far from its group's centre"), []
    note = obstacles.on_least_p(part.design, found.least_p)
    outcome = replace(blank, df=found.df, f=found.f, p=found.p, note=note, least_p=found.least_p)
    return outcome, [mean * part.length for mean in found.means]
