"""The tests of groups against the same procedure written the slow way, on the points themselves."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.spatial.distance import cdist

import hourglass as hg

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


def slow_test(points, own, others, units, seed, containing=()):
    """Return df, and the pooled F and Anderson et al.'s F₂, as observed and for each shuffle."""
    keys = list(zip(units, map(tuple, own), strict=True))
    replicates = list(dict.fromkeys(keys))
    averaging = np.array([[key == r for key in keys] for r in replicates], float)
    averaging /= averaging.sum(axis=1, keepdims=True)
    blocks = pd.factorize(np.array([unit for unit, _ in replicates]))[0]
    if len(replicates) == len(set(units)):
        blocks[:] = 0
    rest = [dummies(blocks), *(averaging @ columns for columns in others)]
    reduced, with_own = hat(*rest), hat(*rest, averaging @ own)
    full = hat(*rest, *(averaging @ columns for columns in (own, *containing)))
    df, residual_df = round(np.trace(with_own - reduced)), round(len(full) - np.trace(full))
    residuals = averaging @ points - reduced @ averaging @ points
    freedom = 1 - full.diagonal()
    weights = np.divide((with_own - reduced).diagonal(), freedom, 0 * freedom, where=freedom > 1e-9)
    ratios = []
    for order in orders(blocks, seed):
        effect = np.sum(((with_own - reduced) @ residuals[order]) ** 2)
        errors = np.sum((residuals[order] - full @ residuals[order]) ** 2, axis=1)
        ratios.append([effect / df / (errors.sum() / residual_df), effect / (weights @ errors)])
    return df, np.array(ratios)


@pytest.mark.parametrize("sizes", ["none", "equal", "unequal"])
@pytest.mark.parametrize("seed", range(3))
def test_every_term_is_averaged_projected_and_shuffled(sizes, seed):
    rng = np.random.default_rng(seed)
    image = np.repeat(np.arange(36), rng.integers(1, 4, 36) if sizes == "unequal" else 2)
    image = rng.permutation(image)
    donor, drug = image // 3, image % 3
    line, age = (donor < 5) * 1, rng.normal(size=12)[donor]
    size = rng.normal(size=len(image))
    points = rng.normal(size=(len(image), 3)) + rng.normal(size=(12, 3))[donor]
    units = np.arange(len(image)) if sizes == "none" else donor
    model = {
        "line": dummies(line),
        "drug": dummies(drug),
        "age": age[:, None],
        "size": size[:, None],
        "line:drug": dummies(line, drug),
        "line:size": dummies(line) * size[:, None],
    }
    found = hg.stats.permanova(
        cdist(points, points),
        {"line": line, "drug": drug, "age": age, "size": size},
        None if sizes == "none" else donor,
        PERMUTATIONS,
        seed,
        interactions=[("line", "drug"), ("line", "size")],
    )
    assert found.index.tolist() == list(model)
    centred = points - points.mean(axis=0)
    for name, own in model.items():
        others = [v for k, v in model.items() if not set(name.split(":")) <= set(k.split(":"))]
        containing = [v for k, v in model.items() if name in k.split(":") and k != name]
        df, ratios = slow_test(points, own, others, units, seed, containing)
        pooled, unpooled = (ratios >= ratios[0] - 1e-9).mean(axis=0)
        is_uneven = sizes == "unequal" and "size" not in name
        ones = np.ones((len(points), 1))
        added = (hat(ones, *others, own) - hat(ones, *others)) @ centred
        assert found.loc[name, ["df", "r2", "f", "p", "p_unequal"]].tolist() == pytest.approx(
            [
                df,
                np.sum(added**2) / np.sum(centred**2),
                ratios[0, int(is_uneven)],
                unpooled if is_uneven else pooled,
                unpooled,
            ]
        ), name


def test_many_small_groups_take_the_sparse_way_to_the_same():
    rng = np.random.default_rng(0)
    points, groups = rng.normal(size=(90, 2)), rng.permutation(90) % 30
    found = hg.stats.permanova(cdist(points, points), {"g": groups}, None, PERMUTATIONS).loc["g"]
    _, ratios = slow_test(points, dummies(groups), [], np.arange(90), 0)
    assert (found.f, found.p) == pytest.approx(
        (ratios[0, 0], np.mean(ratios[:, 0] >= ratios[0, 0]))
    )


def test_dispersion_shuffles_the_residuals_and_finds_their_centroids_anew():
    rng = np.random.default_rng(0)
    groups = rng.permutation(np.repeat([0, 1, 2], [4, 7, 9]))
    points, means = rng.normal(size=(20, 3)), hat(dummies(groups))
    ratios = []
    for order in orders(np.zeros(20), 0):
        shuffled = (points - means @ points)[order]
        spreads = np.linalg.norm(shuffled - means @ shuffled, axis=1)
        ratios.append(np.var(means @ spreads) / 2 / (np.var(spreads - means @ spreads) / 17))
    for apart in (0, 100):
        moved = points + apart * groups[:, None]
        found = hg.stats.dispersion(cdist(moved, moved), {"g": groups}, None, PERMUTATIONS).loc["g"]
        assert (found.f, found.p) == pytest.approx((ratios[0], np.mean(ratios >= ratios[0])))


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
    assert found.f.item() == pytest.approx(
        slow_test(means, dummies([0] + [1] * 10), [], range(11), 0)[1][0, 0]
    )


def test_the_spreads_of_unequal_units_are_compared_as_by_welch():
    """Each unit is a ring about the origin, so its shapes' distances to a centroid are known."""
    radii, sizes = np.array([1, 4, 9, 2, 2.2, 2.4, 2.1, 2.3]), [40] * 7 + [41]
    rings = [r * np.exp(2j * np.pi * np.arange(n) / n) for r, n in zip(radii, sizes, strict=True)]
    points, units = np.concatenate(rings), np.repeat(np.arange(8), sizes)
    found = hg.stats.dispersion(np.abs(points[:, None] - points), {"g": units > 2}, units, 0)
    spreads = []
    for group in (slice(3), slice(3, 8)):
        errors = radii[group] ** 2 / (np.array(sizes[group]) - 1)
        spreads.append(np.sqrt(radii[group] ** 2 + (2 * errors - errors.mean()) / len(errors)))
    assert found.f.item() == pytest.approx(
        stats.ttest_ind(*spreads, equal_var=False).statistic ** 2
    )
