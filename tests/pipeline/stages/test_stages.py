import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from folders import Stages, plant, read_json, read_matrix, write_outlines

import hourglass as hg
from hourglass.base.digests import file_hash
from hourglass.validation import referee


@pytest.fixture
def source(tmp_path):
    return write_outlines(tmp_path / "in")


@pytest.mark.parametrize("normalize", [True, False])
def test_results_are_the_librarys_to_the_bit(source, tmp_path, normalize):
    out = Stages(source, tmp_path / "out", normalize=normalize, block_size=2).run()
    shapes = {s.name: hg.normalize(s) if normalize else s for s in hg.read_shapes(source)}
    for objective in ("integral", "max"):
        matrix = read_matrix(out, objective)
        assert list(matrix.index) == list(matrix.columns) == list("abcde")
        assert (matrix.values == hg.distance_matrix(shapes.values(), objective=objective)).all()
    pairs = pd.read_parquet(out / "pairs.parquet")
    assert list(pairs.columns) == ["a", "b", "integral", "maximum", "argmax"]
    assert " ".join(pairs.a + pairs.b) == "ab ac ad ae bc bd be cd ce de"
    for a, b, *totals in pairs.itertuples(index=False):
        curve = hg.bottleneck_curve(shapes[a], shapes[b])
        assert totals == [curve.integral, curve.maximum, curve.argmax]


def test_the_run_is_on_record(source, tmp_path):
    out = Stages(source, tmp_path / "out").run()
    record, verdict = read_json(out / "run.json"), read_json(out / "validation.json")
    assert record["settings"]["normalize"] is True
    assert record["versions"]["kinetic-hourglass"] == hg.__version__
    assert record["inputs"] == {str(file): file_hash(file) for file in source.iterdir()}
    assert (verdict["passed"], verdict["shapes_checked"], verdict["pairs_checked"]) == (True, 5, 10)
    assert 0 < verdict["worst_error"] < 1e-13
    assert 1e-6 < verdict["sampling"]["integral_relative_error"]["worst"] < 0.1
    versions = {
        pq.read_schema(f).metadata[b"hourglass.format_version"] for f in out.rglob("*.parquet")
    }
    assert versions == {b"1"}


def test_the_tables_alone_give_a_diagram(source, tmp_path):
    out, theta = Stages(source, tmp_path / "out", block_size=2).run("ingest", "vines"), 2.0
    shape = pd.read_parquet(out / "ingest" / "shapes.parquet").set_index("name").loc["c"]
    graph = hg.Shape(np.c_[shape.x, shape.y], np.c_[shape.edge_from, shape.edge_to])
    alive = pd.read_parquet(out / "vines").query("name == 'c' and start <= @theta < end")
    births, deaths = (
        alive[[f"{k}_x", f"{k}_y"]] @ [np.cos(theta), np.sin(theta)] for k in ("birth", "death")
    )
    points = np.c_[births, deaths.where(alive.family != "essential", np.inf)]
    assert referee.bottleneck(points, referee.diagram(graph, theta)) < 1e-14
    extremal = pd.read_parquet(out / "extremal_vertices").query("name == 'c'")
    assert set(alive.birth_vertex) <= set(extremal.vertex)


def test_a_large_run_is_checked_on_a_seeded_sample(source, tmp_path):
    stages = Stages(source, tmp_path / "out", validation={"pairs": 4})
    verdict = read_json(stages.run() / "validation.json")
    assert (verdict["pairs_checked"], verdict["pairs_total"], verdict["shapes_checked"]) == (
        4,
        10,
        5,
    )
    sides = stages.plan.kind
    assert sides.sample(4, 0) == sides.sample(4, 0) != sides.sample(4, 1)


@pytest.mark.parametrize("column", ["integral", "maximum", "argmax"])
@pytest.mark.parametrize("error", [1e-9, np.nan])
def test_a_planted_result_fails_the_run(source, tmp_path, column, error):
    stages = Stages(source, tmp_path / "out")
    out = stages.run()
    error *= 1e6 if column == "argmax" else 1
    plant(
        next(out.glob("blocks/*")),
        column,
        lambda values: values + np.where(np.arange(10) == 5, error, 0),
    )
    with pytest.raises(
        ValueError, match=r"validation failed for the pair 'b' and 'd' at direction"
    ) as caught:
        stages.run("validate")
    verdict = caught.value.verdict
    assert (verdict["passed"], verdict["mismatch"]["shapes"]) == (False, ["b", "d"])


def test_a_planted_vine_fails_the_run(source, tmp_path):
    stages = Stages(source, tmp_path / "out")
    out = stages.run("ingest", "vines")
    plant(next(out.glob("vines/*")), "birth_x", lambda values: values + 2.0**-30)
    with pytest.raises(ValueError, match=r"shape 'a' at direction .* away from gudhi's"):
        stages.run("hourglass", "validate")


def test_a_wrong_engine_fails_the_run(source, tmp_path, monkeypatch):
    """Its stored totals agree with its curves, so only the referee can tell."""
    from hourglass.engines.lazy import engine

    stages = Stages(source, tmp_path / "out")
    stages.run("ingest", "vines")
    right = engine.shared_exponent
    for module in ("hourglass.engines.engine", "hourglass.engines.lazy.engine"):
        monkeypatch.setattr(f"{module}.shared_exponent", lambda a, b: right(a, b) + 25)
    with pytest.raises(ValueError, match=r"pair 'a' and 'b' at direction .* but gudhi gives"):
        stages.run("hourglass", "validate")


def test_the_referee_is_right_where_gudhis_own_distance_is_not():
    a, b = np.array([(0, 2), (11, 22)]), np.array([(18, 27), (13, 18), (6, 23), (11, 24)])
    assert referee.bottleneck(a * 1.0, b * 1.0) == 6.5
    assert referee.bottleneck(a * 2.0**-80, b * 2.0**-80) == 6.5 * 2.0**-80


def test_a_single_shape(tmp_path):
    out = Stages(write_outlines(tmp_path / "in", "a"), tmp_path / "out").run()
    assert read_matrix(out).values.tolist() == [[0]]
    assert pd.read_parquet(out / "pairs.parquet").empty


def test_names_stay_text(tmp_path):
    names = [
        "007",
        "NA",
        "1e5",
        "a b",
        "é",
        'say "x"',
        "{x}",
        "a,b;c",
        "$(x)",
        "=1+1",
        "-a",
        "'=1+1",
    ]
    out = Stages(write_outlines(tmp_path / "in", names), tmp_path / "out").run()
    matrix, pairs = read_matrix(out), pd.read_parquet(out / "pairs.parquet")
    assert set(matrix.index) == set(matrix.columns) == {*names[:9], "'=1+1", "'-a", "''=1+1"}
    assert {*pairs.a, *pairs.b} == set(names)
