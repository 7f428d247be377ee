"""environment.yml, whose Python is the latest that we support. `make test-conda` runs this."""

import json

import manual
import pytest
from clones import copy_of_the_checkout
from folders import write_outlines


def test_the_conda_environment_runs_the_readmes_example_and_a_small_study(tmp_path, monkeypatch):
    monkeypatch.setenv("MAMBA_ROOT_PREFIX", str(tmp_path / "mamba"))
    _, install = manual.blocks(manual.DOCS / "guide/install.md", "sh")
    manual.shell(install, cwd=copy_of_the_checkout(tmp_path / "clone"))
    programs = tmp_path / "mamba/envs/kinetic-hourglass/bin"

    (example,) = manual.blocks(manual.README, "python")
    here, there = (
        [float(number) for number in manual.shell("python -", *where, input=example).split()]
        for where in ([], [programs])
    )
    assert len(there) == 3
    assert there[:2] == pytest.approx(here[:2], rel=1e-12)

    write_outlines(tmp_path / "leaves")
    (run,) = (
        block for block in manual.blocks(manual.README, "sh") if manual.installs_nothing(block)
    )
    manual.shell(run, programs, cwd=tmp_path)
    out = tmp_path / "results/leaves"
    assert json.loads((out / "run.json").read_text())["versions"]["python"].startswith("3.14.")
    assert json.loads((out / "validation.json").read_text())["passed"]
    manual.shell("python -c 'import snakemake_executor_plugin_slurm'", programs)
