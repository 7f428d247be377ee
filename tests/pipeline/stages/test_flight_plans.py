import numpy as np
import pandas as pd
import pytest
from cases import slow_except
from folders import Stages, hourglass, plant, read_json, read_matrix, write_outlines
from reference import bottleneck_value
from samples import graphs, pixel_outline

import hourglass as hg
from hourglass.engines import paper
from hourglass.engines.flight_plans import estimated_rows, flight_plan_rows
from hourglass.store.flight_plan_table import flight_plan_table, sweep_table


@pytest.fixture
def source(tmp_path):
    return write_outlines(tmp_path / "in", "abcd", corners=8)


@pytest.mark.slow
def test_the_workflow_gives_the_same_matrices_on_all_engines(source, tmp_path):
    lazy = Stages(source, tmp_path / "lazy").run()
    Stages(source, tmp_path / "hanger", engine="hanger", block_size=3).run()
    done = hourglass("run", source, "--out", tmp_path / "heap", "--config", "engine=heap")
    assert done.returncode == 0, done.stderr
    for engine in ("heap", "hanger"):
        tables = pd.read_parquet(tmp_path / engine / "flight_plans")
        assert len(tables.groupby(["a", "b"])) == 6
        for objective in ("integral", "max"):
            ours, expected = read_matrix(tmp_path / engine, objective), read_matrix(lazy, objective)
            np.testing.assert_allclose(ours, expected, rtol=0, atol=1e-13)


def test_the_table_alone_gives_the_curve(source, tmp_path):
    out = Stages(source, tmp_path / "out", engine="heap").run("ingest", "vines", "flight_plans")
    table = pd.read_parquet(out / "flight_plans").query("a == 'b' and b == 'd'")
    assert set(table.family) == {"essential", "ordinary"}
    curve = hg.bottleneck_curve(*map(hg.normalize, hg.read_shapes(source)[1::2]))
    for theta in np.random.default_rng(0).uniform(0, 2 * np.pi, 5):
        rows = table[(table.start <= theta) & (theta < table.end)].set_index(["left", "right"])
        assert rows.index.is_unique
        weights = (rows["cos"] * np.cos(theta) + rows["sin"] * np.sin(theta)).to_dict()
        assert bottleneck_value(table.left.nunique(), weights) == pytest.approx(curve(theta))


def test_unequal_essential_classes_give_infinity():
    one, two = (hg.pht(hg.Shape(np.ones((n, 2)), []))._vines.pieces for n in (1, 2))
    table = flight_plan_table((0, 1), ("one", "two"), flight_plan_rows(one, two), 0)
    assert sweep_table(table, "heap").integral == np.inf


@pytest.mark.slow
def test_engines_must_agree(source, tmp_path):
    stages = Stages(source, tmp_path / "out", flight_plans={"pairs": "all"}, block_size=2)
    assert read_json(stages.run() / "validation.json")["flight_plans"]["pairs_compared"] == 6
    plant(next(stages.out.glob("flight_plans/0_0*")), "cos", lambda values: values * 1.001)
    with pytest.raises(ValueError, match=r"pair 'a' and 'b' at direction .* the heap engine"):
        stages.run("hourglass", "validate")


def test_a_large_pair_is_left_out_of_the_sample_on_record(source, tmp_path):
    out = Stages(source, tmp_path / "out", flight_plans={"pairs": 2, "max_rows": 10}).run()
    record = read_json(out / "validation.json")["flight_plans"]
    assert (record["pairs_compared"], record["row_limit"], len(record["left_out"])) == (0, 10, 2)
    assert record["left_out"][0]["estimated_rows"] > 10


@pytest.fixture
def large(tmp_path):
    (folder := tmp_path / "large").mkdir()
    for seed in (0, 1):
        np.save(folder / f"{seed}.npy", pixel_outline(seed, 400, 90).vertices)
    return folder


@pytest.mark.parametrize(
    "settings",
    slow_except([{}, {"extended": True}, {"extended": True, "region": "filled"}], {}),
    ids=str,
)
def test_a_pair_too_large_for_the_tables_is_checked_as_simplified_copies(large, tmp_path, settings):
    out = Stages(large, tmp_path / "out", flight_plans={"pairs": 1}, **settings).run()
    record = read_json(out / "validation.json")["flight_plans"]
    assert (record["pairs_compared"], record["left_out"]) == (1, [])
    (copies,) = record["simplified"]
    assert (copies["a"], copies["b"]) == ("0", "1")
    assert all(3 < count < 100 for count in copies["vertices"])


def test_engines_must_agree_on_the_copies(large, tmp_path, monkeypatch):
    sweep = paper.sweep_flight_plans
    monkeypatch.setattr(paper, "sweep_flight_plans", lambda plans, grid: sweep(plans, grid + 1))
    with pytest.raises(ValueError, match=r"pair '0' and '1' .* on copies simplified by"):
        Stages(large, tmp_path / "out", flight_plans={"pairs": 1}).run()


@pytest.mark.parametrize(("engine", "pairs"), [("heap", 0), ("lazy", "all")])
def test_a_large_pair_that_was_asked_for_is_refused(source, tmp_path, engine, pairs):
    tables = {"pairs": pairs, "max_rows": 10}
    with pytest.raises(ValueError, match=r"'a' and 'b' .* limit of 10\. The lazy engine"):
        Stages(source, tmp_path / "out", engine=engine, flight_plans=tables).run()


def test_the_library_refuses_too():
    with pytest.raises(ValueError, match="The lazy engine"):
        hg.distance(pixel_outline(0, 900, 200), pixel_outline(1, 900, 200), engine="hanger")


@pytest.mark.parametrize("kind", ["lattice", "random"])
def test_the_estimate_is_close(kind):
    a, b = (hg.pht(hg.normalize(shape))._vines.pieces for shape in graphs(0, kind, 30))
    assert 0.8 < estimated_rows(a, b) / len(list(flight_plan_rows(a, b))) < 1.6
