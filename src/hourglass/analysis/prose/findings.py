"""The analysis in plain sentences, each with its numbers."""

from collections.abc import Iterator

from hourglass.analysis.prose.descriptions import (
    axis_sentences,
    class_sentences,
    description_sentences,
    mode_sentences,
    outline_sentences,
)
from hourglass.analysis.prose.terms import term_sentences
from hourglass.analysis.results import Analysis, Scope
from hourglass.base.text import counted, listed
from hourglass.stats.exemplars import Fidelity
from hourglass.stats.members import Accuracy

# An outlier score under this is not worth a sentence.
ODD = 1.5
# Scores are compared to this many decimals, so that rounding decides nothing.
SCORE_DECIMALS = 6
# Coordinates whose distances correlate less than this with the exact ones get a caution.
FAITHFUL = 0.9


def findings(analysis: Analysis) -> list[str]:
    """Return paragraphs: one for each term, then accuracy, odd shapes and cautions."""
    return [
        *exclusion_sentences(analysis.scope),
        *exemplar_sentences(analysis),
        *test_paragraphs(analysis),
        *how_they_differ(analysis),
        *axis_sentences(analysis),
        *mode_sentences(analysis),
        *class_sentences(analysis),
        *(
            accuracy_sentence(name, score, analysis.neighbours.unit)
            for name, score in analysis.neighbours.accuracy.items()
        ),
        *odd_shapes(analysis),
        *cautions(analysis),
    ]


def cautions(analysis: Analysis) -> list[str]:
    """Return the findings that are doubts about the input."""
    return [*independence_caution(analysis), *analysis.scope.notes]


def exclusion_sentences(scope: Scope) -> Iterator[str]:
    if names := [scope.names[i] for i in scope.excluded]:
        yield f"The analysis leaves out {counted(len(names), 'shape')}, as asked: {listed(names)}."


def exemplar_sentences(analysis: Analysis) -> Iterator[str]:
    exemplars = analysis.embedding.exemplars
    if exemplars is None or analysis.tests.reason:
        return
    phrases = analysis.scope.phrases
    yield (
        f"Each of the {len(analysis.scope.rows):,} shapes was compared {phrases.compared} with "
        f"{exemplars.count} exemplars, not with all the others. The tests, classes, map and odd "
        f"shapes cover every shape, and rest on the {counted(exemplars.axes, 'coordinate')} that "
        f"those distances give. These hold about {exemplars.held:.0%} of the variation, and R² is "
        f"a share of that part. {fidelity_sentence(exemplars.fidelity, phrases.distances)}"
    )


def fidelity_sentence(fidelity: Fidelity | None, whole: str) -> str:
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


def test_paragraphs(analysis: Analysis) -> Iterator[str]:
    if analysis.tests.reason:
        yield f"There are no group tests, outlier scores or figures: {analysis.tests.reason}."
        return
    if not analysis.tests.terms:
        if analysis.scope.sheet_columns:
            remedy = f"Choose --factors from {listed(analysis.scope.sheet_columns)}"
        else:
            remedy = "Use subfolders, or a sheet with --labels"
        yield f"No groups were tested, as the shapes have no labels. {remedy}."
    for term in analysis.tests.terms:
        yield " ".join(term_sentences(term, analysis))
    sampled = len(analysis.embedding.sample)
    tested = max((term.overall.n or 0 for term in analysis.tests.terms), default=0)
    if 0 < tested < sampled:
        yield (
            f"That leaves out {sampled - tested} with a missing value. Such shapes stay "
            "on the map and among the neighbours, unless you --exclude them."
        )
    if sampled < len(analysis.scope.rows):
        yield (
            "The tests, the dendrogram and the map's axes are from a seeded random sample of "
            f"{sampled} of the {len(analysis.scope.rows)} shapes."
        )


def how_they_differ(analysis: Analysis) -> Iterator[str]:
    for term in analysis.tests.terms:
        if term.differs:
            how = [*description_sentences(term, analysis), *outline_sentences(term, analysis)]
            if how:
                yield " ".join(how)


def accuracy_sentence(name: str, score: Accuracy, unit: str | None) -> str:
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


def odd_shapes(analysis: Analysis) -> Iterator[str]:
    scores = {i: round(score, SCORE_DECIMALS) for i, score in analysis.tests.scores.items()}
    odd = sorted((i for i in scores if scores[i] >= ODD), key=lambda i: (-scores[i], i))
    if odd:
        whom = "the others" if analysis.tests.groups[0].level is None else "its group"
        names = listed([f"{analysis.scope.names[i]} ({scores[i]:.1f})" for i in odd])
        yield f"Odd shapes, by how many times the usual distance each is from {whom}: {names}."


def independence_caution(analysis: Analysis) -> Iterator[str]:
    if analysis.scope.shared_source and any(test.p is not None for test in analysis.tests.outcomes):
        yield (
            "Each shape was taken as independent, although some have the same source. If that is "
            "one image or animal, these p-values may be too small: add "
            f"--unit {analysis.scope.shared_source}."
        )
