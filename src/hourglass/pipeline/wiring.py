"""What the Snakefile needs to know. Every cluster job imports this, so it stays light."""

import json
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError

from hourglass import __version__
from hourglass.errors import InputError
from hourglass.pipeline import files
from hourglass.pipeline.job import REFUSED
from hourglass.pipeline.plan import Plan
from hourglass.settings import Settings, dataset_settings
from hourglass.shapes.readers.listing import input_files

# The settings that only later stages read.
AFTER_INGEST = ("engine", "flight_plans", "block_size", "validation")


class Runs:
    """The data sets of one configuration, each with its result folder."""

    GLYPHS = "data/glyphs"
    MATRICES = tuple(f"{stem}.csv" for stem in files.MATRICES.values())

    def __init__(self, config: Mapping[str, Any], checkpoints: Any) -> None:
        self.datasets = dataset_settings(config)
        self.pattern = config.get("results", "results/{dataset}")
        self.checkpoints = checkpoints
        self.plans: dict[tuple[Path, int], Plan] = {}
        if len(self.datasets) > 1 and "{dataset}" not in self.pattern:
            raise InputError("setting 'results' needs {dataset} in it to keep the data sets apart.")

    def path(self, name: str) -> str:
        return (Path(self.pattern) / name).as_posix()

    def targets(self, *names: str) -> list[str]:
        return [
            self.path(n).replace("{dataset}", dataset) for dataset in self.datasets for n in names
        ]

    def settings(self, wildcards: Any) -> Settings:
        return self.datasets[wildcards.get("dataset") or next(iter(self.datasets))]

    def folder(self, wildcards: Any) -> Path:
        return Path(self.pattern.replace("{dataset}", self.settings(wildcards)["name"]))

    def plan(self, wildcards: Any) -> Plan:
        known = {"dataset": wildcards.dataset} if wildcards.get("dataset") else {}
        manifest = Path(self.checkpoints.ingest.get(**known).output.manifest)
        key = (manifest, manifest.stat().st_mtime_ns)
        if key not in self.plans:
            self.plans[key] = Plan(files.read_json(manifest), self.settings(wildcards))
        return self.plans[key]

    def generated_input(self, wildcards: Any) -> list[str]:
        return [self.GLYPHS] if Path(self.settings(wildcards)["input"]) == Path(self.GLYPHS) else []

    def block_inputs(self, wildcards: Any) -> list[str]:
        block = self.plan(wildcards).sweeps[wildcards.block]
        if block.engine == "lazy":
            return self.vines_of_block(wildcards)
        return [str(self.folder(wildcards) / block.flight_plans)]

    def vines_of_block(self, wildcards: Any) -> list[str]:
        block = self.plan(wildcards).sweeps[wildcards.block]
        return [str(self.folder(wildcards) / chunk.vines) for chunk in (block.rows, block.columns)]

    def stage_tables(self, wildcards: Any) -> list[str]:
        return [str(self.folder(wildcards) / table) for table in self.plan(wildcards).tables()]

    def ingest_depends_on(self, wildcards: Any, input: Any) -> str:
        """Return a digest of the input files' names and contents, and of how they are read.

        Taking `input` makes Snakemake ask again once generated input exists.
        """
        settings = {k: v for k, v in self.settings(wildcards).items() if k not in AFTER_INGEST}
        try:
            found: Any = [
                (str(f), files.file_hash(f)) for f in input_files(settings["input"], settings)
            ]
        except (InputError, OSError) as error:
            found = str(error)  # The stage meets the same fault, and reports it.
        return files.digest(__version__, settings, found)

    def validate_depends_on(self, wildcards: Any) -> Settings:
        return self.settings(wildcards)["validation"]

    def start(self, stage: str, wildcards: Any, threads: int, log: Any) -> None:
        part = wildcards.get("chunk") or wildcards.get("block") or ""
        launch(log[0], stage, self.folder(wildcards), self.settings(wildcards), part, threads)

    def write_glyphs(self, log: Any) -> None:
        launch(log[0], "glyphs", Path(self.GLYPHS), {}, "", 1)


def launch(log: str, stage: str, folder: Path, settings: Settings, part: str, threads: int) -> None:
    """Run a stage in its own process. No shell is involved, so users' text stays text."""
    order = json.dumps([stage, str(folder), settings, part, threads])
    # -P keeps Python from importing whatever lies in the working folder.
    command = [sys.executable, "-P", "-m", "hourglass.pipeline", order]
    with open(log, "w") as output:
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=output, encoding="utf-8")
    if done.returncode == REFUSED:
        raise WorkflowError(done.stdout.strip())
    if done.returncode:
        raise WorkflowError(f"{stage} ended with code {done.returncode}; see {log}")
    sys.stderr.write(done.stdout)
