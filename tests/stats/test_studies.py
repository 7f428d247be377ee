"""The benchmark's simulated studies, with few repeats. The limits allow for that."""

import numpy as np
import pytest

from benchmarks import studies
from hourglass.stats.design import Design
from hourglass.stats.ordination import centred
from hourglass.stats.products import Products
from hourglass.stats.spreads import spreads_test
from hourglass.stats.terms import groups_term

PERMUTATIONS = 59


@pytest.mark.parametrize("study", studies.STUDIES, ids=lambda study: study.__name__)
@pytest.mark.slow
def test_false_alarms_are_rare_and_real_effects_are_found(study):
    assert studies.rate(study, False, 120, PERMUTATIONS) <= 0.09
    assert studies.rate(study, True, 40, PERMUTATIONS) >= 0.75


def test_the_usual_p_is_fooled_by_unequal_spreads():
    assert studies.rate(studies.unequal_spreads_ignored, False, 60, PERMUTATIONS) > 0.12


def test_small_units_do_not_seem_less_spread():
    """A small unit draws its group's centroid towards its own shapes."""
    image = np.repeat(np.arange(8), [12] * 4 + [2] * 4)
    all_equally_far, _ = centred(1 - np.eye(len(image)))
    term = groups_term("g", image // 4)
    large, small = spreads_test(Products(all_equally_far), Design([term], image, 0, 0), term).means
    assert small == pytest.approx(large)
