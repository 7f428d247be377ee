import numpy as np
import pandas as pd
import pytest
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
    rng = np.random.default_rng(0)
    points, labels, units = rng.normal(size=(30, 20)), [*"ab" * 15], np.arange(30) // 3
    found = classified(points, labels, units)
    other = classified(points, [labels[0], "a", *labels[2:]], units)
    assert other.iloc[1].tolist() == found.iloc[1].tolist()
    more = classified(np.vstack([points, points[:1] + 9]), [*labels, None], [*units, 0])
    assert more.probability[:30].tolist() == pytest.approx(found.probability.tolist())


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
