import numpy as np
import pytest
from asking import analysed, blobs

from hourglass.analysis.prose.findings import findings
from hourglass.analysis.prose.headlines import headlines

HALVES = np.arange(40) // 20
TURNS = np.arange(40) % 2


@pytest.mark.parametrize(
    ("points", "sheet", "answers"),
    [
        (blobs(5 * HALVES), {"g": HALVES}, ["Shape differs by g, taken as 2 groups"]),
        (
            blobs(5 * HALVES),
            {"g": np.array(["a", "b"])[HALVES], "h": np.array(["a", "b"])[TURNS]},
            ["Shape differs by g", "There is no clear difference in shape by h"],
        ),
        (
            blobs([0, 0, 9, 9]),
            {"g": "aabb"},
            ["There are too few shapes to tell whether shape differs by g"],
        ),
    ],
)
def test_a_headline_claims_what_its_finding_claims(points, sheet, answers):
    analysis = analysed(points, sheet, factors=list(sheet))
    lines = list(headlines(analysis))
    assert [answer for answer, _ in lines] == answers
    for answer, rest in lines:
        claim, p = (answer + rest).split(" (")
        (finding,) = [each for each in findings(analysis) if each.startswith(claim)]
        assert p.split(",")[0].rstrip(").") in finding
