import numpy as np

from hourglass.analysis.results import GroupOutline, Outlines, Place
from hourglass.report.means_layout import layout_of


def layout_of_squares(count):
    square = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1], [1, 1]])
    groups = [GroupOutline(str(k), 5, [(square * k).tolist()], []) for k in range(1, count + 1)]
    places = [Place(2.5, 0.0, 1.0, True), Place(0.0, 2.5, 0.1, False)]
    return layout_of(Outlines("g", groups, count, places))


def test_few_means_are_overlaid_and_share_their_marks():
    assert layout_of_squares(3).marks.tolist() == [[2.5, 0.0]]


def test_side_by_side_each_mean_has_the_marks_on_its_own_outline():
    layout = layout_of_squares(4)
    centres = np.array([group.mean[0][:4].mean(axis=0) for group in layout.groups])
    assert len(np.unique(centres, axis=0)) == 4
    assert np.allclose(layout.marks - centres, [[1, 0], [2, 0], [3, 0], [4, 0]])
