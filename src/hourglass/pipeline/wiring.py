"""What the Snakefile needs to know. Every cluster job imports this, so it stays light."""

import signal
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError

from hourglass import result_folder as names
from hourglass.analysis.factors import unit_warnings
from hourglass.compare.comparison import Comparison
from hourglass.errors import InputError
from hourglass.pipeline.dispatch import dispatch
from hourglass.pipeline.keys import is_ingested
from hourglass.pipeline.manifest import Manifest
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.progress import PROGRESS, announce_early
from hourglass.pipeline.resources import Needs, ingest_needs, stage_needs
from hourglass.pipeline.stages.publish import superseded
from hourglass.pipeline.summary import summary
from hourglass.readers.listing import input_files
from hourglass.setting_types import Settings
from hourglass.settings import GLYPHS, checked, dataset_settings, result_pattern
from hourglass.store.documents import read_document
from hourglass.store.results import check_folder, check_inputs, holds

Files = Callable[[Any], list[str]]


class Runs:
    """The data sets of one configuration, each with its result folder."""

    def __init__(self, config: Mapping[str, Any], workflow: Any, checkpoints: Any) -> None:
        self.datasets, self.pattern = dataset_settings(config), result_pattern(checked(config))
        self.workflow, self.checkpoints = workflow, checkpoints
        # Snakemake puts a module's prefix before the paths of rules, but not before our own reads.
        self.prefixed = workflow.modifier.path_modifier.replace_prefix
        self.plans: dict[tuple[Path, int], Plan] = {}
        self.uses_glyphs: set[str] = set()
        for name, given in self.datasets.items():
            Comparison.of(given)
            settings = self.datasets[name] = self.with_prefixed_glyphs(given)
            if workflow.is_main_process:
                check_folder(folder := self.folder({"dataset": name}))
                check_inputs(folder, settings)
                check_question(folder, settings)

    def with_prefixed_glyphs(self, settings: Settings) -> Settings:
        """The default data set is a rule's output, so it lies under a module's prefix."""
        glyphs = str(self.prefixed(GLYPHS))
        if Path(settings.input) == Path(GLYPHS):
            settings = replace(settings, input=glyphs)
        if settings.reference and Path(settings.reference) == Path(GLYPHS):
            settings = replace(settings, reference=glyphs)
        if glyphs in settings.sources:
            self.uses_glyphs.add(settings.name)
        return settings

    # Paths

    def path(self, name: str) -> str:
        return (Path(self.pattern) / name).as_posix()

    def staged(self, name: str) -> str:
        return self.path(f"{names.STAGED}/{{run}}/{name}")

    def log(self, stage: str, part: str = "hourglass") -> str:
        return self.path(f"logs/{stage}/{part}.log")

    def resolved(self, wildcards: Any, files: Iterable[str]) -> list[str]:
        folder = Path(self.pattern.replace("{dataset}", self.settings(wildcards).name))
        return [(folder / file).as_posix() for file in files]

    def folder(self, wildcards: Any) -> Path:
        return Path(self.prefixed(self.resolved(wildcards, [names.PRIVATE])[0])).parent

    def settings(self, wildcards: Any) -> Settings:
        return self.datasets[wildcards.get("dataset") or next(iter(self.datasets))]

    def plan(self, wildcards: Any) -> Plan:
        known = {"dataset": wildcards["dataset"]} if wildcards.get("dataset") else {}
        manifest = Path(self.checkpoints.ingest.get(**known).output.manifest)
        key = (manifest, manifest.stat().st_mtime_ns)
        if key not in self.plans:
            self.plans[key] = Plan.read(manifest, self.settings(wildcards))
            if self.workflow.is_main_process:
                warn_before_the_pairs(self.folder(wildcards), self.plans[key])
        return self.plans[key]

    # Input functions

    def planned(self, choose: Callable[[Plan], Iterable[str]]) -> Files:
        return lambda wildcards: self.resolved(wildcards, choose(self.plan(wildcards)))

    def of_block(self, choose: Callable[[Any], Iterable[str]]) -> Files:
        return lambda wildcards: self.resolved(
            wildcards, choose(self.plan(wildcards).sweeps[wildcards.block])
        )

    def everything(self, dataset: str) -> Files:
        wildcards = {"dataset": dataset} if "{dataset}" in self.pattern else {}
        return lambda _: self.planned(lambda plan: [names.RECORD, *plan.tables()])(wildcards)

    def to_ingest(self, wildcards: Any) -> list[str]:
        settings = self.settings(wildcards)
        if self.workflow.is_main_process and not is_ingested(self.folder(wildcards), settings):
            self.rerun(wildcards, names.MANIFEST)
        return [GLYPHS] if settings.name in self.uses_glyphs else []

    def to_publish(self, wildcards: Any) -> list[str]:
        plan, folder = self.plan(wildcards), self.folder(wildcards)
        if not holds(folder, plan.run) or superseded(folder, plan):
            self.rerun(wildcards, names.RECORD)
        return self.resolved(wildcards, map(plan.staged, plan.results()))

    def rerun(self, wildcards: Any, output: str) -> None:
        """Do as `--forcerun` does, for the two outputs whose names hold no digest.

        Snakemake's own record of parameters would not do: it lies in the working folder, which
        differs between `snakemake` and `hourglass run`, and users delete it.
        """
        self.workflow.dag.forcefiles.add(self.prefixed(self.resolved(wildcards, [output])[0]))

    # Resources

    def needs(self, stage: str, wildcards: Any) -> Needs:
        if stage != "ingest":
            return stage_needs(stage, part_of(wildcards), self.plan(wildcards))
        sizes = []
        with suppress(InputError, OSError):  # The stage meets that too, and reports it.
            sizes = [file.stat().st_size for file in input_files(self.settings(wildcards))]
        return ingest_needs(len(sizes), sum(sizes))

    def resource(self, stage: str, name: str) -> Callable[[Any, int], int]:
        return lambda wildcards, attempt: self.needs(stage, wildcards).on_attempt(name, attempt)

    def threads(self, stage: str) -> Callable[[Any], int]:
        return lambda wildcards: self.needs(stage, wildcards).threads

    # Running

    def start(
        self, module: str, input: Any, output: Any, wildcards: Any, threads: int, log: Any
    ) -> None:
        """Call the module's `run`, with the rule's named inputs and outputs as its keywords."""
        folder = self.folder(wildcards).absolute()
        order = {
            "stage": Path(log[0]).parent.name,
            "module": module,
            "paths": {name: absolute(path) for name, path in (*input.items(), *output.items())},
            "settings": asdict(self.settings(wildcards)),
            "part": part_of(wildcards),
            "threads": threads,
            "log": absolute(log[0]),
            "progress": str(folder / PROGRESS),
        }
        try:
            dispatch(folder, order)
        except InputError as error:
            raise WorkflowError(str(error)) from None

    def announce(self) -> None:
        for name, settings in self.datasets.items():
            print(summary(self.folder({"dataset": name}), settings), file=sys.stderr)


def check_question(folder: Path, settings: Settings) -> None:
    """Refuse a misspelt factor at once, also where the ingest stage has nothing to do."""
    try:
        manifest = read_document(folder / names.MANIFEST, Manifest)
    except (InputError, OSError):  # Then that stage runs, and checks.
        return
    try:
        manifest.question(settings)
    except InputError:
        if is_ingested(folder, settings):
            raise


def warn_before_the_pairs(folder: Path, plan: Plan) -> None:
    if holds(folder, plan.run):
        return
    notices = [notice] if (notice := plan.notice()) else []
    with suppress(InputError):  # The manifest may be one that is about to be replaced.
        notices += unit_warnings(plan.manifest.question(plan.settings))
    announce_early(folder, notices)


def part_of(wildcards: Any) -> str:
    return wildcards.get("chunk") or wildcards.get("block") or ""


def absolute(paths: Any) -> Any:
    return str(Path(paths).absolute()) if isinstance(paths, str) else [*map(absolute, paths)]


def cancel_on_hangup() -> None:
    """Snakemake cancels its cluster jobs after Ctrl-C, but not when its terminal closes."""
    with suppress(ValueError):  # Only the main thread may.
        if signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
            signal.signal(signal.SIGHUP, signal.default_int_handler)
