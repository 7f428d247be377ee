"""One shape against many."""

import os
import subprocess
import sys

import numpy as np
import pytest
from samples import graphs, moved, pixel_outline

import hourglass as hg
from hourglass.compare.aligning import any_rotation
from hourglass.compare.comparison import METRICS, Comparison
from hourglass.compare.distance import pair_results
from hourglass.compare.rows import results
from hourglass.validation import checks


def vines(seed):
    return hg.pht(hg.normalize(pixel_outline(seed, 30, 12)))._vines


@pytest.mark.parametrize("rotations", [8, "principal", "any"])
def test_without_its_search_the_maximum_is_in_the_integrals_pose(rotations):
    a, b = vines(2), vines(4)
    searched = pair_results(Comparison(rotations=rotations, dimensions=2, reflections=True), a, b)
    comparison = Comparison(
        rotations=rotations, dimensions=2, reflections=True, maximum_search=False
    )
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


@pytest.mark.parametrize("rotations", [1, "any"])
@pytest.mark.parametrize("metric", METRICS)
def test_a_pairs_result_does_not_depend_on_its_row(metric, rotations, monkeypatch):
    """Among the others are finer and coarser grids, a copy, itself and other components."""
    shapes = graphs(0, "lattice", 20, count=4)
    shapes = [
        moved(shape, np.eye(2) * scale) for shape, scale in zip(shapes, (1, 9, 0.1, 1), strict=True)
    ]
    shapes.insert(2, hg.Shape(np.eye(5, 2), []))
    others = [hg.pht(shape)._vines for shape in (*shapes, shapes[0])]
    monkeypatch.setattr(any_rotation, "LONGEST_ROW", 3)
    comparison = Comparison(metric=metric, rotations=rotations)
    stop = np.zeros(1, np.uint8)
    a = others[0]
    alone = [results(comparison, a, [b], stop)[0].tolist() for b in others]
    if rotations == 1:
        assert alone == [list(comparison.engine.totals(a, b, stop)) for b in others]
    assert [alone[place][0] for place in (0, 2, 5)] == [0, np.inf, 0]
    assert results(comparison, a, others, stop).tolist() == alone
    assert results(comparison, a, others[::-1], stop).tolist() == alone[::-1]
    assert results(comparison, a, [], stop).tolist() == []


@pytest.mark.slow
def test_rows_and_searches_agree_with_the_compiler_off():
    """Plain Python also checks every array index, which compiled code does not."""
    calls = (
        "[hg.distance_matrix(samples.graphs(2, 'random', 7, 2), reflections=r, rotations=n, "
        "metric=m)[0, 1].item() for r, n, m in "
        "[(True, 'any', 'bottleneck'), (False, 1, 'wasserstein-2')]]"
    )
    program = f"import hourglass as hg, samples; print(*{calls})"
    tests = os.path.join(os.path.dirname(__file__), "..", "support")
    paths = os.pathsep.join([tests, *sys.path])
    compiled, plain = (
        subprocess.check_output(
            [sys.executable, "-c", program],
            env={**os.environ, "NUMBA_DISABLE_JIT": flag, "PYTHONPATH": paths},
        ).split()
        for flag in "01"
    )
    assert list(map(float, plain)) == pytest.approx(list(map(float, compiled)), rel=1e-12)
