"""Coordinates from exemplars, and the tests and classes on them, against the same on a matrix."""

import tracemalloc
from dataclasses import asdict

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

import hourglass as hg
from hourglass.stats import exemplars
from hourglass.stats.classifier.model import Examples
from hourglass.stats.exemplars import coordinates_from, fidelity_of, variances
from hourglass.stats.permutation.study import Study
from hourglass.stats.spaces import Coordinates, Pairwise


def cloud(count, seed=0, axes=4):
    return np.random.default_rng(seed).normal(size=(count, axes)) * np.geomspace(4, 1, axes)


def from_exemplars(points, count, metric="euclidean"):
    return coordinates_from(cdist(points, points[:count], metric), np.arange(count))


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_euclidean_distances_give_their_own_principal_coordinates(scale):
    points = cloud(60)
    space = coordinates_from(cdist(points, points[:10]) * scale, np.arange(10))
    right = hg.stats.coordinates(cdist(points, points)).coordinates
    assert space.points * (space.length / scale) == pytest.approx(right, abs=1e-9)
    assert not space.remainders.any()
    assert variances(space).sum() == pytest.approx(1)


def test_axes_that_only_magnify_error_are_dropped(monkeypatch):
    points = cloud(300, axes=3)
    right = pdist(points, "chebyshev")

    def error():
        space = from_exemplars(points, 64, "chebyshev")
        return np.linalg.norm(pdist(space.points) * space.length - right) / np.linalg.norm(right)

    with_few = error()
    monkeypatch.setattr(exemplars, "trusted_axes", lambda values: np.sum(values > 1e-9))
    assert with_few < 0.15 < error()


@pytest.mark.parametrize(("distances", "axes"), [(np.zeros((5, 3)), 0), (1 - np.eye(6, 4), 3)])
def test_copies_have_no_axes_and_equal_axes_stay_together(distances, axes):
    space = coordinates_from(distances, np.arange(distances.shape[1]))
    assert space.points.shape == (len(distances), axes)


def test_a_shape_that_is_odd_in_a_way_that_no_exemplar_is_stays_far():
    points = np.column_stack([cloud(50), np.zeros(50)])
    points[-1] = [0, 0, 0, 0, 30]
    space = from_exemplars(points, 10)
    assert space.mean_distances() == pytest.approx(cdist(points, points).sum(axis=1) / 49)
    assert space.mean_distances().argmax() == 49


def test_fidelity_is_what_it_says():
    space = Coordinates(np.array([[0.0], [1], [3], [7], [7]]), np.zeros(5), 2.0, np.ones(5, bool))
    a, b = np.array([0, 1, 2, 3]), np.array([1, 2, 3, 4])
    found = fidelity_of(space, a, b, exact=np.array([2.0, 5, 16, 0]))
    assert (found.pairs, found.median_error) == (3, pytest.approx(0.2))
    assert found.correlation == pytest.approx(np.corrcoef([2, 4, 8], [2, 5, 16])[0, 1])
    assert fidelity_of(space, a, b, exact=np.ones(4)).correlation is None
    assert fidelity_of(space, a[:2], b[:2], exact=np.ones(2)) is None


@pytest.mark.parametrize("unit_size", [None, 2, 7])
def test_tests_and_classes_on_points_are_those_on_their_distances(unit_size):
    count = 45
    rng = np.random.default_rng(1)
    groups = np.arange(count) // 15
    points = cloud(count) * (1 + groups[:, None] / 2) + groups[:, None]
    factors = {
        "a": [str(group) for group in groups],
        "b": [str(k % 2) for k in range(count)],
        "dose": rng.random(count).tolist(),
    }
    units = None if unit_size is None else [f"{k // 15}-{k // unit_size}" for k in range(count)]
    sizes = np.exp(groups + rng.random(count)).tolist()
    spaces = (
        Pairwise(cdist(points, points)),
        Coordinates(points / 8, np.zeros(count), 8.0, groups < 0),
    )

    right, found = (
        Study(space, factors, [("a", "b")], units, sizes, permutations=49).outcomes()
        for space in spaces
    )
    for ours, theirs in zip(found, right, strict=True):
        assert (ours.spreads and asdict(ours.spreads)) == pytest.approx(
            theirs.spreads and asdict(theirs.spreads)
        )
        for row, right_row in zip(ours.rows(), theirs.rows(), strict=True):
            assert asdict(row) == pytest.approx(asdict(right_row))
    assert {row.test for row in found[0].rows() if row.p} >= {"pairwise", "dispersion", "size"}

    labels = [None, *groups[1:]]
    right, found = (Examples.of(s, {}, labels, range(count), "sizes", 0) for s in spaces)
    right, found = right.cross_validated(), found.cross_validated()
    for ours, theirs in zip(found, right, strict=True):
        assert ours == pytest.approx(theirs)


def test_no_array_has_a_cell_for_each_pair():
    count = 6000
    space = from_exemplars(cloud(count), 10)
    groups = np.arange(count) % 3
    tracemalloc.start()
    Study(space, {"a": list(map(str, groups))}, sizes=1.0 + groups, permutations=3).outcomes()
    Examples.of(space, {}, groups.tolist(), None, "sizes", 0).cross_validated()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 8 * count**2 / 3


@pytest.mark.slow
def test_false_alarms_keep_their_rate_and_a_difference_is_found():
    """The exemplars are among the shapes, and the distances are not Euclidean."""

    def alarms(shift, studies, exemplars):
        found = []
        for seed in range(studies):
            groups = np.random.default_rng([seed, 1]).permutation(60) % 2
            points = cloud(60, seed) + shift * groups[:, None]
            space = Pairwise(cdist(points, points, "chebyshev"))
            if exemplars:
                space = from_exemplars(points, exemplars, "chebyshev")
            (term,) = Study(space, {"g": list(map(str, groups))}, permutations=99).outcomes()
            # A difference in spread that the exemplars cannot vouch for has no p.
            found.append([term.overall.p <= 0.05, (term.spread.p or 1) <= 0.05])
        return np.mean(found, axis=0)

    assert alarms(0, 600, 12) == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / 600))
    of_all_pairs, _ = alarms(2, 100, exemplars=0)
    assert alarms(2, 100, 12)[0] == pytest.approx(of_all_pairs, abs=0.05)
    assert of_all_pairs > 0.8


def test_a_rare_type_that_no_exemplar_shows_is_not_called_more_spread_for_lying_apart():
    groups = np.repeat([0, 1], [180, 20])
    points = np.column_stack([cloud(200), 30 * groups])
    (term,) = Study(from_exemplars(points, 12), {"g": list(map(str, groups))}).outcomes()
    assert term.spread.p is None
    assert "too few to tell a group's spread from its place" in term.spread.note
