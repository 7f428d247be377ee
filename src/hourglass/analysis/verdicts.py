"""The paragraph on one term: what people publish. No sentence claims more than was tested."""

import math
from collections.abc import Iterator

from hourglass.analysis.results import Analysis
from hourglass.escaping import MOST_LISTED, listed
from hourglass.stats.design import Level
from hourglass.stats.obstacles import scarce
from hourglass.stats.outcomes import LEVEL, Outcome, TermOutcomes
from hourglass.trends import TREND


def deciding_p(term: TermOutcomes, test: Outcome) -> float | None:
    """Where spreads differ, the usual p can be far too small or too large."""
    return test.p_unequal if term.has_unequal_spreads else test.p


def deciding_pair_p(term: TermOutcomes, pair: Outcome) -> float | None:
    return pair.p_unequal_adjusted if term.has_unequal_spreads else pair.p_adjusted


def is_small(p: float | None) -> bool:
    return p is not None and p < LEVEL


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


def of_term(term: TermOutcomes, found: Analysis) -> Iterator[str]:
    overall = term.overall
    if overall.p is None:
        yield f"There is no test of {term.name}: {overall.note}."
        return
    differs = is_small(deciding_p(term, overall))
    lacking = scarce(found.permutations, has_units=found.unit is not None)
    yield f"{claim(term, differs, lacking)}: {evidence(term, found.unit)}."
    if overall.note:
        yield f"Note that {overall.note}."
    if differs and not is_small(overall.p_unequal):
        yield (
            "That assumes equal spreads. A test that does not is unclear "
            f"(p = {shown(overall.p_unequal)}), so the result may reflect spread."
        )
    if differs and term.group_count > 2:
        yield from of_pairs(term, lacking)
    if term.spread:
        yield of_spread(term, term.spread, differs)
    yield from of_sizes(term, differs)
    yield from of_interactions(term, found)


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
    p = f"p = {shown(deciding_p(term, test))}"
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


def of_pairs(term: TermOutcomes, lacking: str) -> Iterator[str]:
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

    clear = [pair for pair in tested if is_small(deciding_pair_p(term, pair))]
    clear.sort(key=lambda pair: -round(pair.r2 or 0, 9))
    start = f"After adjusting for {len(tested)} comparisons"
    if len(clear) == possible > MOST_LISTED:
        yield f"{start}, every group differs from every other."
    elif clear:
        named = [
            f"{pair.group_a} from {pair.group_b} (p = {shown(deciding_pair_p(term, pair))})"
            for pair in clear
        ]
        count = "1 pair differs" if len(clear) == 1 else f"{len(clear)} pairs differ"
        yield f"{start}, {count}: {listed(named)}."
    else:
        yield f"{start}, none of the tested pairs differs clearly."
    if hopeless := len(tested) - term.hopeful_pairs:
        yield f"With so few {lacking}, {hopeless} of those tests could not have come out clear."
    if untested := possible - len(tested):
        yield f"Of the {possible} pairs, {untested} could not be tested: {why_not}."


def least_and_most(values: dict[str, float]) -> tuple[str, str]:
    """Values that are printed alike count as equal, so that rounding picks no group."""
    printed = {level: float(f"{value:.6g}") for level, value in values.items()}
    return min(printed, key=printed.__getitem__), max(printed, key=printed.__getitem__)


def of_spread(term: TermOutcomes, test: Outcome, differs: bool) -> str:
    if test.p is None:
        return f"Their spread was not tested: {test.note}."
    if test.is_hopeless:
        return f"Whether their spread differs cannot be told: {test.note}."
    numbers = f"(F = {in_three_digits(test.f)}, p = {shown(test.p)})"
    if not test.is_clear:
        return f"There is no clear difference in spread {numbers}."
    start = "The groups also differ in spread" if differs else "The groups differ in spread"
    least, most = least_and_most(term.spreads)
    if least == most:
        return f"{start} {numbers}, but a group of one shape has none."
    return (
        f"{start} {numbers}: {term.title(most)} varies most, at {term.spreads[most]:.3g} from its "
        f"centre on average, and {term.title(least)} least, at {term.spreads[least]:.3g}."
    )


def of_sizes(term: TermOutcomes, differs: bool) -> Iterator[str]:
    sizes = term.sizes
    if sizes is None or sizes.given_size is None:
        return
    least, most = least_and_most(sizes.medians)
    yield (
        f"The groups differ in size (p = {shown(sizes.test.p_unequal)}): the median runs from "
        f"{sizes.medians[least]:.3g} in {term.title(least)} "
        f"to {sizes.medians[most]:.3g} in {term.title(most)}."
    )
    given = sizes.given_size
    if given.p is None:
        yield "Shape cannot be compared at equal size, as the two go together."
        return
    p = deciding_p(term, given)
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


def of_interactions(term: TermOutcomes, found: Analysis) -> Iterator[str]:
    """A factor's own row is an average, which can hide or overstate what happens at each level."""
    for other in found.terms:
        contains_it = set(term.parts) < set(other.parts)
        if contains_it and is_small(deciding_p(other, other.overall)):
            rest = listed([part for part in other.parts if part not in term.parts])
            yield f"The test of {term.name} is an average over {rest}, on which its effect depends."
