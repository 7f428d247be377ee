import numpy as np
import pandas as pd
import pytest
from cases import slow_except
from scipy.spatial.distance import cdist
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import hourglass as hg


def classified(points, labels, *more):
    return hg.stats.classify(cdist(points, points), labels, *more)


def test_on_many_normal_points_it_is_scikit_learns_linear_discriminant():
    """Shrinking and calibrating then change little."""
    rng = np.random.default_rng(0)
    groups = rng.choice(3, 660, p=[0.5, 0.3, 0.2])
    points = (rng.normal(size=(660, 4)) + np.eye(4)[groups] * 2) * [1, 1.5, 2, 2.5]
    found = classified(points, [*groups[:600], *[None] * 60])[600:]
    right = LinearDiscriminantAnalysis().fit(points[:600], groups[:600])
    assert found.predicted.tolist() == right.predict(points[600:]).tolist()
    chances = right.predict_proba(points[600:]).max(axis=1)
    assert found.probability.to_numpy() == pytest.approx(chances, abs=0.05)


def test_random_labels_score_as_chance_however_many_the_axes():
    rng = np.random.default_rng(0)
    labels = np.arange(60) % 2
    hits = [classified(rng.normal(size=(60, 80)), labels).predicted == labels for _ in range(20)]
    assert np.mean(hits) == pytest.approx(0.5, abs=0.05)


def test_a_shapes_own_label_plays_no_part_and_nor_do_the_unknown_shapes():
    """Two shapes of one unit change labels, so the groups keep their sizes."""
    rng = np.random.default_rng(0)
    points, labels, units = rng.normal(size=(30, 20)), [*"ab" * 15], np.arange(30) // 3
    found = classified(points, labels, units)
    other = classified(points, ["a", "a", "b", *labels[3:]], units)
    assert other.iloc[:3].equals(found.iloc[:3])
    more = classified(np.vstack([points, points[:1] + 9]), [*labels, None], [*units, 0])
    assert more.probability[:30].tolist() == pytest.approx(found.probability.tolist())


@pytest.mark.parametrize("of_units", [0, 1])
@pytest.mark.parametrize("counts", slow_except([(3, 3), (2, 5), (3, 3, 3), (6, 6)], (3, 3)))
def test_holding_a_unit_out_does_not_count_against_its_group(counts, of_units):
    rng = np.random.default_rng(0)
    scores = []
    for _ in range(40):
        units = np.repeat(np.arange(sum(counts)), rng.integers(6, 14, sum(counts)))
        labels = np.repeat(np.arange(len(counts)), counts)[units]
        points = rng.normal(size=(len(units), 20)) + of_units * rng.normal(size=(12, 20))[units]
        hits = classified(points, labels, units).predicted == labels
        scores.append(hits.groupby(labels).mean().mean())
    error = np.std(scores) / np.sqrt(len(scores))
    assert np.mean(scores) == pytest.approx(1 / len(counts), abs=3 * error)
    assert error < 0.03


@pytest.mark.parametrize("has_units", [False, True])
def test_no_shape_is_predicted_from_its_copy(has_units):
    rng = np.random.default_rng(0)
    labels = np.tile(np.arange(30) % 2, 2)
    units = np.arange(60) if has_units else None
    twice = (np.tile(rng.normal(size=(30, 20)), (2, 1)) for _ in range(10))
    hits = [classified(points, labels, units).predicted == labels for points in twice]
    assert np.mean(hits) == pytest.approx(0.5, abs=0.08)


def test_probabilities_are_tuned_on_whole_units():
    """Near copies in the inner folds would make the classifier sure of what is only noise."""
    rng = np.random.default_rng(0)
    units = np.arange(120) // 6
    sureness = []
    for _ in range(4):
        points = rng.normal(size=(20, 30))[units] + 0.1 * rng.normal(size=(120, 30))
        sureness.append(classified(points, units % 2, units).probability.mean())
    assert np.mean(sureness) < 0.7


def test_units_are_held_out_whole():
    """The shapes of a unit are near copies, and the groups do not differ."""
    rng = np.random.default_rng(0)
    units = np.arange(120) // 6
    labels, scores = units % 2, []
    for _ in range(8):
        points = rng.normal(size=(20, 30))[units] + 0.1 * rng.normal(size=(120, 30))
        scores.append(
            [np.mean(classified(points, labels, u).predicted == labels) for u in (None, units)]
        )
    careless, careful = np.mean(scores, axis=0)
    assert careless > 0.95
    assert careful == pytest.approx(0.5, abs=0.12)


def test_probabilities_are_about_as_often_right_as_they_say():
    rng = np.random.default_rng(0)
    labels = np.arange(40) % 2
    tables = [
        classified(rng.standard_t(2, size=(40, 12)) + 0.6 * labels[:, None], labels)
        for _ in range(20)
    ]
    found = pd.concat(tables)
    assert found.probability.mean() == pytest.approx(
        np.mean(found.predicted == np.tile(labels, 20)), abs=0.06
    )


def test_names_line_up_and_copies_and_lone_members_are_no_trouble():
    x, names = np.array([0, 0, 0, 5, 5, 5, 9, 0, 70.0]), [*"rstuvwxyz"]
    matrix = pd.DataFrame(np.abs(x[:, None] - x), names, names)
    labels = pd.Series([*"aaabbbc", None, None], names)
    found = hg.stats.classify(matrix, labels[::-1])
    assert found.predicted[[*"rstuvwy"]].tolist() == [*"aaabbba"]
    assert found.index[found.far].tolist() == ["x", "z"]
    with pytest.raises(ValueError, match="two or more groups"):
        hg.stats.classify(matrix, ["a"] * 9)


def test_groups_of_one_unit_are_not_predicted_and_one_member_shows_no_reach():
    points, labels = np.array([[0.0], [0.01], [9], [10], [9.5]]), [*"aabb", None]
    with pytest.warns(UserWarning, match="2 group.*only one unit"):
        found = classified(points, labels, [1, 1, 2, 2, 3])
    assert found.probability.isna().tolist() == [True] * 4 + [False]
    assert found.iloc[4][["predicted", "far"]].tolist() == ["b", False]
    assert not classified(points[[0, 1, 2, 4]], [*"aab", None]).far[3]
