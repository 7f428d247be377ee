"""Small data sets on disk, and ways to run the product on them."""

import csv
import json
import subprocess
import sys
from importlib import import_module

import pandas as pd
import pyarrow as pa
from samples import pixel_outline

from hourglass.pipeline.job import Job
from hourglass.pipeline.tables import read_table, write_table
from hourglass.settings import dataset_settings

COMMAND = [sys.executable, "-P", "-m", "hourglass.cli"]
STAGES = ("ingest", "vines", "flight_plans", "hourglass", "validate")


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
        settings.setdefault("flight_plans", {"pairs": 0})
        config = {"datasets": [{"name": "test", "input": str(source)}], **settings}
        self.out, self.settings = out, dataset_settings(config)["test"]

    @property
    def plan(self):
        return Job(self.out, self.settings).plan

    def parts(self, stage):
        if stage == "flight_plans":
            return [name for name, block in self.plan.sweeps.items() if block.engine != "lazy"]
        if stage == "hourglass":
            return self.plan.sweeps
        return self.plan.chunks if stage == "vines" else [""]

    def run(self, *stages):
        ending = ("neighbours",) if self.settings["nearest"]["k"] else ("assemble", "csv")
        for stage in stages or (*STAGES, *ending, "report"):
            module = import_module(f"hourglass.pipeline.stages.{stage}")
            for part in self.parts(stage):
                module.run(Job(self.out, self.settings, part))
        return self.out


def plant(path, column, change):
    table = read_table(path)
    values = pa.array(change(table[column].to_numpy().copy()))
    write_table(path, table.set_column(table.column_names.index(column), column, values))
