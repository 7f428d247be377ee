"""The benchmark's simulated studies, with few repeats. The limits allow for that."""

from collections import Counter

import numpy as np
import pytest
from cases import slow_except
from scipy.stats import binom

from benchmarks import generated, studies
from hourglass.stats.ordination import centred
from hourglass.stats.permutation.design import Design
from hourglass.stats.permutation.dispersion import adjusted_squares
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.products import Products
from hourglass.stats.terms import groups_term

PERMUTATIONS = 199
# Four animals against four allow no p under 1/35, which 199 shuffles read as over 0.05 once in 16.
# So the benchmark's 77% is 72% here, and 150 repeats fall under this once in 500 times.
LOW_POWERS = {"five_cell_types": 0.61}


@pytest.mark.parametrize("study", studies.STUDIES, ids=lambda study: study.__name__)
@pytest.mark.parametrize("repeats", slow_except([20, 300], 20))
def test_false_alarms_are_rare_and_real_effects_are_found(study, repeats):
    assert studies.rate(study, False, repeats, PERMUTATIONS) <= most_alarms(repeats)
    least = LOW_POWERS.get(study.__name__, 0.7) if repeats > 20 else 0.5
    assert studies.rate(study, True, repeats // 2, PERMUTATIONS) >= least


def most_alarms(count):
    """Return the share that a true 5% passes once in 500 times."""
    return binom.isf(0.002, count, 0.05) / count


@pytest.mark.parametrize("count", slow_except([100, 1200], 100))
def test_generated_studies_keep_the_level_for_every_trait_and_no_direction_is_backwards(count):
    verdicts = [generated.verdicts(seed, 59) for seed in range(count)]
    alarms = generated.by_trait(verdicts)
    for trait, tests in alarms.items():
        for test, each in tests.items():
            assert np.mean(each) <= most_alarms(len(each)), (trait, test)
    assert alarms["all"].keys() == set(generated.TESTS)
    assert len(alarms["all"]["shape"]) > 0.6 * count
    directions = sum((each.directions for each in verdicts), Counter())
    assert directions["right"] > count
    assert directions["backwards"] == 0
    assert directions["equal"] < 0.02 * directions["right"]


@pytest.mark.parametrize("repeats", slow_except([150, 1000], 150))
def test_marks_keep_their_level_with_a_few_small_units(repeats):
    assert studies.rate(studies.marks_of_small_units, False, repeats, 99) <= most_alarms(repeats)


def test_the_usual_p_is_fooled_by_unequal_spreads():
    assert studies.rate(studies.unequal_spreads_ignored, False, 60, PERMUTATIONS) > 0.12


def test_small_units_do_not_seem_less_spread():
    """A small unit draws its group's centroid towards its own shapes."""
    image = np.repeat(np.arange(8), [12] * 4 + [2] * 4)
    all_equally_far, _ = centred(1 - np.eye(len(image)))
    term = groups_term("g", image // 4)
    squares = adjusted_squares(Products(all_equally_far), Fit(Design([term], image, 0, 0), term))
    assert squares == pytest.approx(np.full(len(image), 0.5))
