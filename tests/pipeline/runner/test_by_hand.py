"""Each job's log has a command that runs the job again."""

import runpy
import shlex
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest
from folders import Stages, hourglass, plant, write_outlines
from rules import stage_rules

from hourglass.base.digests import file_hash
from hourglass.base.result_folder import STAGED
from hourglass.pipeline.runner import by_hand

# A shell, and a parser of options, must leave this as it is.
NAME = "-it's $(in) a `b`"


@pytest.fixture
def stages(tmp_path):
    source = write_outlines(tmp_path / NAME, "abc", corners=6)
    stages = Stages(source, tmp_path / f"out {NAME}", simplify=0.0, flight_plans={"pairs": 1})
    stages.run()
    return stages


def run_here(order, monkeypatch):
    cd, folder, _, *words = shlex.split(by_hand.command_for(order))
    assert (cd, folder) == ("cd", order.working_folder)
    monkeypatch.setattr(sys, "argv", words[3:])
    runpy.run_path(by_hand.__file__, run_name="__main__")


def tables_in(folder):
    return {
        file: file_hash(file) for file in folder.rglob("*") if file.suffix in (".parquet", ".npy")
    }


def test_every_job_of_a_finished_run_gives_its_tables_again(stages, monkeypatch):
    before = tables_in(stages.out)
    jobs = [job for rule in stage_rules() for job in stages.jobs(rule)]
    assert {job.order.stage for job in jobs} == set(stage_rules()) - {"neighbours"}
    for job in jobs:
        for file in (stages.out / STAGED).glob("*/*.*"):
            if file.name != "analysis.json":  # As Snakemake leaves it.
                file.unlink()
        for table in job.tables:
            table.unlink()
        run_here(job.order, monkeypatch)
    assert tables_in(stages.out) == before


@pytest.mark.parametrize("rule", ["ingest", "vines", "analyse"])
def test_no_job_writes_under_the_digest_of_other_settings(stages, monkeypatch, rule):
    (job,) = stages.jobs(rule)
    settings = job.order.settings
    if rule == "analyse":
        settings = replace(settings, groups=replace(settings.groups, seed=1))
    else:
        settings = replace(settings, normalize="mass")
    with pytest.raises(SystemExit, match="have changed since this command was logged"):
        run_here(replace(job.order, settings=settings), monkeypatch)


@pytest.mark.slow
def test_the_commands_in_the_logs_of_a_launched_run(tmp_path):
    out = tmp_path / f"out {NAME}"
    source = write_outlines(tmp_path / NAME, "abc", corners=6)
    assert hourglass("run", source, "--out", out).returncode == 0
    before = tables_in(out)
    shutil.rmtree(out / "vines")
    for stage in ("read", "vines", "report", "publish"):
        (log,) = (out / "logs" / stage).iterdir()
        subprocess.run(log.read_text().splitlines()[1], shell=True, check=True, cwd="/")
    assert before.items() <= tables_in(out).items()


def test_after_a_mismatch_only_the_validation_runs(stages, monkeypatch):
    (validation,), (publishing,) = stages.jobs("validate"), stages.jobs("publish")
    (block,) = stages.out.glob("blocks/*")
    plant(block, "integral", lambda values: values * 1.01)
    for _ in range(2):
        with pytest.raises(SystemExit, match="integral"):
            run_here(validation.order, monkeypatch)
    with pytest.raises(SystemExit, match="a validation has failed"):
        run_here(publishing.order, monkeypatch)
