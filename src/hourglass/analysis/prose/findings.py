"""The analysis in plain sentences, each with its numbers."""

from collections.abc import Iterator

from hourglass.analysis.prose.descriptions import on_axes, on_classes, on_description, on_outlines
from hourglass.analysis.prose.terms import of_term
from hourglass.analysis.results import Analysis
from hourglass.base.text import counted, listed
from hourglass.stats.exemplars import Fidelity
from hourglass.stats.members import Accuracy

# An outlier score under this is not worth a sentence.
ODD = 1.5
# Scores are compared to this many decimals, so that rounding decides nothing.
SCORE_DECIMALS = 6
# Coordinates whose distances correlate less than this with the exact ones get a caution.
FAITHFUL = 0.9


def findings(found: Analysis) -> list[str]:
    """Return paragraphs: one for each term, then accuracy, odd shapes and cautions."""
    return [
        *on_exclusions(found),
        *on_exemplars(found),
        *on_tests(found),
        *on_how_they_differ(found),
        *on_axes(found),
        *on_classes(found),
        *(on_accuracy(name, score, found.accuracy_unit) for name, score in found.accuracy.items()),
        *on_odd_shapes(found),
        *on_independence(found),
        *found.notes,
    ]


def on_exclusions(found: Analysis) -> Iterator[str]:
    if found.excluded:
        names = listed([found.names[i] for i in found.excluded])
        yield f"The analysis leaves out {counted(len(found.excluded), 'shape')}, as asked: {names}."


def on_exemplars(found: Analysis) -> Iterator[str]:
    exemplars = found.exemplars
    if exemplars is None or found.reason:
        return
    # In 3D only each circle is exact, and the integral is a quadrature.
    how, whole = ("directly", "computed") if found.dimensions == 3 else ("exactly", "exact")
    yield (
        f"Each of the {len(found.rows):,} shapes was compared {how} with {exemplars.count} "
        "exemplars, not with all the others. The tests, classes, map and odd shapes cover every "
        f"shape, and rest on the {counted(exemplars.axes, 'coordinate')} that those distances "
        f"give. These hold about {exemplars.held:.0%} of the variation, and R² is a share of that "
        f"part. {on_fidelity(exemplars.fidelity, whole)}"
    )


def on_fidelity(fidelity: Fidelity | None, whole: str = "exact") -> str:
    """`whole` is the word for distances that are not from the coordinates."""
    if fidelity is None:
        return "Too few other shapes differ to measure how well they keep the distances."
    error = f"are typically {fidelity.median_error:.0%} off"
    if fidelity.correlation is None:
        return f"On {fidelity.pairs} further pairs, distances between the coordinates {error}."
    sentence = (
        f"On {fidelity.pairs} further pairs, distances between the coordinates correlate "
        f"{fidelity.correlation:.3f} with the {whole} ones, and {error}."
    )
    if round(fidelity.correlation, 3) < FAITHFUL:
        sentence += " That is a poor likeness, so use more exemplars."
    return sentence


def on_tests(found: Analysis) -> Iterator[str]:
    if found.reason:
        yield f"There are no group tests, outlier scores or figures: {found.reason}."
        return
    if not found.terms:
        if found.sheet_columns:
            remedy = f"Choose --factors from {listed(found.sheet_columns)}"
        else:
            remedy = "Use subfolders, or a sheet with --labels"
        yield f"No groups were tested, as the shapes have no labels. {remedy}."
    for term in found.terms:
        yield " ".join(of_term(term, found))
    tested = max((term.overall.n or 0 for term in found.terms), default=0)
    if 0 < tested < len(found.sample):
        yield (
            f"That leaves out {len(found.sample) - tested} with a missing value. Such shapes stay "
            "on the map and among the neighbours, unless you --exclude them."
        )
    if len(found.sample) < len(found.rows):
        yield (
            "The tests, the dendrogram and the map's axes are from a seeded random sample of "
            f"{len(found.sample)} of the {len(found.rows)} shapes."
        )


def on_how_they_differ(found: Analysis) -> Iterator[str]:
    for term in found.terms:
        if term.differs:
            how = [*on_description(term, found), *on_outlines(term, found)]
            if how:
                yield " ".join(how)


def on_accuracy(name: str, score: Accuracy, unit: str | None) -> str:
    neighbour = f"nearest neighbour from another {unit}" if unit else "nearest neighbour"
    sentence = (
        f"The {neighbour} has the same {name} for {score.hits / score.of:.1%} of the shapes "
        f"({score.hits} of {score.of}); always guessing the largest group, {score.largest}, "
        f"gets {score.guessed / score.of:.1%}."
    )
    if score.hits <= score.guessed:
        sentence += " So neighbours do no better than that guess."
    if score.by_chance is not None:
        sentence += f" A neighbour drawn at random from another {unit} gets {score.by_chance:.1%}."
    return sentence


def on_odd_shapes(found: Analysis) -> Iterator[str]:
    scores = {i: round(score, SCORE_DECIMALS) for i, score in found.scores.items()}
    odd = sorted((i for i in scores if scores[i] >= ODD), key=lambda i: (-scores[i], i))
    if odd:
        whom = "the others" if found.groups[0].level is None else "its group"
        names = listed([f"{found.names[i]} ({scores[i]:.1f})" for i in odd])
        yield f"Odd shapes, by how many times the usual distance each is from {whom}: {names}."


def on_independence(found: Analysis) -> Iterator[str]:
    if found.shared_source and any(test.p is not None for test in found.tests):
        yield (
            "Each shape was taken as independent, although some have the same source. If that is "
            "one image or animal, these p-values may be too small: add "
            f"--unit {found.shared_source}."
        )
