from operator import attrgetter

import numpy as np
import pytest
from asking import analysed, answered, asked, blobs, said
from configured import settings_with
from scipy.spatial.distance import cdist

import hourglass as hg
from hourglass.analysis.analyse import scope_of
from hourglass.analysis.by_exemplars import ProbePairs, analyse_exemplars
from hourglass.analysis.columns import Columns
from hourglass.analysis.distances import Distances
from hourglass.analysis.prose.findings import findings
from hourglass.analysis.units import unit_warnings
from hourglass.compare.phrases import PLANAR
from hourglass.stats.clusters import tree_of
from hourglass.stats.members import Accuracy

GROUPS = np.array([*"aaaaaabbbbbb"])


def test_excluding_shapes_is_like_never_having_read_them():
    points = blobs(3 * (GROUPS == "b"))
    sizes = np.arange(12) + 1
    more = np.vstack([points, [[0, 90, 0], points[0] + 1e-3]])
    matrix = cdist(more, more)
    matrix[12, :12] = matrix[:12, 12] = np.inf
    sheet = {"g": [*GROUPS, "a", "c"], "quality": ["good"] * 13 + ["bad"]}
    found, near = answered(matrix, sheet, sizes=[*sizes, 99, 99], exclude=["s12", "quality=bad"])
    right, right_near = answered(cdist(points, points), {"g": GROUPS}, sizes=sizes)
    assert near == right_near
    for part in (
        "scope.rows",
        "scope.columns",
        "embedding",
        "tests.terms",
        "tests.groups",
        "neighbours.accuracy",
    ):
        assert attrgetter(part)(found) == attrgetter(part)(right), part
    first, *rest = findings(found)
    assert first == "The analysis leaves out 2 shapes, as asked: s12 and s13."
    assert rest == findings(right)


def test_a_reference_shape_can_be_excluded():
    matrix = np.array([[1.0, 2, 3], [3, 2, 1]])
    found, near = answered(matrix, {"g": [*"abbab"]}, references=3, exclude="s0")
    assert (found.scope.rows, found.scope.columns, near[3].nearest, near[4].nearest) == (
        [3, 4],
        [1, 2],
        1,
        2,
    )


def test_a_shape_without_a_group_is_neither_typical_nor_odd():
    found = analysed(blobs(np.arange(14)), {"g": [*GROUPS, "", "NA"]})
    assert [(g.level, len(g.members)) for g in found.tests.groups] == [("a", 6), ("b", 6)]
    assert "That leaves out 2 with a missing value" in "".join(findings(found))
    assert analysed(
        blobs(np.arange(14)), {"g": [*GROUPS, "", "NA"]}, exclude="g="
    ).scope.excluded == [
        12,
        13,
    ]
    assert [len(g.members) for g in analysed(blobs(np.arange(5)), {}).tests.groups] == [5]


def test_scores_are_the_mean_distance_to_the_group_over_the_median():
    x = np.array([0.0, 1, 2, 10, 100])
    found, _ = answered(np.abs(x[:, None] - x), {"g": [*"aaaab"]})
    assert found.tests.groups[0].members == [1, 2, 0, 3]
    assert found.tests.scores == pytest.approx({0: 13 / 12, 1: 11 / 12, 2: 11 / 12, 3: 27 / 12})


def test_accuracy_counts_only_neighbours_from_other_units():
    """Each unit's shapes are alike, and the next unit is in the other group."""
    unit = np.arange(24) // 3
    points, sheet = blobs(100 * unit), {"g": unit % 2, "u": unit}
    assert analysed(points, sheet).neighbours.accuracy["g"].hits == 24
    assert analysed(points, sheet, unit="u").neighbours.accuracy["g"].hits == 0
    assert "neighbour from another u has" in said(points, sheet, unit="u")


def test_rounding_is_not_tested_for_groups():
    assert "all the distances are 0" in said(1e-15 * blobs(9 * (GROUPS == "b")), {"g": GROUPS})


@pytest.mark.parametrize("seed", range(4))
def test_no_answer_turns_on_the_last_bit(seed):
    """On a regular polygon, neighbours, scores, joins and the first two eigenvalues all tie."""
    corners = np.exp(2j * np.pi * np.arange(12) / 12)
    matrix = np.abs(corners[:, None] - corners)
    noise = np.triu(np.random.default_rng(seed).integers(-4, 5, (12, 12)), 1) * 2.0**-52
    other = matrix * (1 + noise + noise.T)
    (found, near), (again, near_again) = (answered(m, {"g": GROUPS}) for m in (matrix, other))
    assert findings(found) == findings(again)
    assert [n.nearest for n in near.values()] == [n.nearest for n in near_again.values()]
    assert [g.members for g in found.tests.groups] == [g.members for g in again.tests.groups]
    assert np.array(found.embedding.map.points) == pytest.approx(
        np.array(again.embedding.map.points), abs=1e-9
    )
    assert tree_of(matrix).order.tolist() == tree_of(other).order.tolist()
    points = hg.stats.coordinates(other).coordinates
    assert cdist(points, points) == pytest.approx(matrix)


SHEET = {"drug": [*"xxxxyyyy"], "plant": [1, 1, 2, 2] * 2, "a:b, c": [*"uv"] * 4}


def test_names_of_units_that_repeat_get_a_warning_whose_remedy_works():
    (warning,) = unit_warnings(asked(8, SHEET, unit="plant")[1])
    assert (
        "2 name(s) of plant occur in several groups of drug, such as '1' in x and in y" in warning
    )
    assert warning.endswith("give --unit drug:plant.")
    _, question = asked(8, SHEET, unit="drug:plant")
    assert (len(set(question.units())), list(unit_warnings(question))) == (4, [])
    # A unit that is one file is one thing, whatever groups its shapes are in.
    files = [f"{plant}.tif" for plant in SHEET["plant"]]
    for unit in ("plant", "file"):
        assert not list(unit_warnings(asked(8, SHEET, files=files, unit=unit)[1]))
    assert list(unit_warnings(asked(8, SHEET, files=["all.csv"] * 8, unit="plant")[1]))


def test_terms_are_read_in_any_case_and_a_columns_own_name_comes_first():
    _, question = asked(8, SHEET, factors=["DRUG:plant, Plant=trend", "a:b, c=groups", "log_size"])
    assert question.factors == {
        "drug": None,
        "plant": "trend",
        "a:b, c": "groups",
        "log_size": None,
    }
    assert question.interactions == [("drug", "plant")]
    assert asked(8, SHEET, exclude="s1, plant=2")[1].kept == [0, 4, 5]


def test_log_size_is_missing_for_a_point():
    _, question = asked(2, {}, sizes=[0, np.e])
    assert question.columns.numbers("log_size") == [None, pytest.approx(1)]


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        ({"factors": "drgu"}, "no column 'drgu'. Did you mean 'drug'"),
        ({"factors": "drug:plnat"}, "no column 'plnat'"),
        ({"factors": "drug:drug"}, "names one column twice"),
        ({"factors": "drug=trend"}, "cannot be a trend, as 'x' is not a plain number"),
        ({"factors": "drug=factor"}, "Write drug=groups or drug=trend"),
        ({"factors": "drug:plant=trend"}, "as a factor of its own"),
        ({"factors": "plant=trend,plant=groups"}, "both groups and a trend"),
        ({"unit": "animal"}, "'groups.unit': the sample sheet has no column"),
        ({"exclude": [12]}, "no shape is named '12'"),
        ({"exclude": "drug=X"}, "no shape has the drug 'X'"),
        ({"exclude": "drgu=x"}, "no column 'drgu'"),
        ({"exclude": "drug=x,drug=y"}, "leaves no shape"),
    ],
)
def test_a_question_that_cannot_be_asked_is_refused(groups, message):
    with pytest.raises(ValueError, match=message):
        asked(8, SHEET, **groups)


def test_the_run_tests_as_the_library_does_on_the_shapes_that_count():
    """The first shape is excluded, and the second has no unit."""
    rng = np.random.default_rng(0)
    unit = np.arange(26) // 2
    groups, points, sizes = unit % 2, blobs(0 * unit), np.exp(rng.normal(size=26))
    sheet = {"g": groups, "u": [0, "", *unit[2:]]}
    (term,) = analysed(points, sheet, sizes=sizes, unit="u", exclude="s0", seed=5).tests.terms
    logs = np.log(sizes)[:, None]
    for test, kept in ((term.overall, points[2:]), (term.sizes.test, logs[2:])):
        right = hg.stats.permanova(cdist(kept, kept), {"g": groups[2:]}, unit[2:], 199, 5).loc["g"]
        assert (test.n, test.f, test.p) == pytest.approx((24, right.f, right.p))


def test_spreads_are_mean_distances_to_the_centre_and_every_term_allows_for_them():
    a, b = np.arange(40) // 20, np.arange(40) % 2
    points = blobs(0 * a, spread=1 + 6 * a)
    of_a, of_b, both = analysed(points, {"a": a, "b": b}, factors="a:b").tests.terms
    parts = points.reshape(2, 20, 3)
    right = np.linalg.norm(parts - parts.mean(axis=1, keepdims=True), axis=2).mean(axis=1)
    ends = analysed(points, {"a": a}).tests.terms[0].spreads
    assert (of_a.spreads.low, of_a.spreads.high) == ("0", "1")
    assert (ends.low_value, ends.high_value) == pytest.approx(right * np.sqrt(20 / 19))
    assert all(term.has_unequal_spreads for term in (of_a, of_b, both))


def test_the_guess_is_the_references_largest_group_scored_on_the_queries():
    matrix = np.array([[1.0, 2, 3], [3, 2, 1], [1, 2, 3]])
    found, _ = answered(matrix, {"g": [*"abbaba"]}, references=3)
    assert found.neighbours.accuracy["g"] == Accuracy(hits=3, of=3, largest="b", guessed=1)


def test_the_map_gives_the_shares_of_its_eigenvalues():
    star = np.array([[0.0, 1, 1, 1], [1, 0, 2, 2], [1, 2, 0, 2], [1, 2, 2, 0]])
    plane = answered(star, {})[0].embedding.map
    assert hg.stats.coordinates(star).eigenvalues == pytest.approx([2, 2, 0, -0.25])
    assert (*plane.explained, plane.negative) == pytest.approx((0.5, 0.5, 0.25 / 4.25))


def test_sizes_are_compared_in_physical_units_only_where_all_have_one():
    def log_sizes(*scales):
        return Columns({}, {}, [10.0, 20.0], list(scales)).numbers("log_size")

    assert log_sizes((2.0, "µm"), (1.0, "µm")) == pytest.approx(np.log([20, 20]))
    assert log_sizes((2.0, "µm"), (1000.0, "nm")) == pytest.approx(np.log([20, 20]))
    for other in (None, (1.0, "cubit")):
        assert log_sizes((2.0, "µm"), other) == pytest.approx(np.log([10, 20]))


def test_a_neighbour_without_a_label_is_no_miss():
    points = np.repeat(blobs(50 * (GROUPS == "b")), 2, axis=0)
    labels = [label for group in GROUPS for label in (group, "")]
    score = analysed(points, {"g": labels}).neighbours.accuracy["g"]
    assert (score.hits, score.of) == (12, 12)


def test_there_are_no_classes_of_copies_or_of_single_units():
    assert analysed(np.zeros((12, 1)), {"g": GROUPS}).tests.classes is None
    three = np.arange(12) // 4
    assert analysed(blobs(9 * three), {"g": three}, unit="g").tests.classes is None


IMAGE = np.arange(48) // 3
NESTED = {"drug": IMAGE // 8, "image": IMAGE, "animal": IMAGE // 2, "cage": IMAGE // 4}


@pytest.mark.parametrize(
    ("more", "unit", "advice"),
    [
        ({}, "image", "cage"),
        ({}, "animal", "cage"),
        ({}, None, "cage"),
        ({}, "cage", None),
        ({"cage": IMAGE % 4}, "image", "animal"),  # Each cage has both drugs.
        ({"cage": IMAGE // 8 + 5}, "animal", None),  # It is the drug by another name.
        ({"cage": [*range(47), 0]}, "animal", None),
        ({"cage": [""] * 48}, "animal", None),
    ],
)
def test_a_level_above_the_unit_gets_a_warning(more, unit, advice):
    warnings = list(unit_warnings(asked(48, NESTED | more, unit=unit)[1]))
    assert [warning.split("give --unit ")[1] for warning in warnings] == [f"{advice}."] * bool(
        advice
    )


def test_the_combinations_of_the_factors_are_no_level():
    sheet = {"drug": IMAGE // 8, "line": IMAGE % 2, "condition": IMAGE // 8 * 2 + IMAGE % 2}
    assert not list(unit_warnings(asked(48, sheet, factors="drug,line")[1]))
    assert list(unit_warnings(asked(48, sheet, factors="drug")[1]))


def test_copies_get_a_warning_whose_remedy_works_and_are_not_each_others_neighbours():
    points = blobs(np.zeros(12))
    points[[4, 5]] = points[0]
    points[11] = points[7]
    sheet = {"g": GROUPS}
    (warning,) = analysed(points, sheet).neighbours.warnings
    assert "3 shapes cannot be told" in warning
    assert "(s4 = s0, s5 = s0 and s11 = s7)" in warning
    assert not analysed(points, sheet, exclude="s4,s5,s11").neighbours.warnings
    _, near = answered(cdist(points, points), sheet)
    assert near[0].nearest == 4
    assert near[0].outsider not in (4, 5)

    names, question = asked(12, sheet)
    distances = Distances(lambda: iter(cdist(points, points[:10])), 0, 1e-10, list(range(10)))
    scope = scope_of(names, 0, question, PLANAR)
    groups = settings_with(groups={"permutations": 9}).groups
    answers = analyse_exemplars(scope, question, distances, ProbePairs(), groups)
    assert answers.analysis.neighbours.warnings == [warning]
