import numpy as np
import pytest
from matplotlib.figure import Figure
from samples import KINDS, graphs, pixel_outline
from scipy.spatial.distance import pdist, squareform

import hourglass as hg
from hourglass.report.colours import BOTTLENECK
from hourglass.report.explain.view import view_at
from hourglass.shapes.pictures.sketch import Box, sketch
from hourglass.stats.clusters import tree_of

W = hg.Shape.from_outline([(0, 4), (1, 0), (2, 3), (3, 1), (4, 4)], closed=False, name="$W")
V = hg.Shape.from_outline([(0, 4), (1, 0), (4, 4)], closed=False, name="_V")


@pytest.mark.parametrize("extended", [False, True])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_the_matching_shown_is_optimal(kind, seed, extended):
    a, b = (hg.pht(shape, extended) for shape in graphs(seed, kind, 20))
    curve = hg.bottleneck_curve(a, b)
    for theta in (curve.argmax, 0, np.pi / 4, 2.0):
        view = view_at(a._vines, b._vines, theta, curve(theta))
        assert max([0, *(link.cost for link in view.links)]) == pytest.approx(
            curve(theta), abs=1e-12
        )
        for side, points in enumerate(view.points):
            linked = [link[1 + side] for link in view.links if link[1 + side] >= 0]
            assert len(set(linked)) == len(linked)
            assert (
                np.abs(np.diff(np.delete(points, linked, axis=0))) / 2 <= curve(theta) + 1e-12
            ).all()


def test_plots_draw_on_the_axes_given():
    figure, curve = Figure(), hg.bottleneck_curve(W, V)
    shapes, diagrams, distances, vines = figure.subplots(1, 4)
    assert hg.plot.pair(W, V, np.pi / 2, ax=shapes) is shapes
    marks = {line.get_marker(): line.get_xydata().tolist() for line in shapes.lines}
    assert (marks["o"], marks["X"]) == ([[3, 1]], [[2, 3]])
    assert [text.get_text() for text in shapes.get_legend().get_texts()] == ["$W", "_V"]

    (edge,) = (
        e
        for e in hg.plot.matching(W, V, np.pi / 2, ax=diagrams).lines
        if e.get_color() == BOTTLENECK
    )
    np.testing.assert_allclose(edge.get_xydata(), [[1, 3], [2, 2]])
    x, y = hg.plot.curve(curve, ax=distances).lines[0].get_data()
    assert np.trapezoid(y, x) == pytest.approx(curve.integral, rel=1e-4)
    assert len(hg.plot.vines(W, ax=vines).lines) == 2 * hg.pht(W).to_frame().vine.nunique() - 1
    figure.draw_without_rendering()


@pytest.mark.parametrize("count", [12, 330])
def test_the_map_restores_plane_points_and_the_order_keeps_groups_together(count):
    points = np.random.default_rng(0).normal(size=(count, 2)) + 50 * (np.arange(count) % 3)[:, None]
    distances = squareform(pdist(points))
    np.testing.assert_allclose(pdist(hg.stats.coordinates(distances)[0]), pdist(points))
    assert np.count_nonzero(np.diff(tree_of(distances).order % 3)) == 2


@pytest.mark.parametrize(
    "shape",
    [
        pixel_outline(0, 3000, 900),
        graphs(0, "random", 3000)[0],
        hg.Shape.from_outline(np.random.default_rng(0).random((3000, 2))),
    ],
)
def test_a_sketch_keeps_to_its_budget(shape):
    assert 50 < len(sketch(shape, Box.around(shape.vertices, 100), 300).lines) < 300 * 9
