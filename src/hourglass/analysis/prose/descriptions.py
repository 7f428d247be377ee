"""Sentences on how the shapes differ and on their classes. They describe, and are no tests."""

from collections.abc import Iterator
from typing import NamedTuple

from hourglass.analysis.descriptions import CLEAR_SHARE
from hourglass.analysis.prose.terms import allowances
from hourglass.analysis.results import Analysis, Classes, Contrast, Description, Link
from hourglass.base.text import counted, listed
from hourglass.stats.permutation.outcomes import TermOutcomes
from hourglass.stats.permutation.replicates import Level

MOST_SIZES = 8  # of modes, in one sentence


class Words(NamedTuple):
    noun: str
    verb: str
    more: str
    less: str


WORDS = {
    "size": Words("size", "are", "larger", "smaller"),
    "elongation": Words("elongation", "are", "more elongated", "less elongated"),
    "flatness": Words("flatness", "are", "flatter", "less flat"),
    "solidity": Words("solidity", "are", "more solid", "less solid"),
    "circularity": Words("circularity", "are", "more circular", "less circular"),
    "sphericity": Words("sphericity", "are", "more spherical", "less spherical"),
    "relative_area": Words(
        "relative area", "have", "more surface for their size", "less surface for their size"
    ),
    "lobes": Words("the number of lobes", "have", "more lobes", "fewer lobes"),
    "tips": Words("the number of tips", "have", "more tips", "fewer tips"),
    "junctions": Words("the number of junctions", "have", "more junctions", "fewer junctions"),
    "relative_length": Words(
        "relative length", "are", "longer for their size", "shorter for their size"
    ),
}


def towards(link: Link) -> str:
    """Say what lies at the high end of the numbers."""
    words = WORDS[link.measure]
    return words.more if link.correlation > 0 else words.less


def against(median: float, other: float) -> str:
    """Two digits, unless more are needed to tell them apart or to write them whole."""
    are_alike = f"{median:.2g}" == f"{other:.2g}"
    digits = 3 if are_alike or max(median, other) >= 10 else 2
    return f"median {median:.{digits}g} against {other:.{digits}g}"


def contrast_clause(group: str, other: str, contrasts: list[Contrast]) -> str:
    if not contrasts:
        return f"no plain measure clearly tells {group} from {other}"
    parts: list[str] = []
    verb = None
    for contrast in contrasts:
        words = WORDS[contrast.measure]
        how = words.more if contrast.median > contrast.other_median else words.less
        if contrast.share < CLEAR_SHARE:
            how = f"slightly {how}"
        if words.verb != verb:
            verb = words.verb
            how = f"{verb} {how}"
        if not parts:
            how += f" than {other}"
        parts.append(f"{how} ({against(contrast.median, contrast.other_median)})")
    return f"{group} shapes {listed(parts)}"


def description_sentences(term: TermOutcomes, analysis: Analysis) -> Iterator[str]:
    description = analysis.morphology.descriptions.get(term.name, Description())
    start = f"How shape differs by {term.name}, as description and not a further test"
    if description.measures:
        nouns = listed([WORDS[measure].noun for measure in description.measures])
        yield f"{start}: the groups differ in {nouns}. measures.csv gives each group's values."
        return
    clauses = [
        f"shapes with a higher {term.name} {WORDS[link.measure].verb} {towards(link)} "
        f"(rank correlation {link.correlation:.2f})"
        for link in description.links
    ]
    if any(pair.contrasts for pair in description.differences):
        clauses += [
            contrast_clause(term.title(pair.group), term.title(pair.other), pair.contrasts)
            for pair in description.differences
        ]
    if not clauses:
        return
    yield f"{start}: {'; '.join(clauses)}."
    unit = analysis.scope.unit
    if term.given or term.overall.shuffled == Level.WITHIN_UNITS:
        yield f"Like the test, these numbers allow for {allowances(term, unit)}."
    if reversals := list(reversals_in(description, term)):
        pooled = f"Pooled, without allowing for {allowances(term, unit)}"
        yield f"{pooled}, the direction is the reverse for {listed(reversals)}."


def reversals_in(description: Description, term: TermOutcomes) -> Iterator[str]:
    for link in description.links:
        if pooled := link.reversed_correlation:
            yield f"{WORDS[link.measure].noun} (rank correlation {pooled:.2f})"
    for pair in description.differences:
        groups = f"in {term.title(pair.group)} and {term.title(pair.other)}"
        for contrast in pair.contrasts:
            if medians := contrast.reversed_medians:
                yield f"{WORDS[contrast.measure].noun} {groups} ({against(*medians)})"


def outline_sentences(term: TermOutcomes, analysis: Analysis) -> Iterator[str]:
    outlines = analysis.morphology.outlines
    if not outlines or outlines.factor != term.name or not outlines.places:
        return
    if share := len(outlines.marked) / len(outlines.places):
        yield f"The mean outlines by {term.name} differ along {share:.0%} of their length."
    else:
        yield f"No one place on the mean outline differs clearly by {term.name}."
    if outlines.is_reversed:
        others = allowances(term, analysis.scope.unit)
        yield f"Without allowing for {others}, they would differ the other way."


def axis_sentences(analysis: Analysis) -> Iterator[str]:
    links = analysis.morphology.axis_links
    clauses = [
        f"the {ordinal} axis follows {WORDS[link.measure].noun}, with {towards(link)} {where} "
        f"(rank correlation {abs(link.correlation):.2f})"
        for link, ordinal, where in zip(
            links, ("first", "second"), ("to the right", "upwards"), strict=False
        )
        if link
    ]
    if clauses:
        yield f"On the map, {', and '.join(clauses)}."


def mode_sentences(analysis: Analysis) -> Iterator[str]:
    modes, asked = analysis.morphology.modes, analysis.morphology.modes_asked
    if not modes:
        if asked:
            yield "There are no modes, since no two shapes differ or some are infinitely far apart."
        return
    sizes = listed([str(size) for size in modes.sizes], most=MOST_SIZES)
    if len(modes.sizes) > MOST_SIZES:
        sizes = f"{min(modes.sizes)} to {max(modes.sizes)}"
    fewer = f" Too few shapes differ for {asked}." if len(modes.sizes) < asked else ""
    yield (
        f"As description and not a test, the shapes were sorted into {len(modes.sizes)} modes "
        f"without a look at their labels, with {sizes} members.{fewer} modes.csv gives their "
        "shares."
    )


def class_sentences(analysis: Analysis) -> Iterator[str]:
    classes = analysis.tests.classes
    if classes is None:
        return
    held_out = f"whole units of {analysis.scope.unit}" if analysis.scope.unit else "shapes"
    sentence = (
        f"A classifier predicts {classes.factor} rightly for {classes.accuracy:.1%} of the shapes, "
        f"when {held_out} are held out in turn. Counting each group alike, that is "
        f"{classes.balanced_accuracy:.1%}, where chance is {1 / len(classes.levels):.1%}."
    )
    if classes.has_equal_priors:
        sentence += " It takes all groups as equally likely."
        if classes.balanced_accuracy <= 1 / len(classes.levels):
            sentence += " It does no better than chance."
    elif classes.accuracy <= classes.guessed:
        sentence += " It does no better than always guessing the largest group."
    yield sentence
    yield from unknown_shapes(analysis, classes)


def unknown_shapes(analysis: Analysis, classes: Classes) -> Iterator[str]:
    labels = analysis.scope.groupings[classes.factor]
    unknown = [
        (analysis.scope.names[i], prediction)
        for i, prediction in zip(analysis.scope.rows, classes.predictions, strict=True)
        if labels[i] is None and prediction
    ]
    if placed := [(name, p) for name, p in unknown if not p.is_far]:
        # No classifier is certain.
        named = [f"{name} is {p.group} ({min(p.probability, 0.99):.0%})" for name, p in placed]
        yield (
            f"For {counted(len(placed), 'shape')} with no value of {classes.factor}, the likeliest "
            f"group and its probability: {listed(named)}."
        )
    if far := [name for name, prediction in unknown if prediction.is_far]:
        verb = "is" if len(far) == 1 else "are"
        yield (
            f"{listed(far)} {verb} far from every group of {classes.factor}, and may be in none. "
            "About 1 in 20 true members are as far."
        )
