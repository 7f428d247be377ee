"""A study of groups draws its shuffles once. Its tests must be those of drawing each time."""

import numpy as np
import pytest
from scipy.stats import chisquare

from hourglass.stats import terms
from hourglass.stats.permutation import draws, variables
from hourglass.stats.permutation.design import Design
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.permutation.shuffles import Scheme
from hourglass.stats.permutation.squares import mean_squares
from hourglass.stats.permutation.study import Study
from hourglass.stats.spaces import Coordinates, Pairwise


@pytest.mark.parametrize("block_count", [1, 7])
def test_a_seed_gives_the_orders_of_earlier_releases(block_count):
    blocks = np.random.default_rng(1).integers(block_count, size=500)
    ours = draws.random_orders(np.random.default_rng(3), 40, blocks)
    right = np.argsort(blocks + np.random.default_rng(3).random((40, 500)) / 2)
    assert (ours[:, np.argsort(blocks, kind="stable")] == right).all()


def fit_of(*group_counts):
    rng = np.random.default_rng(0)
    factors = [terms.groups_term(k, rng.integers(n, size=300)) for k, n in enumerate(group_counts)]
    return Fit(Design(factors, None, permutations=30, seed=5), factors[0])


@pytest.mark.parametrize("is_summed", [False, True])
@pytest.mark.parametrize("group_counts", [(3,), (2, 3), (20,)])
def test_sums_by_kind_are_those_of_moving_each_shape(group_counts, is_summed, monkeypatch):
    monkeypatch.setattr(draws, "BATCH_CELLS", 2000)
    values = np.random.default_rng(2).normal(size=(300, 4))
    shared, unshared = fit_of(*group_counts), fit_of(*group_counts)
    assert shared.design.landings
    monkeypatch.setattr(draws, "MOST_HELD", 0)
    assert unshared.design.landings is None
    ours, right = (mean_squares(values, Scheme(fit), is_summed) for fit in (shared, unshared))
    assert np.array(ours) == pytest.approx(np.array(right), rel=1e-9)


def test_variables_may_be_taken_some_at_a_time(monkeypatch):
    values = np.random.default_rng(2).normal(size=(300, 7))
    whole = variables.familywise_test(values, fit_of(3))
    monkeypatch.setattr(variables, "MOST_CELLS", 700)
    assert variables.familywise_test(values, fit_of(3)).p.tolist() == whole.p.tolist()


def test_the_tests_of_all_groups_share_one_draw_and_agree_with_the_matrix(monkeypatch):
    rng = np.random.default_rng(4)
    points, groups = rng.normal(size=(400, 3)), [*"ab"] * 200
    space = Coordinates(points, np.zeros(400), 1.0, np.ones(400, bool))
    drawn = []
    draw = draws.Landings.drawn
    monkeypatch.setattr(draws.Landings, "drawn", lambda *a: drawn.append(a[1]) or draw(*a))
    sizes = rng.lognormal(size=400)
    (ours,) = Study(space, {"kind": groups}, sizes=sizes, permutations=99).outcomes()
    assert drawn.count(99) == 1
    matrix = np.linalg.norm(points[:, None] - points, axis=2)
    (right,) = Study(Pairwise(matrix), {"kind": groups}, sizes=sizes, permutations=99).outcomes()
    assert (ours.overall.p, ours.spread.p) == (right.overall.p, right.spread.p)
    assert ours.overall.f == pytest.approx(right.overall.f)


def test_pairs_of_groups_take_their_shuffles_from_that_of_all(monkeypatch):
    monkeypatch.setattr(draws, "FEWEST_KEPT", 0)
    rng = np.random.default_rng(4)
    shifts = np.tile([0, 1, 2], 100)
    points = (rng.normal(size=(300, 3)) + shifts[:, None]) * (1 + shifts[:, None])
    space = Coordinates(points, np.zeros(300), 1.0, np.ones(300, bool))
    drawn = []
    draw = draws.Landings.drawn
    monkeypatch.setattr(draws.Landings, "drawn", lambda *a: drawn.append(a[1]) or draw(*a))
    sizes = rng.lognormal(shifts)
    (ours,) = Study(space, {"kind": [*"abc"] * 100}, sizes=sizes, permutations=99).outcomes()
    assert [pair.p for pair in ours.pairs] == [0.01] * 3
    assert ours.spreads
    assert drawn.count(99) == 1


def test_every_arrangement_of_some_groups_is_as_likely_as_any_other(monkeypatch):
    monkeypatch.setattr(draws, "FEWEST_KEPT", 0)
    groups, sexes = (
        terms.groups_term("group", [*"cabcabac"]),
        terms.groups_term("sex", [*"ffffmfff"]),
    )
    whole = Fit(Design([groups, sexes], None, permutations=6000, seed=0), groups)
    places, pair = whole.among_groups([1, 2])
    assert pair.design.whole
    landed = np.array(list(pair.design.landings.rows(slice(None))))
    assert places.tolist() == [1, 2, 4, 5, 6]
    assert landed[0].tolist() == [0, 1, 2, 1, 0]
    assert (np.sort(landed) == [0, 0, 1, 1, 2]).all()
    _, counts = np.unique(landed[1:], axis=0, return_counts=True)
    assert len(counts) == 30
    assert chisquare(counts).pvalue > 0.01
