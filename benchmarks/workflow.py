"""All of MPEG-7 through the workflow, against its vines and pairs in the library. Two cores."""

import json
import tempfile
from pathlib import Path

import numpy as np

import hourglass as hg
from benchmarks.common import command, data, header, jobs_by_stage, read, row, timed


def main():
    shapes = [hg.normalize(shape) for shape in read(data("mpeg7"))]
    hg.distance(*shapes[:2])
    bare, matrix = timed(lambda: hg.distance_matrix(shapes, n_jobs=2))
    with tempfile.TemporaryDirectory() as folder:
        out, settings = Path(folder), ("--cores", 2, "--config", "labels.pattern=(.*)-")
        whole, _ = timed(lambda: command("run", data("mpeg7"), "--out", out, *settings))
        verdict = json.loads((out / "validation.json").read_text())
        same = np.array_equal(np.load(out / "distances_integral.npy"), matrix)
        report = (out / "report.html").stat().st_size
        stages = jobs_by_stage(out)

    own = sum(seconds for stage in ("vines", "hourglass") for seconds, _ in stages[stage]) / 2
    print(f"{verdict['pairs_total']:,} pairs; worst error {verdict['worst_error']:.1e}.")
    print(f"The library's matrix to the bit: {same}. The report has {report / 1e6:.1f} MB.\n")
    header("Vines and pairs", "Their time", "Workflow", "Overhead")
    for title, seconds in (("as the workflow's jobs", own), ("in one library call", bare)):
        row(title, f"{seconds:.0f} s", f"{whole:.0f} s", f"{whole / seconds - 1:.0%}")
    print()
    header("Stage", "Jobs", "Core-seconds", "Peak MB of a job")
    for stage, jobs in sorted(stages.items()):
        row(stage, len(jobs), f"{sum(s for s, _ in jobs):.1f}", max(mb for _, mb in jobs))
