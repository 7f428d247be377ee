"""Trends, shapes along the axes and modes, on ellipses whose aspect ratios are known."""

import numpy as np
import pandas as pd
import pytest
import shapely
from cases import slow_except
from folders import Stages, read_json, write_outline
from matplotlib.figure import Figure
from scipy.spatial.distance import cdist

import hourglass as hg
from hourglass.analysis.averages.axes import along_axes
from hourglass.analysis.averages.modes import clusters_of, shares_of
from hourglass.analysis.averages.outlines import outlines_of
from hourglass.analysis.averages.trends import trend_of
from hourglass.stats.permutation.design import Design
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.terms import groups_term, trend_term

AROUND = np.arange(32) * np.pi / 16


def ellipse(length, height=1.0):
    return hg.Shape.from_outline(
        np.column_stack([length * np.cos(AROUND), height * np.sin(AROUND)])
    )


def posing(shapes):
    return lambda numbers: (shapes[i] for i in numbers)


def half_axes(average):
    return (np.ptp(np.concatenate(average.mean), axis=0) / 2).tolist()


def axes():
    return Figure().add_subplot()


def trend_in(lengths, values, others=(), units=None):
    term = trend_term("t", values)
    fit = Fit(Design([*others, term], units, 1, 0), term)
    shapes = list(map(ellipse, lengths))
    return trend_of("t", range(len(values)), values, lengths[:, None], fit, posing(shapes), None)


def test_the_ends_of_a_trend_are_the_shapes_at_its_low_and_high_values():
    values = np.random.default_rng(0).permutation(np.arange(10.0, 31))
    trend = trend_in(1 + values / 50, values)
    assert trend.ends == (12, 28)
    assert [values[each.typical] for each in trend.averages] == [12, 28]
    assert [half_axes(each)[0] for each in trend.averages] == pytest.approx([1.24, 1.56], abs=0.02)
    assert np.interp(values, trend.ends, trend.fitted)[(values > 12) & (values < 28)] == (
        pytest.approx(np.array(trend.scores)[(values > 12) & (values < 28)])
    )


@pytest.mark.parametrize("as_units", [False, True])
def test_a_trend_is_followed_within_groups_that_would_reverse_it(as_units):
    groups = np.arange(36) // 6
    values = np.arange(36.0) % 6 + 4 * groups
    lengths = 1.5 + 0.01 * values - 0.1 * groups
    assert np.corrcoef(values, lengths)[0, 1] < -0.8
    known = {"units": groups} if as_units else {"others": [groups_term("g", groups)]}
    trend = trend_in(lengths, values, **known)
    low, high = (half_axes(each)[0] for each in trend.averages)
    assert high - low == pytest.approx(0.01 * (trend.ends[1] - trend.ends[0]), abs=0.02)
    assert np.corrcoef(values, trend.scores)[0, 1] == pytest.approx(1)


@pytest.mark.parametrize("in_a_unit", [1, 4])
def test_random_shapes_do_not_line_up_with_random_values(in_a_unit):
    rng, correlations = np.random.default_rng(0), []
    units = np.arange(14 * in_a_unit) // in_a_unit
    for _ in range(100):
        values = rng.normal(size=14)[units]
        points = rng.normal(size=(14, 12))[units] + rng.normal(size=(len(units), 12)) / 3
        term = trend_term("t", values)
        fit = Fit(Design([term], units if in_a_unit > 1 else None, 1, 0), term)
        trend = trend_of("t", range(len(units)), values, points, fit, None, None)
        correlations.append(np.corrcoef(values, trend.scores)[0, 1])
    assert abs(np.median(correlations)) < 0.15


def test_the_real_shapes_at_a_trends_ends_are_of_one_group_and_have_their_own_values():
    values = np.arange(40.0)
    groups = np.array([0] * 7 + [1, 0] * 13 + [1] * 7)
    term = trend_term("t", values)
    points = np.random.default_rng(0).normal(size=(40, 3))
    fit = Fit(Design([groups_term("g", groups), term], None, 1, 0), term)
    trend = trend_of("t", range(40), values, points, fit, None, None)
    low, high = (each.typical for each in trend.averages)
    assert groups[low] == groups[high]
    assert trend.drawn_at == [low, high]
    assert high - low > 23


def test_two_clusters_get_five_places_on_one_axis():
    points = np.column_stack([np.arange(10) % 2, 1e-3 * np.arange(10)])
    (axis,) = along_axes(range(10), points, None, 0)
    assert axis.deviations == pytest.approx([-1, -0.5, 0, 0.5, 1])


def test_each_axis_changes_what_it_follows_and_nothing_lies_past_the_shapes():
    lengths, heights = np.meshgrid(np.linspace(1.2, 1.8, 7), np.linspace(0.9, 1.1, 5))
    points = np.column_stack([lengths.ravel(), heights.ravel()])
    shapes = [ellipse(*point) for point in points]
    first, second = along_axes(range(35), points, posing(shapes), 0)
    assert first.deviations == pytest.approx([-1.5, -0.75, 0, 0.75, 1.5])
    expected = [[length, 1] for length in (1.2, 1.35, 1.5, 1.65, 1.8)]
    assert np.array(list(map(half_axes, first.averages))) == pytest.approx(
        np.array(expected), abs=0.03
    )
    assert points[[each.typical for each in first.averages]] == pytest.approx(
        np.array(expected), abs=0.051
    )
    assert half_axes(second.averages[-1]) == pytest.approx([1.5, 1.1], abs=0.03)


@pytest.mark.parametrize("seed", slow_except(range(20), 0))
def test_modes_are_the_true_clusters_from_left_to_right_in_any_order_of_the_shapes(seed):
    rng = np.random.default_rng(seed)
    truth = rng.permutation(np.repeat(range(4), [5, 30, 12, 20]))
    points = rng.normal(size=(len(truth), 4)) + 20 * np.column_stack([truth, truth % 2] * 2)
    assert clusters_of(points, points[:, :2], 4, seed).tolist() == truth.tolist()
    copies = np.repeat([[0.0, 1], [1, 0]], 3, axis=0) + 1e-15 * rng.normal(size=(6, 2))
    assert clusters_of(copies, copies, 4, seed).tolist() == [0, 0, 0, 1, 1, 1]


def test_shares_count_each_group_and_each_unit_in_it():
    shares = shares_of(np.array([0, 1, 1, 0, 1]), {"g": [*"aab", "b", None]}, [*"uvv", None, "u"])
    assert [tuple(each)[1:] for each in shares] == [
        ("a", None, [1, 1]),
        ("a", "u", [1, 0]),
        ("a", "v", [0, 1]),
        ("b", None, [1, 1]),
        ("b", "v", [0, 1]),
    ]


def test_the_gap_that_is_stated_is_that_between_the_means_that_are_drawn():
    rng = np.random.default_rng(0)
    groups = np.arange(40) // 20
    # Spikes at any angle make the mean field flat, so that its own gap is too small.
    radii = 1 + 0.3 * groups[:, None] + 0.9 * (rng.random((40, 32)) < 0.3)
    rim = np.column_stack([np.cos(AROUND), np.sin(AROUND)])
    shapes = [hg.Shape.from_outline(own[:, None] * rim) for own in radii]
    term = groups_term("g", groups)
    outlines = outlines_of("g", shapes, ["a", "b"], Fit(Design([term], None, 199, 0), term))
    a, b = (shapely.MultiLineString(group.mean) for group in outlines.groups)
    widest = max(place.gap for place in outlines.places)
    assert widest == pytest.approx(shapely.hausdorff_distance(a, b), rel=0.01)


def test_a_run_finds_its_modes_without_the_labels(tmp_path):
    lengths = [1.1, 2.0, 3.5] * 4 + np.arange(12) / 100
    for k, length in enumerate(lengths):
        write_outline(tmp_path / f"in/s{k}.csv", ellipse(length))
    sheet, modes = tmp_path / "sheet.csv", []
    for kinds in ("aab" * 4, "ab" * 6):
        names = [f"s{k}" for k in range(12)]
        pd.DataFrame({"name": names, "kind": list(kinds)}).to_csv(sheet, index=False)
        groups = {"modes": 3, "factors": ["kind"], "permutations": 9, "features": False}
        out = Stages(
            tmp_path / "in", tmp_path / "out", labels={"sheet": str(sheet)}, groups=groups
        ).run()
        table = pd.read_csv(out / "shapes.csv")
        modes.append(table["mode"].tolist())
        shares = pd.read_csv(out / "modes.csv").set_index(["group", "mode"])
        assert (
            shares.share.tolist()
            == pd.crosstab(table.kind, table["mode"], normalize="index").stack().tolist()
        )
    assert modes[0] == modes[1] == modes[0][:3] * 4
    assert sorted(modes[0][:3]) == [1, 2, 3]
    assert any(
        each.startswith("As description") for each in read_json(out / "run.json")["findings"]
    )


def test_size_names_an_axis_where_it_counts_and_copies_have_no_modes(tmp_path):
    for k in range(12):
        write_outline(tmp_path / f"in/s{k}.csv", ellipse(2 * (1 + k), 1 + k))
    raw = Stages(tmp_path / "in", tmp_path / "raw", normalize=False).run()
    assert "the first axis follows size" in " ".join(read_json(raw / "run.json")["findings"])
    scaled = Stages(tmp_path / "in", tmp_path / "scaled", groups={"modes": 2}).run()
    assert "There are no modes" in " ".join(read_json(scaled / "run.json")["findings"])


def test_the_library_draws_a_number_as_a_scale_and_shapes_against_it():
    lengths = np.linspace(1.1, 2, 10)
    shapes, matrix = list(map(ellipse, lengths)), cdist(lengths[:, None], lengths[:, None])
    warmth = pd.Series(30 - 10 * lengths, name="warmth")
    ax = hg.plot.shape_map(matrix, labels=warmth, ax=axes())
    assert (ax.get_legend(), ax.figure.axes[1].get_xlabel()) == (None, "warmth")

    ax = hg.plot.trend(matrix, warmth, shapes, axes())
    x, y = np.concatenate([dots.get_offsets() for dots in ax.collections]).T
    assert sorted(x) == sorted(warmth)
    assert ax.get_title() == "A clear trend (p = 0.001)"
    assert hg.plot.trend(matrix, np.abs(lengths - 1.54), ax=axes()).get_title()[:8] == "No clear"
    assert np.corrcoef(x, y)[0, 1] == pytest.approx(1)
    cold, warm = (np.ptp(inset.lines[-1].get_xdata()) for inset in ax.child_axes)
    assert cold / warm == pytest.approx(1.91 / 1.19, rel=0.03)

    assert len(hg.plot.axis_shapes(matrix, shapes, axes()).lines) == 2 * 5
    bars = hg.plot.modes(matrix, 2, shapes, "aaaaaaabbb", axes()).patches
    assert sorted(bar.get_width() / 3 for bar in bars) == pytest.approx([0, 2 / 7, 5 / 7, 1])


@pytest.mark.parametrize(
    ("plot", "arguments", "message"),
    [
        ("trend", ([1, 1, 1],), "no trend to draw"),
        ("trend", (["a", "b", "c"],), "numbers"),
        ("trend", ([1, 2],), "3"),
        ("modes", (4,), "from 2 to the 3 shapes"),
        ("axis_shapes", (None,), "needs the shapes"),
    ],
)
def test_the_library_refuses(plot, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(hg.plot, plot)(1 - np.eye(3), *arguments, ax=axes())
