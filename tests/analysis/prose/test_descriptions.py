"""What is said of how groups differ, and of classes, on shapes whose truth is known."""

import re
from dataclasses import replace

import numpy as np
import pytest
from asking import answered, answers_to, asked, blobs
from samples import moved, regular_polygon
from scipy.spatial.distance import cdist

import hourglass as hg
from hourglass.analysis import analyse, by_shapes
from hourglass.analysis.distances import Distances
from hourglass.analysis.prose.descriptions import contrast_clause
from hourglass.analysis.prose.findings import findings
from hourglass.analysis.results import Contrast
from hourglass.morphology.measures import Measures

GROUPS = np.array(["control"] * 16 + ["drug"] * 14)
IS_DRUG = GROUPS == "drug"
STICK = hg.Shape([(0, 0), (1, 0)], [(0, 1)])


def analysis_of(points, sheet, elongation, solidity, shapes=None, permutations=199, **groups):
    names, question = asked(len(points), sheet, **groups)
    distances = Distances(lambda: iter(cdist(points, points)), 0, 1e-10)
    answers = answers_to(names, question, distances, permutations)
    measures = dict(enumerate(map(Measures, elongation, solidity)))
    shapes = shapes or [STICK] * len(points)
    morphology = by_shapes.morphology_of(
        answers, question, measures, lambda some: [shapes[i] for i in some]
    )
    return replace(answers.analysis, morphology=morphology)


def described(*given, **options):
    return "\n".join(findings(analysis_of(*given, **options)))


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
    monkeypatch.setattr(analyse, "MOST_SHAPES", most)
    points = np.vstack([blobs(3 * IS_DRUG), [[4, 0, 0], [-30, 0, 0]]])
    matrix, units = cdist(points, points), np.arange(32) // 2
    found, _ = answered(matrix, {"g": [*GROUPS, "", ""], "u": units}, unit="u")
    text = "\n".join(findings(found))
    chance = found.tests.classes.predictions[30].probability
    assert chance > 0.8
    assert f"the likeliest group and its probability: s30 is drug ({chance:.0%})" in text
    assert "s31 is far from every group of g" in text
    assert sum(found.tests.classes.sizes) == len(set(found.embedding.sample) - {30, 31})
    if most > 32:
        right = hg.stats.classify(matrix, [*GROUPS, None, None], units)
        assert [
            p.probability for p in found.tests.classes.predictions
        ] == right.probability.tolist()
        hits = right.predicted[:30] == GROUPS
        assert found.tests.classes.confusion[1] == [(~hits[IS_DRUG]).sum(), hits[IS_DRUG].sum()]
        balanced = (hits[IS_DRUG].mean() + hits[~IS_DRUG].mean()) / 2
        assert (
            f"rightly for {hits.mean():.1%} of the shapes, when whole units of u are held" in text
        )
        assert f"alike, that is {balanced:.1%}, where chance is 50.0%" in text


def test_several_measures_of_one_pair_make_one_clause():
    contrasts = [
        Contrast("solidity", 0.911, 0.914, 1),
        Contrast("elongation", 2, 1.5, 1),
        Contrast("lobes", 12, 105, 1),
    ]
    assert contrast_clause("b", "a", contrasts) == (
        "b shapes are less solid than a (median 0.911 against 0.914), more elongated (median 2 "
        "against 1.5) and have fewer lobes (median 12 against 105)"
    )


def test_a_drug_is_described_within_lines_and_the_pooled_order_is_told_too():
    """It makes cells rounder and smaller in both, but most treated cells are of the long line."""
    rng = np.random.default_rng(0)
    is_drug = np.repeat([False, False, True, True], [36, 6, 6, 32])
    is_long = np.repeat([False, True, False, True], [36, 6, 6, 32])
    sheet = {
        "drug": np.where(is_drug, "drug", "control"),
        "line": np.where(is_long, "long", "round"),
    }
    elongation = 1.6 * 2.0**is_long * 0.8**is_drug * rng.lognormal(0, 0.03, 80)
    sizes = 10 * 3.0**is_long * 0.7**is_drug * rng.lognormal(0, 0.03, 80)
    shapes = [moved(regular_polygon(24), np.diag([length, 1])) for length in elongation]
    analysis = analysis_of(
        blobs(30 * elongation),
        sheet,
        elongation,
        np.ones(80),
        shapes,
        sizes=sizes,
        factors="drug,line",
    )
    text = "\n".join(findings(analysis))

    (contrast,) = analysis.morphology.descriptions["drug"].differences[0].contrasts
    assert contrast.median / contrast.other_median == pytest.approx(0.8, abs=0.03)
    assert "drug shapes are less elongated than control" in text
    pooled = f"{np.median(elongation[is_drug]):.2g} against {np.median(elongation[~is_drug]):.2g}"
    assert (
        "Like the test, these numbers allow for line. Pooled, without allowing for line, the "
        f"direction is the reverse for elongation in drug and control (median {pooled})."
    ) in text
    assert text.count("the direction is the reverse") == 1

    low, high = re.search(r"runs from (\S+) in drug to (\S+) in control, allowing", text).groups()
    assert float(low) / float(high) == pytest.approx(0.7, abs=0.03)
    assert "without allowing for line, their order is the reverse" in text

    control, drug = (
        np.ptp(np.array(group.mean[0])[:, 0]) for group in analysis.morphology.outlines.groups
    )
    assert drug < 0.9 * control
    assert "The means allow for line." in analysis.morphology.outlines.caption
    assert "Without allowing for line, they would differ the other way." in text

    rows = {(r.factor, r.group, r.measure): r for r in analysis.morphology.group_measures}
    row = rows["drug", "drug", "elongation"]
    # The table's matrix products have the size as one more column, and so round differently.
    assert row.adjusted_median == pytest.approx(contrast.median, rel=1e-14)
    assert row.adjusted_lower_quartile < row.adjusted_median < row.adjusted_upper_quartile
    own = elongation[is_drug]
    quartiles = np.quantile(own, [0.25, 0.5, 0.75], method="averaged_inverted_cdf")
    assert (row.n, row.mean, row.sd) == pytest.approx((38, own.mean(), own.std(ddof=1)))
    assert (row.lower_quartile, row.median, row.upper_quartile) == pytest.approx(quartiles)
    assert f"{rows['drug', 'drug', 'size'].adjusted_median:.3g}" == low


def test_a_trend_within_animals_is_described_within_them():
    rng = np.random.default_rng(0)
    animal, own = np.arange(80) // 10, rng.normal(size=80)
    x, elongation = 4 * animal + own, np.exp(animal / 4 - own / 10 + rng.normal(0, 0.03, 80))
    sheet = {"x": x, "animal": animal}
    text = described(blobs(90 * np.log(elongation)), sheet, elongation, np.ones(80), unit="animal")
    assert "shapes with a higher x are less elongated (rank correlation -0.9" in text
    assert "for animal, the direction is the reverse for elongation (rank correlation 0.9" in text


def test_every_group_that_differs_is_described_and_no_other():
    groups = np.repeat(["control", "cytd", "jasp", "sham", "odd"], [24, 20, 20, 20, 20])
    place = np.repeat([0, 20, 10, 0, -20], [24, 20, 20, 20, 20])
    rng = np.random.default_rng(0)
    solidity = 0.9 - np.maximum(place, 0) / 100 + rng.normal(0, 0.01, 104)
    text = described(blobs(place), {"g": groups}, 1 + rng.random(104), solidity, permutations=999)
    (how,) = re.findall(r"not a further test: (.*)", text)
    assert "cytd shapes are less solid than control (median 0.7 against 0.9)" in how
    assert "jasp shapes are less solid than control (median 0.8 against 0.9)" in how
    assert "no plain measure clearly tells odd from control" in how
    assert not re.search(r"sham[^;]*control", how)


def test_four_animals_against_four_are_described_though_p_cannot_be_tiny():
    animal = np.arange(32) // 4
    solidity = 0.9 - 0.3 * (animal // 4) + np.random.default_rng(0).normal(0, 0.01, 32)
    sheet = {"g": np.where(animal < 4, "control", "drug"), "u": animal}
    text = described(blobs(90 * solidity), sheet, np.ones(32), solidity, permutations=999, unit="u")
    assert "drug shapes are less solid than control" in text


def test_where_no_pair_is_known_to_differ_only_the_measures_are_named():
    animal = np.arange(36) // 4
    solidity = 0.9 - 0.2 * (animal // 3) + np.random.default_rng(0).normal(0, 0.01, 36)
    sheet = {"g": animal // 3, "u": animal}
    text = described(blobs(90 * solidity), sheet, np.ones(36), solidity, permutations=999, unit="u")
    assert "not a further test: the groups differ in solidity. measures.csv" in text


def test_a_shift_that_holds_for_few_pairs_of_shapes_is_called_slight():
    rng = np.random.default_rng(0)
    is_drug = np.arange(600) >= 300
    sheet = {"g": np.where(is_drug, "drug", "control")}
    text = described(blobs(9 * is_drug), sheet, np.ones(600), rng.normal(0.5 + is_drug / 20, 0.1))
    assert "drug shapes are slightly more solid than control" in text
