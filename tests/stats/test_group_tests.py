import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.spatial.distance import cdist

import hourglass as hg
from hourglass.stats.permutation.design import Design
from hourglass.stats.permutation.dispersion import plain_distances
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.spaces import Pairwise
from hourglass.stats.terms import groups_term

VEGAN = json.loads((Path(__file__).parent / "groups.json").read_text())
MATRIX = np.array(VEGAN["matrix"], float)
FACTORS = pd.DataFrame({name: VEGAN[name] for name in ("treatment", "line")})


@pytest.mark.parametrize("model", ["one_factor", "two_factors"])
def test_permanova_is_vegans(model):
    found = hg.stats.permanova(MATRIX, FACTORS[list(VEGAN[model])], permutations=19_999)
    assert list(found.columns[:4]) == ["df", "r2", "f", "p"]
    for name, right in VEGAN[model].items():
        assert found.df[name] == right["df"]
        assert (found.r2[name], found.f[name]) == pytest.approx((right["r2"], right["f"]), abs=1e-8)
    # Beside other factors, vegan shuffles the shapes and we their residuals, so p is not the same.
    if model == "one_factor":
        assert found.p.item() == pytest.approx(right["p"], abs=3.5 * np.sqrt(right["p"] / 19_999))


def test_dispersion_is_vegans():
    found = hg.stats.dispersion(MATRIX, FACTORS).loc["treatment"]
    assert (found.df, found.f) == pytest.approx((2, VEGAN["dispersion"]["f"]), abs=1e-8)
    assert found.p < 0.02
    products, unit = Pairwise(MATRIX).products()
    term = groups_term("g", VEGAN["treatment"])
    distances = plain_distances(products, Fit(Design([term], None, 0, 0), term))
    assert distances * unit == pytest.approx(VEGAN["dispersion"]["distances"], abs=1e-8)


def test_coordinates_are_rs():
    points, eigenvalues = hg.stats.coordinates(MATRIX)
    assert eigenvalues == pytest.approx(VEGAN["eigenvalues"], abs=1e-7)
    assert (points**2).sum(axis=0) == pytest.approx(eigenvalues[:15])
    plane = np.random.default_rng(0).normal(size=(9, 2))
    points, _ = hg.stats.coordinates(cdist(plane, plane))
    assert cdist(points, points) == pytest.approx(cdist(plane, plane))


def test_on_a_line_a_trend_is_regression_and_dispersion_is_levenes_test():
    x, y = np.random.default_rng(0).normal(size=(2, 30))
    matrix, fit = np.abs(y[:, None] - y), stats.linregress(x, y)
    found = hg.stats.permanova(matrix, {"x": x}).loc["x"]
    assert (found.df, found.r2, found.f) == pytest.approx(
        (1, fit.rvalue**2, (fit.slope / fit.stderr) ** 2)
    )
    found = hg.stats.dispersion(matrix, {"g": np.arange(30) // 10, "x": x})
    assert found.f["g"] == pytest.approx(stats.levene(*y.reshape(3, 10), center="mean").statistic)
    assert np.isnan(found.f["x"])


def test_many_small_groups_give_the_analysis_of_variance_and_levenes_test():
    rng = np.random.default_rng(0)
    y, groups = rng.normal(size=200), rng.permutation(200) % 30
    matrix, parts = np.abs(y[:, None] - y), [y[groups == group] for group in range(30)]
    found = [
        test(matrix, {"g": groups}, None, 0).f.item()
        for test in (hg.stats.permanova, hg.stats.dispersion)
    ]
    right = stats.f_oneway(*parts).statistic, stats.levene(*parts, center="mean").statistic
    assert found == pytest.approx(right)


def clustered(rng, effect=0.0):
    """Twelve images of unequal size, a factor between them, and one within."""
    units = np.repeat(np.arange(12), rng.integers(2, 8, 12))
    within = rng.integers(0, 2, len(units))
    points = rng.normal(size=(12, 3))[units] + rng.normal(size=(len(units), 3))
    points += effect * (units % 2 + within)[:, None]
    return cdist(points, points), pd.DataFrame({"between": units % 2, "within": within}), units


@pytest.mark.parametrize("test", [hg.stats.permanova, hg.stats.dispersion])
@pytest.mark.slow
def test_units_keep_false_alarms_near_five_percent(test):
    rng = np.random.default_rng(0)
    p = np.array(
        [
            [test(matrix, factors, given, 99, seed).p for given in (units, None)]
            for seed, (matrix, factors, units) in enumerate(clustered(rng) for _ in range(400))
        ]
    )
    (between, within), (careless, _) = (p <= 0.05).mean(axis=0)
    assert 0.02 < between < 0.08
    assert 0.02 < within < 0.08
    assert careless > 0.1


def test_real_effects_are_still_found_and_the_seed_decides_p():
    matrix, factors, units = clustered(np.random.default_rng(0), effect=3)
    assert (hg.stats.permanova(matrix, factors, units).p < 0.01).all()
    by_name = hg.stats.permanova(matrix, factors.assign(image=units), "image")
    assert by_name.equals(hg.stats.permanova(matrix, factors, units))
    first, again, other = (
        hg.stats.permanova(MATRIX, FACTORS, seed=s).p.tolist() for s in (1, 1, 2)
    )
    assert first == again != other


def test_what_cannot_be_tested_is_nan_and_names_line_rows_up():
    found = hg.stats.permanova(MATRIX, FACTORS.assign(twin=FACTORS.line, one="x"))
    assert found.df.tolist() == [2, 0, 0, 0]
    assert found.p.isna().tolist() == [False, True, True, True]
    assert found.f["treatment"] == pytest.approx(VEGAN["two_factors"]["treatment"]["f"])

    names = [f"cell{i}" for i in range(26)]
    matrix, factors = pd.DataFrame(MATRIX, names, names), FACTORS.set_axis(names)
    assert hg.stats.permanova(matrix, factors[::-1]).equals(hg.stats.permanova(MATRIX, FACTORS))
    with pytest.raises(ValueError, match="no one row for the matrix's 'cell1'"):
        hg.stats.permanova(matrix, factors.rename({"cell1": "Cell1"}))
    with pytest.warns(UserWarning, match="missing"):
        assert hg.stats.permanova(MATRIX, {"plate": [None, *[1, 2, 3, 4, 5] * 5]}).df.item() == 4
    factors.iloc[0, 0] = None
    with pytest.warns(UserWarning, match="1 shape.* missing"):
        found = hg.stats.permanova(matrix, factors)
    assert found.equals(hg.stats.permanova(MATRIX[1:, 1:], FACTORS[1:]))


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (MATRIX[1:], "must be square"),
        (np.where(MATRIX == 283, np.inf, MATRIX), r"matrix\[0, 1\] = inf is not finite"),
        (np.triu(MATRIX), "mirror image"),
        (MATRIX + 1, "must be 0"),
        (MATRIX[1:, 1:], "a row for each of the 25 shapes"),
    ],
)
def test_a_wrong_matrix_is_named(matrix, cause):
    with pytest.raises(ValueError, match=cause):
        hg.stats.permanova(matrix, FACTORS)
