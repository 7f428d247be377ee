"""All of MPEG-7 through the workflow, against its vines and pairs in the library. Two cores."""

import json
import re
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np

import hourglass as hg
from benchmarks.common import command, data, header, read, row, timed


def main():
    shapes = [hg.normalize(shape) for shape in read(data("mpeg7"))]
    hg.distance(*shapes[:2])
    bare, matrix = timed(lambda: hg.distance_matrix(shapes, n_jobs=2))
    with tempfile.TemporaryDirectory() as folder:
        out, settings = Path(folder), ("--cores", 2, "--config", "labels.pattern=(.*)-")
        whole, _ = timed(lambda: command("run", data("mpeg7"), "--out", out, *settings))
        verdict = json.loads((out / "validation.json").read_text())
        same = np.array_equal(np.load(out / "distances_integral.npy"), matrix)
        stages = defaultdict(list)
        for log in out.glob("logs/**/*.log"):
            if found := re.search(r"(\w+) took ([\d.]+) s and (\d+) MB", log.read_text()):
                stages[found[1]].append((float(found[2]), int(found[3])))

    header("Pairs", "Library", "Workflow", "Overhead", "Worst error", "Same bits")
    overhead, error = f"{whole / bare - 1:.0%}", f"{verdict['worst_error']:.1e}"
    row(f"{verdict['pairs_total']:,}", f"{bare:.0f} s", f"{whole:.0f} s", overhead, error, same)
    print()
    header("Stage", "Jobs", "Seconds in all", "Peak MB of a job")
    for stage, jobs in sorted(stages.items()):
        row(stage, len(jobs), f"{sum(s for s, _ in jobs):.1f}", max(mb for _, mb in jobs))
