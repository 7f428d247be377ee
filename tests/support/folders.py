"""Small data sets on disk, and ways to run the product on them."""

import csv
import io
import json
import re
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from inspect import signature

import pandas as pd
import pyarrow as pa
from samples import pixel_outline

from hourglass.base.result_folder import (
    CSV_FILES,
    DETAILS,
    LISTING,
    MANIFEST,
    MATRIX_FILES,
    READ_SHAPES,
    SHAPES,
)
from hourglass.cli import main
from hourglass.pipeline.job import tallies
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.plan.plan import Plan
from hourglass.settings.load import dataset_settings
from hourglass.store.tables import read_table, write_table

COMMAND = [sys.executable, "-P", "-m", "hourglass.cli"]
STAGES = ("ingest", "vines", "flight_plans", "hourglass", "validate")
ENDING = ("analyse", "record", "report", "figures")
# These stand for their rule, and those before it that only it needs.
RULES = {"ingest": ("read", "prepare", "ingest"), "validate": ("validate_shapes", "validate")}
# The output of each rule that is named by a digest, and so is kept from run to run.
KEPT = {
    "prepare": "prepared",
    "vines": "vines",
    "flight_plans": "flight_plans",
    "hourglass": "pairs",
    "validate_shapes": "checked",
    "validate": "passed",
}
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

    def files(self, stage):
        """Return the files of each of a stage's jobs, among them all that its rule names."""
        common = {"listing": LISTING, "details": DETAILS, "manifest": MANIFEST}
        common |= {"as_read": READ_SHAPES}
        common |= {"shapes": READ_SHAPES if stage in ("read", "prepare") else SHAPES}
        if stage == "read":
            return {"": common}
        plan = self.plan
        staged, chunks = plan.staged, plan.chunks.values()
        if stage == "prepare":
            return {c.prepared_name: common | {"prepared": c.prepared} for c in chunks}
        if stage == "validate_shapes":
            return {
                c.checked_name: common | {"vines": c.vines, "checked": c.checked} for c in chunks
            }
        if stage == "vines":
            return {
                name: common | {"vines": chunk.vines, "extremal": chunk.extremal_vertices}
                for name, chunk in plan.chunks.items()
            }
        if stage in ("flight_plans", "hourglass"):
            return {
                name: common
                | {"vines": b.vines, "flight_plans": b.flight_plans}
                | {"tables": b.inputs, "pairs": b.path}
                for name, b in plan.sweeps.items()
                if stage == "hourglass" or b.uses_flight_plans
            }
        files = {
            "vines": [chunk.vines for chunk in plan.chunks.values()],
            "blocks": [block.path for block in plan.sweeps.values()],
            "others": plan.other_tables(),
            "ingested": SHAPES,
            "prepared": [chunk.prepared for chunk in chunks],
            "checked": [chunk.checked for chunk in chunks],
            "further": [block.path for block in plan.further_pairs],
            "passed": plan.passed,
            "matrices": [*map(staged, MATRIX_FILES[:2])],
            "names": staged("names.json"),
            "pairs": staged("pairs.parquet"),
            "sheets": [*map(staged, CSV_FILES)],
            "table": staged("shapes.parquet" if stage == "analyse" else "neighbours.parquet"),
            "sheet": staged("neighbours.csv"),
            "record": "run.json" if stage == "publish" else staged("run.json"),
            "verdict": staged("validation.json"),
            "numbers": plan.distances(),
            "analysis": staged("analysis.json"),
            "groups": staged("groups.csv"),
            "by_group": staged("measures.csv"),
            "folder": staged("figures"),
            "page": staged("report.html"),
            "finished": [*map(staged, plan.results())],
        }
        return {
            "": common | files | ({"shapes": staged("shapes.csv")} if stage == "analyse" else {})
        }

    def run(self, *stages, again=True):
        """Unless `again`, keep the tables that are there, as Snakemake does. `ran` has the rest."""
        if not stages:
            tallies.start_afresh(self.out)
        numbers = ("neighbours",) if self.settings.nearest.k else ("assemble", "csv")
        stages = stages or (*STAGES, *numbers, *ENDING, "publish")
        self.ran = []
        for rule in (rule for stage in stages for rule in RULES.get(stage, [stage])):
            if rule == "figures" and not self.draws:
                (self.out / self.plan.staged("figures")).mkdir(parents=True, exist_ok=True)
                continue
            run = import_module(f"hourglass.pipeline.stages.{rule}").run
            for part, files in self.files(rule).items():
                paths = {
                    name: self.out / at if isinstance(at, str) else [self.out / p for p in at]
                    for name, at in files.items()
                    if name in signature(run).parameters
                }
                if again or rule not in KEPT or not paths[KEPT[rule]].exists():
                    run(Job(self.settings, self.out, part, self.threads), **paths)
                    self.ran.append(rule)
        return self.out


def plant(path, column, change):
    table = read_table(path)
    values = pa.array(change(table[column].to_numpy().copy()))
    write_table(path, table.set_column(table.column_names.index(column), column, values))
