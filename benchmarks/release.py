"""This code in turns with release 0.3.0, which git unpacks from the history."""

import compileall
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numpy as np

import hourglass as hg
from benchmarks import scans
from benchmarks.common import douglas_peucker, header, jobs_by_stage, row, silhouettes, timed
from benchmarks.slide import write_slide

RELEASE = "f47c6de"
ROOT = Path(__file__).parents[1]
POSED = ("--normalize", "mass", "--rotations", "common", "--reflections")


def environment(tree, **more):
    return {**os.environ, "PYTHONPATH": os.pathsep.join([f"{tree}/src", str(ROOT)]), **more}


def serve():
    """Answer with the CPU time of the kernels that each line of input names."""
    outlines = silhouettes()
    works = {}
    for name, shapes in (("simplified", map(douglas_peucker, outlines)), ("full", outlines)):
        shapes = hg.normalize(list(shapes))
        transforms = [hg.pht(shape) for shape in shapes]
        works[f"vines, {name}"] = lambda shapes=shapes: [hg.pht(shape) for shape in shapes]
        works[f"bottleneck, {name}"] = partial(hg.distance_matrix, transforms)
        for metric in ("wasserstein-1", "wasserstein-2"):
            some = transforms[: 24 if name == "simplified" else 8]
            works[f"{metric}, {name}"] = partial(hg.distance_matrix, some, metric=metric)
    print(*sorted(works), sep=";", flush=True)
    for line in sys.stdin:
        print(timed(works[line.strip()], clock=time.process_time)[0], flush=True)


def kernels(trees):
    program = [sys.executable, "-c", "from benchmarks.release import serve; serve()"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}

    def seconds(server, work):
        print(work, file=server.stdin, flush=True)
        return float(server.stdout.readline())

    with ExitStack() as stack:
        started = (subprocess.Popen(program, env=environment(tree), **pipes) for tree in trees)
        servers = [stack.enter_context(server) for server in started]
        works, _ = (server.stdout.readline().strip().split(";") for server in servers)
        header("MPEG-7", "Release", "Now", "Ratio")
        for work in works:
            rounds = 5 if work.startswith("wasserstein") else 31
            turns = [[seconds(server, work) for server in servers] for _ in range(1 + rounds)]
            old, new = map(statistics.median, zip(*turns[1:], strict=True))
            row(work, f"{1e3 * old:.1f} ms", f"{1e3 * new:.1f} ms", f"{old / new:.2f} ×")


def whole_run(tree, words, **variables):
    """Return the seconds and the jobs of a run in a new result folder."""
    out = Path(words[words.index("--out") + 1])
    shutil.rmtree(out, ignore_errors=True)
    program = [sys.executable, "-P", "-m", "hourglass.cli", *map(str, words)]
    run = partial(subprocess.run, program, check=True, capture_output=True)
    seconds, _ = timed(partial(run, env=environment(tree, **variables)))
    return seconds, jobs_by_stage(out)


def median_run(runs):
    return sorted(runs, key=lambda run: run[0])[len(runs) // 2]


def show(title, runs):
    for version, (seconds, stages) in zip(("release", "now"), runs, strict=True):
        peak = max(megabytes for jobs in stages.values() for _, megabytes in jobs)
        totals = {stage: sum(s for s, _ in jobs) for stage, jobs in sorted(stages.items())}
        profile = ", ".join(f"{stage} {total:.0f}" for stage, total in totals.items() if total >= 1)
        row(f"{title}, {version}", f"{seconds:.1f} s", peak, profile)


def first_runs(trees, scratch):
    (source := scratch / "quadrilaterals").mkdir()
    for k in (2, 3, 4):
        np.save(source / f"{k}.npy", [(0, 0), (k, 0), (1, 1), (1, 3)])
    words = "run", source, "--out", scratch / "out", "--cores", 2

    def first_run(tree):
        return whole_run(tree, words, NUMBA_CACHE_DIR=tempfile.mkdtemp(dir=scratch))

    turns = [list(map(first_run, trees)) for _ in range(3)]
    show("The first run", map(median_run, zip(*turns, strict=True)))


def molars(trees, scratch):
    def by_the_library():
        shapes = hg.normalize(scans.molars().shapes(), by="mass")
        return hg.distance_matrix(hg.common_pose(shapes, reflections=True))

    words = "run", *scans.molars().arguments(), *POSED, "--out", scratch / "out", "--cores", 2
    for tree in trees:  # Compiles.
        whole_run(tree, (*words, "--until", "vines"))
    turns = [[*(whole_run(tree, words) for tree in trees), timed(by_the_library)] for _ in range(3)]
    *runs, (seconds, _) = map(median_run, zip(*turns, strict=True))
    show("55 molars", runs)
    row("55 molars, the library's matrix on one core", f"{seconds:.1f} s", "", "")


def slides(trees, scratch):
    for tree in trees:  # Compiles.
        whole_run(tree, write_slide(scratch, 100))
    words = write_slide(scratch, 100_000)
    show("100,000 cells", [whole_run(tree, words) for tree in trees])


def main():
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        archive = subprocess.check_output(["git", "archive", "--prefix=old/", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", scratch], input=archive, check=True)
        trees = scratch / "old", ROOT
        for tree in trees:  # As an installation does.
            compileall.compile_dir(tree / "src", quiet=1)
        kernels(trees)
        print()
        header("Run on two cores", "Time", "Peak MB of a job", "Core-seconds")
        for runs in (first_runs, molars, slides):
            runs(trees, scratch)
