"""Each sentence against a study whose truth is known, or against numbers that are given."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from asking import analysed, analysis_with, blobs, said

from hourglass.analysis import results
from hourglass.analysis.prose.findings import findings
from hourglass.stats.members import Accuracy, Group
from hourglass.stats.permutation.outcomes import Extremes, Outcome, Sizes, TermOutcomes


def outcome(p, p_unequal=None, **changes):
    numbers = {"n": 20, "df": 1, "r2": 0.3, "f": 5.0, "r2_adjusted": 0.25, "least_p": 0.001}
    return Outcome("g", "permanova", p=p, p_unequal=p_unequal or p, **numbers | changes)


def on(overall, **changes):
    term = TermOutcomes(overall, ["g"], **changes)
    return " ".join(findings(analysis_with(results.Tests([term]))))


@pytest.mark.parametrize(
    ("p", "start", "shown"),
    [
        (0.001, "Shape differs by g:", "0.001"),
        (0.0499, "Shape differs by g:", "0.0499"),
        (0.05, "There is no clear difference in shape by g:", "0.05"),
        (0.123, "There is no clear difference in shape by g:", "0.12"),
    ],
)
def test_the_verdict_follows_p(p, start, shown):
    assert on(outcome(p)) == (
        f"{start} it accounts for 25.0% of the variation beyond chance "
        f"(PERMANOVA, R² = 0.300, F = 5, p = {shown}, 20 shapes)."
    )


def test_noise_accounts_for_nothing():
    assert "accounts for 0.0% of" in on(outcome(0.7, r2_adjusted=-0.06))


def test_where_spreads_differ_the_test_that_allows_for_it_decides():
    spread, ends = outcome(0.002, f=9.0, f_adjusted=5.0), Extremes("a", "b", 1, 3)
    unequal = {"spread": spread, "spreads": ends, "has_unequal_spreads": True}
    text = on(outcome(0.004, 0.3), **unequal)
    assert text.startswith("There is no clear difference in shape")
    assert "p = 0.3 allowing for unequal spreads" in text
    assert (
        "The groups differ in spread (F = 5, p = 0.002): b varies more than a, at 3 against 1 "
        in text
    )
    assert on(outcome(0.3, 0.004), **unequal).startswith("Shape differs")
    # Where no difference in spread was found, the two tests may still disagree.
    text = on(outcome(0.004, 0.3), spread=outcome(0.2, f_adjusted=1.0))
    assert "is unclear (p = 0.3), so the result may reflect spread" in text
    assert "no clear difference in spread" in text


def test_groups_far_apart_are_not_put_down_to_spread():
    groups = np.repeat([0, 1], [10, 25])
    text = said(blobs(30 * groups, spread=1 + 3 * groups), {"g": groups})
    assert text.startswith("Shape differs by g, taken as 2 groups")
    assert "also differ in spread" in text
    assert ": g 1 varies more than g 0" in text
    assert "reflect" not in text


def test_a_small_wide_group_is_no_difference_in_shape():
    groups = np.repeat([0, 1], [6, 50])
    found = analysed(blobs(0 * groups, spread=5 - 4 * groups), {"g": groups})
    assert found.tests.terms[0].overall.p < 0.05
    assert findings(found)[0].startswith("There is no clear difference in shape")


def pairs_of(p_values):
    pairs = zip(combinations("abcde", 2), p_values, strict=True)
    return [
        outcome(0.001, group_a=a, group_b=b, p_adjusted=p, p_unequal_adjusted=0.5, r2=0.1 / p)
        if p
        else Outcome("g", "pairwise", a, b, note="too few")
        for (a, b), p in pairs
    ]


@pytest.mark.parametrize(
    ("p_values", "hopeful", "sentences"),
    [
        (
            [0.01] * 10,
            10,
            "After adjusting for 10 comparisons, every group differs from every other.",
        ),
        (
            [0.01] * 7 + [None] * 3,
            7,
            "After adjusting for 7 comparisons, every pair that was tested differs. "
            "Of the 10 pairs, 3 could not be tested: too few.",
        ),
        (
            [0.01] * 7 + [0.2] * 3,
            10,
            "After adjusting for 10 comparisons, 7 pairs differ: a from b (p = 0.01), a from c "
            "(p = 0.01), a from d (p = 0.01), a from e (p = 0.01), b from c (p = 0.01) and 2 more.",
        ),
        (
            [0.3] + [0.01] * 8 + [0.06],
            10,
            "After adjusting for 10 comparisons, 8 pairs differ: all that were tested but "
            "a against b (p = 0.3) and d against e (p = 0.06).",
        ),
        (
            [0.04, 0.02] + [0.05] * 8,
            6,
            "After adjusting for 10 comparisons, 2 pairs differ: a from c (p = 0.02) and a from b "
            "(p = 0.04). With so few shapes, 4 of those tests could not have come out clear.",
        ),
        (
            [0.2] * 10,
            10,
            "After adjusting for 10 comparisons, none of the tested pairs differs clearly.",
        ),
        ([None] * 10, 0, "Pairs of groups were not compared: too few."),
    ],
)
def test_pairs(p_values, hopeful, sentences):
    pairs = {"group_count": 5, "pairs": pairs_of(p_values), "hopeful_pairs": hopeful}
    assert on(outcome(0.001), **pairs).endswith(f"20 shapes). {sentences}")
    assert on(outcome(0.2), **pairs).endswith("20 shapes).")


def test_pairs_allow_for_unequal_spreads_too():
    pairs = {"group_count": 5, "pairs": pairs_of([0.01] * 10), "hopeful_pairs": 10}
    assert "none of the tested" in on(outcome(0.001), **pairs, has_unequal_spreads=True)


def test_pairs_are_adjusted_by_benjamini_and_hochberg():
    groups = np.repeat(np.arange(4), 8)
    (term,) = analysed(blobs(np.array([0, 0.3, 1.5, 9])[groups]), {"g": groups}).tests.terms
    for raw, adjusted in (("p", "p_adjusted"), ("p_unequal", "p_unequal_adjusted")):
        p = np.array([getattr(pair, raw) for pair in term.pairs])
        right = [min(6 * q / np.sum(p <= q) for q in p[p >= own]) for own in p]
        assert [getattr(pair, adjusted) for pair in term.pairs] == pytest.approx(right)
        assert (right > p).any()


def test_too_few_units_are_not_taken_for_no_difference():
    unit = np.repeat(np.arange(9), 4)
    points = blobs(50 * (unit // 3))
    text = said(points, {"g": unit // 3, "u": unit}, factors="g", unit="u", permutations=999)
    assert text.startswith("Shape differs by g")
    assert "36 shapes in 9 units" in text
    assert "Which groups differ cannot be told: with so few units" in text
    text = said(points[:24], {"g": unit[:24] // 3, "u": unit[:24]}, factors="g", unit="u")
    assert text.startswith("There are too few units to tell whether shape differs by g")
    assert "their spread differs cannot be told: with so few units" in text
    assert "no clear" not in text
    assert "too few permutations" in said(points, {"g": unit // 3}, permutations=9)


def test_pairs_that_only_the_adjustment_makes_hopeless_are_counted():
    """Four against four can reach 0.03, but not as one of three comparisons."""
    groups = np.repeat([0, 1, 2], [4, 4, 1])
    (term,) = analysed(blobs(50 * groups), {"g": groups}, permutations=999).tests.terms
    assert term.pairs[0].p < 0.05
    assert term.hopeful_pairs == 0


def test_a_strong_second_factor_hides_nothing():
    image = np.repeat(np.arange(12), 5)
    sheet = {"drug": image % 2, "gene": image // 6, "image": image}
    text = said(blobs(3 * (image % 2), 40 * (image // 6)), sheet, factors="drug,gene", unit="image")
    assert text.startswith("Shape differs by drug, taken as 2 groups, allowing for gene")


def test_animals_in_treatments_are_units_and_twins_are_confounded():
    animal = np.repeat(np.arange(8), 3)
    sheet = {"drug": animal // 4, "animal": animal, "twin": animal // 4}
    points = blobs(20 * (animal // 4))
    text = said(points, sheet, factors="drug,animal")
    assert "no test of drug: each animal has only one drug" in text
    assert "give --unit animal" in text
    assert "confounded" not in text
    assert said(points, sheet, factors="drug", unit="animal").startswith("Shape differs by drug")
    assert "no test of drug: it is confounded" in said(points, sheet, factors="drug,twin")


def test_only_a_likely_slip_asks_to_correct_the_sheet():
    unit = np.repeat(np.arange(8), 4)
    slip, paired = unit // 4, np.arange(32) % 2
    slip[0] = 1
    sheet = {"slip": slip, "paired": paired, "most": paired * (unit > 0), "u": unit}
    sizes = np.where(unit < 3, np.arange(32) + 1, 5)

    def text(factor):
        return said(blobs(0 * unit), sheet, sizes=sizes, factors=factor, unit="u")

    assert "within 1 of the 8 units, and only those count. If each unit should be" in text("slip")
    assert "compared within each u" in text("paired")
    assert "Note that it varies within 7 of the 8 units" in text("most")
    for factor in ("paired", "most", "size", "log_size"):
        assert "correct the sheet" not in text(factor)


def test_a_difference_in_size_is_told_with_what_is_left_of_shape():
    rng = np.random.default_rng(0)
    groups = np.repeat([0, 1], 20)
    sizes = np.exp(groups + rng.normal(size=40) / 2)
    sheet = {"g": np.array(["small", "big"])[groups]}
    text = said(blobs(8 * np.log(sizes)), sheet, sizes=sizes)
    low, high = np.median(sizes.reshape(2, 20), axis=1)
    assert text.startswith("Shape differs by g")
    assert (
        f"differ in size (p = 0.005): the median runs from {low:.3g} in small to {high:.3g}" in text
    )
    assert re.search(r"Allowing for log_size, g accounts for 0\.\d%, and there is no clear", text)
    assert "the two differences cannot be told apart" in text
    assert "and shape still differs" in said(blobs(8 * groups), sheet, sizes=sizes)
    assert "in size" not in said(blobs(8 * groups), sheet, sizes=np.tile(sizes[:20], 2))
    assert "in size" not in said(blobs(8 * groups), sheet, sizes=1 + groups * 1e-15)
    text = said(blobs(8 * np.log(sizes)), sheet, sizes=sizes, factors="g,log_size")
    assert "in size" not in text
    assert "Shape differs by log_size, taken as a trend in its numbers, allowing for g" in text


def test_size_can_hide_a_difference_in_shape():
    sizes = Sizes(outcome(0.001), outcome(0.01, r2_adjusted=0.04), Extremes("b", "a", 1, 2))
    assert on(outcome(0.4), sizes=sizes).endswith("4.0%, and shape does differ (p = 0.01).")


def test_interactions():
    a, b = np.arange(32) % 2, np.arange(32) // 16
    sheet = {"a": np.array([*"xy"])[a], "b": np.array([*"uv"])[b]}
    text = said(blobs(9 * a * b), sheet, factors="a:b")
    assert "The effect of a depends on b (a:b): it accounts for" in text
    assert "The test of b is an average over a, on which its effect depends." in text
    text = said(blobs(9 * a + 9 * b), sheet, factors="a:b")
    assert "There is no clear sign that the effect of a depends on b" in text
    assert "an average" not in text
    sheet["b"][a == 0] = "u"
    assert "no test of a:b: too few combinations" in said(blobs(a), sheet, factors="a:b")


def test_numbers_say_how_they_were_taken():
    doses = np.repeat([0, 0.5, 1], 8)
    points, sheet = blobs(9 * (doses == 0.5)), {"dose": doses}
    assert said(points, sheet).startswith("Shape differs by dose, taken as 3 groups")
    assert "no clear difference in shape by dose, taken as a trend" in said(
        points, sheet, factors="dose=trend"
    )
    sheet = {"x": np.arange(24) // 2 + 0.5}
    assert "by x, taken as a trend" in said(points, sheet)
    assert "by x, taken as 12 groups" in said(points, sheet, factors="x=groups")
    assert "by who, taken as 12 groups" in said(points[1:], {"who": np.arange(23) // 2})


def test_accuracy_and_odd_shapes():
    untested = results.Tests([], "none")
    for hits, is_better in ((7, True), (6, False)):
        neighbours = results.Neighbours({"g": Accuracy(hits, 10, "oak", 6)}, "plant")
        _, text = findings(analysis_with(untested, neighbours))
        assert text.startswith(
            f"The nearest neighbour from another plant has the same g for {hits}0"
        )
        assert "largest group, oak, gets 60.0%" in text
        assert ("no better" not in text) == is_better
    group = Group("oak", [0, 1, 2, 3], [1, 1.49, 1.5 - 1e-15, 3])
    analysis = analysis_with(replace(untested, groups=[group]), names="abcd")
    assert findings(analysis)[1].endswith("its group: d (3.0) and c (1.5).")


def test_shapes_of_one_file_get_a_caution_unless_there_is_a_unit():
    groups = np.arange(16) // 8
    files = [f"{k // 2}.tif" for k in range(16)]
    assert "add --unit file" in said(blobs(groups), {"g": groups}, files=files)
    assert "--unit" not in said(blobs(groups), {"g": groups}, files=files, unit="file")
    assert "--unit" not in said(blobs(groups), {"g": groups})


@pytest.mark.parametrize(
    ("sheet", "groups", "sentence"),
    [
        ({}, {"factors": None}, "Choose --factors from drug and line"),
        ({"g": ["x"] * 12}, {}, "no test of g: all shapes are in one group"),
        ({"g": [*"abcdefghijkl"]}, {}, "no test of g: each group has only one shape"),
        ({"g": [*"xxxxxxxxxyzw"]}, {}, "by g: it accounts for"),
        ({"g": [*"xxyyzzuuvvww"]}, {}, "Their spread was not tested"),
        ({"g": [*"xxxxxyyyyy", "", "NA"]}, {}, "That leaves out 2 with a missing value"),
        ({"g": [""] * 11 + ["NA"]}, {}, "no test of g: no shape has a value"),
        ({"g": [*"ppppqqqqrrrr"]}, {"factors": ["g", "drug"]}, "no test of g: it is confounded"),
        ({"g": np.arange(12) - 2.5}, {}, "by g, taken as a trend"),
        ({}, {"factors": ["size"]}, "by size, taken as a trend"),
        ({"g": [0, 0.5, 1] * 4}, {}, "has the same g for"),
        ({"g": [*"xxxxyyyyzzzz"]}, {"unit": "drug"}, "each group is a single unit"),
        ({"g": [*"xxxxxxyyyyyy"], "u": np.arange(12) // 3}, {"unit": "u"}, "be much under 0.3"),
        ({"g": [*range(990, 1000), "1,000", "1,001"]}, {}, "as groups because of '1,000'"),
        ({"g": [f"{n},5" for n in range(12)]}, {}, "by g, taken as a trend"),
        ({"g": ["1", "1.0", "2"] * 4}, {}, "'1' (4) and '1.0' (4) differ only"),
        (
            {"g": [*"xxxxxyyyyyyy"], "u": np.arange(12) // 3},
            {"unit": "u"},
            "within 1 of the 4 units",
        ),
        ({"g": [*"xxxxXXyyyyyy"]}, {}, "'x' (4) and 'X' (2) differ only in case"),
    ],
)
def test_awkward_factors_get_a_result_or_a_reason(sheet, groups, sentence):
    sheet = {"drug": [*"xxxxyyyyzzzz"], "line": [*"ab" * 6]} | sheet
    options = {"sizes": np.arange(12) + 1, "factors": ["g"], "permutations": 999} | groups
    found = analysed(blobs(np.arange(12)), sheet, **options)
    assert sentence in "\n".join(findings(found))
    assert all(test.p is not None or test.note for test in found.tests.outcomes)


def test_a_lone_animal_is_not_named_as_the_smallest_or_the_least_spread():
    """It is drawn like the controls, and happens to lie beyond them."""
    rng = np.random.default_rng(0)
    animal = np.arange(130) // 10
    groups = np.repeat(["control", "drug", "lone"], [60, 60, 10])
    sizes = np.exp((groups == "drug") + rng.normal(0, 0.1, 13)[animal] - 0.3 * (groups == "lone"))
    points = blobs(9 * (groups == "drug"), spread=1 + 2 * (groups == "drug") - 0.3 * (animal == 12))
    text = said(points, {"g": groups, "u": animal}, sizes=sizes, unit="u", permutations=999)
    assert "drug varies more than control" in text
    assert re.search(r"the median runs from \S+ in control to \S+ in drug", text)
    assert "Only 2 of the groups are large enough to show their spread." in text


def test_a_trend_within_too_few_units_cannot_be_told():
    animal, day = np.arange(50) // 10, np.arange(50) % 10 + 0.5
    sheet = {"day": day, "u": animal}
    text = said(blobs(day), sheet, factors="day=trend", unit="u", permutations=999)
    assert text.startswith("There are too few units to tell whether shape differs by day")


def test_with_units_the_neighbours_have_their_own_chance():
    unit = np.arange(24) // 4
    text = said(blobs(0 * unit), {"g": unit % 2, "u": unit}, unit="u")
    assert "gets 50.0%." in text
    assert "A neighbour drawn at random from another u gets 40.0%." in text
