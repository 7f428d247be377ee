"""Small data sets on disk, and ways to run the product on them."""

import csv
import io
import json
import re
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pandas as pd
import pyarrow as pa
from rules import all_jobs, reading_job, stage_rules
from samples import pixel_outline

from hourglass.base.result_folder import (
    LISTING,
)
from hourglass.cli import main
from hourglass.pipeline.job import progress
from hourglass.pipeline.plan.plan import Plan
from hourglass.settings.load import dataset_settings
from hourglass.store.tables import read_table, write_table

COMMAND = [sys.executable, "-P", "-m", "hourglass.cli"]
# These stand for their rule, and those before it that only it needs.
RULES = {"ingest": ("read", "prepare", "ingest"), "validate": ("validate_shapes", "validate")}
ENDING = ("analyse", "record", "report", "figures")
PROGRESS = re.compile(r"(?m)^(waiting for the first job|\w+: [\d,]+ of [\d,]+ \w+, \S+ left)\n")


def write_outline(path, shape):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("x,y\n" + "".join(f"{x!r},{y!r}\n" for x, y in shape.vertices.tolist()))
    return path


def write_outlines(folder, names="abcde", corners=16):
    for seed, name in enumerate(names):
        write_outline(folder / f"{name}.csv", pixel_outline(seed, corners, corners / 2))
    return folder


def hourglass(*arguments, **options):
    """Launch the command. How many lines of progress it prints depends on the machine's load."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, **options
    )
    done.stderr = PROGRESS.sub("", done.stderr)
    return done


def in_process(*arguments):
    """Like `hourglass`, for the commands that start no workflow, without a second to load."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        try:
            code = main([*map(str, arguments)])
        except SystemExit as refusal:
            code = refusal.code
    return subprocess.CompletedProcess(arguments, code, out.getvalue(), err.getvalue())


def read_matrix(out, objective="integral"):
    with (out / f"distances_{objective}.csv").open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    values = [list(map(float, row[1:])) for row in rows]
    return pd.DataFrame(values, [row[0] for row in rows], header[1:])


def read_json(path):
    return json.loads(path.read_text())


class Stages:
    """The workflow's stages in this process, without the seconds that Snakemake takes to start.

    Figures are most of the rest, so they are drawn only if the setting `figures` is given.
    """

    def __init__(self, source, out, threads=1, **settings):
        self.draws = "figures" in settings
        settings.setdefault("flight_plans", {"pairs": 0})
        config = {"datasets": [{"name": "shapes", "input": str(source)}], **settings}
        self.out, self.threads, self.settings = out, threads, dataset_settings(config)["shapes"]

    @property
    def plan(self):
        return Plan.read(self.out / LISTING, self.settings)

    def jobs(self, rule):
        return [
            job
            for job in all_jobs(self.out, self.settings, self.threads)
            if job.order.stage == rule
        ]

    def run(self, *stages, again=True):
        """Unless `again`, keep the tables that are there, as Snakemake does. `ran` has the rest."""
        if not stages:
            progress.start_afresh(self.out)
        self.ran = []
        rules = [rule for stage in stages for rule in RULES.get(stage, [stage])]
        rules = rules or stage_rules()
        if rules[0] == "read":
            reading_job(self.out, self.settings, self.threads).order.run()
            self.ran.append(rules.pop(0))
        jobs = all_jobs(self.out, self.settings, self.threads)
        for rule in rules:
            for job in (job for job in jobs if job.order.stage == rule):
                if rule == "figures" and not self.draws:
                    Path(job.order.paths["folder"]).mkdir(parents=True, exist_ok=True)
                elif again or not job.is_kept:
                    job.order.run()
                    self.ran.append(rule)
        return self.out


def plant(path, column, change):
    table = read_table(path)
    values = pa.array(change(table[column].to_numpy().copy()))
    write_table(path, table.set_column(table.column_names.index(column), column, values))
