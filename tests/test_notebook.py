"""What people try first in a notebook."""

from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from folders import Stages, write_outlines
from matplotlib.figure import Figure
from samples import pixel_outline

import hourglass as hg

SHAPES = [pixel_outline(seed) for seed in range(3)]
ARRAYS = np.array([shape.vertices for shape in SHAPES])


@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist, pd.DataFrame], ids=str)
def test_an_outline_goes_wherever_a_shape_does(form):
    outlines, shapes = [form(points) for points in ARRAYS], [*map(hg.Shape.from_outline, ARRAYS)]
    assert hg.distance(*outlines[:2]) == hg.distance(*shapes[:2])
    assert (hg.nearest(outlines, k=1)[0] == hg.nearest(shapes, k=1)[0]).all()
    assert hg.align(*outlines[:2]).apply(outlines[0]).edges.shape == shapes[0].edges.shape
    expected = hg.distance_matrix([hg.normalize(shape) for shape in shapes])
    for many in (outlines, ARRAYS, iter(outlines)):
        assert (hg.distance_matrix(hg.normalize(many)) == expected).all()
    assert (hg.DistanceTransformer(normalize=True).fit_transform(ARRAYS) == expected).all()
    with pytest.raises(TypeError, match="expected a list of shapes"):
        hg.distance_matrix(outlines[0])


def test_other_arrays_are_refused():
    with pytest.raises(ValueError, match=r"\(n, 2\) array, not one of shape \(5, 3\)"):
        hg.pht(np.ones((5, 3)))
    with pytest.raises(TypeError, match="not str"):
        hg.normalize("oak.csv")


def test_shapes_and_curves_draw_themselves():
    shape = hg.Shape.from_outline(ARRAYS[0], name="<b>&\0")
    title, _, outline = ElementTree.fromstring(shape._repr_svg_())
    assert ("<b>&" in title.text, len(outline.get("d")) > 100) == (True, True)
    curve = hg.bottleneck_curve(*SHAPES[:2])
    line = ElementTree.fromstring(curve._repr_svg_()).find("{*}polyline").get("points").split()
    assert min(float(point.split(",")[1]) for point in line) == 0


def test_a_transform_as_a_frame_is_the_table_of_vines(tmp_path):
    source = write_outlines(tmp_path / "in", "a")
    table = pd.read_parquet(Stages(source, tmp_path / "out").run("ingest", "vines") / "vines")
    assert set(table.pop("circle")) == {0}
    pd.testing.assert_frame_equal(hg.pht(*hg.normalize(hg.read_shapes(source))).to_frame(), table)


def test_several_angles_and_the_long_name_of_the_maximum():
    transform = hg.pht(SHAPES[0])
    assert [d.tolist() for d in transform.diagram([0, 2])] == [
        transform.diagram(t).tolist() for t in (0, 2)
    ]
    assert hg.distance(*SHAPES[:2], "maximum") == hg.distance(*SHAPES[:2], "max")


def test_plots_of_a_diagram_of_rough_vines_and_of_a_pose():
    first, second, third = Figure().subplots(3)
    drawn = hg.plot.diagram(SHAPES[0], 1.0, first).lines[-1].get_xydata()
    assert drawn.tolist() == hg.pht(SHAPES[0]).diagram(1.0, family="ordinary").tolist()
    assert len(hg.plot.vines(pixel_outline(0, 400, 90), second).lines) == 1 + 2 * 6
    assert "more vines" in second.get_xlabel()
    hg.plot.pair(ARRAYS[0], ARRAYS[0][:, ::-1], ax=third, rotations="any", reflections=True)
    a, b = (lines.get_segments() for lines in third.collections[1::2])
    assert np.allclose(a, b)
