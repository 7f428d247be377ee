"""A whole run on three shapes, on two cores, against the time that Snakemake takes to start."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.common import command, douglas_peucker, header, in_turns, row, silhouettes


def run(shapes):
    with tempfile.TemporaryDirectory() as folder:
        (source := Path(folder, "shapes")).mkdir()
        for number, points in enumerate(shapes):
            np.savetxt(source / f"{number}.csv", points, delimiter=",", header="x,y", comments="")
        command("run", source, "--out", Path(folder, "out"), "--cores", 2)


def main():
    outlines, version = silhouettes(3), [sys.executable, "-m", "snakemake", "--version"]
    header("Three shapes", "snakemake --version", "hourglass run", "Ratio")
    for title, shapes in (
        ("Quadrilaterals", [[(0, 0), (k, 0), (1, 1), (1, 3)] for k in (2, 3, 4)]),
        ("MPEG-7, simplified to 3 pixels", [douglas_peucker(s, 3).vertices for s in outlines]),
        ("MPEG-7, full resolution", [shape.vertices for shape in outlines]),
    ):
        (bare, _), (whole, _) = in_turns(
            partial(subprocess.check_output, version), partial(run, shapes), rounds=5
        )
        row(title, f"{bare:.2f} s", f"{whole:.1f} s", f"{whole / bare:.1f} ×")
