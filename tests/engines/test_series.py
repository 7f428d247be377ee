import numpy as np
import pytest
from cases import slow_except
from samples import graph

import hourglass as hg
from hourglass.validation import referee

PATH = [(0, 1), (1, 2)]


def series(rng, ties):
    shape = graph(rng, "lattice", 9)
    times = np.array(
        [0, *sorted(rng.choice(np.arange(1, 7), rng.integers(0, 4), replace=False)), 7]
    )
    size = (len(times), len(shape.vertices))
    return shape, rng.integers(-2, 3, size) if ties else rng.normal(size=size), times


def diagram_at(t, shape, values, times):
    heights = [np.interp(t, times, column) for column in values.T]
    return referee.diagram(hg.Shape(np.c_[heights, heights], shape.edges), 0)


@pytest.mark.parametrize("engine", ["lazy", "heap", "hanger"])
@pytest.mark.parametrize("ties", [True, False])
@pytest.mark.parametrize("seed", slow_except(range(6), 0, 1))
def test_agrees_with_gudhi_when_graphs_and_times_differ(seed, ties, engine):
    rng = np.random.default_rng(seed)
    data = [series(rng, ties) for _ in "ab"]
    a, b = (hg.vineyard(shape.edges, values, times) for shape, values, times in data)
    curve = hg.bottleneck_curve(a, b, engine)
    pieces = curve.to_frame()
    times = np.unique([*pieces.start, *(pieces.start + pieces.end) / 2, 7])
    expected = [referee.bottleneck(*(diagram_at(t, *each) for each in data)) for t in times]
    assert curve(times) == pytest.approx(expected, abs=1e-12)
    assert curve.integral == pytest.approx(np.trapezoid(expected, times), abs=1e-12)
    assert (curve.maximum, curve(curve.argmax)) == pytest.approx((max(expected),) * 2, abs=1e-12)
    assert hg.distance(b, a, engine=engine) == curve.integral
    for t in (0, 2.5, 7):
        assert referee.bottleneck(a.diagram(t), diagram_at(t, *data[0])) < 1e-12


def test_by_hand_and_far_from_time_zero():
    """The middle vertex rises from 0 to 4, so a point (0, 4s) is 2s from the diagonal."""
    times = np.array([0, 10]) + 1.7e9
    rising, flat = (
        hg.vineyard(PATH, [[0, 0, 0], [0, 4, 0]], times),
        hg.vineyard([], [[0], [0]], times),
    )
    curve = hg.bottleneck_curve(rising, flat)
    assert (curve.integral, curve.maximum, curve.argmax) == (10, 2, times[1])
    assert hg.distance_matrix([rising, flat], objective="max").tolist() == [[0, 2], [2, 0]]
    assert hg.nearest([flat], [rising, flat], k=2)[1].tolist() == [[1, 0]]


def test_unequal_spans_and_components_are_warned_of():
    a, b = hg.vineyard([], [[0], [0]], [0, 3]), hg.vineyard([], [[1], [1]], [1, 9])
    with pytest.warns(UserWarning, match="span different times"):
        assert hg.distance(a, b) == 2
    with pytest.warns(UserWarning, match="components"):
        assert hg.bottleneck_curve(a, hg.vineyard([], [[0, 0], [0, 0]], [0, 3]))(1) == np.inf
    with pytest.raises(ValueError, match="only with vineyards"):
        hg.distance(a, hg.Shape([[0, 0]], []))


@pytest.mark.parametrize(
    ("values", "times", "cause"),
    [
        ([[0, 0, 0], [0, np.nan, 0]], [0, 1], r"values\[1, 1\] is nan"),
        ([[0, 0, 0]] * 2, [1, 1], "strictly increase"),
        ([[0, 0, 0]] * 2, [0, 1, 2], "a row for each time"),
        ([[0, 0]] * 2, [0, 1], "out of range"),
    ],
)
def test_bad_input(values, times, cause):
    with pytest.raises(ValueError, match=cause):
        hg.vineyard(PATH, values, times)
