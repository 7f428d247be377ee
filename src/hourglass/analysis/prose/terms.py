"""The paragraph on one term: what people publish. No sentence claims more than was tested."""

import math
from collections.abc import Iterator

from hourglass.analysis.results import Analysis
from hourglass.base.text import MOST_LISTED, listed
from hourglass.base.trends import TREND
from hourglass.stats.permutation.outcomes import LEVEL, Outcome, TermOutcomes, is_small
from hourglass.stats.permutation.replicates import Level
from hourglass.stats.permutation.why_untested import scarce

# If this share of the pairs differ, the others are named instead, up to so many.
NEARLY_ALL = 0.75
MOST_EXCEPTIONS = 20


def shown(p: float | None) -> str:
    """Give two digits, or more where those would put p on the wrong side of the level."""
    assert p is not None
    texts = (f"{p:.{digits}g}" for digits in range(2, 18))
    return next(text for text in texts if is_small(float(text)) == is_small(p))


def in_three_digits(f: float | None) -> str:
    """A large study has an F in the thousands, which should not get an exponent."""
    return f"{float(f'{f:.3g}'):g}"


def share(test: Outcome) -> str:
    """Chance can seem to account for more than all of R², and then nothing is left."""
    assert test.r2_adjusted is not None
    return f"{max(test.r2_adjusted, 0):.1%}"


def term_sentences(term: TermOutcomes, analysis: Analysis) -> Iterator[str]:
    overall = term.overall
    if overall.p is None:
        yield f"There is no test of {term.name}: {overall.note}."
        return
    differs = term.differs
    lacking = scarce(analysis.tests.permutations, has_units=analysis.scope.unit is not None)
    yield f"{claim(term, differs, lacking)}: {evidence(term, analysis.scope.unit)}."
    if overall.note:
        yield f"Note that {overall.note}."
    if differs and not is_small(overall.p_unequal):
        yield (
            "That assumes equal spreads. A test that does not is unclear "
            f"(p = {shown(overall.p_unequal)}), so the result may reflect spread."
        )
    if differs and term.group_count > 2:
        yield from pair_sentences(term, lacking)
    if term.spread:
        yield from spread_sentences(term, term.spread, differs)
    yield from size_sentences(term, differs, analysis.scope.unit)
    yield from interaction_sentences(term, analysis)


def claim(term: TermOutcomes, differs: bool, lacking: str) -> str:
    if len(term.parts) > 1:
        first, *rest = term.parts
        link = f"the effect of {first} depends on {listed(rest)}"
        others = [name for name in term.given if not set(name.split(":")) <= set(term.parts)]
        subject = f"{link} ({term.name}){allowing_for(others)}"
        if differs:
            return subject[0].upper() + subject[1:]
        if term.overall.is_hopeless:
            return f"There are too few {lacking} to tell whether {subject}"
        return f"There is no clear sign that {subject}"

    subject = term.name
    if term.overall.tested_as == TREND:
        subject += ", taken as a trend in its numbers"
    elif term.has_numbered_groups:
        subject += f", taken as {term.group_count} groups"
    subject += allowing_for(term.given)
    if differs:
        return f"Shape differs by {subject}"
    if term.overall.is_hopeless:
        return f"There are too few {lacking} to tell whether shape differs by {subject}"
    return f"There is no clear difference in shape by {subject}"


def allowing_for(names: list[str]) -> str:
    return f", allowing for {listed(names)}" if names else ""


def evidence(term: TermOutcomes, unit: str | None) -> str:
    test = term.overall
    p = f"p = {shown(term.deciding_p(test))}"
    if term.has_unequal_spreads:
        p += " allowing for unequal spreads"
    basis = f"{test.n} shapes"
    if test.shuffled == Level.UNITS:
        basis += f" in {test.replicates} units"
    elif test.shuffled == Level.WITHIN_UNITS:
        basis += f", compared within each {unit}"
    return (
        f"it accounts for {share(test)} of the variation beyond chance "
        f"(PERMANOVA, R² = {test.r2:.3f}, F = {in_three_digits(test.f)}, {p}, {basis})"
    )


def pair_sentences(term: TermOutcomes, lacking: str) -> Iterator[str]:
    possible = math.comb(term.group_count, 2)
    tested = [pair for pair in term.pairs if pair.p is not None]
    why_not = next((pair.note for pair in term.pairs if pair.p is None), None)
    if not tested:
        yield f"Pairs of groups were not compared: {why_not}."
        return
    if not term.hopeful_pairs:
        yield (
            f"Which groups differ cannot be told: with so few {lacking}, no pair could have "
            f"reached an adjusted p under {LEVEL}."
        )
        return

    yield f"After adjusting for {len(tested)} comparisons, {which_pairs(term, tested, possible)}."
    if hopeless := len(tested) - term.hopeful_pairs:
        yield f"With so few {lacking}, {hopeless} of those tests could not have come out clear."
    if untested := possible - len(tested):
        yield f"Of the {possible} pairs, {untested} could not be tested: {why_not}."


def which_pairs(term: TermOutcomes, tested: list[Outcome], possible: int) -> str:
    """Name the pairs that differ or, where nearly all do, those that do not."""

    def named(pair: Outcome, link: str) -> str:
        return f"{pair.group_a} {link} {pair.group_b} (p = {shown(term.deciding_pair_p(pair))})"

    clear = sorted(term.clear_pairs, key=lambda pair: -round(pair.r2 or 0, 9))
    unclear = [pair for pair in tested if pair not in clear]
    if not clear:
        return "none of the tested pairs differs clearly"
    if len(clear) == possible > MOST_LISTED:
        return "every group differs from every other"
    if len(clear) > MOST_LISTED and not unclear:
        return "every pair that was tested differs"
    count = "1 pair differs" if len(clear) == 1 else f"{len(clear)} pairs differ"
    if unclear and len(clear) >= NEARLY_ALL * len(tested):
        exceptions = listed([named(pair, "against") for pair in unclear], most=MOST_EXCEPTIONS)
        return f"{count}: all that were tested but {exceptions}"
    return f"{count}: {listed([named(pair, 'from') for pair in clear])}"


def spread_sentences(term: TermOutcomes, test: Outcome, differs: bool) -> Iterator[str]:
    if test.p is None:
        yield f"Their spread was not tested: {test.note}."
        return
    if test.is_hopeless:
        yield f"Whether their spread differs cannot be told: {test.note}."
        return
    numbers = f"(F = {in_three_digits(test.f_adjusted)}, p = {shown(test.p)})"
    start = "The groups also differ in spread" if differs else "The groups differ in spread"
    if not test.is_clear:
        yield f"There is no clear difference in spread {numbers}."
    elif (ends := term.spreads) is None:
        yield f"{start} {numbers}, though no one pair of them does so clearly."
    else:
        yield (
            f"{start} {numbers}: {term.title(ends.high)} varies more than {term.title(ends.low)}, "
            f"at {ends.high_value:.3g} against {ends.low_value:.3g} from its centre on average."
        )
    if term.groups_in_spread < term.group_count:
        yield f"Only {term.groups_in_spread} of the groups are large enough to show their spread."


def allowances(term: TermOutcomes, unit: str | None) -> str:
    """Name all that sets a term's adjusted numbers apart from the pooled ones."""
    return listed([*term.given, unit] if unit else term.given)


def size_sentences(term: TermOutcomes, differs: bool, unit: str | None) -> Iterator[str]:
    sizes = term.sizes
    if sizes is None or sizes.given_size is None:
        return
    start = f"The groups differ in size (p = {shown(sizes.test.p_unequal)})"
    if (ends := sizes.medians) is None:
        yield f"{start}, though no one pair of them does so clearly."
    else:
        low, high = term.title(ends.low), term.title(ends.high)
        yield (
            f"{start}: the median runs from {ends.low_value:.3g} in {low} to "
            f"{ends.high_value:.3g} in {high}{allowing_for(term.given)}."
        )
        if pooled := sizes.reversed_medians:
            yield (
                f"Pooled, without allowing for {allowances(term, unit)}, their order is the "
                f"reverse ({pooled[0]:.3g} against {pooled[1]:.3g})."
            )
    given = sizes.given_size
    if given.p is None:
        yield "Shape cannot be compared at equal size, as the two go together."
        return
    p = term.deciding_p(given)
    if is_small(p):
        verdict = "shape still differs" if differs else "shape does differ"
    else:
        verdict = "there is no clear difference in shape"
    yield (
        f"Allowing for log_size, {term.name} accounts for {share(given)}, and {verdict} "
        f"(p = {shown(p)})."
    )
    if differs and not is_small(p):
        yield "So the two differences cannot be told apart, and either may bring the other."


def interaction_sentences(term: TermOutcomes, analysis: Analysis) -> Iterator[str]:
    """A factor's own row is an average, which can hide or overstate what happens at each level."""
    for other in analysis.tests.terms:
        contains_it = set(term.parts) < set(other.parts)
        if contains_it and other.differs:
            rest = listed([part for part in other.parts if part not in term.parts])
            yield f"The test of {term.name} is an average over {rest}, on which its effect depends."
