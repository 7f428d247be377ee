"""The workflow on 3D shapes."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from folders import Stages, hourglass, in_process, plant, read_json, read_matrix
from solids import blob, write_off

import hourglass as hg
from benchmarks.faceted import regular_solids
from hourglass.compare.directions import ARGMAX, GreatCircles
from hourglass.pipeline.messages.summary import account
from hourglass.vines import pieces, sphere
from hourglass.vines.circles import great_circles

QUICK = {"circles": 3, "validation": {"directions": 3}}


def write_blobs(folder, names="abcd"):
    for name in names:
        write_off(folder / f"{name}.off", blob(ord(name), 14))
    return folder


@pytest.fixture
def source(tmp_path):
    return write_blobs(tmp_path / "in")


@pytest.mark.parametrize(
    "metric",
    ["bottleneck", *(pytest.param(f"wasserstein-{q}", marks=pytest.mark.slow) for q in (1, 2))],
)
def test_results_are_the_librarys_to_the_bit(source, tmp_path, metric):
    out = Stages(source, tmp_path / "out", block_size=3, metric=metric, circles=6).run()
    shapes = {shape.name: hg.normalize(shape) for shape in hg.read_shapes(source)}
    expected = hg.distance_matrix(shapes.values(), metric=metric, circles=6)
    assert read_matrix(out).values.tolist() == expected.tolist()
    pairs = pd.read_parquet(out / "pairs.parquet")
    assert list(pairs.columns) == ["a", "b", *GreatCircles.columns]
    for a, b, *totals in pairs.itertuples(index=False):
        curve = hg.distance_curve(shapes[a], shapes[b], metric, circles=6)
        assert totals == [curve.integral, curve.maximum, curve.integral_error, *curve.argmax]

    shares = pairs["integral_error"] / pairs["integral"]
    quadrature = {"circles": 6, "median_error": shares.median(), "worst_error": shares.max()}
    assert read_json(out / "run.json")["quadrature"] == quadrature
    assert f"quadrature, with an estimated error of {shares.median():.1%}" in account(out)
    assert 0 < read_json(out / "validation.json")["worst_error"] < 1e-12

    printed = json.loads(in_process("distance", "c", "a", "--in", out, "--json").stdout)
    assert [printed[key] for key in GreatCircles.columns] == pairs.iloc[1, 2:].tolist()
    said = in_process("distance", source / "a.off", source / "c.off", "--metric", metric).stdout
    assert "estimated error" in said
    assert "16 great circles" in said
    assert "lower bound" in said


def test_a_planted_result_fails_the_run(source, tmp_path):
    stages = Stages(source, tmp_path / "out", **QUICK)
    out = stages.run("ingest", "vines", "hourglass", "validate")
    (block,) = out.glob("blocks/*")
    sound = block.read_bytes()
    errors = {"integral": 1e-9, "maximum": 1e-9, "integral_error": 1e-4, "argmax_y": 1e-3}
    for column, error in [*errors.items(), ("argmax_x", np.nan), ("integral_error", np.nan)]:
        block.write_bytes(sound)
        plant(block, column, lambda values, error=error: values + np.array([0, 0, 0, 0, error, 0]))
        with pytest.raises(ValueError, match="failed for the pair 'b' and 'd'") as caught:
            stages.run("validate")
        json.dumps(caught.value.verdict, allow_nan=False)


def test_a_wrong_projection_fails_the_run(source, tmp_path, monkeypatch):
    """On the last circle alone."""
    right = sphere.projected
    last = great_circles(3).axes[2]
    monkeypatch.setattr(
        sphere,
        "projected",
        lambda points, axes: right(points, axes) * (1 + np.array_equal(axes, last) * 1e-9),
    )
    with pytest.raises(ValueError, match=r"shape 'a' at direction \[.* away from gudhi's"):
        Stages(source, tmp_path / "out", **QUICK).run()


def test_a_wrong_thinning_fails_the_run(source, tmp_path, monkeypatch):
    right = pieces.graph_of_cells

    def as_a_path(*arguments):
        kept, _ = right(*arguments)
        return kept, np.column_stack([np.arange(len(kept) - 1), np.arange(1, len(kept))])

    monkeypatch.setattr(pieces, "graph_of_cells", as_a_path)
    with pytest.raises(ValueError, match="away from gudhi's"):
        Stages(source, tmp_path / "out", **QUICK).run()


@pytest.mark.parametrize("objective", ["integral", pytest.param("max", marks=pytest.mark.slow)])
def test_a_search_is_the_librarys_and_takes_over_its_lists(source, tmp_path, objective):
    asked = {"nearest": {"k": 2, "objective": objective}, "block_size": 3, **QUICK}
    stages = Stages(source, tmp_path / "out", **asked)
    stages.run()
    write_blobs(source, "e")
    out = stages.run(again=False)
    found = pd.read_parquet(out / "neighbours.parquet")
    shapes = hg.normalize(hg.read_shapes(source))
    distances, indices = hg.nearest(shapes, k=2, objective=objective, circles=3)
    assert found["distance"].tolist() == distances.ravel().tolist()
    assert found["b"].tolist() == [shapes[j].name for j in indices.ravel()]
    assert list(found.columns[4:]) == (["integral_error"] if objective == "integral" else [*ARGMAX])
    with_the_new = (found["a"] == "e") | (found["b"] == "e")
    assert read_json(out / "run.json")["pairs_computed"] == with_the_new.sum()


@pytest.mark.slow
def test_only_new_pairs_are_computed_unless_the_circles_change(source, tmp_path):
    out = tmp_path / "out"
    Stages(source, out, **QUICK).run()
    write_blobs(source, "A")
    for settings, computed in ((QUICK, 4), ({"circles": 6}, 10)):
        Stages(source, out, **settings).run(again=False)
        assert read_json(out / "run.json")["pairs_computed"] == computed
    fresh = Stages(source, tmp_path / "fresh", circles=6).run()
    assert (out / "pairs.parquet").read_bytes() == (fresh / "pairs.parquet").read_bytes()


@pytest.mark.slow
def test_exemplars_and_a_reference_set(tmp_path):
    source = write_blobs(tmp_path / "in", "abcdefghijkl")
    shapes = hg.normalize(hg.read_shapes(source))
    matrix = pd.DataFrame(hg.distance_matrix(shapes, circles=3), *[[*"abcdefghijkl"]] * 2)
    found = read_matrix(Stages(source, tmp_path / "few", exemplars=5, **QUICK).run())
    assert found.shape == (12, 5)
    assert found.equals(matrix[found.columns])
    new = write_blobs(tmp_path / "new", "cd")
    found = read_matrix(Stages(new, tmp_path / "against", reference=str(source), **QUICK).run())
    assert found.equals(matrix.loc[["c", "d"]])


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"extended": True}, "extended"),
        ({"align": {"rotations": "any"}}, "rotations=any.*--rotations common"),
        ({"align": {"reflections": True}}, "reflections.*--rotations common"),
        ({"engine": "heap"}, "engine=heap needs planar"),
        ({"flight_plans": {"pairs": "all"}}, "flight_plans.pairs=all needs planar"),
        ({"circles": 2}, "3 circles or more"),
    ],
)
def test_planar_settings_are_refused_once_the_shapes_are_read(source, tmp_path, settings, cause):
    with pytest.raises(ValueError, match=cause):
        Stages(source, tmp_path / "out", **settings).run("read")


@pytest.mark.slow
def test_the_command_goes_from_meshes_to_a_report(tmp_path):
    write_blobs(tmp_path / "in" / "early", "abcd")
    write_blobs(tmp_path / "in" / "late", "wxyz")
    done = hourglass("run", tmp_path / "in", "--out", tmp_path / "out", "--circles", 6)
    assert done.returncode == 0, done.stderr
    assert "Read 8 shapes in 3D" in done.stdout
    assert "Each of 6 great circles" in done.stdout
    assert "quadrature" in (tmp_path / "out" / "report.html").read_text()


def test_large_errors_get_a_warning_whose_remedy_ends_it(tmp_path):
    for name, solid in regular_solids().items():
        write_off(tmp_path / "in" / f"{name}.off", solid)

    def warnings(circles):
        stages = Stages(tmp_path / "in", tmp_path / "out", **QUICK | {"circles": circles})
        return " ".join(read_json(stages.run() / "run.json")["warnings"])

    said = re.search(r"over 5% of the integral for (\d+) of 10 pairs. --circles (\d+)", warnings(6))
    pairs = pd.read_parquet(tmp_path / "out/pairs.parquet")
    assert int(said[1]) == (pairs["integral_error"] > 0.05 * pairs["integral"]).sum()
    assert "--circles" not in warnings(int(said[2]))
