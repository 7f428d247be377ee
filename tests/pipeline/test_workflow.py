"""Snakemake itself, as it is run in a clone."""

import shutil
import subprocess
import sys

import manual
import pandas as pd
import pytest
from folders import read_json, read_matrix

from hourglass.settings import workflow_root


@pytest.fixture
def snakemake(tmp_path):
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(workflow_root() / name, tmp_path)
    shutil.copytree(workflow_root() / "workflow", tmp_path / "workflow")
    return lambda *options: subprocess.run(
        [sys.executable, "-m", "snakemake", "--cores", "2", *options],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def test_the_default_run_and_the_manual_that_builds_on_it(snakemake, tmp_path, monkeypatch):
    done = snakemake("--force-use-threads")
    assert done.returncode == 0, done.stdout
    assert "centred and scaled" in done.stdout
    out = tmp_path / "results" / "glyphs"
    verdict = read_json(out / "validation.json")
    assert verdict["passed"]
    assert verdict["pairs_checked"] == verdict["pairs_total"] == 48 * 47 // 2
    assert verdict["flight_plans"]["pairs_compared"] == 3
    assert read_matrix(out).shape == (48, 48)
    assert pd.read_parquet(out / "ingest" / "shapes.parquet").label.nunique() == 8
    assert "Nothing to be done" in snakemake().stdout

    monkeypatch.chdir(tmp_path)
    assert sum(map(manual.run_python, manual.PAGES)) >= 12
    assert manual.run_commands(manual.DOCS / "walkthrough.md") >= 4

    next(tmp_path.glob("data/glyphs/C/*.csv")).unlink()
    assert "checkpoint ingest" in snakemake("--dry-run").stdout


def test_a_misspelt_setting(snakemake):
    done = snakemake("--config", "normalise=false")
    assert done.returncode != 0
    assert "error: unknown setting 'normalise'. Did you mean 'normalize'?" in done.stdout
    assert "Traceback" not in done.stdout
