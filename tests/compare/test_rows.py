"""One shape against many."""

import numpy as np
import pytest
from samples import pixel_outline

import hourglass as hg
from hourglass.compare.comparison import Comparison
from hourglass.compare.distance import pair_results
from hourglass.validation import checks


def vines(seed):
    return hg.pht(hg.normalize(pixel_outline(seed, 30, 12)))._vines


@pytest.mark.parametrize("rotations", [8, "principal", "any"])
def test_without_its_search_the_maximum_is_in_the_integrals_pose(rotations):
    a, b = vines(2), vines(4)
    searched = pair_results(Comparison(rotations=rotations, reflections=True), a, b)
    comparison = Comparison(rotations=rotations, reflections=True, maximum_search=False)
    row = pair_results(comparison, a, b)
    for column in ("integral", "integral_angle", "integral_reflected", "integral_bound"):
        assert row[column] == searched[column]
    assert row["maximum_angle"] == row["integral_angle"]
    assert row["maximum_reflected"] == row["integral_reflected"]
    assert row["maximum_bound"] == row["maximum"] > searched["maximum"]

    # These raise unless the referee accepts the row.
    for angle, reflected, totals in checks.claims_of(row, "integral"):
        rng = np.random.default_rng(0)
        checks.check_curve(comparison, a.posed(angle, reflected), b, totals, 4, rng)
        checks.check_no_pose_is_better(comparison, a, b, totals)
