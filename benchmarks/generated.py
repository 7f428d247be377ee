"""False alarms by trait of the design, and stated directions, in generated studies."""

from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist
from threadpoolctl import threadpool_limits

from benchmarks.common import header, row
from benchmarks.designs import MEASURES, random_study
from hourglass.analysis.averages.outlines import marked_places
from hourglass.analysis.descriptions import description_of
from hourglass.analysis.measured import Measured
from hourglass.stats.exemplars import coordinates_from
from hourglass.stats.permutation.outcomes import is_small
from hourglass.stats.permutation.study import Study
from hourglass.stats.spaces import Pairwise

STUDIES = 20_000
PERMUTATIONS = 199
TESTS = ("shape", "pairs", "spread", "size", "marks")


class Verdicts(NamedTuple):
    traits: list
    alarms: dict  # for each test of the term without effect that could have come out clear
    beyond_chance: float | None  # that term's adjusted R²
    directions: Counter  # of the other terms' statements: right, backwards, or of equal groups


def tested(drawn, seed, permutations):
    points = drawn.points
    space = Pairwise(cdist(points, points))
    if drawn.exemplars:
        exemplars = np.random.default_rng(seed).choice(len(points), drawn.exemplars, replace=False)
        space = coordinates_from(space.matrix[:, exemplars], exemplars)
    factors = {name: factor.cells for name, factor in drawn.factors.items()}
    units = None if drawn.units is None else drawn.units.tolist()
    return Study(space, factors, drawn.interactions, units, drawn.sizes, permutations, seed)


def could_be_clear(test):
    return test is not None and test.p is not None and not test.is_hopeless


def false_alarms(drawn, study, term):
    """A test that could never be clear is left out, as it would only dilute the others."""
    alarms = {}
    if could_be_clear(term.overall):
        alarms["shape"] = term.differs
    if term.group_count > 2 and term.hopeful_pairs:
        alarms["pairs"] = bool(term.clear_pairs)
    if drawn.has_equal_spreads and could_be_clear(term.spread):
        alarms["spread"] = term.spread.is_clear
    if term.sizes and could_be_clear(term.sizes.test):
        alarms["size"] = is_small(term.sizes.test.p_unequal)
    marks = marked_places(drawn.places, study.fits[drawn.null]) if term.group_count else None
    if marks is not None:
        alarms["marks"] = bool(marks.any())
    return alarms


def stated_and_planted(drawn, study, term):
    """Yield two numbers for each direction that the findings state, which should have one sign."""
    planted = drawn.planted[term.name]
    fit = study.fits[(term.name,)]
    levels = study.levels(term.name)

    def gap(group, other, variable):
        return planted[int(group[1:]), variable] - planted[int(other[1:]), variable]

    if term.sizes and (sizes := term.sizes.medians):
        yield sizes.high_value - sizes.low_value, gap(sizes.high, sizes.low, 0)
    if term.differs:
        description = description_of(term, fit, levels, Measured(MEASURES, drawn.measures))
        for link in description.links:
            yield link.correlation, planted[0, 1 + MEASURES.index(link.measure)]
        for pair in description.differences:
            for contrast in pair.contrasts:
                variable = 1 + MEASURES.index(contrast.measure)
                yield contrast.median - contrast.other_median, gap(pair.group, pair.other, variable)


def verdicts(seed, permutations=PERMUTATIONS):
    drawn = random_study(seed)
    study = tested(drawn, seed, permutations)
    terms = {tuple(term.parts): term for term in study.outcomes()}
    null = terms[drawn.null]
    directions = Counter()
    for name in drawn.planted:
        if terms[name,].overall.p is not None:
            for stated, planted in stated_and_planted(drawn, study, terms[name,]):
                verdict = "right" if stated * planted > 0 else "backwards" if planted else "equal"
                directions[verdict] += 1
    alarms = false_alarms(drawn, study, null)
    return Verdicts(drawn.traits, alarms, null.overall.r2_adjusted, directions)


def by_trait(all_verdicts):
    """Return the alarms of each test, for each trait and for all the studies together."""
    alarms = defaultdict(lambda: defaultdict(list))
    for each in all_verdicts:
        for trait in ("all", *each.traits):
            for test, is_alarm in each.alarms.items():
                alarms[trait][test].append(is_alarm)
    return alarms


def print_table(all_verdicts):
    header("Trait", *TESTS)
    for trait, tests in sorted(by_trait(all_verdicts).items()):
        cells = (f"{np.mean(tests[t]):.1%} of {len(tests[t])}" if tests[t] else "" for t in TESTS)
        row(trait, *cells)
    shares = [each.beyond_chance for each in all_verdicts if each.beyond_chance is not None]
    print(f"\nTested: {len(shares)}, with a mean adjusted R² of {np.mean(shares):.2%}.")
    print("Directions:", dict(sum((each.directions for each in all_verdicts), Counter())))


def main():
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        print_table(list(pool.map(verdicts, range(STUDIES), chunksize=100)))
