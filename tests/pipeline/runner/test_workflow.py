"""Snakemake itself, as it is run in a clone."""

import shutil
import sys
from pathlib import Path
from zipfile import ZipFile

import manual
import pandas as pd
import pytest
from folders import PROGRESS, read_json, read_matrix, write_outlines
from manual_files import write_readers_files


@pytest.mark.slow
def test_the_default_run_and_the_manual_that_builds_on_it(snakemake, tmp_path, monkeypatch):
    done = snakemake("--force-use-threads")
    assert done.returncode == 0, done.stdout
    assert "centred and scaled" in done.stdout
    assert "all angles" not in done.stdout
    out = tmp_path / "results" / "glyphs"
    verdict = read_json(out / "validation.json")
    assert verdict["passed"]
    assert verdict["pairs_checked"] == verdict["pairs_total"] == 48 * 47 // 2
    assert verdict["flight_plans"]["pairs_compared"] == 3
    assert read_matrix(out).shape == (48, 48)
    assert pd.read_parquet(out / "ingest" / "shapes.parquet").label.nunique() == 8
    assert "Nothing to be done" in snakemake().stdout

    collected = snakemake("--report", "collected.zip")
    assert collected.returncode == 0, collected.stdout
    files = ZipFile(tmp_path / "collected.zip").namelist()
    shown = {Path(file).name for file in files if "/data/raw/" in file}
    assert shown == {"report.html", *(figure.name for figure in out.glob("figures/*.svg"))}

    monkeypatch.chdir(tmp_path)
    write_readers_files(tmp_path)
    assert sum(map(manual.run_examples, manual.PAGES)) >= 25
    unknown = pd.read_csv(tmp_path / "study/unknown.csv")
    assert unknown[["predicted", "far"]].values.tolist() == [["sun", False]]
    said = " ".join(read_json(tmp_path / "study/results/run.json")["findings"])
    for page in (manual.DOCS / "guide/walkthrough.md", manual.README):
        quotes = manual.quotes(page)
        assert quotes
        assert [quote for quote in quotes if quote not in said] == []

    next(tmp_path.glob("data/glyphs/C/*.csv")).unlink()
    assert "checkpoint read" in snakemake("--dry-run").stdout


@pytest.mark.slow
def test_the_default_run_ends_with_its_findings(tmp_path):
    """This is `make run`, less the making of its environment."""
    makefile = manual.README.with_name("Makefile")
    programs = Path(sys.executable).parent
    make = f"make --no-print-directory -f {makefile} run BIN={programs} READY="
    said = manual.shell(f"hourglass init && {make}", cwd=tmp_path)
    lines = PROGRESS.sub("", said).splitlines()
    findings = read_json(tmp_path / "results/glyphs/run.json")["findings"]
    assert lines[-len(findings) - 1 : -1] == findings
    assert len(lines) - len(findings) < 10


def test_a_misspelt_setting(snakemake):
    done = snakemake("--config", "normalise=false")
    assert done.returncode != 0
    assert "error: unknown setting 'normalise'. Did you mean 'normalize'?" in done.stdout
    assert "Traceback" not in done.stdout


@pytest.mark.slow
def test_as_a_module_with_a_prefix_and_a_rule_of_ones_own(snakemake, tmp_path):
    """The Snakefile is the manual's. Its rule asks for one result only, and must never be stale."""
    (tmp_path / "kinetic-hourglass").mkdir()
    for name in ("Snakefile", "config.yaml", "workflow"):
        (tmp_path / name).rename(tmp_path / "kinetic-hourglass" / name)
    (tmp_path / "Snakefile").write_text(
        *manual.blocks(manual.DOCS / "reference/extending.md", "snakemake")
    )
    write_outlines(tmp_path / "leaves", "abc")
    for names in ("abc", "abcd"):
        write_outlines(tmp_path / "leaves", names)
        shutil.rmtree(tmp_path / ".snakemake", ignore_errors=True)
        done = snakemake("--force-use-threads")
        assert done.returncode == 0, done.stdout
        assert len(pd.read_csv(tmp_path / "closest.csv")) == len(names) * (len(names) - 1) // 2
    assert read_matrix(tmp_path / "shapes" / "results" / "leaves").shape == (4, 4)
    assert not (tmp_path / "results").exists()
    assert "Nothing to be done" in snakemake().stdout
