"""What the Snakefile needs to know. Every cluster job imports this, so it stays light."""

import json
import re
import subprocess
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from subprocess import PIPE
from typing import Any

from snakemake.exceptions import WorkflowError

from hourglass import __version__
from hourglass.errors import InputError
from hourglass.pipeline import files
from hourglass.pipeline.job import REFUSED
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.resources import Needs, ingest_needs, stage_needs
from hourglass.pipeline.summary import summary
from hourglass.settings import Settings, checked, dataset_settings, result_pattern
from hourglass.shapes.readers.listing import input_files

# The settings that only later stages read.
AFTER_INGEST = ("nearest", "engine", "flight_plans", "block_size", "csv_limit", "validation")


class Runs:
    """The data sets of one configuration, each with its result folder."""

    GLYPHS = files.GLYPHS

    def __init__(self, config: Mapping[str, Any], checkpoints: Any) -> None:
        self.datasets = dataset_settings(config)
        self.pattern = result_pattern(checked(config))
        self.checkpoints = checkpoints
        self.plans: dict[tuple[Path, int], Plan] = {}
        self.listings: dict[str, list[Path]] = {}

    def path(self, name: str) -> str:
        return (Path(self.pattern) / name).as_posix()

    def results_of(self, dataset: str) -> Callable[[Any], list[str]]:
        """Return an input function that lists everything a finished run of the data set has."""
        wildcards = {"dataset": dataset} if "{dataset}" in self.pattern else {}

        def results(_: Any) -> list[str]:
            names = ["report.html", *(files.CSV if self.plan(wildcards).wants_csv else ())]
            last = [str(self.folder(wildcards) / name) for name in names]
            return last + self.assembled(wildcards) + self.stage_tables(wildcards)

        return results

    def assembled(self, wildcards: Any) -> list[str]:
        names = files.NEIGHBOURS if self.settings(wildcards)["nearest"]["k"] else files.ASSEMBLED
        return [str(self.folder(wildcards) / name) for name in (*names, *files.RECORDS)]

    def paths(self, *names: str) -> list[str]:
        return [self.path(name) for name in names]

    def names_where(self, searching: bool) -> str:
        """Return a pattern for the data sets that search for neighbours, or for the others."""
        chosen = [n for n, s in self.datasets.items() if bool(s["nearest"]["k"]) == searching]
        return "|".join(map(re.escape, chosen))

    def announce(self) -> None:
        for name in self.datasets:
            folder = self.folder({"dataset": name})
            if (folder / "run.json").exists():
                print(summary(folder), file=sys.stderr)
                (folder / files.PRIVATE / "complete").touch()

    def needs(self, stage: str, wildcards: Any) -> Needs:
        if stage == "ingest":
            sizes = [file.stat().st_size for file in self.input_files(wildcards)]
            return ingest_needs(len(sizes), sum(sizes))
        return stage_needs(stage, part_of(wildcards), self.plan(wildcards))

    def resource(self, stage: str, name: str) -> Callable[[Any, int], int]:
        return lambda wildcards, attempt: self.needs(stage, wildcards).on_attempt(name, attempt)

    def threads(self, stage: str) -> Callable[[Any], int]:
        return lambda wildcards: self.needs(stage, wildcards).threads

    def input_files(self, wildcards: Any) -> list[Path]:
        settings = self.settings(wildcards)
        if not self.listings.get(settings["name"]):
            with suppress(InputError, OSError):  # The ingest stage meets that too, and reports it.
                self.listings[settings["name"]] = input_files(settings)
        return self.listings.get(settings["name"], [])

    def settings(self, wildcards: Any) -> Settings:
        return self.datasets[wildcards.get("dataset") or next(iter(self.datasets))]

    def folder(self, wildcards: Any) -> Path:
        return Path(self.pattern.replace("{dataset}", self.settings(wildcards)["name"]))

    def plan(self, wildcards: Any) -> Plan:
        known = {"dataset": wildcards["dataset"]} if wildcards.get("dataset") else {}
        manifest = Path(self.checkpoints.ingest.get(**known).output.manifest)
        key = (manifest, manifest.stat().st_mtime_ns)
        if key not in self.plans:
            self.plans[key] = Plan(files.read_json(manifest), self.settings(wildcards))
        return self.plans[key]

    def generated_input(self, wildcards: Any) -> list[str]:
        sources = [Path(self.settings(wildcards)[key] or "") for key in ("input", "reference")]
        return list(self.checkpoints.glyphs.get().output) if Path(self.GLYPHS) in sources else []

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

    def ingest_depends_on(self, wildcards: Any) -> str:
        """Return a digest of the input files' names and contents, and of how they are read.

        It must take no argument but the wildcards, or Snakemake ignores changes to its value.
        """
        self.generated_input(wildcards)  # Makes Snakemake ask again once that input exists.
        settings = {k: v for k, v in self.settings(wildcards).items() if k not in AFTER_INGEST}
        found = [(str(file), files.file_hash(file)) for file in self.input_files(wildcards)]
        return files.digest(__version__, settings, found)

    def validate_depends_on(self, wildcards: Any) -> Settings:
        return self.settings(wildcards)["validation"]

    def start(self, stage: str, wildcards: Any, threads: int, log: Any) -> None:
        part = part_of(wildcards)
        launch(log[0], stage, self.folder(wildcards), self.settings(wildcards), part, threads)

    def write_glyphs(self, log: Any) -> None:
        launch(log[0], "glyphs", Path(self.GLYPHS), {}, "", 1)


def part_of(wildcards: Any) -> str:
    return wildcards.get("chunk") or wildcards.get("block") or ""


def launch(log: str, stage: str, folder: Path, settings: Settings, part: str, threads: int) -> None:
    """Run a stage in its own process. No shell is involved, so users' text stays text."""
    order = json.dumps([stage, str(folder), settings, part, threads])
    # -P keeps Python from importing whatever lies in the working folder.
    command = [sys.executable, "-P", "-m", "hourglass.pipeline", order]
    with (
        open(log, "w") as output,
        subprocess.Popen(
            command, stdin=PIPE, stdout=PIPE, stderr=output, encoding="utf-8"
        ) as child,
    ):
        # The stage lives only while its standard input is open, which `communicate` would close.
        assert child.stdout is not None
        refusal, code = child.stdout.read(), child.wait()
    if code == REFUSED:
        raise WorkflowError(refusal.strip())
    if code:
        raise WorkflowError(f"{stage} ended with code {code}; see {log}")
