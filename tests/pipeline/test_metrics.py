"""The Wasserstein distances in the workflow and the command."""

import numpy as np
import pytest
from cases import slow_except
from folders import Stages, hourglass, plant, read_json, read_matrix, write_outlines

import hourglass as hg
from hourglass.cli import main
from hourglass.engines.wasserstein.engine import WassersteinEngine

METRICS = ["wasserstein-1", "wasserstein-2"]
both_metrics = pytest.mark.parametrize("metric", METRICS)


@pytest.fixture
def source(tmp_path):
    return write_outlines(tmp_path / "in", ["p/a", "p/b", "q/c", "q/d"])


@pytest.mark.parametrize("metric", slow_except(METRICS, "wasserstein-2"))
@pytest.mark.parametrize(
    "options",
    slow_except([{}, {"extended": True}, {"rotations": 4}, {"rotations": "any"}], {}),
    ids=str,
)
def test_a_run_is_the_librarys_and_records_its_metric(source, tmp_path, capsys, metric, options):
    settings = {"align": options} if "rotations" in options else options
    out = Stages(
        source, tmp_path / "out", metric=metric, flight_plans={"pairs": 3}, **settings
    ).run()
    matrix = read_matrix(out)
    expected = hg.distance_matrix(hg.normalize(hg.read_shapes(source)), metric=metric, **options)
    assert (matrix.values == expected).all()
    assert (
        read_json(out / "run.json")["settings"]["metric"]
        == read_json(out / "validation.json")["metric"]
        == metric
    )
    assert f"{metric[-1]}-Wasserstein distance between" in (out / "report.html").read_text()
    assert main(["explain", "a", "c", "--in", str(out), "-o", str(tmp_path / "e.html")]) == 0
    said = capsys.readouterr().out
    assert said.startswith(f"Integral {matrix.loc['a', 'c']:.4g}")
    assert "% of the total" in said


@both_metrics
def test_a_search(source, tmp_path, metric):
    stages = Stages(
        source, tmp_path / "out", metric=metric, nearest={"k": 2}, align={"rotations": 4}
    )
    assert read_json(stages.run() / "validation.json")["searches_checked"] == 3


@both_metrics
@pytest.mark.parametrize("column", ["integral", "maximum"])
def test_a_planted_value_fails_the_run(source, tmp_path, metric, column):
    stages = Stages(source, tmp_path / "out", metric=metric)
    out = stages.run("ingest", "vines", "hourglass")
    plant(next(out.glob("blocks/*")), column, lambda values: values + (np.arange(6) == 1) * 1e-9)
    with pytest.raises(ValueError, match="validation failed for the pair 'a' and 'c'"):
        stages.run("validate")


@both_metrics
def test_a_wrong_engine_fails_the_run(source, tmp_path, metric, monkeypatch):
    """Its totals agree with its curves, so only the referee can tell."""
    sweep = WassersteinEngine.sweep
    far = hg.pht(hg.Shape([(0, 9)], []))._vines
    monkeypatch.setattr(
        WassersteinEngine, "sweep", lambda self, a, b, *rest: sweep(self, a, far, *rest)
    )
    with pytest.raises(ValueError, match="but gudhi gives"):
        Stages(source, tmp_path / "out", metric=metric).run()


@pytest.mark.parametrize("metric", slow_except(METRICS, "wasserstein-1"))
@pytest.mark.parametrize("rotations", slow_except([1, "principal"], "principal"))
def test_the_bound_on_simplifying_is_this_metrics(tmp_path, metric, rotations):
    source, align = write_outlines(tmp_path / "in", "abc", corners=60), {"rotations": rotations}
    whole, rough = (
        Stages(source, tmp_path / f"{t}", metric=metric, simplify=t, align=align).run()
        for t in (0, 2)
    )
    bound = read_json(rough / "run.json")["simplification"]["distance_bound"]
    for objective, key in (("integral", "integral"), ("max", "maximum")):
        assert (
            0
            < np.abs(read_matrix(whole, objective) - read_matrix(rough, objective)).values.max()
            <= bound[key]
        )


@both_metrics
@pytest.mark.slow
def test_a_long_run_says_so_before_its_pairs(tmp_path, metric):
    np.save(tmp_path / "a.npy", np.random.default_rng(0).random((300, 900, 2)))
    done = hourglass(
        "run",
        tmp_path / "a.npy",
        "--out",
        tmp_path / "out",
        "--metric",
        metric,
        "--until",
        "read",
    )
    done = hourglass(*done.args[4:-2], "--dry-run")
    assert (done.stderr.count("may take"), "--simplify" in done.stderr) == (1, True)


@both_metrics
def test_the_papers_structure_refuses_it(source, tmp_path, capsys, metric):
    for setting in ("engine=hanger", "flight_plans.pairs=all"):
        words = ["run", str(source), "--out", str(tmp_path / "out"), "--metric", metric]
        assert main([*words, "--config", setting]) == 1
        assert metric in capsys.readouterr().err
