import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.figure import Figure
from samples import regular_polygon

import hourglass as hg
from benchmarks import marks
from hourglass.analysis.averages.outlines import marked_places
from hourglass.morphology import means
from hourglass.shapes.shape import named
from hourglass.stats.permutation.design import Design
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.permutation.variables import familywise_test
from hourglass.stats.terms import groups_term


def test_the_mean_of_circles_has_their_mean_radius():
    mean = hg.mean_shape([regular_polygon(500, radius, turn=radius) for radius in (1, 2, 6)])
    assert np.hypot(*mean.vertices.T) == pytest.approx(3, abs=0.01)


def test_a_shape_is_its_own_mean_with_its_holes_parts_and_label():
    region = (shapely.box(0, 0, 6, 6) - shapely.box(2, 2, 4, 4)) | shapely.box(8, 0, 9, 3)
    shapes = [hg.Shape.from_shapely(region, region=r, label="oak") for r in ("holes", "filled")]
    mean = hg.mean_shape(shapes)
    assert mean.label == "oak"
    assert hg.distance(mean, shapes[0], "max") < 9 / 160


@pytest.mark.parametrize(
    ("shapes", "cause"),
    [
        ([], "at least one"),
        ([hg.Shape([(0, 0), (1, 1)], [(0, 1)], "twig")], "'twig' encloses no area"),
        ([[(x, 0), (x + 1, 0), (x, 1)] for x in (0, 9)], "overlap too little"),
    ],
)
def test_what_has_no_mean_is_refused(shapes, cause):
    with pytest.raises(ValueError, match=cause):
        hg.mean_shape(shapes)


def test_a_notch_in_outlines_at_random_angles_is_marked_where_it_is():
    from_notch, gaps = marks.marked(np.random.default_rng(0), notch=0.15)
    assert from_notch[gaps.argmax()] < 0.1
    assert from_notch[gaps > gaps.max() / 2].max() < 0.25


@pytest.mark.parametrize("has_units", [False, True])
def test_the_level_holds_over_all_places_together(has_units):
    """Neighbouring places vary together, and so do the shapes of one unit."""
    rng = np.random.default_rng(0)
    units = np.repeat(np.arange(12), 4)
    term = groups_term("g", units % 2)
    alarms = []
    for seed in range(200):
        steps = rng.normal(size=(48, 30)) + has_units * rng.normal(size=(12, 30))[units]
        design = Design([term], units if has_units else None, 99, seed)
        alarms.append(marked_places(steps[:, 1:] + steps[:, :-1], Fit(design, term)).any())
    assert 0.01 < np.mean(alarms) < 0.08


def test_for_one_variable_it_is_the_test_that_allows_for_unequal_spreads():
    y, a, b = np.random.default_rng(0).normal(size=30), np.arange(30) < 8, np.arange(30) % 3
    terms = [groups_term("a", a), groups_term("b", b)]
    right = hg.stats.permanova(np.abs(y[:, None] - y), {"a": a, "b": b}).p_unequal["a"]
    fit = Fit(Design(terms, None, 999, 0), terms[0])
    assert familywise_test(y[:, None], fit).p.item() == right


def test_the_plots_draw_groups_and_the_marks_respect_units():
    rng = np.random.default_rng(0)
    shapes = [marks.leaf(rng, notch=0.2 * (k < 8), angle=0) for k in range(16)]
    labels = ["$x^$"] * 8 + ["_b"] * 8
    figure = Figure()
    marked, by_units, plane = figure.subplots(3)

    def legend(ax):
        return [text.get_text().strip() for text in ax.get_legend().get_texts()]

    assert legend(hg.plot.mean_shapes(shapes, labels, marked))[2].startswith("differ here")
    hg.plot.mean_shapes(shapes, labels, by_units, units=np.arange(16) // 4)
    hg.plot.shape_map(hg.distance_matrix(shapes), shapes, labels, plane)
    assert legend(by_units) == legend(plane) == ["$x^$ (8)", "_b (8)"]
    assert len(plane.patches) == 2
    assert any(len(line.get_xdata()) > 72 for line in plane.lines)
    figure.draw_without_rendering()


def test_the_plots_line_a_series_up_by_name():
    rng, names = np.random.default_rng(0), [f"s{k}" for k in range(12)]
    shapes = [named(marks.leaf(rng, 0.2 * (k < 6), angle=0), names[k], None) for k in range(12)]
    labels = pd.Series([*"aaaaaabbbbbb"], names)
    matrix = pd.DataFrame(hg.distance_matrix(shapes), names, names)

    def drawn(labels):
        means, plane = Figure().subplots(2)
        hg.plot.mean_shapes(shapes, labels, means)
        hg.plot.shape_map(matrix, None, labels, plane)
        return [c.get_offsets().tolist() for c in (*means.collections, *plane.collections)]

    assert drawn(labels.sample(frac=1, random_state=1)) == drawn(labels.tolist())
    with pytest.raises(ValueError, match="no entry for 's3'"):
        drawn(labels.rename({"s3": "S3"}))


@pytest.mark.parametrize("scale", [2.0**-700, 2.0**700])
def test_any_scale_gives_the_same_mean(scale):
    shapes = [regular_polygon(5, radius) for radius in (1, 2)]
    scaled = [hg.Shape(shape.vertices * scale, shape.edges) for shape in shapes]
    assert (hg.mean_shape(scaled).vertices == hg.mean_shape(shapes).vertices * scale).all()


def test_the_fields_get_only_plain_arrays(monkeypatch):
    """Any other layout is compiled apart, and takes one point at a time."""
    kernel, are_plain = means.signed_distances, []

    def watched(*arrays):
        are_plain.extend(array.flags.c_contiguous for array in arrays)
        return kernel(*arrays)

    monkeypatch.setattr(means, "signed_distances", watched)
    hg.mean_shape([regular_polygon(5, radius) for radius in (1, 2)])
    assert set(are_plain) == {True}


@pytest.mark.parametrize(
    "weights",
    [
        [np.full(12, 1 / 12), np.eye(12)[0], [0.8, 0.7, -0.5, *[0] * 9]],
        np.tile(np.eye(3), 4) / 4,
    ],
    ids=["of the same shapes", "of separate groups"],
)
def test_the_coarse_grid_changes_no_contour(weights):
    rng = np.random.default_rng(0)
    stars = rng.uniform(0.4, 1.6, (12, 9)) * np.exp(2j * np.pi * np.arange(9) / 9)
    shapes = [hg.Shape.from_outline(np.c_[z.real, z.imag]) for z in stars]
    rims = [rim for _, rim in means.rims_of(shapes)]
    weights = np.array(weights)
    grid = means.Grid(rims, 80)
    x, y = (axis.ravel() for axis in np.meshgrid(grid.x, grid.y))
    everywhere = means.summed_fields(rims, weights, x, y)
    fields = grid.weighted_fields(rims, weights)
    assert np.isclose(fields, everywhere).mean() < 0.8
    for field, right in zip(fields, everywhere, strict=True):
        ours, theirs = (np.concatenate(grid.zero_rings(each)) for each in (field, right))
        assert ours == pytest.approx(theirs, abs=1e-12)
