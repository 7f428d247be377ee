import numpy as np
import pytest
from configured import changed, prepare
from folders import Stages, read_json, read_matrix, write_outlines
from samples import KINDS, graphs, pixel_outline

import hourglass as hg
from hourglass.pipeline.messages.summary import summary
from hourglass.settings.load import reading_settings
from hourglass.shapes.building.build import build
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.shape import named
from hourglass.shapes.simplify import farthest_in_plane, simplify_graph


def prepared(shape, **changes):
    found = prepare(shape, changed(reading_settings(), changes))
    return named(found.shape, "", None), found.moved


def test_a_path_that_doubles_back_is_not_a_segment():
    path = hg.Shape.from_outline([(0, 0), (3, 0), (1, 0), (4, 0)], closed=False)
    assert len(simplify_graph(path, 0.99, farthest_in_plane)[0].vertices) == 4
    segment, moved = simplify_graph(path, 1, farthest_in_plane)
    assert (len(segment.vertices), moved, hg.distance(path, segment, "max")) == (2, 1, 1)


def random_walk(seed):
    steps = np.random.default_rng(seed).integers(-1, 2, (150, 2))
    return hg.Shape.from_outline(steps.cumsum(axis=0), closed=seed % 2)


def region(seed):
    rings = [pixel_outline(seed).vertices, pixel_outline(seed, 12, 4).vertices]
    return named(build(Drawing([rings]), region="filled"), "", None)


@pytest.mark.parametrize("make", [random_walk, pixel_outline, region])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("tolerance", [0.8, 3, 100])
def test_the_bound_holds_and_is_within_the_tolerance(make, seed, tolerance):
    shape = make(seed)
    smaller, moved = prepared(shape, simplify=tolerance, normalize=False)
    assert hg.distance(shape, smaller, "max") <= moved <= tolerance + 1e-11
    assert len(smaller.vertices) < len(shape.vertices)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(8))
def test_the_bound_holds_for_graphs_in_normalised_units(kind, seed):
    shape = graphs(seed, kind, 30)[0]
    smaller, moved = prepared(shape, simplify=1.5)
    assert hg.distance(hg.normalize(shape), smaller, "max") <= moved


def test_the_runs_bound_holds_against_a_run_without_simplifying(tmp_path):
    source = write_outlines(tmp_path / "in", corners=60)
    whole, rough = (Stages(source, tmp_path / f"{t}", simplify=t).run() for t in (0, 2))
    assert read_json(whole / "run.json")["simplification"] is None
    bound = read_json(rough / "run.json")["simplification"]["distance_bound"]
    for objective, key in (("integral", "integral"), ("max", "maximum")):
        moved = np.abs(read_matrix(whole, objective) - read_matrix(rough, objective)).values.max()
        assert bound[key] / 100 < moved <= bound[key]


def test_centring_and_scaling_are_separate():
    box = hg.Shape.from_outline([(1, 1), (3, 1), (3, 3), (1, 3)])
    assert prepared(box, scale=False)[0].vertices[2].tolist() == [1, 1]
    assert prepared(box, normalize=False, scale=True)[0].vertices[2] == pytest.approx(3 * np.pi / 4)


def test_skipped_files_and_infinite_distances_are_reported(tmp_path):
    source = write_outlines(tmp_path / "in", "ab")
    (source / "bad.csv").write_text("x,y\n1,oops\n")
    (source / "two.geojson").write_text('{"type": "MultiPoint", "coordinates": [[0, 0], [1, 1]]}')
    stages = Stages(
        source, tmp_path / "out", objects="all", skip_invalid=True, flight_plans={"pairs": "all"}
    )
    out = stages.run()
    assert "bad.csv, line 2" in read_json(out / "run.json")["skipped"][0]
    assert read_matrix(out).loc["two"].tolist() == [np.inf, np.inf, 0]
    said = summary(out, stages.settings)
    assert "2 of 3 distances are infinite" in said
    assert "components=largest" in said
