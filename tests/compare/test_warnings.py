"""A warning points at the user's line, however deep in the package it arises."""

import pytest

import hourglass as hg

ONE = hg.Shape([(0, 0)], [])
TWO = hg.Shape([(0, 0), (1, 0)], [])


@pytest.mark.parametrize("compare", [hg.distance, hg.distance_curve, hg.bottleneck_curve, hg.align])
def test_of_an_infinite_pair(compare):
    with pytest.warns(UserWarning, match="infinite") as caught:
        compare(ONE, TWO)
    assert [warning.filename for warning in caught] == [__file__]


def test_of_an_infinite_matrix():
    with pytest.warns(UserWarning, match="infinite for 1 pair") as caught:
        hg.distance_matrix([ONE, TWO])
    assert [warning.filename for warning in caught] == [__file__]


def test_of_vineyards_that_span_different_times():
    a, b = (hg.vineyard([], [[0], [1]], times=[0, end]) for end in (1, 2))
    with pytest.warns(UserWarning, match="different times") as caught:
        hg.bottleneck_curve(a, b)
    assert [warning.filename for warning in caught] == [__file__]
