"""What is announced is current, and no good result or foreign file is lost."""

import json
import os
import re
import resource
import shutil
import signal
import subprocess
import time
from dataclasses import asdict

import numpy as np
import psutil
import pytest
import yaml
from folders import (
    COMMAND,
    ENDING,
    Stages,
    hourglass,
    plant,
    read_json,
    read_matrix,
    write_outline,
    write_outlines,
)
from samples import pixel_outline

import hourglass as hg
from hourglass.cli import main
from hourglass.errors import InputError
from hourglass.pipeline.plan.keys import is_current
from hourglass.settings.load import workflow_root
from hourglass.store import results

QUICK = ["--config", "flight_plans.pairs=0"]


@pytest.fixture
def source(tmp_path):
    return write_outlines(tmp_path / "in", "abc")


@pytest.fixture
def out(source, tmp_path):
    """A finished run."""
    return Stages(source, tmp_path / "out").run()


def is_right(out, source, normalize=True):
    shapes = [hg.normalize(s) if normalize else s for s in hg.read_shapes(source)]
    assert read_json(out / "run.json")["settings"]["normalize"] == normalize
    return (read_matrix(out).values == hg.distance_matrix(shapes)).all()


def contents(folder):
    found = [*folder.glob("*"), *folder.glob("blocks/*"), *folder.glob("ingest/*")]
    return {file: file.read_bytes() for file in found if file.is_file()}


@pytest.mark.slow
def test_what_is_current_needs_neither_snakemakes_record_nor_dates(source, out):
    for seed, options in ((7, []), (7, ["--raw"]), (7, [])):
        write_outline(source / "a.csv", pixel_outline(seed))
        shutil.rmtree(out / ".snakemake", ignore_errors=True)
        for file in (*source.iterdir(), *out.rglob("*")):
            os.utime(file, (1e9, 1e9))
        done = hourglass("run", source, "--out", out, *options, *QUICK)
        assert "Validated" in done.stdout, done.stderr
        assert is_right(out, source, normalize=not options)


@pytest.mark.slow
def test_snakemake_and_the_command_share_a_folder(source, snakemake, tmp_path):
    config = {"datasets": [{"name": "a", "input": "in"}], "flight_plans": {"pairs": 0}}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(config))
    assert snakemake("--force-use-threads").returncode == 0
    assert hourglass("run", "--raw", cwd=tmp_path).returncode == 0
    assert is_right(tmp_path / "results" / "a", source, normalize=False)
    done = snakemake("results/a/distances_integral.csv")
    assert done.returncode == 0, done.stdout
    assert is_right(tmp_path / "results" / "a", source)


@pytest.mark.parametrize(
    ("file", "stale"),
    [
        ("geometry/grid.py", {"results", "blocks", "pairs", "kernels"}),
        ("pipeline/plan/plan.py", {"results", "blocks"}),
        ("readers/parsing/text.py", {"results"}),
        ("cli.py", set()),
    ],
)
@pytest.mark.slow
def test_a_change_of_code_counts(source, tmp_path, file, stale):
    package = tmp_path / "site" / "hourglass"
    shutil.copytree(hg.__path__[0], package, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(workflow_root() / "workflow", package / "bundled/workflow", dirs_exist_ok=True)
    stages = Stages(source, tmp_path / "out")
    stages.run()
    program = f"""
from pathlib import Path
from hourglass.jit.compiled import cache_folder
from hourglass.pipeline.plan.keys import is_current
from hourglass.pipeline.plan.plan import Plan
from hourglass.settings.load import settings_of
out, settings = Path({str(stages.out)!r}), settings_of({asdict(stages.settings)!r})
plan = Plan.read(out / ".hourglass/read/listing.json", settings)
print(is_current(out, settings), *plan.blocks, plan.method, cache_folder())
"""

    def state():
        env = os.environ | {"PYTHONPATH": str(package.parent)}
        return subprocess.check_output([COMMAND[0], "-c", program], env=env, text=True).split()

    before = state()
    with (package / file).open("a") as code:
        code.write("CHANGED = True\n")
    after = state()
    assert before[0] == "True"
    parts = zip(("results", "blocks", "pairs", "kernels"), before, after, strict=True)
    assert {part for part, old, new in parts if old != new} == stale


@pytest.mark.slow
def test_a_run_that_stops_early_announces_nothing(source, out, tmp_path):
    before = {file: file.read_bytes() for file in out.glob("[!.]*.*")}
    write_outline(source / "a.csv", pixel_outline(7))
    for folder, rule in ((out, "ingest"), (out, "assemble"), *[(tmp_path / "new", "ingest")] * 2):
        done = hourglass("run", source, "--out", folder, *QUICK, "--until", rule)
        assert (done.returncode, done.stderr) == (0, "")
        earlier = " The results there are an earlier run's." * (folder == out)
        assert done.stdout == f"The run in {folder} is not finished.{earlier}\n"
    assert before == {file: file.read_bytes() for file in out.glob("[!.]*.*")}


def test_results_never_go_among_the_input(tmp_path, capsys):
    for label in ("oak", "elm"):
        write_outlines(tmp_path / label, "ab")
    for options in ([], ["--dry-run"]):
        assert main(["run", str(tmp_path), "--out", str(tmp_path / "oak"), *options]) == 1
        assert "holds input, such as a.csv" in capsys.readouterr().err
    assert sorted(file.name for file in (tmp_path / "oak").iterdir()) == ["a.csv", "b.csv"]
    Stages(tmp_path / "elm", tmp_path / "oak").run()
    with pytest.warns(UserWarning, match="share names"):
        assert len(hg.read_shapes(tmp_path)) == 4


@pytest.mark.slow
def test_a_folder_of_ones_own_as_the_result_folder(source, tmp_path):
    mine = {"config.yaml": "samples: 3", "logs/report.log": "mine", "logs/ingest.log": "mine"}
    mine |= {"blocks/2024-05.parquet": "mine", "profiles/default/config.yaml": "dry-run: true"}
    for name, text in mine.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    def run():
        return hourglass("run", "in", "--out", ".", *QUICK, cwd=tmp_path)

    (source / "bad.csv").write_text("x,y\n1,oops\n")
    assert "bad.csv, line 2" in run().stderr
    (source / "bad.csv").unlink()
    (tmp_path / "report.html").write_text("mine")
    assert "report.html is in the way" in run().stderr
    assert (tmp_path / "report.html").read_text() == "mine"
    (tmp_path / "report.html").unlink()
    assert "Validated" in run().stdout
    assert {name: (tmp_path / name).read_text() for name in mine} == mine


def test_an_edited_result_is_not_replaced(source, out, capsys):
    (out / "distances_max.csv").write_text("with my notes")
    assert main(["run", str(source), "--out", str(out), "--raw"]) == 1
    assert "distances_max.csv: truncated or damaged, or edited" in capsys.readouterr().err


def test_explain_replaces_only_its_own_page(source, tmp_path, capsys):
    words = ["explain", "a", "b", "--in", str(source), "--out", str(page := tmp_path / "a.html")]
    assert main(words) == main(words) == 0
    page.write_text("mine")
    assert (main(words), page.read_text()) == (1, "mine")


@pytest.mark.slow
def test_bad_input_and_a_damaged_block_cost_no_result(source, out):
    (source / "bad.csv").write_text("x,y\n1,oops\n")
    before = contents(out)
    assert hourglass("run", source, "--out", out, *QUICK).returncode == 1
    assert contents(out) == before

    (source / "bad.csv").unlink()
    block = next(out.glob("blocks/*"))
    block.write_bytes(before[block].replace(read_matrix(out).values[0, 1].tobytes(), bytes(8), 1))
    before = contents(out)
    done = hourglass("run", source, "--out", out, *QUICK, "validation.seed=1")
    assert done.stderr.startswith(f"error: {block}: truncated or damaged")
    assert contents(out) == before
    block.unlink()
    assert "Validated" in hourglass("run", source, "--out", out, *QUICK).stdout


@pytest.mark.slow
def test_a_mismatch_is_on_record_beside_the_earlier_matrices(source, out):
    plant(block := next(out.glob("blocks/*")), "integral", lambda v: v + np.array([1e-9, 0, 0]))
    done = hourglass("run", source, "--out", out, *QUICK)
    assert (done.returncode, done.stdout) == (1, "")
    assert "validation failed for the pair 'a' and 'b'" in done.stderr
    assert read_json(out / "validation.json")["mismatch"]["shapes"] == ["a", "b"]
    assert is_right(out, source)
    assert "Validated" in hourglass("run", source, "--out", out, *QUICK).stdout
    assert is_right(out, source)
    assert not block.exists()


def test_a_search_takes_the_place_of_the_matrices(source, out):
    Stages(source, out, nearest={"k": 1}).run()
    assert not [*out.glob("distances*"), *out.glob("pairs*")]
    assert len(list(out.glob("blocks/*"))) == 1


@pytest.mark.parametrize("renames", [1, 2, 3, 7, 14, 15])
@pytest.mark.slow
def test_a_crash_while_publishing_disowns_nothing(source, out, monkeypatch, renames):
    stages, replace, left = (
        Stages(source, out, normalize=False, figures="svg"),
        os.replace,
        iter(range(renames)),
    )
    stages.run("ingest", "vines", "hourglass", "validate", "assemble", "csv", *ENDING)

    def failing(*paths):
        if next(left, None) is None:
            raise KeyboardInterrupt
        replace(*paths)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", failing)
        with pytest.raises(KeyboardInterrupt):
            stages.run("publish")
    results.check_folder(out)
    assert not is_current(out, stages.settings)
    assert is_right(stages.run("publish"), source, normalize=False)


def test_results_of_a_later_format_are_left_alone(out):
    (out / "run.json").write_text(json.dumps(read_json(out / "run.json") | {"format_version": 9}))
    with pytest.raises(InputError, match="written in format version 9"):
        results.check_folder(out)


@pytest.mark.slow
def test_a_killed_stage_is_named(source, tmp_path):
    out = tmp_path / "out"
    command = [*COMMAND, "run", source, "--out", out, *QUICK, "validation.directions=10000000"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while not any(out.glob("logs/validate/*")):
            assert process.poll() is None
            time.sleep(0.01)
        for child in psutil.Process(process.pid).children(recursive=True):
            if "hourglass.pipeline.runner.worker" in child.cmdline():
                child.send_signal(signal.SIGKILL)
        line = process.communicate()[1].splitlines()[-1]
    assert line.startswith("error: the validate stage failed: it was killed (SIGKILL)")
    assert line.endswith(f"Its log is {next(out.glob('logs/validate/*'))}.")


@pytest.mark.slow
def test_a_stage_that_cannot_write_is_named(tmp_path):
    """A limit on the size of files stands in for a full disk."""
    source, out = write_outlines(tmp_path / "in", "abc", 600), tmp_path / "out"
    hg.distance(*hg.read_shapes(source)[:2])
    done = hourglass(
        *("run", source, "--out", out, *QUICK),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000)),
    )
    line = done.stderr.splitlines()[-1]
    # Both tables are over the limit, and either job may be first.
    named = re.match(r"error: the (vines|features) stage failed: File too large. Its log is ", line)
    assert not [*out.glob(f"{named[1]}/*")]


def test_a_copy_without_its_hidden_folder_still_knows_its_results(source, out):
    before = (out / "shapes.csv").read_bytes()
    shutil.rmtree(out / ".hourglass")
    Stages(source, out, normalize=False).run()
    assert (out / "shapes.csv").read_bytes() != before


def test_results_that_gave_way_come_once_the_way_is_clear(source, tmp_path):
    (tmp_path / "out").mkdir()
    (mine := tmp_path / "out" / "figures").write_text("mine")
    stages = Stages(source, tmp_path / "out", figures="svg")
    assert (is_current(stages.run(), stages.settings), mine.read_text()) == (True, "mine")
    mine.unlink()
    assert not is_current(stages.out, stages.settings)


@pytest.mark.slow
def test_a_result_cannot_be_its_own_runs_input(source, out):
    done = hourglass("run", source, "--out", out, "--labels", out / "shapes.csv")
    assert (
        done.stderr
        == f"error: {out}/shapes.csv: this run would replace its own input. Use a copy of it.\n"
    )
