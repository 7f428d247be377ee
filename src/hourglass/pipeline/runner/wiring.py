"""What the Snakefile needs to know. Every cluster job imports this, so it stays light."""

import os
import signal
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec
from snakemake.exceptions import IncompleteCheckpointException, WorkflowError

from hourglass.base import result_folder as names
from hourglass.compare.comparison import Comparison
from hourglass.errors import InputError
from hourglass.pipeline.job import locks, progress
from hourglass.pipeline.messages.summary import summary
from hourglass.pipeline.plan.keys import current_listing, is_ingested
from hourglass.pipeline.plan.listing import Params
from hourglass.pipeline.plan.plan import Plan
from hourglass.pipeline.plan.resources import Needs, Resource, read_needs, stage_needs
from hourglass.pipeline.repeating.inputs import closing_line, differences
from hourglass.pipeline.runner.dispatch import dispatch
from hourglass.pipeline.runner.early_checks import check_before_any_job, warn_before_the_pairs
from hourglass.pipeline.runner.pool import start_compiling, start_early
from hourglass.pipeline.runner.snakemake_internals import Internals
from hourglass.pipeline.runner.worker_messages import Order, Paths
from hourglass.pipeline.stages.publish import leftovers
from hourglass.readers.find_files import input_files
from hourglass.settings.load import GLYPHS, Config, checked, dataset_settings, result_pattern
from hourglass.settings.types import Settings
from hourglass.store.ownership import in_the_way
from hourglass.store.results import holds

if TYPE_CHECKING:
    from snakemake.checkpoints import Checkpoints
    from snakemake.workflow import Workflow


# Snakemake's own types, as far as they are used here.
Wildcards = Mapping[str, str]
Files = Mapping[str, Paths]
InputFunction = Callable[[Wildcards], Paths]


class Runs:
    """The data sets of one configuration, each with its result folder."""

    def __init__(self, config: Config, workflow: "Workflow", checkpoints: "Checkpoints") -> None:
        self.snakemake = Internals(workflow)
        self.workflow = workflow
        self.checkpoints = checkpoints
        # The default data set is a rule's output, so it lies under a module's prefix.
        self.glyphs = self.snakemake.prefixed(GLYPHS)
        self.datasets = {
            name: self.with_prefixed_glyphs(settings)
            for name, settings in dataset_settings(config).items()
        }
        config = checked(config)
        self.out = Path(result_pattern(config))
        self.recorded_inputs = config.get("recorded_inputs")
        self.params: Params = {}  # filled as the rules are read
        self.plans: dict[tuple[Path, int], Plan] = {}  # by the listing's path and date
        self.held: set[Path] = set()
        for name, settings in self.datasets.items():
            Comparison.of(settings, None)  # Refuses settings that do not go together.
            if self.snakemake.is_main_process:
                check_before_any_job(self.folder({"dataset": name}), settings)
        cancel_on_hangup()

    def with_prefixed_glyphs(self, settings: Settings) -> Settings:
        if Path(settings.input) == Path(GLYPHS):
            settings = replace(settings, input=self.glyphs)
        if settings.reference and Path(settings.reference) == Path(GLYPHS):
            settings = replace(settings, reference=self.glyphs)
        return settings

    def resolved(self, wildcards: Wildcards, file: str) -> str:
        """Return the path of a file in the result folder. Snakemake adds any module's prefix."""
        return Path(str(self.out).replace("{dataset}", self.name_of(wildcards)), file).as_posix()

    def folder(self, wildcards: Wildcards) -> Path:
        """Return the result folder for our own reads, with any module's prefix."""
        return Path(self.snakemake.prefixed(self.resolved(wildcards, names.PRIVATE))).parent

    def name_of(self, wildcards: Wildcards) -> str:
        """The result folder of a single data set need not have the wildcard."""
        return wildcards.get("dataset") or next(iter(self.datasets))

    def settings(self, wildcards: Wildcards) -> Settings:
        return self.datasets[self.name_of(wildcards)]

    def plan(self, wildcards: Wildcards) -> Plan:
        """Before the shapes are read this raises, and Snakemake asks again afterwards."""
        # A job's own Snakemake starts after the checkpoint, but does not know that it has passed.
        if self.snakemake.is_main_process:
            known = {"dataset": wildcards["dataset"]} if wildcards.get("dataset") else {}
            self.checkpoints.read.get(**known)
        listing = self.folder(wildcards) / names.LISTING
        key = (listing, listing.stat().st_mtime_ns)
        if key not in self.plans:
            self.plans[key] = Plan.read(listing, self.settings(wildcards))
            if self.snakemake.is_main_process:
                folder = self.folder(wildcards)
                warn_before_the_pairs(folder, self.plans[key], self.snakemake.is_dry_run)
        return self.plans[key]

    # Params and resources

    def settings_of(self, rule: str, *settings: str) -> dict[str, Callable[[Wildcards], object]]:
        """Return a rule's params, and note their names for its digest."""
        self.params.setdefault(rule, []).extend(settings)

        def value(name: str, wildcards: Wildcards) -> object:
            if rule == "read":  # Before the shapes are known, a setting is as it was written.
                return msgspec.to_builtins(getattr(self.settings(wildcards), name))
            return msgspec.to_builtins(self.plan(wildcards).keys.value(name))

        return {name.replace(".", "_"): partial(value, name) for name in settings}

    def needs(self, stage: str, wildcards: Wildcards) -> Needs:
        if stage != "read":
            return stage_needs(stage, part_of(wildcards), self.plan(wildcards))
        settings = self.settings(wildcards)
        sizes = {}
        with suppress(InputError, OSError):  # The stage meets that too, and reports it.
            sizes = {file: file.stat().st_size for file in input_files(settings)}
        return read_needs(sizes, settings)

    def requests_of(self, stage: str) -> dict[Resource, Callable[[Wildcards, int], int]]:
        def request(name: Resource) -> Callable[[Wildcards, int], int]:
            return lambda wildcards, attempt: self.needs(stage, wildcards).request(name, attempt)

        return {"mem_mb": request("mem_mb"), "runtime": request("runtime")}

    def threads(self, stage: str) -> Callable[[Wildcards], int]:
        return lambda wildcards: self.needs(stage, wildcards).threads

    # Input functions. Those of the rules with fixed names also force a job that is out of date.

    def planned(self, choose: Callable[[Plan, Wildcards], Paths]) -> InputFunction:
        """Make one of a function that names files in the result folder."""

        def files(wildcards: Wildcards) -> Paths:
            chosen = choose(self.plan(wildcards), wildcards)
            if isinstance(chosen, str):
                return self.resolved(wildcards, chosen)
            return [self.resolved(wildcards, file) for file in chosen]

        return files

    def everything(self, dataset: str) -> list[InputFunction]:
        """Return the inputs of a target that runs this data set."""
        wildcards = {"dataset": dataset} if "{dataset}" in str(self.out) else {}

        def results(_: Wildcards) -> list[str]:
            wanted = {names.RECORD}
            if not self.snakemake.schedules_jobs:
                # `--delete-all-output` and `--summary` know only the files that are asked for.
                folder = self.folder(wildcards)
                wanted |= {name for name in names.published(folder) if (folder / name).exists()}
            return [self.resolved(wildcards, name) for name in sorted(wanted)]

        def tables(_: Wildcards) -> list[str]:
            plan = self.plan(wildcards)
            return [
                self.resolved(wildcards, name) for name in plan.tables() + plan.feature_tables()
            ]

        return [results, tables]

    def glyphs_guard(self, _: Wildcards) -> list[str]:
        """Keep `--delete-all-output` from the glyphs' folder, to which users may add files.

        Where a rule lacks an input and its output exists, Snakemake goes on without the rule.
        """
        if self.snakemake.schedules_jobs or not any(Path(self.glyphs).glob("[!.]*")):
            return []
        return [f"{GLYPHS} (may hold files of your own, so only you can delete it)"]

    def default_data(self, wildcards: Wildcards) -> list[str]:
        """Every other job of a data set depends on this one, so its run begins here."""
        settings = self.settings(wildcards)
        folder = self.folder(wildcards)
        if self.snakemake.is_main_process:
            if self.snakemake.schedules_jobs and not self.snakemake.is_dry_run:
                self.begin(folder)
            listing = current_listing(folder, settings)
            if not listing or listing.params != self.params:
                self.snakemake.force(self.resolved(wildcards, names.LISTING))
        return [GLYPHS] if self.glyphs in settings.sources else []

    def begin(self, folder: Path) -> None:
        if folder in self.held:
            return
        try:
            locks.hold(folder)
        except InputError as error:
            raise WorkflowError(str(error)) from None
        progress.start_afresh(folder)
        self.held.add(folder)

    def prepared_chunks(self, wildcards: Wildcards) -> list[str]:
        plan = self.plan(wildcards)
        if self.snakemake.is_main_process and not is_ingested(self.folder(wildcards), plan.listing):
            self.snakemake.force(self.resolved(wildcards, names.MANIFEST))
        return [self.resolved(wildcards, chunk.prepared) for chunk in plan.chunks.values()]

    def staged_results(self, wildcards: Wildcards) -> list[str]:
        record = self.resolved(wildcards, names.RECORD)
        try:
            plan = self.plan(wildcards)
        except IncompleteCheckpointException:
            self.snakemake.await_checkpoint(record)
            raise
        self.snakemake.pass_checkpoint(record)
        folder = self.folder(wildcards)
        if not holds(folder, plan.run) or leftovers(folder, plan):
            self.snakemake.force(record)
        return [self.resolved(wildcards, f"{plan.staged}/{name}") for name in plan.results()]

    def published_record(self, wildcards: Wildcards) -> list[str]:
        """Never claim a user's file: Snakemake would pass it on as ours, or delete it."""
        folder = self.folder(wildcards)
        if wildcards["result"] in in_the_way(folder):
            raise WorkflowError(
                f"{folder / wildcards['result']}: a file that no run wrote is in the way, so this "
                "result is left out. Move that file, or use another result folder."
            )
        return [self.resolved(wildcards, names.RECORD)]

    # Running

    def run_stage(
        self, stage: str, input: Files, output: Files, wildcards: Wildcards, cores: int, log: Paths
    ) -> None:
        order = Order(
            stage,
            paths=dict([*input.items(), *output.items()]),
            settings=self.settings(wildcards),
            params=self.params if stage == "read" else {},
            part=part_of(wildcards),
            threads=cores,
            folder=str(self.folder(wildcards)),
            working_folder=os.getcwd(),
            log=os.path.abspath(log[0]),
        )
        # No other job can start before the shapes are read, so a spare core gets ready for them.
        if stage == "read" and self.workflow.cores > cores:
            start_compiling(order.settings.metric)
            start_early()
        try:
            dispatch(order)
        except InputError as error:
            raise WorkflowError(str(error)) from None

    def announce(self) -> None:
        for name, settings in self.datasets.items():
            print(summary(self.folder({"dataset": name}), settings), file=sys.stderr)
            if self.recorded_inputs:
                print(closing_line(differences(self.recorded_inputs, settings)), file=sys.stderr)


def part_of(wildcards: Wildcards) -> str:
    return wildcards.get("chunk") or wildcards.get("block") or wildcards.get("run") or ""


def cancel_on_hangup() -> None:
    """Snakemake cancels its cluster jobs after Ctrl-C, but not when its terminal closes."""
    with suppress(ValueError):  # Only the main thread may set a handler.
        if signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
            signal.signal(signal.SIGHUP, signal.default_int_handler)
