"""Every test of a run's terms, each with a result or the reason why there is none."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from hourglass.base.trends import GROUPS, TREND
from hourglass.stats import terms
from hourglass.stats.permutation import why_untested
from hourglass.stats.permutation.design import Design
from hourglass.stats.permutation.dispersion import Spreads, spreads_test
from hourglass.stats.permutation.extremes import extreme_sizes, extreme_spreads
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.permutation.outcomes import Outcome, Procedure, Sizes, TermOutcomes, is_small
from hourglass.stats.permutation.permanova import centres_test
from hourglass.stats.permutation.shuffles import Move, move_of_units, rescales
from hourglass.stats.products import Products, of_numbers
from hourglass.stats.spaces import Space

# Text for a group, a float for a trend, and None where it is missing.
Values = Sequence[str | float | None]
MOST_LEVELS_IN_PAIRS = 20
# Shapes whose sizes are within this share of each other were scaled alike before they were read.
SAME_SIZE = 1e-4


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
        reasons = {name: why_untested.untestable(values) for name, values in self.factors.items()}
        self.refused = {name: why for name, why in reasons.items() if why}
        needed: list[Sequence[Hashable]] = [self.factors[name] for name in self.usable]
        if self.units is not None:
            needed.append(self.units)
        everything = range(len(self.space))
        self.known = [i for i in everything if all(column[i] is not None for column in needed)]

    @property
    def usable(self) -> list[str]:
        return [name for name in self.factors if name not in self.refused]

    @cached_property
    def design(self) -> Design:
        """That of the known shapes, of which there must be some."""
        factors: dict[Hashable, terms.Term] = {}
        for name in self.usable:
            values = [self.factors[name][i] for i in self.known]
            if isinstance(values[0], float):
                factors[name] = terms.trend_term(name, np.array(values))
            else:
                factors[name] = terms.groups_term(name, values)
        crossed = [
            p for p in terms.with_lower_orders(self.interactions) if set(p) <= factors.keys()
        ]
        units = None if self.units is None else terms.codes_of(self.units[i] for i in self.known)
        return Design(terms.model_terms(factors, crossed), units, self.permutations, self.seed)

    @cached_property
    def fits(self) -> dict[terms.Parts, Fit]:
        """Each term's one model, which its tests and its descriptions share."""
        return {t.parts: Fit(self.design, t) for t in self.design.terms} if self.known else {}

    def levels(self, name: str) -> list[str]:
        """Return a factor's groups, in the order of its term's columns."""
        return [str(level) for level in dict.fromkeys(self.factors[name][i] for i in self.known)]

    def outcomes(self) -> list[TermOutcomes]:
        whole = self.space.among(self.known).products() if self.known else None
        asked = [*((name,) for name in self.factors), *terms.with_lower_orders(self.interactions)]
        tested = [self.term_outcomes(list(map(str, parts)), whole) for parts in asked]
        # All terms are judged by the same residuals, so one factor's spreads bear on every test.
        is_unequal = any(term.spread and term.spread.is_clear for term in tested)
        return [replace(term, has_unequal_spreads=is_unequal) for term in tested]

    def term_outcomes(self, parts: list[str], whole: tuple[Products, float] | None) -> TermOutcomes:
        """`whole` is Gower's matrix of the known shapes, with the length that is 1 in it."""
        name = terms.name_of(tuple(parts))
        if refused := next((part for part in parts if part in self.refused), None):
            why = self.refused[name] if refused == name else f"there is none of {refused}"
            return TermOutcomes(Outcome(name, "permanova", note=why), parts)
        if whole is None:
            why = "no shape has a value for every factor and for the unit"
            return TermOutcomes(Outcome(name, "permanova", note=why), parts)

        products, length = whole
        fit = self.fits[tuple(parts)]
        overall = centres_outcome("permanova", products, fit)
        outcomes = TermOutcomes(
            overall,
            parts,
            given=[terms.name_of(other.parts) for other in self.design.allowed_for(fit.term)],
            procedure=procedure_of(fit),
        )
        if overall.p is None or fit.term.is_trend or len(parts) > 1:
            return outcomes
        levels = self.levels(name)
        pairs = self.pair_outcomes(fit, levels, overall)
        best_cases = adjusted([pair.least_p for pair in pairs])
        spreads = spreads_test(products, fit)
        spread = spreads_outcome(spreads, fit)
        return replace(
            outcomes,
            group_count=len(levels),
            pairs=pairs,
            hopeful_pairs=sum(map(is_small, best_cases)),
            spread=spread,
            groups_in_spread=len(spreads.groups),
            spreads=extreme_spreads(spreads, fit, levels, length) if spread.is_clear else None,
            sizes=self.size_outcomes(products, fit, levels),
        )

    def pair_outcomes(self, fit: Fit, levels: list[str], overall: Outcome) -> list[Outcome]:
        if len(levels) > MOST_LEVELS_IN_PAIRS:
            why = f"its {len(levels)} groups are over the limit of {MOST_LEVELS_IN_PAIRS} for pairs"
            return [Outcome(overall.factor, "pairwise", note=why)]
        pairs = []
        for a, b in combinations(range(len(levels)), 2):
            if len(levels) == 2:
                pair = replace(overall, test="pairwise")
            else:
                places, of_pair = fit.among_groups([a, b])
                products, _ = self.space.among(np.array(self.known)[places]).products()
                pair = centres_outcome("pairwise", products, of_pair)
            pairs.append(replace(pair, group_a=levels[a], group_b=levels[b]))
        pooled = adjusted([pair.p for pair in pairs])
        unequal = adjusted([pair.p_unequal for pair in pairs])
        return [
            replace(pair, p_adjusted=p, p_unequal_adjusted=p_unequal)
            for pair, p, p_unequal in zip(pairs, pooled, unequal, strict=True)
        ]

    def size_outcomes(self, products: Products, fit: Fit, levels: list[str]) -> Sizes | None:
        """Test the logarithm of size as shape was tested, and then shape again, given that."""
        if self.sizes is None:
            return None
        sizes = np.array(self.sizes)[self.known]
        if sizes.min() <= 0 or np.ptp(np.log(sizes)) < SAME_SIZE:
            return None
        log_size = terms.trend_term(None, np.log(sizes))
        test = centres_outcome("size", of_numbers(log_size.weights), fit)
        if not is_small(test.p_unequal):
            return Sizes(test)
        with_size = replace(self.design, terms=[*self.design.terms, log_size])
        given_size = centres_outcome("given_size", products, Fit(with_size, fit.term))
        return Sizes(test, given_size, *extreme_sizes(sizes, fit, levels))


def adjusted(p_values: Sequence[float | None]) -> list[float | None]:
    """Control the false discovery rate among the tests that have a p (Benjamini and Hochberg)."""
    if len(p_values) == 1:
        return list(p_values)
    from scipy.stats import false_discovery_control  # It takes as long to load as a small analysis.

    found = iter(false_discovery_control([p for p in p_values if p is not None]).tolist())
    return [None if p is None else next(found) for p in p_values]


def procedure_of(fit: Fit) -> Procedure:
    replicates = fit.replicates
    return Procedure(
        takes_slopes=replicates.cells.are_slopes,
        fits_within=replicates.is_adjusted,
        has_unequal_replicates=replicates.may_differ_in_variance,
        flips_signs=move_of_units(fit) == Move.FLIP,
        rotates=move_of_units(fit) == Move.ROTATE,
        rescales=fit.is_testable and rescales(fit),
    )


def blank_outcome(test: str, fit: Fit) -> Outcome:
    return Outcome(
        terms.name_of(fit.term.parts),
        test,
        n=len(fit.term.codes),
        tested_as=TREND if fit.term.is_trend else GROUPS,
        replicates=len(fit.replicates),
        shuffled=fit.replicates.level.value,
    )


def centres_outcome(test: str, products: Products, fit: Fit) -> Outcome:
    blank = blank_outcome(test, fit)
    if not products.rows.any():
        return replace(blank, note="all the distances are 0")
    centres = centres_test(products, fit)
    if math.isnan(centres.r2):
        return replace(blank, note=why_untested.why_no_df(fit.design, fit.term))
    if math.isnan(centres.r2_adjusted):
        return replace(blank, note=why_untested.why_too_few(fit))
    if math.isnan(centres.f):
        return replace(blank, note="no variation is left for it to account for")
    return replace(
        blank,
        df=centres.df,
        r2=centres.r2,
        f=centres.f,
        p=centres.p,
        note=joined(
            why_untested.on_least_p(fit.design, centres.least_p), why_untested.on_varying_units(fit)
        ),
        r2_adjusted=centres.r2_adjusted,
        p_unequal=centres.p if math.isnan(centres.p_unequal) else centres.p_unequal,
        least_p=centres.least_p,
    )


def spreads_outcome(spreads: Spreads, fit: Fit) -> Outcome:
    blank = blank_outcome("dispersion", fit)
    on_small_groups = why_untested.on_small_groups(fit, len(spreads.groups))
    if spreads.lacks_exemplars:
        why = "the exemplars are too few to tell a group's spread from its place. Use more of them"
        return replace(blank, note=why)
    if spreads.distances is None:
        return replace(blank, note=on_small_groups or why_untested.why_too_few(fit))
    if math.isnan(spreads.f_adjusted):
        return replace(blank, note="every shape is equally far from its group's centre")
    return replace(
        blank,
        df=spreads.df,
        f=None if math.isnan(spreads.f) else spreads.f,
        p=spreads.p,
        note=joined(why_untested.on_least_p(fit.design, spreads.least_p), on_small_groups),
        least_p=spreads.least_p,
        f_adjusted=spreads.f_adjusted,
    )


def joined(*notes: str | None) -> str | None:
    return "; ".join(filter(None, notes)) or None
