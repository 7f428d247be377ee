"""The sentences of the methods paragraph that say how groups were tested and described."""

from collections.abc import Iterator

from hourglass.analysis.results import Analysis, Classes
from hourglass.base.text import counted, listed
from hourglass.base.trends import TREND
from hourglass.settings.types import Settings
from hourglass.stats.classifier.discriminants import MOST_AXES, MOST_FEATURE_AXES
from hourglass.stats.classifier.model import FOLDS
from hourglass.stats.permutation.outcomes import TermOutcomes
from hourglass.stats.permutation.replicates import Level


def described(term: TermOutcomes) -> str:
    if len(term.parts) > 1:
        return f"the interaction {term.name}"
    if term.overall.tested_as == TREND:
        return f"{term.name} (as a linear trend)"
    return f"{term.name} ({term.group_count} groups)"


def all_of(names: list[str]) -> str:
    return listed(names, most=len(names))


def tests(settings: Settings, analysis: Analysis) -> Iterator[str]:
    tested = [term for term in analysis.tests.terms if term.overall.p is not None]
    if not tested:
        return
    yield (
        f"Differences by {all_of([described(term) for term in tested])} were tested by PERMANOVA "
        f"(Anderson 2001), with {analysis.tests.permutations} permutations "
        f"(seed {settings.groups.seed})."
    )
    if any(term.given for term in tested):
        has_interaction = any(len(term.parts) > 1 for term in tested)
        others = "the others that do not contain it" if has_interaction else "the others"
        yield (
            f"Each term was tested given {others}, by permuting their residuals "
            "(Freedman and Lane 1983)."
        )
    yield from replicates(tested, analysis.scope.unit)
    is_within = any(
        t.overall.shuffled == Level.WITHIN_UNITS or t.procedure.takes_slopes for t in tested
    )
    within = ", within units for a term that varies there" if is_within else ""
    yield (
        f"R² is among shapes{within}, and was adjusted by subtracting its expected value under no "
        "effect."
    )
    if any(term.spread and term.spread.p is not None for term in tested):
        yield (
            "Differences in spread were tested likewise, on the distances to the groups' centroids "
            "(Anderson 2006), allowing for any other terms and for the bias of small groups."
        )
    yield from unequal_spreads(tested, analysis.scope.unit)
    if any(term.group_count > 2 and any(pair.p for pair in term.pairs) for term in tested):
        yield (
            "Pairwise p-values were adjusted for the false discovery rate within each factor "
            "(Benjamini and Hochberg 1995)."
        )
    if any(term.sizes and term.sizes.test.p is not None for term in tested):
        yield (
            "The logarithm of size was compared among groups likewise, allowing for unequal "
            "spreads."
        )
    if names := [
        row.factor for row in analysis.tests.outcomes if row.test == "given_size" and row.p
    ]:
        yield f"Shape was tested again by {all_of(names)}, with that logarithm as a covariate."
    if len(analysis.embedding.sample) < len(analysis.scope.rows):
        yield f"Tests used a random sample of {len(analysis.embedding.sample)} shapes."
    if missing := len(analysis.embedding.sample) - (tested[0].overall.n or 0):
        yield f"The tests left out {counted(missing, 'shape')} with a missing value."


def replicates(tested: list[TermOutcomes], unit: str | None) -> Iterator[str]:
    if unit is None:
        yield "Shapes were taken as independent."
    sloped = [term for term in tested if term.procedure.takes_slopes]
    averaged = [term for term in tested if not term.procedure.takes_slopes]
    if names := [term.name for term in averaged if term.overall.shuffled == Level.UNITS]:
        yield f"For {all_of(names)}, shapes were averaged by {unit}, and whole units permuted."
    if names := [term.name for term in averaged if term.overall.shuffled == Level.WITHIN_UNITS]:
        yield (
            f"For {all_of(names)}, shapes of one {unit} and one value were averaged, and permuted "
            f"within each {unit}."
        )
    if names := [term.name for term in averaged if term.procedure.flips_signs]:
        yield (
            f"For {all_of(names)}, the signs of each {unit}'s residuals were also flipped at "
            "random, and the larger p was taken."
        )
    if names := [term.name for term in averaged if term.procedure.rotates]:
        yield (
            f"For {all_of(names)}, the units' residuals were also mixed by random rotations, and "
            "the larger p was taken."
        )
    if names := [term.name for term in sloped if term.procedure.flips_signs]:
        yield f"For {all_of(names)}, slopes were fitted in each {unit}, and their signs flipped."
    if names := [term.name for term in sloped if not term.procedure.flips_signs]:
        yield f"For {all_of(names)}, a slope was fitted in each {unit}, and whole units permuted."
    if names := [term.name for term in tested if term.procedure.fits_within]:
        yield (
            f"For {all_of(names)}, the other terms were first taken out within each {unit}, as far "
            "as they varied there."
        )


def unequal_spreads(tested: list[TermOutcomes], unit: str | None) -> Iterator[str]:
    if names := [term.name for term in tested if term.has_unequal_spreads]:
        yield (
            f"As spreads differed, the p-values for {all_of(names)} are from a statistic that "
            "allows for that (Anderson et al. 2017)."
        )
    if any(term.procedure.has_unequal_replicates for term in tested):
        yield (
            f"Where the values for each {unit} were not equally precise, F did not pool their "
            "variances (Anderson et al. 2017)."
        )
    if any(term.procedure.rescales for term in tested):
        yield (
            "Tests that allow for unequal variances were repeated with each permuted residual "
            "rescaled to the variance of its new place, and the larger p was taken."
        )


def descriptions(analysis: Analysis) -> Iterator[str]:
    with_words = [
        term for term in analysis.tests.terms if term.name in analysis.morphology.descriptions
    ]
    if any(term.given or analysis.scope.unit for term in with_words):
        yield (
            "Medians, rank correlations and any mean outlines were adjusted by the same linear "
            "model as the term's test."
        )
    if analysis.morphology.outlines and analysis.morphology.outlines.places:
        yield (
            "Mean outlines are the zero contours of the shapes' mean signed distance fields. "
            "Places where groups differ were marked at a family-wise level of 0.05, by permuting "
            "for the largest F along the outline."
        )
    if modes := analysis.morphology.modes:
        yield (
            f"Shapes were sorted into {len(modes.averages)} modes by k-means on up to "
            f"{MOST_AXES} principal coordinates, without their labels."
        )
    if analysis.tests.classes:
        yield from classification(analysis.tests.classes, analysis.scope.unit)


def classification(classes: Classes, unit: str | None) -> Iterator[str]:
    folds = f", with each {unit} kept in one fold" if unit else ""
    yield (
        f"Shapes were classified by {classes.factor} with linear discriminants on "
        f"up to {MOST_AXES} principal coordinates (Anderson and Willis 2003), found anew in "
        f"each of up to {FOLDS} folds of cross-validation{folds}."
    )
    if classes.alone:
        yield (
            f"So they were on up to {MOST_FEATURE_AXES} principal components each of their support "
            "functions and of their Euler characteristic curves, both in sampled directions, of "
            "the ranks of the plain measures, and of all four together. The log likelihoods were "
            "summed without weights, and divided by the square root of their number."
        )
    priors = "equal" if classes.has_equal_priors else "in proportion to their sizes"
    yield (
        f"The groups' prior probabilities were {priors}, and the predicted ones were calibrated "
        "on inner folds."
    )
