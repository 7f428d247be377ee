"""Small data sets on disk, and ways to run the product on them."""

import csv
import json
import subprocess
import sys
from importlib import import_module

import pandas as pd
from samples import pixel_outline

from hourglass.pipeline.job import Job
from hourglass.pipeline.settings import dataset_settings

COMMAND = [sys.executable, "-P", "-m", "hourglass.cli"]


def write_outline(path, shape):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("x,y\n" + "".join(f"{x!r},{y!r}\n" for x, y in shape.vertices.tolist()))
    return path


def write_outlines(folder, names="abcde", corners=16):
    for seed, name in enumerate(names):
        write_outline(folder / f"{name}.csv", pixel_outline(seed, corners, corners / 2))
    return folder


def hourglass(*arguments, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, **options
    )


def read_matrix(out, objective="integral"):
    with (out / f"distances_{objective}.csv").open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    values = [list(map(float, row[1:])) for row in rows]
    return pd.DataFrame(values, [row[0] for row in rows], header[1:])


def read_json(path):
    return json.loads(path.read_text())


class Stages:
    """The workflow's stages in this process, without the seconds that Snakemake takes to start."""

    def __init__(self, source, out, **settings):
        config = {"datasets": [{"name": "test", "input": str(source)}], **settings}
        self.out, self.settings = out, dataset_settings(config)["test"]

    @property
    def plan(self):
        return Job(self.out, self.settings).plan

    def run(self, *stages):
        for stage in stages or ("ingest", "vines", "hourglass", "validate", "assemble"):
            parts = {"vines": "chunks", "hourglass": "blocks"}
            for part in getattr(self.plan, parts[stage]) if stage in parts else [""]:
                import_module(f"hourglass.pipeline.stages.{stage}").run(
                    Job(self.out, self.settings, part)
                )
        return self.out
