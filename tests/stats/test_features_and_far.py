"""What the classifier makes of features and priors, and how its answers hold."""

import numpy as np
import pandas as pd
import pytest
from cases import slow_except
from scipy.spatial.distance import cdist

import hourglass as hg
from benchmarks.probabilities import study
from hourglass.stats.classifier import model, novelty
from hourglass.stats.classifier.discriminants import shrunk
from hourglass.stats.spaces import Pairwise


def classified(points, labels, units=None, **options):
    return hg.stats.classify(cdist(points, points), labels, units, **options)


def views(**columns):
    return pd.concat({view: pd.DataFrame(rows) for view, rows in columns.items()}, axis=1)


def noise_views(rng, count):
    widths = {"reach": 10, "euler": 200, "measures": 4}
    return views(**{view: rng.normal(size=(count, width)) for view, width in widths.items()})


@pytest.mark.parametrize("view", ["reach", "euler", "measures", "mine"])
def test_any_one_view_can_tell_the_groups(view):
    rng = np.random.default_rng(0)
    labels = np.arange(60) % 3
    points = rng.normal(size=(60, 5))
    features = noise_views(rng, 60).drop(columns=view, errors="ignore")
    features = features.join(views(**{view: rng.normal(size=(60, 3)) + 5 * np.eye(3)[labels]}))
    assert np.mean(classified(points, labels).predicted == labels) < 0.5
    assert np.mean(classified(points, labels, features=features).predicted == labels) > 0.9


@pytest.mark.parametrize("studies", slow_except([6, 60], 6))
def test_random_labels_score_as_chance(studies):
    rng = np.random.default_rng(0)
    labels = np.arange(40) % 2
    scores = [
        np.mean(classified(rng.normal(size=(40, 8)), labels, features=f).predicted == labels)
        for f in (noise_views(rng, 40) for _ in range(studies))
    ]
    assert np.mean(scores) == pytest.approx(0.5, abs=0.3 / np.sqrt(studies))


def test_nothing_is_chosen_on_a_held_out_unit_or_an_unknown_shape():
    """The first shape's unit changes labels and features, and an unknown shape joins."""
    rng = np.random.default_rng(0)
    points, labels, units = rng.normal(size=(31, 6)), [*"ab" * 15], np.arange(31) // 3
    features = noise_views(rng, 31)
    before = classified(points[:30], labels, units[:30], features=features[:30])
    features.iloc[[1, 2, 30]] *= 7
    after = classified(points, ["a", "a", "b", *labels[3:], None], units, features=features)
    assert after.iloc[0].tolist() == pytest.approx(before.iloc[0].tolist())


def test_rounding_units_and_views_without_variation_change_nothing():
    rng = np.random.default_rng(0)
    labels = np.arange(30) % 2
    points = rng.normal(size=(30, 4))
    measures = np.column_stack([rng.normal(size=30) + labels, rng.integers(1, 4, 30)])
    plain = classified(points, labels, features=measures)
    last_bits = 1 + 1e-15 * labels[:, None]
    disguised = views(reach=np.full((30, 5), 3.0) * last_bits, own=measures * [1e9, 1] * last_bits)
    pd.testing.assert_frame_equal(classified(points, labels, features=disguised), plain)


def test_each_group_has_its_probability():
    rng = np.random.default_rng(0)
    labels = np.array(["b", "a", 3], object)[np.arange(30) % 3]
    table = classified(rng.normal(size=(30, 4)), labels, features=noise_views(rng, 30))
    chances = table[["probability_b", "probability_a", "probability_3"]].to_numpy()
    assert chances.sum(axis=1) == pytest.approx(1)
    assert chances.max(axis=1).tolist() == table.probability.tolist()
    assert labels[chances.argmax(axis=1)].tolist() == table.predicted.tolist()


def test_equal_priors_recognise_a_rare_group():
    """Of the rare group, the best rule for equal priors gets 77%, and that for the sizes 18%."""
    rng = np.random.default_rng(0)
    is_rare = np.arange(400) < 30
    points = rng.normal(size=(400, 2)) + np.outer(is_rare, [1.5, 0])
    by_size, equal = (classified(points, is_rare, priors=p) for p in ("sizes", "equal"))
    assert by_size.predicted[is_rare].mean() < 0.4 < 0.65 < equal.predicted[is_rare].mean()
    assert by_size.probability_True.mean() == pytest.approx(30 / 400, abs=0.03)
    assert equal.probability_True.groupby(is_rare).mean().mean() == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("units", slow_except([4, 5, 6], 4))
def test_probabilities_hold_among_few_units(units):
    studies = 40 if units == 4 else 150
    rng = np.random.default_rng(1)
    table = pd.concat([study(rng, units, has_features=k % 4 == 0) for k in range(studies)])
    is_sure = table.probability > 0.9
    assert is_sure.mean() > 0.03
    assert table.is_right[is_sure].mean() > 0.9
    assert table.probability.mean() == pytest.approx(table.is_right.mean(), abs=0.1)


@pytest.mark.parametrize("most", [1000, 100])
def test_one_in_twenty_is_far_and_so_is_a_new_group_between_the_others(monkeypatch, most):
    """It is no farther from the tight group, on average, than the loose group is from itself."""
    monkeypatch.setattr(novelty, "MOST_SHAPES", most)
    rng = np.random.default_rng(0)
    kind = np.arange(450) % 3
    points = rng.normal(size=(450, 6)) * np.array([0.2, 1, 0.2])[kind, None]
    points[:, 0] += np.array([0, 9, 2.5])[kind]
    table = classified(points, np.where(kind < 2, kind, None))
    assert table.far[kind < 2].mean() == pytest.approx(0.05, abs=0.03)
    assert table.far[kind == 2].mean() > 0.9


def test_far_is_the_same_however_many_shapes_are_compared_at_once(monkeypatch):
    rng = np.random.default_rng(0)
    points = rng.normal(size=(180, 3)) * np.repeat([1, 2], 90)[:, None]
    labels = np.where(np.arange(180) < 90, np.arange(180) % 2, None)
    whole = classified(points, labels).far
    assert 10 < whole.sum() < 90
    monkeypatch.setattr(novelty, "KNOWN_AT_ONCE", 7)
    monkeypatch.setattr(novelty, "NEW_AT_ONCE", 11)
    assert classified(points, labels).far.equals(whole)


def test_far_allows_for_a_new_unit_and_heeds_the_features():
    rng = np.random.default_rng(0)
    units = np.arange(240) // 6
    points = rng.normal(size=(40, 5))[units] + 0.1 * rng.normal(size=(240, 5))
    euler = points.copy()
    euler[-6:] += 6
    labels = np.where(units < 39, units % 2, None)
    table = classified(points, labels, units, features=views(euler=euler))
    assert table.far[:-6].mean() < 0.15
    assert table.far[-6:].all()
    assert not classified(points, labels, units).far[-6:].any()


def test_features_line_up_by_name():
    rng = np.random.default_rng(0)
    names, labels = [f"s{k}" for k in range(20)], np.arange(20) % 2
    matrix = pd.DataFrame(cdist(*[rng.normal(size=(20, 3))] * 2), names, names)
    features = pd.DataFrame({"x": 3.0 * labels + rng.normal(size=20)}, names)
    tables = (hg.stats.classify(matrix, labels, features=f) for f in (features, features[::-1]))
    pd.testing.assert_frame_equal(*tables)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"priors": "flat"}, "priors must be"),
        ({"features": np.ones((3, 2))}, "a row for each of the 4 shapes"),
        ({"features": {"x": [1, 2, np.nan, 4]}}, "nan in row 2 of the column 'x'"),
        ({"features": {"x": [*"abcd"]}}, "numbers only"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        classified(np.eye(4), [*"aabb"], **options)


def test_one_axis_is_not_shrunk_whatever_its_last_bit():
    for variance in np.random.default_rng(0).random((20_000, 1, 1)):
        assert shrunk(variance, freedom=1) == variance


def test_a_large_group_is_learnt_from_a_sample_and_a_rare_one_whole(monkeypatch):
    rng = np.random.default_rng(0)
    labels = np.repeat(["common", "rare"], [300, 20])
    points = rng.normal(size=(320, 3)) + 6 * (labels == "rare")[:, None]
    space = Pairwise(np.linalg.norm(points[:, None] - points, axis=2))
    examples = model.Examples.of(space, {}, labels.tolist(), None, "sizes", seed=0)
    monkeypatch.setattr(model, "MOST_LEARNT", 50)
    assert np.bincount(examples.labels.groups[examples.enough_of(examples.labelled)]).tolist() == [
        50,
        20,
    ]
    assert (examples.cross_validated().group == examples.labels.groups).all()
