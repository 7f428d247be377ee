"""What we use of Snakemake beyond its documentation, tried on workflows that are not ours."""

import argparse
import re
from pathlib import Path

import pytest
from snakemake.api import SnakemakeApi

from hourglass.base.digests import PACKAGE
from hourglass.errors import InputError, UsageError
from hourglass.pipeline.runner.snakemake_internals import (
    SnakemakeStopped,
    profile_folders,
    run_command,
)

HEADER = """
from pathlib import Path
from hourglass.pipeline.runner.snakemake_internals import Internals
INTERNALS = Internals(workflow)
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a Snakefile in this process."""
    monkeypatch.chdir(tmp_path)

    def run(snakefile, *options):
        Path("Snakefile").write_text(HEADER + snakefile)
        run_command(["--cores", "1", "--force-use-threads", "--scheduler", "greedy", *options])

    return run


def test_no_other_module_reaches_into_snakemake():
    reach = re.compile(r"workflow\.(dag|modifier|is_main|dryrun|exec)|snakemake\.(api|cli|common)")
    found = [file.name for file in PACKAGE.rglob("*.py") if reach.search(file.read_text())]
    assert found == ["snakemake_internals.py"]


def test_profiles_are_looked_for_here_and_in_snakemakes_own_folders():
    here, *others = profile_folders()
    assert here == Path.cwd()
    assert [folder.name for folder in others] == ["snakemake", "snakemake"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("snakefile", "options", "kind", "message"),
    [
        ("", ["--rwa"], UsageError, "^unrecognized arguments: --rwa$"),
        ("", ["--profile", "absent"], SnakemakeStopped, r"^profile directory given \(absent\)"),
        ("raise SystemExit('error: not so')", [], InputError, "^not so$"),
        ("raise ValueError('on two\\nlines.')", [], SnakemakeStopped, "^on two lines$"),
        ("rule a:\n    input: 'absent'", [], SnakemakeStopped, "^Missing input files .* absent"),
    ],
)
def test_the_cause_of_a_stop_arrives_without_a_patch(run, snakefile, options, kind, message):
    before = (SnakemakeApi.print_exception, argparse.ArgumentParser.error)
    with pytest.raises(kind, match=message):
        run(snakefile, *options)
    assert (SnakemakeApi.print_exception, argparse.ArgumentParser.error) == before


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "expected"),
    [([], "True True False"), (["-n"], "True True True"), (["--summary"], "True False False")],
)
def test_an_input_function_knows_what_snakemake_is_doing(run, options, expected):
    snakefile = """
def note(_):
    state = (INTERNALS.is_main_process, INTERNALS.schedules_jobs, INTERNALS.is_dry_run)
    Path("state").write_text(" ".join(map(str, state)))
    return []
rule a:
    input: note
"""
    run(snakefile, *options)
    assert Path("state").read_text() == expected


@pytest.mark.slow
def test_a_job_is_forced_under_a_modules_prefix(run):
    Path("inner.smk").write_text(f"""{HEADER}
rule a:
    input: lambda _: INTERNALS.force("a") or []
    output: "a"
    run:
        Path(output[0]).write_text(INTERNALS.prefixed("a"))
""")
    Path("there").mkdir()
    Path("there/a").write_text("old")
    snakefile = """
module inner:
    snakefile: "inner.smk"
    prefix: "there"
use rule * from inner
"""
    run(snakefile, "there/a")
    assert Path("there/a").read_text() == "there/a"


@pytest.mark.slow
def test_until_reaches_a_job_behind_a_checkpoint(run):
    snakefile = """
def after_the_checkpoint(_):
    INTERNALS.await_checkpoint("last")
    checkpoints.first.get()
    INTERNALS.pass_checkpoint("last")
    return "middle-1"
rule last:
    input: after_the_checkpoint
    output: touch("last")
rule middle:
    output: touch("middle-{n}")
checkpoint first:
    output: touch("first")
"""
    run(snakefile, "--until", "middle")
    assert [Path(name).exists() for name in ("first", "middle-1", "last")] == [True, True, False]
