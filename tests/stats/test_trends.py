import warnings

import numpy as np
import pandas as pd
import pytest

import hourglass as hg
from hourglass.base.trends import is_measurement

DOSES = np.repeat([0, 0.5, 1], 8)
# The middle dose stands out, which no straight line can show.
RESPONSE = 5 * (DOSES == 0.5) + np.tile(np.linspace(0, 1, 8), 3)
MATRIX = np.abs(RESPONSE[:, None] - RESPONSE)


@pytest.mark.parametrize(
    ("name", "numbers", "is_trend"),
    [
        ("dose", [0, 0.5, 1] * 4, False),
        ("length", [1.5, 2.25, 3, 4.75], True),
        ("length", [k / 4 for k in range(11)] * 3, True),
        ("age", [21, 34, 34, 40, 47, 52, 60], True),
        ("day", list(range(1, 13)), True),
        ("plate", [1, 2, 3] * 4, False),
        ("who", [1, 1, 2, 2, 3, 3, 4], False),
        ("who", [1, 1, 2, 3, 4, 5, 5], False),
        ("who", [107, 107, 230, 230, 412, 412, 980], False),
        *[(name, [3, 17, 20, 48], False) for name in ("subject", "Donor no", "leaf_id", "LeafID")],
        *[(name, [3, 17, 20, 48], True) for name in ("lipid", "plant height", "lobe_number")],
    ],
)
def test_measurements_are_told_from_doses_and_ids(name, numbers, is_trend):
    assert is_measurement(name, numbers) == is_trend


def test_doses_stay_a_trend_in_the_library_with_a_warning_and_either_can_be_forced():
    with pytest.warns(UserWarning, match="'dose' is tested as a straight trend.*its 3 values"):
        unasked = hg.stats.permanova(MATRIX, {"dose": DOSES})
    with warnings.catch_warnings(action="error"):
        trend, groups = (
            hg.stats.permanova(MATRIX, {"dose": DOSES}, tested_as={"dose": kind})
            for kind in ("trend", "groups")
        )
        assert hg.stats.permanova(MATRIX, {"dose": pd.Categorical(DOSES)}).equals(groups)
        spread = hg.stats.dispersion(MATRIX, {"dose": DOSES}, tested_as={"dose": "groups"})
        whole = hg.stats.permanova(MATRIX, {"dose": 2 * DOSES}, tested_as={"dose": "trend"})
    assert unasked.equals(trend)
    assert trend.loc["dose", ["tested_as", "df", "p"]].tolist() == ["trend", 1, 1]
    assert groups.loc["dose", ["tested_as", "df", "p"]].tolist() == ["groups", 2, 0.001]
    assert (spread.df.item(), whole.tested_as.item()) == (2, "trend")


def test_subjects_stay_groups_when_one_is_unpaired():
    subjects = np.arange(23) // 2
    with pytest.warns(UserWarning, match="look like ids"):
        found = hg.stats.permanova(MATRIX[1:, 1:], {"who": subjects})
    assert found.loc["who", ["tested_as", "df"]].tolist() == ["groups", 11]


def test_a_trend_that_is_only_rounding_is_none():
    sizes = 0.3 + (DOSES == 0.5) * 1e-16
    assert len(set(sizes)) == 2
    assert hg.stats.permanova(MATRIX, {"x": sizes}, tested_as={"x": "trend"}).df.item() == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"tested_as": {"b": "trend"}}, "'b' cannot be a trend"),
        ({"tested_as": {"c": "trend"}}, "must be one of 'a', 'b', not 'c'"),
        ({"tested_as": {"a": "factor"}}, "must be one of 'groups', 'trend'"),
        ({"tested_as": "groups"}, "must be like"),
        ({"interactions": ("a", "b")}, "two or more different factors"),
        ({"interactions": [("a", "a")]}, "two or more different factors"),
        ({"interactions": [("a", "c")]}, "must be one of 'a', 'b', not 'c'"),
    ],
)
def test_wrong_options_are_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        hg.stats.permanova(MATRIX, {"a": [1, 2] * 12, "b": [*"xyz"] * 8}, **options)


def test_an_interaction_brings_those_that_it_contains():
    factors = {name: np.arange(24) // size % 2 for name, size in zip("abc", (1, 2, 4), strict=True)}
    found = hg.stats.permanova(MATRIX, factors, interactions=[("c", "a", "b")])
    assert found.index.tolist() == ["a", "b", "c", "c:a", "c:b", "a:b", "c:a:b"]
    assert found.df.tolist() == [1] * 7


def test_an_interaction_is_no_part_of_its_factors_error_unless_nothing_else_is():
    a, b = np.arange(24) % 2, np.arange(24) // 12
    y = 0.6 * a + 10 * (a == b) + np.random.default_rng(0).normal(size=24) / 10
    matrix, factors = np.abs(y[:, None] - y), pd.DataFrame({"a": a, "b": b})
    alone, beside = (
        hg.stats.permanova(matrix, factors, interactions=i) for i in ([], [("a", "b")])
    )
    assert beside.r2[:2].equals(alone.r2)
    assert beside.f["a"] == pytest.approx(beside.r2["a"] / ((1 - beside.r2.sum()) / 20))
    assert beside.p["a"] < 0.01 < 0.5 < alone.p["a"]
    cells = [0, 1, 12, 13]
    few = matrix[np.ix_(cells, cells)], factors.iloc[cells]
    assert hg.stats.permanova(*few, interactions=[("a", "b")])[:2].equals(hg.stats.permanova(*few))
