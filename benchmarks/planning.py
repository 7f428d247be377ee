"""Dry runs, to count jobs and the time to plan them as pairs grow."""

import re
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.common import command, header, row, timed


def plan(count, folder):
    """The number of shapes decides the jobs, so they are read first."""
    np.save(folder / "shapes.npy", np.random.default_rng(0).random((count, 200, 2)))
    run = ("run", folder / "shapes.npy", "--out", folder / "out")
    command(*run, "--until", "read")
    seconds, printed = timed(lambda: command(*run, "--dry-run"))
    jobs = re.search(r"^total +(\d+)", printed, re.MULTILINE)[1]
    row(f"{count:,}", f"{count * (count - 1) // 2:,}", jobs, f"{seconds:.1f} s")


def main():
    header("Shapes", "Pairs", "Jobs", "Dry run")
    for count in (200, 2000, 20_000):
        with tempfile.TemporaryDirectory() as folder:
            plan(count, Path(folder))
