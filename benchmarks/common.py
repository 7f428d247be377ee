"""Data, timing and printing for all benchmarks."""

import os
import platform
import random
import re
import subprocess
import sys
import time
import warnings
from collections import defaultdict
from importlib.metadata import version
from pathlib import Path

import numpy as np
import shapely

import hourglass as hg
from hourglass.validation import referee

DIRECTIONS = np.arange(64) * 2 * np.pi / 64


def machine():
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    model = next((s.partition(": ")[2] for s in lines if "model name" in s), platform.machine())
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numba", "gudhi"))
    return f"{model}, {os.cpu_count()} cores; Python {platform.python_version()}, {libraries}"


def data(name):
    if not os.environ.get("HOURGLASS_DATA"):
        sys.exit("Set HOURGLASS_DATA to the public data sets; see docs/method/benchmarks.md.")
    return Path(os.environ["HOURGLASS_DATA"]) / name


def read(source, **settings):
    with warnings.catch_warnings(action="ignore"):
        return hg.read_shapes(source, **settings)


def silhouettes(count=40, seed=0):
    """Return a seeded sample of the MPEG-7 outlines, in pixels."""
    files = random.Random(seed).sample(sorted(data("mpeg7").glob("*.gif")), count)
    return [read(file)[0] for file in files]


def douglas_peucker(shape, pixels=1.0):
    ring = shapely.simplify(shapely.LinearRing(shape.vertices), pixels)
    return hg.Shape.from_outline(ring.coords, name=shape.name, label=shape.label)


def gudhi_diagram(shape, direction):
    """Return a diagram as gudhi's users get one today, from a simplex tree."""
    tree = referee.lower_star(shape, referee.heights_along(shape, direction))
    # Without edges, dimension 0 is the top one, which gudhi skips unless asked.
    tree.compute_persistence(homology_coeff_field=2, persistence_dim_max=tree.dimension() == 0)
    return np.reshape(tree.persistence_intervals_in_dimension(0), (-1, 2))


def timed(work, repeats=1, clock=time.perf_counter):
    """Return the shortest time in seconds, and the result."""
    times = []
    for _ in range(repeats):
        started = clock()
        result = work()
        times.append(clock() - started)
    return min(times), result


def in_turns(*works, rounds=3, clock=time.perf_counter):
    """Time the works alternately, so that a slow spell of the machine hits them all.

    Returns the median time of each, with its result.
    """
    results = [[timed(work, clock=clock) for work in works] for _ in range(rounds)]
    return [
        sorted(each, key=lambda run: run[0])[rounds // 2] for each in zip(*results, strict=True)
    ]


def in_cpu_turns(*works, rounds=3):
    """For works on one thread of this process. Their waits for a busy core do not count."""
    return in_turns(*works, rounds=rounds, clock=time.process_time)


def command(*arguments):
    """Run `hourglass` and return what it prints."""
    words = [sys.executable, "-m", "hourglass.cli", *map(str, arguments)]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def jobs_by_stage(out):
    """Return the core-seconds and the peak megabytes of each job, from a result folder's logs."""
    stages = defaultdict(list)
    for log in out.glob("logs/**/*.log"):
        if found := re.search(r"(\w+) took ([\d.]+) s and (\d+) MB on (\d+)", log.read_text()):
            stages[found[1]].append((float(found[2]) * int(found[4]), int(found[3])))
    return stages


def exponent(sizes, values):
    """Return k of the least-squares fit values ∝ sizesᵏ."""
    return np.polyfit(np.log(sizes), np.log(values), 1)[0]


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells):
    row(*cells)
    print("|---" * len(cells) + "|")
