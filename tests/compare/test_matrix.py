import numpy as np
import pytest
from samples import graphs, moved

import hourglass as hg

SHAPES = [moved(s, np.eye(2) * 3**i) for i, s in enumerate(graphs(0, "random", 20, count=5))]


@pytest.mark.parametrize("objective", ["integral", "max"])
@pytest.mark.parametrize("n_jobs", [1, 2, -1])
def test_holds_the_distances_of_the_pairs(objective, n_jobs):
    expected = [[hg.distance(a, b, objective) for b in SHAPES] for a in SHAPES]
    assert hg.distance_matrix(SHAPES, objective=objective, n_jobs=n_jobs).tolist() == expected
    block = hg.distance_matrix(map(hg.pht, SHAPES[:2]), SHAPES[1:], objective, n_jobs)
    assert block.tolist() == [row[1:] for row in expected[:2]]


def test_empty_sets():
    assert hg.distance_matrix([]).shape == (0, 0)
    assert hg.distance_matrix(SHAPES, []).shape == (5, 0)


def test_one_warning_for_all_infinite_pairs():
    dots = [hg.Shape(np.zeros((n, 2)), []) for n in (1, 2, 2, 3)]
    with pytest.warns(UserWarning, match="5 pair.*components") as caught:
        matrix = hg.distance_matrix(dots)
    assert len(caught) == 1
    assert matrix[1].tolist() == [np.inf, 0, 0, np.inf]


def test_wrong_arguments_are_named():
    with pytest.raises(ValueError, match="objective must be one of 'integral', 'max', not 'mean'"):
        hg.distance_matrix(SHAPES, objective="mean")
    with pytest.raises(ValueError, match="n_jobs"):
        hg.distance_matrix(SHAPES, n_jobs=0)
    with pytest.raises(ValueError, match="engine"):
        hg.bottleneck_curve(*SHAPES[:2], engine="fast")
    with pytest.raises(TypeError, match=r"expected a Shape or an .* not list"):
        hg.distance(SHAPES, SHAPES)
