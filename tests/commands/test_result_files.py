"""Edits, deletions and kills in a result folder cost a user nothing, and mislead no one."""

import shutil

import pytest
from folders import Stages, hourglass, write_outlines

from hourglass.base.result_folder import RESULTS, STAGED, published
from hourglass.cli import main

ONE_DATA_SET = "datasets: [{name: d, input: data/glyphs}]\nflight_plans: {pairs: 0}\n"


def test_an_edit_to_a_result_is_never_published_again(tmp_path):
    stages = Stages(write_outlines(tmp_path / "in", "abc"), tmp_path / "out")
    out = stages.run()
    before = {name: (out / name).read_bytes() for name in published(out)}
    for name in before:
        with (out / name).open("ab") as file:
            file.write(b" edited")
        (out / name).unlink()
    stages.run("publish")
    assert {name: (out / name).read_bytes() for name in before} == before


def test_what_a_killed_job_was_writing_is_removed_wherever_it_is(tmp_path):
    stages = Stages(write_outlines(tmp_path / "in", "abc"), tmp_path / "out", figures="svg")
    out = stages.run()
    folders = ("figures", ".hourglass", "vines", ".", f"{STAGED}/{stages.plan.run}/figures")
    for folder in folders:
        (out / folder / ".map.svg.0123abcd.partial").touch()
    (mine := out / "figures" / ".mine.partial").touch()
    stages.run("publish")
    assert list(out.rglob("*.partial")) == [mine]


@pytest.mark.parametrize("name", ["run.json", "ingest/manifest.json", "ingest/shapes.parquet"])
def test_a_missing_file_of_a_result_folder_is_explained(tmp_path, capsys, name):
    out = Stages(write_outlines(tmp_path / "in", "ab"), tmp_path / "out").run()
    (out / name).unlink()
    assert main(["explain", "a", "b", "--in", str(out), "--out", str(tmp_path / "a.html")]) == 1
    said = capsys.readouterr().err
    assert f"{out}: not the folder of a finished run, since its {name} is missing. Run" in said


@pytest.mark.slow
def test_snakemake_deletes_all_our_results_and_no_file_of_a_user(snakemake, tmp_path):
    (tmp_path / "config.yaml").write_text(ONE_DATA_SET)
    source = write_outlines(tmp_path / "data" / "glyphs", "abc")
    out = tmp_path / "results" / "d"
    out.mkdir(parents=True)
    (out / "shapes.csv").write_text("mine")
    assert snakemake("--force-use-threads").returncode == 0

    done = snakemake("--delete-all-output", "results/d/shapes.csv")
    assert (out / "shapes.csv").read_text() == "mine"
    assert "results/d/shapes.csv: a file that no run wrote is in the way" in done.stdout

    done = snakemake("--delete-all-output")
    assert done.returncode == 0, done.stdout
    assert [name for name in RESULTS if (out / name).exists()] == ["shapes.csv"]
    assert not list(out.rglob("*.parquet"))
    assert len(list(source.glob("*.csv"))) == 3


@pytest.mark.slow
def test_the_command_deletes_all_results_even_of_other_settings(tmp_path):
    source = write_outlines(tmp_path / "in", "abc")
    out = Stages(source, tmp_path / "out").run()
    shutil.rmtree(out / STAGED)
    done = hourglass("run", source, "--out", out, "--raw", "--delete-all-output")
    assert done.returncode == 0, done.stderr
    assert [name for name in RESULTS if (out / name).exists()] == []
