"""What the report, the figures, the plots and `explain` show and say of 3D shapes."""

import re
from itertools import combinations

import numpy as np
import pytest
import trimesh
from cases import slow_except
from folders import Stages, in_process, read_json, read_matrix
from matplotlib.figure import Figure
from scipy.spatial.distance import cdist
from solids import tree

import hourglass as hg
from hourglass.compare.comparison import METRICS, Comparison
from hourglass.compare.domains import domain_of
from hourglass.errors import InputError
from hourglass.report.explain import planar as explain
from hourglass.report.explain import spatial as spatial_explain
from hourglass.report.explain.differences import contributions, differences
from hourglass.report.explain.features_3d import SpatialDescriber, is_hidden, is_inside
from hourglass.shapes.pictures.viewpoint import Viewpoint
from hourglass.store.ply_file import ply_bytes
from hourglass.vines.sphere import shape_vines

SPHERE = trimesh.creation.icosphere(1)
PLANAR_WORDS = re.compile(
    r"planar|radians|outline|--extended<|rotations any|were sampled|Sampling|engine<"
)


@pytest.fixture(autouse=True)
def small_pages(monkeypatch):
    monkeypatch.setattr(spatial_explain, "PIXELS", 20)
    monkeypatch.setattr(spatial_explain, "SMALL_PIXELS", 20)
    monkeypatch.setattr(spatial_explain, "SAMPLED_DIRECTIONS", 48)
    monkeypatch.setattr(explain, "DIRECTIONS", 4)


def ball(name="ball", pulled=1.0, stretch=1.0):
    """Its vertex 0 is `pulled` to this distance from the middle."""
    points = SPHERE.vertices * [stretch, 1, 1]
    points[0] *= pulled
    return hg.Shape(points, (), name, triangles=SPHERE.faces)


def write(folder, *shapes):
    folder.mkdir(parents=True, exist_ok=True)
    for shape in shapes:
        (folder / f"{shape.name}.ply").write_bytes(ply_bytes(shape))
    return [folder / f"{shape.name}.ply" for shape in shapes]


def words_of(page):
    return re.sub(r"(?s)<(script|style|pre)>.*?</\1>|data:[^\"]*", "", page.read_text())


def explained(tmp_path, a, b, *options):
    page = tmp_path / "e.html"
    done = in_process("explain", *write(tmp_path, a, b), "--raw", "-o", page, *options)
    assert done.returncode == 0, done.stderr
    assert not PLANAR_WORDS.search(words_of(page))
    return done.stdout


def test_rays_tell_inside_from_outside_and_front_from_back():
    is_kept = SPHERE.triangles_center[:, 2] > -0.5
    dome = hg.Shape(SPHERE.vertices, (), triangles=SPHERE.faces[is_kept])
    for shape in (ball(), dome):
        assert [is_inside(shape, np.array([0, 0, z])) for z in (0.9, 1.1)] == [True, False]
    spots = [np.array([0.01, 0.02, z]) for z in (1, -1)]
    assert [is_hidden(ball(), spot, Viewpoint(np.eye(3)), 1) for spot in spots] == [False, True]


def test_explain_gives_the_totals_and_names_a_spike_and_a_dent(tmp_path):
    spiked = ball("spiked", pulled=2)
    curve = hg.bottleneck_curve(ball(), spiked, circles=6)
    said = explained(tmp_path, ball(), spiked, "--circles", 6)
    assert f"Integral {curve.integral:.4g} ± {curve.integral_error:.2g}, " in said
    assert f"maximum at least {curve.maximum:.4g}, along (" in said
    assert "Each of 6 great circles" in said
    assert f"1. spiked reaches {curve.maximum:.2g} further this way." in said

    said = explained(tmp_path, ball(), ball("dented", pulled=0.2), "--circles", 3)
    assert re.search(r"1\. This dent of dented, 0\.\d+ deep, has no match in ball", said)


def test_a_branch_that_forks_off_elsewhere_is_marked_at_its_tip():
    def fork(name, height):
        points = [(0, 0, 0), (0.1, 0, height), (0, 0.1, 20), (1, 1, 1)]
        return shape_vines(hg.Shape(points, [(0, 1), (1, 2), (1, 3)], name), False, 6)

    a, b = fork("low", 9), fork("high", 12)
    curve = domain_of(a).curve(Comparison(), a, b)
    first, *_ = differences(SpatialDescriber(a, b), curve)
    assert first.sentence.startswith(f"This branch of high joins the rest {curve.maximum:.2g} fur")
    assert first.joint.tolist() == [0.1, 0, 12]
    assert first.place[2] < 2
    assert first.outward @ curve.argmax == pytest.approx(1)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("seed", slow_except(range(12), 0))
def test_no_two_marks_show_one_place(seed, metric):
    a, b = (shape_vines(hg.normalize(tree(2 * seed + k, 30)), False, 3) for k in (0, 1))
    comparison, describer = Comparison(metric=metric), SpatialDescriber(a, b)
    curve = domain_of(a).curve(comparison, a, b)
    if comparison.is_wasserstein:
        headings = spatial_explain.sampled_headings(3)[::8]
        views = {h: spatial_explain.view_along(a, b, curve, comparison.order, h) for h in headings}
        found = contributions(describer, views, comparison.order, curve.weights.tolist())
    else:
        found = differences(describer, curve)
    marks = [[p for p in (each.place, each.partner) if p is not None] for each in found]
    gaps = [cdist(one, other).min() for one, other in combinations(marks, 2)]
    assert min(gaps) > 0.4 * describer.radius
    assert not any("counterpart" in each.sentence for each in found)


@pytest.mark.slow
@pytest.mark.parametrize("metric", METRICS)
def test_explain_names_a_branch_and_copes_with_copies_and_infinity(tmp_path, metric):
    points = [(0.4, 0, 0), (0, 0, 4), (0, 0, 9), (1, 1, 4), (1.2, 1.3, 7), (5, 1, 2)]
    stem = hg.Shape([*points[:3], points[3]], [(0, 1), (1, 2), (1, 3)], "stem")
    fork = hg.Shape(points[:5], [(0, 1), (1, 2), (1, 3), (3, 4)], "fork")
    options = ["--metric", metric, "--circles", 6]
    assert "1. This branch of fork" in explained(tmp_path, stem, fork, *options)
    assert "\n1. " not in explained(tmp_path, fork, fork, *options)

    apart = hg.Shape(points, [(0, 1), (1, 2), (3, 4), (4, 5)], "apart")
    said = explained(tmp_path, stem, apart, *options, "--config", "components=all")
    assert said.startswith("Integral ∞")


def test_each_plot_works_or_refuses_by_name():
    def axes(**options):
        return Figure().add_subplot(**options)

    shapes = [ball(name, pulled) for name, pulled in zip("abc", (1, 1.5, 2.5), strict=True)]
    a, b, _ = shapes
    assert len(hg.plot.shape(a, axes(), color="red").images) == 1
    assert len(hg.plot.shape(hg.pht(a, circles=3), axes(projection="3d")).collections) == 1
    matrix = hg.distance_matrix(shapes, circles=3)
    assert len(hg.plot.shape_map(matrix, shapes, ax=axes()).images) == 3

    curve = hg.bottleneck_curve(a, b, circles=3)
    dots = hg.plot.curve(curve, axes()).collections[0]
    longitude, latitude = np.radians(dots.get_offsets()[dots.get_array().argmax()])
    peak = [*np.cos(latitude) * np.array([np.cos(longitude), np.sin(longitude)]), np.sin(latitude)]
    assert peak @ curve.argmax > 0.999

    for plot, arguments in {
        "pair": (a, b),
        "matching": (a, b),
        "diagram": (a, 1.0),
        "vines": (hg.pht(a, circles=3),),
        "mean_shapes": (shapes, "aab"),
    }.items():
        with pytest.raises(InputError, match=f"plot.{plot} is for planar shapes"):
            getattr(hg.plot, plot)(*arguments, ax=axes())


@pytest.mark.slow
def test_a_run_is_drawn_worded_explained_and_exported(tmp_path):
    for label, stretch in (("round", 1.1), ("long", 1.6)):
        shapes = [ball(f"{label}{k}", 1.2 + k / 4, stretch) for k in range(3)]
        write(tmp_path / "in" / label, *shapes)
    settings = {"circles": 6, "figures": "svg", "align": {"rotations": "common"}}
    out = Stages(tmp_path / "in", tmp_path / "out", **settings).run()

    page = (out / "report.html").read_text()
    assert len(set(re.findall(r'<symbol [^>]*><image href="(data:[^"]*)', page))) == 6
    assert not PLANAR_WORDS.search(words_of(out / "report.html"))
    assert "exact along each of 6 great circles" in read_json(out / "run.json")["methods"]
    assert 'id="quadrature"' in page
    assert (out / "figures/typical_and_odd.svg").read_text().count("<image") == 4
    assert "<image" in (out / "figures/map.svg").read_text()
    assert not any("image-rendering" in file.read_text() for file in out.glob("figures/*"))

    matrix = read_matrix(out)
    said = in_process("explain", "long0", "round2", "--in", out, "-o", tmp_path / "e.html").stdout
    assert said.startswith(f"Integral {matrix['long0']['round2']:.4g} ± ")

    assert in_process("export", out, "--out", tmp_path / "posed").returncode == 0
    again = hg.distance_matrix(hg.read_shapes(tmp_path / "posed"), circles=6)
    np.testing.assert_array_equal(again, matrix)


def test_a_tree_is_drawn_in_lines_that_stay_whole_at_any_size():
    shapes = [hg.normalize(tree(seed, 12)) for seed in range(3)]
    ax = hg.plot.shape_map(hg.distance_matrix(shapes, circles=3), shapes, ax=Figure().add_subplot())
    assert not ax.images
    assert sum(len(line.get_xdata()) > 10 for line in ax.lines) == 3
