"""One line on each term, with which the report opens. It claims what the findings claim."""

from collections.abc import Iterator

from hourglass.analysis.prose.descriptions import WORDS, contrast_clause, towards
from hourglass.analysis.prose.terms import claim, share, shown
from hourglass.analysis.results import Analysis, Description
from hourglass.stats.permutation.outcomes import TermOutcomes, is_small
from hourglass.stats.permutation.why_untested import scarce


def headlines(analysis: Analysis) -> Iterator[tuple[str, str]]:
    """Yield the answer, and the rest of its line."""
    lacking = scarce(analysis.tests.permutations, has_units=analysis.scope.unit is not None)
    for term in analysis.tests.terms:
        test = term.overall
        if test.p is None:
            yield f"There is no test of {term.name}", f": {test.note}."
            continue
        # What is allowed for follows the answer, and is not stressed with it.
        answer, comma, terms = claim(term, term.differs, lacking).partition(", allowing for ")
        rest = f"{comma}{terms} (p = {shown(term.deciding_p(test))}"
        rest += f", {share(test)} of the variation)" if term.differs else ")"
        if term.differs and not is_small(test.p_unequal):
            rest += ", though that may reflect spread"
        elif how := clearest(term, analysis.morphology.descriptions.get(term.name)):
            rest += f": {how}"
        yield answer, f"{rest}."


def clearest(term: TermOutcomes, description: Description | None) -> str | None:
    """Of more than two groups, no one pair is the answer."""
    if description and description.links:
        link = description.links[0]
        return f"shapes with a higher {term.name} {WORDS[link.measure].verb} {towards(link)}"
    if description and description.differences and term.group_count == 2:
        (pair,) = description.differences
        if pair.contrasts:
            titles = term.title(pair.group), term.title(pair.other)
            return contrast_clause(*titles, pair.contrasts[:1])
    return None
