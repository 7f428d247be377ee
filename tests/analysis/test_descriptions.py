"""What is said of how groups differ, and of classes, on shapes whose truth is known."""

import numpy as np
import pytest
from asking import answered, asked, blobs
from scipy.spatial.distance import cdist

import hourglass as hg
from hourglass.analysis import answers
from hourglass.analysis.distances import Distances
from hourglass.analysis.findings import findings
from hourglass.analysis.in_words import of_two_groups
from hourglass.analysis.results import Contrast
from hourglass.morphology.measures import Measures

GROUPS = np.array(["control"] * 16 + ["drug"] * 14)
IS_DRUG = GROUPS == "drug"
STICK = hg.Shape([(0, 0), (1, 0)], [(0, 1)])


def described(points, sheet, elongation, solidity, **groups):
    names, question = asked(len(points), sheet, **groups)
    distances = Distances(lambda: iter(cdist(points, points)), 0, 1e-10)
    found, _, study, _ = answers.of_matrix(names, question, distances, 199, 0)
    measures = dict(enumerate(map(Measures, elongation, solidity)))
    found = answers.described(found, study, measures, lambda numbers: [STICK] * len(numbers))
    return "\n".join(findings(found))


def noise(seed):
    return np.random.default_rng(seed).random(30)


@pytest.mark.parametrize(("change", "word"), [(-0.3, "less solid"), (0.3, "more solid")])
def test_a_clear_measure_is_named_with_its_medians_and_its_axis(change, word):
    solidity = 0.6 + change * IS_DRUG + noise(0) / 20
    points = blobs(400 * solidity)
    text = described(points, {"g": GROUPS}, 1 + noise(1), solidity)
    medians = f"{np.median(solidity[IS_DRUG]):.2g} against {np.median(solidity[~IS_DRUG]):.2g}"
    assert f"not a further test: drug shapes are {word} than control (median {medians})." in text
    x = hg.stats.coordinates(cdist(points, points)).coordinates[:, 0]
    right = "more" if np.corrcoef(x, solidity)[0, 1] > 0 else "less"
    assert f"the first axis follows solidity, with {right} solid to the right" in text
    assert "elongat" not in text


def test_nothing_is_described_that_is_not_clear():
    solidity = 0.6 + 0.3 * IS_DRUG + noise(0) / 20
    assert "description" not in described(blobs(0 * solidity), {"g": GROUPS}, noise(1), solidity)
    text = described(blobs(9 * IS_DRUG), {"g": GROUPS}, noise(1), noise(2))
    assert "description" not in text
    assert "On the map" not in text
    # The measure belongs to the units, of which there are too few to tell.
    unit = np.arange(30) // 3
    sheet, points = {"g": unit < 5, "u": unit}, blobs(9 * (unit < 5))
    of_unit = np.array([9, 8, 7, 6, 2, 5, 4, 3, 1, 0])[unit] + noise(0) / 9
    assert "description" in described(points, sheet, of_unit, noise(1))
    text = described(points, sheet, of_unit, noise(1), unit="u")
    assert text.startswith("Shape differs")
    assert "description" not in text


def test_a_trend_is_described_by_its_direction():
    x = np.arange(30) + 0.5
    text = described(blobs(x), {"age": x}, 40 - x + 9 * noise(0), noise(1))
    assert "shapes with a higher age are less elongated (rank correlation -0.9" in text


@pytest.mark.parametrize("most", [2000, 24])
def test_classes_are_the_librarys_and_unknown_shapes_are_named(monkeypatch, most):
    monkeypatch.setattr(answers, "MOST_SHAPES", most)
    points = np.vstack([blobs(3 * IS_DRUG), [[4, 0, 0], [-30, 0, 0]]])
    matrix, units = cdist(points, points), np.arange(32) // 2
    found, _ = answered(matrix, {"g": [*GROUPS, "", ""], "u": units}, unit="u")
    text = "\n".join(findings(found))
    assert "no value of g, the likeliest group and its probability: s30 is drug (9" in text
    assert "s31 is far from every group of g" in text
    assert sum(found.classes.sizes) == len(set(found.sample) - {30, 31})
    if most > 32:
        right = hg.stats.classify(matrix, [*GROUPS, None, None], units)
        assert [p.probability for p in found.classes.predictions] == right.probability.tolist()
        hits = right.predicted[:30] == GROUPS
        assert found.classes.confusion[1] == [(~hits[IS_DRUG]).sum(), hits[IS_DRUG].sum()]
        balanced = (hits[IS_DRUG].mean() + hits[~IS_DRUG].mean()) / 2
        assert (
            f"rightly for {hits.mean():.1%} of the shapes, when whole units of u are held" in text
        )
        assert f"alike, that is {balanced:.1%}, where chance is 50.0%" in text


def test_several_measures_of_one_pair_make_one_clause():
    contrasts = [
        Contrast("solidity", "b", "a", 0.911, 0.914, 1),
        Contrast("elongation", "b", "a", 2, 1.5, 1),
        Contrast("lobes", "b", "a", 12, 105, 1),
    ]
    assert of_two_groups(contrasts) == (
        "b shapes are less solid than a (median 0.911 against 0.914), more elongated (median 2 "
        "against 1.5) and have fewer lobes (median 12 against 105)"
    )
