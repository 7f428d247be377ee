"""The methods paragraph says what was done, and nothing else."""

import re

import numpy as np
import pytest
from asking import analysed, analysis_with, blobs
from configured import settings_with

from hourglass.analysis import results
from hourglass.analysis.prose.methods import WORKS, methods
from hourglass.compare.directions import Quadrature

VERSIONS = {"kinetic-hourglass": "9", "gudhi": "3"}
UNTESTED = analysis_with(results.Tests([], "none"), rows=[2, 3, 4], columns=[0, 1])


def paragraph(found=UNTESTED, **settings):
    text, references = methods(
        settings_with(**settings), VERSIONS, found, 2, Quadrature(1, None, None)
    )
    cited = {key for group in re.findall(r"\(([^)]* \d{4})\)", text) for key in group.split("; ")}
    assert sorted(references) == sorted(WORKS[key] for key in cited)
    return text


@pytest.mark.parametrize(
    ("settings", "said", "unsaid"),
    [
        ({}, "bottleneck distance between their persistent homology transforms (Turner", "bound"),
        ({}, "Shapes were not rotated or reflected", "PERMANOVA"),
        (
            {},
            "centred on the Steiner point of its convex hull and scaled to a convex",
            "simplified",
        ),
        ({"normalize": "mass"}, "centred on its centroid and scaled to the radius", "hull"),
        ({"normalize": False}, "neither centred nor scaled", "hull"),
        ({"scale": False}, "centred on the Steiner", "scaled"),
        ({"normalize": False, "scale": True}, "was scaled to", "centred"),
        ({"simplify": 1.5}, "simplified to a tolerance of 1.5", "neither"),
        ({"extended": True}, "extended persistent homology transforms", "Wasserstein"),
        ({"extended": True}, "Turner, Robins and Morgan 2022", "Wasserstein"),
        ({"metric": "wasserstein-1"}, "the distance is exact up to a proved bound", "is exact;"),
        (
            {"metric": "wasserstein-2"},
            "root of the integral over all directions of the sq",
            "exact;",
        ),
        ({"align": {"rotations": 8}}, ", without reflection, from 8 evenly spaced", "with and"),
        (
            {"align": {"reflections": True}},
            "with and without reflection, from its given",
            "not rot",
        ),
        ({"align": {"rotations": "any"}}, "may miss a slightly better one", "with and"),
        ({"align": {"rotations": "principal"}}, "principal axes", "search"),
        ({"reference": "r"}, "We compared 3 shapes with 2 reference shapes by", "nearest"),
        (
            {"nearest": {"k": 2, "objective": "max"}},
            "2 nearest neighbours by the maximum",
            "integral",
        ),
        ({"nearest": {"objective": "max"}}, "We compared 3 shapes by the integral", "maximum"),
    ],
)
def test_the_comparison(settings, said, unsaid):
    text = paragraph(**settings)
    assert said in text
    assert unsaid not in text


IMAGE = np.arange(48) // 2
SHEET = {"a": IMAGE // 12, "b": IMAGE % 3, "donor": IMAGE // 3, "x": np.arange(48) ** 0.5}
OPTIONAL = [
    "Freedman and Lane",
    "do not contain it",
    "independent",
    "whole units",
    "within each donor",
    "Anderson 2006",
    "As spreads differed",
    "did not pool",
    "Benjamini",
    "logarithm of size",
    "linear trend",
    "excluded",
    "missing value",
]


@pytest.mark.parametrize(
    ("groups", "data", "said"),
    [
        ({"factors": "a"}, {}, ["independent", "Anderson 2006"]),
        ({"factors": "x"}, {}, ["independent", "linear trend"]),
        ({"factors": "b"}, {}, ["independent", "Anderson 2006", "Benjamini"]),
        ({"factors": "a", "unit": "donor"}, {}, ["whole units", "Anderson 2006"]),
        (
            {"factors": "a:b", "unit": "donor"},
            {},
            [*OPTIONAL[:2], "whole units", "within each donor", "Anderson 2006", "Benjamini"],
        ),
        (
            {"factors": "a", "unit": "donor", "exclude": ["s0"]},
            {},
            ["whole units", "Anderson 2006", "did not pool", "excluded"],
        ),
        (
            {"factors": "a"},
            {"spread": 1 + 5 * SHEET["a"], "sizes": 1 + SHEET["x"]},
            ["independent", "Anderson 2006", "As spreads differed", "logarithm of size"],
        ),
        ({"factors": "gap"}, {}, ["independent", "Anderson 2006", "missing value"]),
    ],
)
def test_the_tests(groups, data, said):
    sheet = SHEET | {"gap": ["", *SHEET["a"][1:]]}
    points = np.tile(blobs(np.zeros(8)), (6, 1)) * np.reshape(data.get("spread", 1), (-1, 1))
    found = analysed(
        points + blobs(0 * IMAGE, spread=0.1), sheet, sizes=data.get("sizes"), **groups
    )
    text = paragraph(found, groups=groups | {"seed": 4})
    assert "by PERMANOVA (Anderson 2001), with 199 permutations (seed 4)" in text
    assert [phrase for phrase in OPTIONAL if phrase in text] == said
    if groups["factors"] == "a:b":
        assert "For a, shapes were averaged by donor" in text
        assert "For b and a:b, shapes of one donor" in text
    if "exclude" in groups:
        assert "We compared 47 shapes" in text
        assert "We excluded a further 1 shape from the analysis (s0)." in text


WITHIN_UNITS = {
    "flipped": "For dose, the signs of each donor's residuals were also flipped",
    "rotated": "For dose, the units' residuals were also mixed by random rotations",
    "slopes": "For x, slopes were fitted in each donor, and their signs flipped",
    "slopes permuted": "For a:x, a slope was fitted in each donor, and whole units permuted",
    "taken out": "For a, the other terms were first taken out within each donor",
    "share": "R² is among shapes, within units for a term that varies there",
}


@pytest.mark.parametrize(
    ("factors", "donors", "said"),
    [
        ("a", 8, []),
        ("dose", 8, ["flipped", "share"]),
        ("dose", 4, ["rotated", "share"]),
        ("x", 8, ["slopes", "share"]),
        ("a:x", 8, ["slopes", "slopes permuted", "taken out", "share"]),
    ],
)
def test_each_way_of_testing_within_units_is_named_where_it_was_taken(factors, donors, said):
    donor = np.arange(48) // (48 // donors)
    x = np.random.default_rng(0).normal(size=48)
    sheet = {"donor": donor, "a": donor % 2, "dose": [*"lmh"] * 16, "x": x}
    groups = {"factors": factors, "unit": "donor"}
    text = paragraph(analysed(blobs(np.zeros(48)), sheet, **groups), groups=groups)
    assert [name for name, sentence in WITHIN_UNITS.items() if sentence in text] == said


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({}, "is exact along each of 16 great circles"),
        ({}, "an estimated error of 1.2% for the median pair and 31% for the worst"),
        ({}, "a lower bound"),
        ({}, "scaled to a mean width of 2"),
        ({"metric": "wasserstein-2"}, "exact, up to a proved bound on rounding, along each"),
        ({"normalize": "mass"}, "the centroid of its surface"),
        ({"simplify": 0.5}, "decimated"),
        ({"align": {"rotations": "common"}}, "from a search"),
    ],
)
def test_in_3d_nothing_is_said_that_holds_only_in_the_plane(settings, said):
    quadrature = Quadrature(circles=16, median_error=0.0123, worst_error=0.31)
    text = methods(settings_with(**settings), VERSIONS, UNTESTED, 3, quadrature).paragraph
    assert said in text
    assert not re.search("perimeter|disc|directions were sampled", text)
