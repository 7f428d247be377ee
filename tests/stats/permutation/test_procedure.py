"""The tests of groups against the same procedure written the slow way, on the points themselves."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from cases import slow_except
from scipy import stats
from scipy.spatial.distance import cdist

import hourglass as hg
from benchmarks import generated
from benchmarks.designs import random_study
from hourglass.stats.permutation import permanova as centres
from hourglass.stats.permutation import variables
from hourglass.stats.permutation.design import Design
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.permutation.permanova import centres_test
from hourglass.stats.permutation.shuffles import Move, Scheme, schemes_of
from hourglass.stats.products import Products
from hourglass.stats.ratios import p_value
from hourglass.stats.terms import columns_of, groups_term

PERMUTATIONS = 49


def dummies(*columns):
    return pd.get_dummies(pd.Series(zip(*columns, strict=True))).to_numpy(float)


def hat(*columns):
    model = np.hstack(columns)
    return model @ np.linalg.pinv(model, 1e-9)


def orders(blocks, seed):
    """The observed order, and the shuffles within blocks that this seed gives."""
    yield np.arange(len(blocks))
    for draws in np.random.default_rng(seed).random((PERMUTATIONS, len(blocks))):
        order = np.empty(len(blocks), int)
        order[np.argsort(blocks, kind="stable")] = np.argsort(blocks + draws / 2)
        yield order


def slow_ratios(residuals, others, own, containing=()):
    """Return the pooled F and Anderson et al.'s F₂. The arrays have a row for each replicate."""
    reduced, with_own, full = hat(*others), hat(*others, own), hat(*others, own, *containing)
    df, residual_df = round(np.trace(with_own - reduced)), round(len(full) - np.trace(full))
    freedom = 1 - full.diagonal()
    weights = np.divide((with_own - reduced).diagonal(), freedom, 0 * freedom, where=freedom > 1e-9)
    effect = np.sum(((with_own - reduced) @ residuals) ** 2)
    errors = np.sum((residuals - full @ residuals) ** 2, axis=1)
    return effect / df / (errors.sum() / residual_df), effect / (weights @ errors)


def slow_test(points, own, others, seed, containing=()):
    """Return both ratios without units, as observed and for each permutation."""
    others = [np.ones((len(points), 1)), *others]
    residuals = points - hat(*others) @ points
    shuffles = orders(np.zeros(len(points)), seed)
    return np.array([slow_ratios(residuals[order], others, own, containing) for order in shuffles])


@pytest.mark.parametrize("seed", range(3))
def test_without_units_every_term_is_projected_and_shuffled(seed):
    rng = np.random.default_rng(seed)
    line, drug = (rng.random(72) < 0.4) * 1, rng.integers(3, size=72)
    age, size = rng.normal(size=(2, 72))
    points = rng.normal(size=(72, 3))
    model = {
        "line": dummies(line),
        "drug": dummies(drug),
        "age": age[:, None],
        "size": size[:, None],
        "line:drug": dummies(line, drug),
        "line:size": dummies(line) * size[:, None],
    }
    table = hg.stats.permanova(
        cdist(points, points),
        {"line": line, "drug": drug, "age": age, "size": size},
        None,
        PERMUTATIONS,
        seed,
        interactions=[("line", "drug"), ("line", "size")],
    )
    assert table.index.tolist() == list(model)
    centred = points - points.mean(axis=0)
    for name, own in model.items():
        others = [v for k, v in model.items() if not set(name.split(":")) <= set(k.split(":"))]
        containing = [v for k, v in model.items() if name in k.split(":") and k != name]
        ratios = slow_test(points, own, others, seed, containing)
        pooled, unpooled = (ratios >= ratios[0] - 1e-9).mean(axis=0)
        ones = np.ones((len(points), 1))
        added = hat(ones, *others, own) - hat(ones, *others)
        r2 = np.sum((added @ centred) ** 2) / np.sum(centred**2)
        right = [np.trace(added), r2, ratios[0, 0], pooled]
        assert table.loc[name, ["df", "r2", "f", "p"]].tolist() == pytest.approx(right), name
        # The rescaled shuffles can only raise it.
        assert table.p_unequal[name] >= unpooled


def generated_fits(seed):
    drawn = random_study(seed)
    fits = generated.tested(drawn, seed, 19).fits.values()
    return drawn, [fit for fit in fits if fit.is_testable]


@pytest.mark.parametrize("seed", slow_except(range(200), *range(25)))
def test_every_shuffle_gives_the_f_of_the_residuals_that_it_stands_for(seed):
    drawn, fits = generated_fits(seed)
    points = drawn.points - drawn.points.mean(axis=0)
    for fit in fits:
        if fit.freedoms().min() < 1e-6:  # The slow way has no stand-in for a missing residual.
            continue
        blocks = fit.replicates.blocks
        common = [] if blocks is None else [dummies(blocks) * fit.replicates.cells.scales[:, None]]
        others = [np.zeros((len(fit.others), 1)), fit.others, *common]
        for scheme in schemes_of(fit, Products(points, of_points=True), is_of_maximum=True):
            if scheme.move == Move.ROTATE:
                continue
            residuals = scheme.residuals(points)
            shuffled = [
                residuals[order] * factors[:, None]
                for batch in scheme.shuffles(1)
                for order, factors in zip(*batch, strict=True)
            ][:4]
            right = np.array([slow_ratios(r, others, fit.effect, [fit.full]) for r in shuffled])
            for products in (Products(points, of_points=True), Products(points @ points.T)):
                ratios = np.column_stack(centres.shuffled_ratios(products, scheme, 1.0))
                assert ratios[:4] == pytest.approx(right, rel=1e-5)
            first = [slow_ratios(r[:, :1], others, fit.effect, [fit.full])[1] for r in shuffled]
            ratios = variables.shuffled_ratios(points, scheme, np.zeros(points.shape[1]))
            assert ratios[:4, 0] == pytest.approx(first, rel=1e-5)


@pytest.mark.parametrize("seed", slow_except(range(200), *range(25)))
def test_no_effect_of_another_term_and_no_order_of_the_shapes_changes_a_test(seed):
    drawn, fits = generated_fits(seed)
    rng = np.random.default_rng(seed)
    for fit in fits:
        others = columns_of(fit.design.allowed_for(fit.term), len(drawn.points))
        moved = drawn.points + others @ rng.normal(size=(others.shape[1], drawn.points.shape[1]))
        before, after = (centres_test(as_products(p), fit) for p in (drawn.points, moved))
        assert (after.f, after.p, after.p_unequal) == pytest.approx(
            (before.f, before.p, before.p_unequal)
        )
        order = rng.permutation(len(moved))
        design = fit.design.among(order)
        again = centres_test(as_products(moved[order]), Fit(design, design.term(*fit.term.parts)))
        assert (again.f, again.r2_adjusted) == pytest.approx((after.f, after.r2_adjusted))


def as_products(points):
    return Products(points - points.mean(axis=0), of_points=True)


def on_a_line(y, factors, units, **options):
    return hg.stats.permanova(np.abs(y[:, None] - y), factors, units, 9999, **options)


def test_a_trend_within_units_is_tested_on_their_slopes():
    rng = np.random.default_rng(0)
    animal, day = np.repeat(np.arange(8), 12), np.tile(np.arange(12.0) + 0.5, 8)
    y = rng.normal(size=96) + 9 * rng.normal(size=8)[animal] + day * rng.normal(0.4, 1, 8)[animal]
    slopes = np.polyfit(day[:12], y.reshape(8, 12).T, 1)[0]
    alone = on_a_line(y, {"day": day}, animal).loc["day"]
    flipped = np.array(list(product([1, -1], repeat=8))) @ slopes
    assert alone.f == pytest.approx(stats.ttest_1samp(slopes, 0).statistic ** 2)
    assert alone.p == pytest.approx(np.mean(np.abs(flipped) >= abs(flipped[0]) - 1e-9), abs=0.015)

    factors = {"drug": animal // 4, "day": day}
    both = on_a_line(y, factors, animal, interactions=[("drug", "day")]).loc["drug:day"]
    assert both.f == pytest.approx(stats.ttest_ind(slopes[:4], slopes[4:]).statistic ** 2)
    gaps = [abs(2 * slopes[list(s)].sum() - slopes.sum()) for s in combinations(range(8), 4)]
    assert both.p == pytest.approx(np.mean(np.array(gaps) >= gaps[0] - 1e-9), abs=0.015)


def test_groups_within_units_give_the_repeated_measures_analysis_of_variance():
    rng = np.random.default_rng(0)
    donor, drug = np.arange(60) // 12, np.arange(60) // 4 % 3
    y = rng.normal(size=60) + 9 * rng.normal(size=5)[donor]
    means = y.reshape(5, 3, 4).mean(axis=2)
    means -= means.mean(axis=1, keepdims=True)
    effect, error = 5 * np.sum(means.mean(axis=0) ** 2), np.sum((means - means.mean(axis=0)) ** 2)
    assert on_a_line(y, {"drug": drug}, donor).f.item() == pytest.approx(effect / 2 / (error / 8))


def test_rotations_of_a_few_units_give_the_paired_t_test():
    """All that differs among the three doses is one number for each donor."""
    donor, dose = np.arange(12) // 3, np.arange(12) % 3
    responses = np.array([0.3, 1.0, 1.4, 2.9])
    points = (responses[donor] * dose)[:, None]
    term = groups_term("dose", dose)
    scheme = Scheme(Fit(Design([term], donor, 19_999, 0), term), Move.ROTATE)
    right = stats.ttest_1samp(responses, 0).pvalue
    of_shape = centres.shuffled_ratios(as_products(points), scheme, 1.0).pooled
    of_variable = variables.shuffled_ratios(points, scheme, np.zeros(1))[:, 0]
    assert [p_value(of_shape), p_value(of_variable)] == pytest.approx([right, right], abs=0.007)


def test_many_cell_types_cost_the_comparison_of_animals_nothing():
    """The types account for all that varies within an animal, so its own value is known."""
    rng = np.random.default_rng(0)
    animal, kind = np.arange(240) // 30, rng.integers(9, size=240)
    of_animals = rng.normal(size=8)
    y = of_animals[animal] + 20 * rng.normal(size=9)[kind]
    table = on_a_line(y, {"drug": animal // 4, "type": kind}, animal)
    assert table.f["drug"] == pytest.approx(stats.ttest_ind(*of_animals.reshape(2, 4))[0] ** 2)


def test_many_small_groups_take_the_sparse_way_to_the_same():
    rng = np.random.default_rng(0)
    points, groups = rng.normal(size=(90, 2)), rng.permutation(90) % 30
    found = hg.stats.permanova(cdist(points, points), {"g": groups}, None, PERMUTATIONS).loc["g"]
    ratios = slow_test(points, dummies(groups), [], 0)
    assert (found.f, found.p) == pytest.approx(
        (ratios[0, 0], np.mean(ratios[:, 0] >= ratios[0, 0]))
    )


def test_dispersion_is_welchs_test_of_distances_that_are_corrected_for_small_groups():
    rng = np.random.default_rng(0)
    groups, points = np.repeat([0, 1, 2], [4, 9, 2]), rng.normal(size=(15, 3))
    distances = []
    for own in (points[:4], points[4:13]):
        n = len(own)
        unbiased = np.linalg.norm(own - own.mean(axis=0), axis=1) * np.sqrt(n / (n - 1))
        distances.append(
            unbiased.mean() + (unbiased - unbiased.mean()) * np.sqrt((n - 1) / (n - 2))
        )
    tables = []
    for apart in (0, 100):
        moved = points + apart * groups[:, None]
        tables.append(hg.stats.dispersion(cdist(moved, moved), {"g": groups}).loc["g"])
    right = stats.ttest_ind(*distances, equal_var=False).statistic ** 2
    assert [table.f_adjusted for table in tables] == pytest.approx([right, right])
    assert tables[0].p == tables[1].p


def test_a_group_that_has_both_lines_is_not_more_spread_for_that():
    drug, line = np.arange(60) // 30, np.arange(60) < 15
    points = np.tile(np.random.default_rng(0).normal(size=(15, 3)), (4, 1)) + 9 * line[:, None]
    matrix = cdist(points, points)
    assert hg.stats.dispersion(matrix, {"drug": drug}).p["drug"] == 0.001
    assert hg.stats.dispersion(matrix, {"drug": drug, "line": line}).p["drug"] > 0.5


def test_adjusted_r2_is_ezekiels_and_noise_gets_none_also_in_units():
    rng = np.random.default_rng(0)
    groups, shares = np.arange(12) // 3, []
    for _ in range(100):
        points = rng.normal(size=(12, 8))
        alone = hg.stats.permanova(cdist(points, points), {"g": groups}, None, 0).loc["g"]
        assert alone.r2_adjusted == pytest.approx(1 - (1 - alone.r2) * 11 / 8)
        units = np.repeat(np.arange(12), 4)
        points = points[units] + 0.5 * rng.normal(size=(48, 8))
        nested = hg.stats.permanova(cdist(points, points), {"g": groups[units]}, units, 0).loc["g"]
        shares.append([alone.r2, nested.r2, alone.r2_adjusted, nested.r2_adjusted])
    assert np.mean(shares, axis=0) == pytest.approx([3 / 11, 0.23, 0, 0], abs=0.02)


def test_the_observed_order_counts_so_p_is_never_0():
    x = np.arange(40) // 20 * 100 + np.arange(40) * np.repeat([0.001, 1], 20)
    for test in (hg.stats.permanova, hg.stats.dispersion):
        assert test(np.abs(x[:, None] - x), {"g": np.arange(40) // 20}, None, 99).p.item() == 0.01


def test_beside_a_group_of_one_the_pooled_variance_stands_in():
    points = np.random.default_rng(0).normal(size=(12, 2))
    found = hg.stats.permanova(cdist(points, points), {"g": [0] + [1] * 11}).loc["g"]
    assert found.p_unequal == found.p
    found = hg.stats.permanova(cdist(points, points), {"g": [0] * 2 + [1] * 10}, [0, *range(11)])
    means = np.vstack([points[:2].mean(axis=0), points[2:]])
    assert found.f.item() == pytest.approx(slow_test(means, dummies([0] + [1] * 10), [], 0)[0, 0])


def test_the_spreads_of_unequal_units_are_compared_as_by_welch():
    """Each unit is a ring about the origin, so its shapes' distances to a centroid are known."""
    radii, sizes = np.array([1, 4, 9, 2, 2.2, 2.4, 2.1, 2.3]), [40] * 7 + [41]
    rings = [r * np.exp(2j * np.pi * np.arange(n) / n) for r, n in zip(radii, sizes, strict=True)]
    points, units = np.concatenate(rings), np.repeat(np.arange(8), sizes)
    found = hg.stats.dispersion(np.abs(points[:, None] - points), {"g": units > 2}, units, 0)
    right = stats.ttest_ind(radii[:3], radii[3:], equal_var=False).statistic ** 2
    assert found.f.item() == pytest.approx(right)


def test_noise_accounts_for_nothing_where_sizes_differ_between_units():
    rng = np.random.default_rng(0)
    units, shares = np.arange(60) // 10, []
    for _ in range(100):
        points = rng.normal(size=(60, 8)) + rng.normal(size=(6, 8))[units]
        log_size = rng.normal(size=60) + 2 * rng.normal(size=6)[units]
        table = hg.stats.permanova(cdist(points, points), {"log_size": log_size}, units, 0)
        shares.append(table.r2_adjusted.item())
    assert np.mean(shares) == pytest.approx(0, abs=0.002)
