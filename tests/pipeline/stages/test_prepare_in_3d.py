"""Simplifying 3D shapes, and what a run makes of their poses and measures."""

import json

import numpy as np
import pandas as pd
import pytest
from configured import prepare
from disguises import box, disguised, gap, signed_volume, sphere, with_vertices
from folders import Stages, in_process, read_json, read_matrix
from solids import tangle, tree, write_off

import hourglass as hg
from hourglass.analysis.prose.findings import findings
from hourglass.analysis.results import Analysis
from hourglass.settings.load import dataset_settings
from hourglass.shapes.graphs import component_of_each_vertex, restricted, side_by_side
from hourglass.store.documents import read_document

QUICK = {"circles": 3, "validation": {"directions": 3}}


def simplified(shape, tolerance, **changes):
    config = {"datasets": [{"name": "a", "input": "a"}], "simplify": tolerance, **QUICK, **changes}
    return prepare(shape, dataset_settings(config)["a"])


def largest_move(found, metric="bottleneck", circles=3):
    return hg.distance(found.whole, found.shape, objective="max", metric=metric, circles=circles)


def potato(seed, subdivisions=3):
    ball = sphere(subdivisions)
    waves = np.random.default_rng(seed).normal(size=(3, 3)) * 2
    bumps = 1 + 0.1 * np.sin(ball.vertices @ waves + 1).sum(axis=1, keepdims=True)
    return with_vertices(ball, ball.vertices * bumps * [1.3, 1, 0.8])


def bowl(seed):
    shape = potato(seed)
    return restricted(shape, sphere().vertices[:, 2] < 0.3)


@pytest.mark.parametrize("make", [potato, bowl])
def test_a_mesh_is_decimated_within_the_tolerance_and_its_move_is_measured(make):
    found = simplified(make(0), 0.05)
    assert len(found.shape.vertices) < len(found.whole.vertices) / 2
    assert found.moved == pytest.approx(largest_move(found))
    assert 0 < found.moved * found.frame.size <= 0.05
    assert signed_volume(found.shape) == pytest.approx(signed_volume(found.whole), rel=0.1)


def test_decimating_follows_neither_the_order_of_vertices_nor_the_last_bit():
    rng = np.random.default_rng(0)
    ball = sphere()
    order = rng.permutation(len(ball.vertices))
    triangles = rng.permutation(np.argsort(order)[ball.triangles])[:, ::-1]
    noise = rng.normal(size=ball.vertices.shape) * 1e-15
    copy = hg.Shape(ball.vertices[order] + noise, [], triangles=triangles)
    a, b = (simplified(shape, 0.05).shape for shape in (ball, copy))
    assert len(a.vertices) < len(ball.vertices)
    assert gap(a, b) < 1e-12
    assert signed_volume(a) == pytest.approx(-signed_volume(b))


def test_every_component_stays():
    speck = with_vertices(sphere(1), sphere(1).vertices * 1e-3 + 2)
    parts = side_by_side([potato(0), speck, box(4, 4, 4), tree(0), tangle(0)])
    shape = hg.Shape([*parts.vertices, (0, 0, 9)], parts.edges, triangles=parts.triangles)
    found = simplified(shape, 0.1)
    assert len(found.shape.vertices) < len(shape.vertices) / 2
    assert component_of_each_vertex(found.shape).max() + 1 == 6


def test_a_trees_bound_holds_on_other_circles_too():
    rng = np.random.default_rng(0)
    # It doubles back along z, which no distance from the chord shows.
    path = np.column_stack(
        [np.zeros((120, 2)), np.interp(range(120), [0, 50, 70, 119], [0, 3, 1, 4])]
    )
    shape = hg.Shape.from_outline(path + rng.normal(size=path.shape) * 0.02, closed=False)
    found = simplified(shape, 0.1)
    assert 4 <= len(found.shape.vertices) < 12
    assert 0 < largest_move(found, circles=16) <= found.moved <= 0.1 / found.frame.size
    copy = simplified(disguised(shape, rng), 0.1)
    assert copy.moved == pytest.approx(found.moved)


def test_a_wasserstein_move_is_measured_by_that_metric():
    found = simplified(potato(0), 0.05, metric="wasserstein-1")
    assert found.moved == pytest.approx(largest_move(found, "wasserstein-1"))
    assert found.moved > largest_move(found)


@pytest.mark.slow
def test_a_posed_run_is_the_librarys_and_simplifying_keeps_its_poses_and_its_bound(tmp_path):
    rng = np.random.default_rng(0)
    source = tmp_path / "in"
    for name, seed, mirrored in (("a", 0, False), ("b", 0, True), ("c", 1, False)):
        write_off(source / f"{name}.off", disguised(potato(seed), rng, mirrored))
    align = {"rotations": "common", "reflections": True}
    exact = Stages(source, tmp_path / "exact", align=align, **QUICK).run()
    rough = Stages(source, tmp_path / "rough", align=align, simplify=0.05, **QUICK).run()

    shapes = hg.normalize(hg.read_shapes(source))
    posed = hg.common_pose(shapes, reflections=True)
    assert (read_matrix(exact).values == hg.distance_matrix(posed, circles=3)).all()
    for out in (exact, rough):
        assert read_matrix(out).loc["a", "b"] < 1e-9
        table = pd.read_csv(out / "shapes.csv")
        matrices = table.filter(regex="^pose_[xyz]{2}$").values.reshape(-1, 3, 3)
        assert table.pose_reflected.tolist() == (np.linalg.det(matrices) < 0).tolist()
        for shape, matrix, right in zip(shapes, matrices, posed, strict=True):
            assert shape.vertices @ matrix.T == pytest.approx(right.vertices)
    bound = read_json(rough / "run.json")["simplification"]["distance_bound"]
    for objective, total in (("integral", "integral"), ("max", "maximum")):
        change = (read_matrix(rough, objective) - read_matrix(exact, objective)).values
        assert 0 < np.abs(change).max() <= bound[total]

    flags = ["--rotations", "common", "--reflections", "--simplify", 0.05, "--circles", 3]
    done = in_process("distance", "a", "c", "--json", "--in", source, *flags)
    assert json.loads(done.stdout)["integral"] == read_matrix(rough).loc["a", "c"]


@pytest.mark.slow
def test_the_findings_use_the_measures_of_surfaces_and_no_mean_outline(tmp_path):
    rng = np.random.default_rng(0)
    for k in range(16):
        label, height = ("plates", 0.4) if k % 2 else ("bricks", 1.0)
        sides = [3, 2, height] * rng.uniform(0.9, 1.1, 3)
        write_off(tmp_path / "in" / label / f"s{k}.off", box(*sides))
    stages = Stages(tmp_path / "in", tmp_path / "out", **QUICK)
    stages.run("ingest", "vines", "features", "hourglass", "validate", "assemble", "analyse")
    table = pd.read_csv(stages.out / stages.plan.staged / "shapes.csv")
    assert {"flatness", "sphericity"} <= set(table)
    assert not {"circularity", "tips", "pose_xx"} & set(table)
    found = read_document(stages.out / stages.plan.staged / "analysis.json", Analysis)
    told = " ".join(findings(found))
    assert "flatter" in told
    assert "outline" not in told
    assert found.morphology.outlines is None


@pytest.mark.slow
@pytest.mark.parametrize("has_stray_piece", [False, True])
def test_the_findings_neither_call_a_distance_exact_nor_advise_extended(tmp_path, has_stray_piece):
    for k in range(9):
        parts = [box(3, 2, 1 + k / 10)] + [box(9, 9, 9)] * (has_stray_piece and k == 0)
        write_off(tmp_path / "in" / f"s{k}.off", side_by_side(parts))
    stages = Stages(tmp_path / "in", tmp_path / "out", exemplars=3, components="all", **QUICK)
    stages.run("ingest", "vines", "hourglass", "validate", "assemble", "analyse")
    found = read_document(stages.out / stages.plan.staged / "analysis.json", Analysis)
    told = " ".join(findings(found))
    assert ("components=largest" if has_stray_piece else "compared directly") in told
    assert "exact" not in told
    assert "extended" not in told
