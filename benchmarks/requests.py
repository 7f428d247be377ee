"""What jobs on 3D shapes ask a scheduler for, beside what they use. Each has one core."""

import json
import re
import tempfile
from pathlib import Path

import numpy as np
import trimesh

from benchmarks import scans
from benchmarks.common import command, header, row
from hourglass.base.result_folder import LISTING, RECORD
from hourglass.pipeline.plan.plan import Plan
from hourglass.pipeline.plan.resources import BASE_MB, BASE_MINUTES, read_needs, stage_needs
from hourglass.pipeline.plan.use_in_3d import reading_use, stage_use
from hourglass.readers.find_files import input_files
from hourglass.settings.load import settings_of

# A stage that is this short says little about its rate.
LEAST_SECONDS = 5


def write_scan(path, rows, seed):
    """A lumpy ellipsoid with a little noise. It has about twice the square of `rows` in faces."""
    mesh = trimesh.creation.uv_sphere(count=[rows, rows // 2])
    rng = np.random.default_rng(seed)
    waves = 4 * rng.normal(size=(12, 3))
    lumps = np.sin(mesh.vertices @ waves.T + 6 * rng.random(12)).sum(axis=1)
    radii = 1 + 0.025 * lumps + 2e-4 * rng.normal(size=len(lumps))
    mesh.vertices = mesh.vertices * radii[:, None] * [1, 0.8, 0.6]
    path.parent.mkdir(exist_ok=True)
    mesh.export(path)


def jobs_of(out, settings):
    """Yield each job's request, its expected seconds, and its measured megabytes and seconds."""
    plan = Plan.read(out / LISTING, settings)
    sizes = {file: file.stat().st_size for file in input_files(settings)}
    for log in out.glob("logs/*/*.log"):
        logged = re.search(r"(\w+) took ([\d.]+) s and (\d+) MB", log.read_text())
        if not logged or logged[1] == "publish":
            continue
        job = logged[1], log.stem.removeprefix("blocks-"), plan
        if logged[1] == "read":
            needs, use = read_needs(sizes, settings), reading_use(sizes, settings)
        else:
            needs, use = stage_needs(*job), stage_use(*job)
        yield needs, use.seconds, int(logged[3]), float(logged[2])


def span(ratios):
    return f"{min(ratios):.1f} to {max(ratios):.1f} ×" if ratios else "none"


def compare(title, out):
    jobs = list(jobs_of(out, settings_of(json.loads((out / RECORD).read_text())["settings"])))
    row(
        title,
        max(megabytes for _, _, megabytes, _ in jobs),
        f"{max(needs.mem_mb for needs, *_ in jobs):.0f}",
        span([needs.mem_mb / used for needs, _, used, _ in jobs if needs.mem_mb > BASE_MB]),
        span([expected / took for _, expected, _, took in jobs if took > LEAST_SECONDS]),
        f"{max(took for *_, took in jobs) / 60:.1f}, {max(n.runtime for n, *_ in jobs):.0f}",
    )


def main():
    header(
        *("Run", "Peak MB", "Most MB asked", f"Asked ÷ used, of requests over {BASE_MB} MB"),
        *("Time: expected ÷ used", f"Minutes: longest job, most asked (at least {BASE_MINUTES})"),
    )
    with tempfile.TemporaryDirectory() as scratch:
        one, four = Path(scratch, "one"), Path(scratch, "four")
        write_scan(one / "large.ply", 810, 0)
        for seed in range(3):
            write_scan(one / f"{seed}.ply", 70, seed)
        for seed in range(4):
            write_scan(four / f"{seed}.stl", 708, seed)
        common = "--rotations", "common"
        runs = {
            "One mesh of 1.3 million faces, and three small": (one,),
            "The same, simplified": (one, *common, "--simplify", 0.02, "--normalize", "mass"),
            "Four STL files of 50 MB": (four, *common, "--config", "validation.pairs=2"),
            "100 neurons": scans.neurons().arguments(),
        }
        for number, (title, words) in enumerate(runs.items()):
            out = Path(scratch, f"out-{number}")
            command("run", "--out", out, "--cores", 1, *words)
            compare(title, out)
