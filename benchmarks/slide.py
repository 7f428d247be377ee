"""A simulated slide of cells in one table, from its file to the report. Two cores."""

import re
import shutil
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import sync_playwright

from benchmarks.common import command, header, jobs_by_stage, row, timed

OPTIONS = ("--rotations", "common", "--reflections", "--normalize", "mass", "--exemplars", 64)
# Each type's usual elongation, and the depth of its lobes.
TYPES = {"round": (1.2, 0.05), "long": (1.8, 0.06), "lobed": (1.3, 0.12)}
VERTICES = 25
READY = "body[data-ready]"


def simulated_cells(count, seed=0):
    """Return (count, VERTICES, 2) outlines at random places, angles and sizes, and their types."""
    rng = np.random.default_rng(seed)
    types = rng.integers(len(TYPES), size=count)
    elongation, depth = np.array(list(TYPES.values()))[types].T[..., None]
    around = (np.arange(VERTICES) + rng.uniform(-0.3, 0.3, (count, VERTICES))) / VERTICES
    radii = np.ones(around.shape)
    for wave in range(2, 7):
        phases = rng.random((count, 1))
        radii += depth * rng.normal(size=(count, 1)) * np.cos(2 * np.pi * (wave * around + phases))
    points = np.maximum(radii, 0.2) * np.exp(2j * np.pi * around)
    points = points.real * elongation * rng.lognormal(0, 0.15, (count, 1)) + 1j * points.imag
    points *= rng.lognormal(1.6, 0.2, (count, 1)) * np.exp(2j * np.pi * rng.random((count, 1)))
    points += rng.uniform(0, 10_000, (count, 2)) @ [[1], [1j]]
    return np.stack([points.real, points.imag], axis=-1), np.array(list(TYPES))[types]


def write_slide(folder, count):
    """Write the outlines as Xenium does, and a sheet. Return the words of a run on them."""
    outlines, types = simulated_cells(count)
    names = pd.Categorical([f"cell{number:07}-1" for number in range(count)])
    closed = np.concatenate([outlines, outlines[:, :1]], axis=1).astype(np.float32)
    x, y = closed.reshape(-1, 2).T
    table = {"cell_id": names.repeat(VERTICES + 1), "vertex_x": x, "vertex_y": y}
    boundaries = folder / "cell_boundaries.parquet"
    pd.DataFrame(table).to_parquet(boundaries)
    sheet = folder / "types.csv"
    pd.DataFrame({"cell_id": names, "type": types}).to_csv(sheet, index=False)
    return "run", boundaries, "--out", folder / "out", "--labels", sheet, "--cores", 2, *OPTIONS


def in_a_browser(report, name):
    """Return the seconds to open it, and the most that any letter takes while a name is typed."""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        opening, _ = timed(lambda: page.goto(report.as_uri()) and page.wait_for_selector(READY))
        page.focus("#find")
        letters = [timed(partial(page.keyboard.type, letter))[0] for letter in name]
        assert page.text_content("#chosen") == name
    return opening, max(letters)


def whole_run(count):
    with tempfile.TemporaryDirectory() as temporary:
        out = Path(temporary, "out")
        words = write_slide(out.parent, count)
        seconds, _ = timed(lambda: command(*words))
        report = out / "report.html"
        opening, letter = in_a_browser(report, f"cell{count - 1:07}-1")
        page = f"{report.stat().st_size / 1e6:.1f} MB", f"{opening:.1f} s", f"{letter:.2f} s"
        return seconds, page, jobs_by_stage(out)


def dry_run(count):
    with tempfile.TemporaryDirectory() as temporary:
        words = write_slide(Path(temporary), count)
        command(*words, "--until", "read")
        ((reading, megabytes),) = jobs_by_stage(Path(temporary, "out"))["read"]
        seconds, printed = timed(lambda: command(*words, "--dry-run"))
    jobs = re.search(r"^total +(\d+)", printed, re.MULTILINE)[1]
    hours = re.search(r"([\d.,]+) core-hours", printed)[1]
    print(
        f"{count:,} cells are read in {reading:.0f} core-seconds and {megabytes} MB. "
        f"In {seconds:.0f} s, a dry run plans {jobs} more jobs, and estimates {hours} core-hours."
    )


def main():
    whole_run(100)  # Compiles.
    runs = {count: whole_run(count) for count in (10_000, 100_000)}
    header(
        "Cells",
        "Time",
        "Ratio",
        "Core-hours",
        "Jobs",
        "Peak MB of a job",
        "Report",
        "Opens in",
        "A search",
    )
    for count, (seconds, report, stages) in runs.items():
        jobs = [job for stage in stages.values() for job in stage]
        hours = sum(core_seconds for core_seconds, _ in jobs) / 3600
        peak = max(megabytes for _, megabytes in jobs)
        times = f"{seconds:.0f} s", f"{seconds / runs[10_000][0]:.1f}", f"{hours:.2f}"
        row(f"{count:,}", *times, len(jobs), peak, *report)
    print()
    header("Stage", "Jobs", "Core-seconds", "Times those for a tenth", "Peak MB of a job")
    (*_, small), (*_, large) = runs.values()
    for stage, jobs in sorted(large.items()):
        seconds, tenth = (sum(s for s, _ in each) for each in (jobs, small[stage]))
        row(stage, len(jobs), f"{seconds:.0f}", f"{seconds / tenth:.1f}", max(m for _, m in jobs))
    print()
    dry_run(1_000_000)
