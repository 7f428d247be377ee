"""Sentences on how the shapes differ and on their classes. They describe, and are no tests."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from hourglass.analysis.results import Analysis, Classes, Contrast, Link, Outlines
from hourglass.escaping import counted, listed
from hourglass.stats.outcomes import TermOutcomes


class Words(NamedTuple):
    noun: str
    verb: str
    more: str
    less: str


WORDS = {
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


def medians_of(contrast: Contrast) -> str:
    """Two digits, unless more are needed to tell them apart or to write them whole."""
    medians = (contrast.median, contrast.other_median)
    are_alike = f"{medians[0]:.2g}" == f"{medians[1]:.2g}"
    digits = 3 if are_alike or max(medians) >= 10 else 2
    return f"median {medians[0]:.{digits}g} against {medians[1]:.{digits}g}"


def of_two_groups(contrasts: list[Contrast]) -> str:
    """All the contrasts are between the same two groups."""
    parts: list[str] = []
    verb = None
    for contrast in contrasts:
        words = WORDS[contrast.measure]
        how = words.more if contrast.median > contrast.other_median else words.less
        if words.verb != verb:
            verb = words.verb
            how = f"{verb} {how}"
        if not parts:
            how += f" than {contrast.other}"
        parts.append(f"{how} ({medians_of(contrast)})")
    return f"{contrasts[0].group} shapes {listed(parts)}"


def on_description(outcomes: TermOutcomes, found: Analysis) -> Iterator[str]:
    term = outcomes.name
    by_groups: dict[tuple[str, str], list[Contrast]] = {}
    for contrast in found.contrasts.get(term, []):
        group, other = outcomes.title(contrast.group), outcomes.title(contrast.other)
        by_groups.setdefault((group, other), []).append(replace(contrast, group=group, other=other))
    clauses = [of_two_groups(contrasts) for contrasts in by_groups.values()]
    clauses += [
        f"shapes with a higher {term} {WORDS[link.measure].verb} {towards(link)} "
        f"(rank correlation {link.correlation:.2f})"
        for link in found.trends.get(term, [])
    ]
    if clauses:
        how = "; ".join(clauses)
        yield f"How shape differs by {term}, as description and not a further test: {how}."


def on_outlines(outlines: Outlines | None, term: str) -> Iterator[str]:
    if outlines and outlines.factor == term and outlines.places:
        share = len(outlines.marked) / len(outlines.places)
        if share:
            yield f"The mean outlines by {term} differ along {share:.0%} of their length."
        else:
            yield f"No one place on the mean outline differs clearly by {term}."


def on_axes(found: Analysis) -> Iterator[str]:
    links = found.map.links if found.map else []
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


def on_classes(found: Analysis) -> Iterator[str]:
    classes = found.classes
    if classes is None:
        return
    held_out = f"whole units of {found.unit}" if found.unit else "shapes"
    sentence = (
        f"A classifier predicts {classes.factor} rightly for {classes.accuracy:.1%} of the shapes, "
        f"when {held_out} are held out in turn. Counting each group alike, that is "
        f"{classes.balanced_accuracy:.1%}, where chance is {1 / len(classes.levels):.1%}."
    )
    if classes.accuracy <= classes.guessed:
        sentence += " It does no better than always guessing the largest group."
    yield sentence
    yield from on_unknowns(found, classes)


def on_unknowns(found: Analysis, classes: Classes) -> Iterator[str]:
    labels = found.groupings[classes.factor]
    unknown = [
        (found.names[i], prediction)
        for i, prediction in zip(found.rows, classes.predictions, strict=True)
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
        yield f"{listed(far)} {verb} far from every group of {classes.factor}, and may be in none."
