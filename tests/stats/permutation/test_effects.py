"""Adjusted values, against effects that are planted without any noise."""

import numpy as np
import pytest
from cases import slow_except

from benchmarks import generated
from benchmarks.designs import random_study
from hourglass.stats.permutation import effects
from hourglass.stats.terms import columns_of


@pytest.mark.parametrize("seed", slow_except(range(300), *range(40)))
def test_a_planted_effect_comes_back_whatever_the_other_terms_and_the_units_do(seed):
    study = generated.tested(random_study(seed), seed, 0)
    rng = np.random.default_rng(seed)
    for fit in study.fits.values():
        term, units = fit.term, fit.design.units
        if len(term.parts) > 1 or not fit.df:
            continue
        planted = rng.normal(size=(term.width, 1))
        others = columns_of(fit.design.allowed_for(term), len(term.codes))
        values = term.columns() @ planted + others @ rng.normal(0, 9, (others.shape[1], 1))
        if fit.replicates.is_within_units:
            values += rng.normal(0, 9, (units.max() + 1, 1))[units]
        if term.is_trend:
            assert effects.slopes(fit, values) == pytest.approx(planted[0])
        elif effects.compares_all_groups(fit):
            weights = effects.mean_weights(fit)
            assert weights.sum(axis=1) == pytest.approx(1)
            means = weights @ values
            assert means - means[0] == pytest.approx(planted - planted[0], abs=1e-8)
            assert effects.adjusted(fit, values) == pytest.approx(means[term.codes], abs=1e-8)


def test_quantiles_count_each_value_by_its_weight():
    values, counts = np.array([5.0, 1, 3, 9]), np.array([1, 3, 2, 2])
    for share in (0.25, 0.375, 0.5, 0.75):
        right = np.quantile(np.repeat(values, counts), share, method="averaged_inverted_cdf")
        assert effects.quantile(values, counts / 7, share) == right
