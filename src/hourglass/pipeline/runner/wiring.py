"""What the Snakefile needs to know. Every cluster job imports this, so it stays light."""

import signal
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from snakemake.exceptions import IncompleteCheckpointException, WorkflowError

from hourglass.base import result_folder as names
from hourglass.compare.comparison import Comparison
from hourglass.errors import InputError
from hourglass.pipeline.job import locks, tallies
from hourglass.pipeline.messages.summary import summary
from hourglass.pipeline.plan.blocks import Block, Chunk
from hourglass.pipeline.plan.keys import current_listing, is_ingested
from hourglass.pipeline.plan.plan import Plan
from hourglass.pipeline.plan.resources import Needs, Resource, read_needs, stage_needs
from hourglass.pipeline.runner.dispatch import dispatch
from hourglass.pipeline.runner.early_checks import check_before_any_job, warn_before_the_pairs
from hourglass.pipeline.runner.snakemake_internals import Internals
from hourglass.pipeline.runner.worker_messages import Order
from hourglass.pipeline.stages.publish import leftovers
from hourglass.readers.find_files import input_files
from hourglass.settings.load import GLYPHS, Config, checked, dataset_settings, result_pattern
from hourglass.settings.types import Settings
from hourglass.store.ownership import in_the_way
from hourglass.store.results import holds

if TYPE_CHECKING:
    from snakemake.checkpoints import Checkpoints
    from snakemake.workflow import Workflow


class Wildcards(Protocol):
    """Snakemake's wildcards, or a dict of them."""

    def get(self, name: str, /) -> str | None: ...

    def __getitem__(self, name: str, /) -> str: ...


class NamedPaths(Protocol):
    """A job's `input` or `output`."""

    def items(self) -> Iterable[tuple[str, str | list[str]]]: ...


InputFunction = Callable[[Wildcards], list[str]]


class Runs:
    """The data sets of one configuration, each with its result folder."""

    def __init__(self, config: Config, workflow: "Workflow", checkpoints: "Checkpoints") -> None:
        self.snakemake = Internals(workflow)
        self.checkpoints = checkpoints
        # The default data set is a rule's output, so it lies under a module's prefix.
        self.glyphs = self.snakemake.prefixed(GLYPHS)
        self.datasets = {
            name: self.with_prefixed_glyphs(settings)
            for name, settings in dataset_settings(config).items()
        }
        self.pattern = result_pattern(checked(config))
        self.plans: dict[tuple[Path, int], Plan] = {}  # by the listing's path and date
        self.begun: set[Path] = set()
        for name, settings in self.datasets.items():
            Comparison.of(settings)  # Refuses settings that do not go together.
            if self.snakemake.is_main_process:
                check_before_any_job(self.folder({"dataset": name}), settings)

    def with_prefixed_glyphs(self, settings: Settings) -> Settings:
        if Path(settings.input) == Path(GLYPHS):
            settings = replace(settings, input=self.glyphs)
        if settings.reference and Path(settings.reference) == Path(GLYPHS):
            settings = replace(settings, reference=self.glyphs)
        return settings

    # Paths

    def path(self, name: str) -> str:
        return (Path(self.pattern) / name).as_posix()

    def staged(self, name: str) -> str:
        return self.path(f"{names.STAGED}/{{run}}/{name}")

    def log(self, stage: str, part: str = "hourglass") -> str:
        return self.path(f"logs/{stage}/{part}.log")

    def resolved(self, wildcards: Wildcards, files: Iterable[str]) -> list[str]:
        """Return paths for a rule. Snakemake adds any module's prefix."""
        folder = Path(self.pattern.replace("{dataset}", self.settings(wildcards).name))
        return [(folder / file).as_posix() for file in files]

    def folder(self, wildcards: Wildcards) -> Path:
        """Return the result folder for our own reads, with any module's prefix."""
        (private,) = self.resolved(wildcards, [names.PRIVATE])
        return Path(self.snakemake.prefixed(private)).parent

    def settings(self, wildcards: Wildcards) -> Settings:
        # The result folder of a single data set need not have the wildcard.
        name = wildcards.get("dataset") or next(iter(self.datasets))
        return self.datasets[name]

    def plan(self, wildcards: Wildcards) -> Plan:
        """Before the shapes are read this raises, and Snakemake asks again afterwards."""
        known = {"dataset": wildcards["dataset"]} if wildcards.get("dataset") else {}
        listing = Path(self.checkpoints.read.get(**known).output.listing)
        key = (listing, listing.stat().st_mtime_ns)
        if key not in self.plans:
            self.plans[key] = Plan.read(listing, self.settings(wildcards))
            if self.snakemake.is_main_process:
                folder = self.folder(wildcards)
                warn_before_the_pairs(folder, self.plans[key], self.snakemake.is_dry_run)
        return self.plans[key]

    # Input functions

    def planned(self, choose: Callable[[Plan], Iterable[str]]) -> InputFunction:
        return lambda wildcards: self.resolved(wildcards, choose(self.plan(wildcards)))

    def of_block(self, choose: Callable[[Block], Iterable[str]]) -> InputFunction:
        def files(wildcards: Wildcards) -> list[str]:
            block = self.plan(wildcards).sweeps[wildcards["block"]]
            return self.resolved(wildcards, choose(block))

        return files

    def of_chunk(self, choose: Callable[[Chunk], str]) -> Callable[[Wildcards], str]:
        def file(wildcards: Wildcards) -> str:
            chunk = self.plan(wildcards).chunk_named(wildcards["chunk"])
            return self.resolved(wildcards, [choose(chunk)])[0]

        return file

    def passed(self, wildcards: Wildcards) -> str:
        return self.resolved(wildcards, [self.plan(wildcards).passed])[0]

    def everything(self, dataset: str) -> list[InputFunction]:
        """Return the inputs of a target that runs this data set."""
        wildcards = {"dataset": dataset} if "{dataset}" in self.pattern else {}

        def results(_: Wildcards) -> list[str]:
            wanted = {names.RECORD}
            if not self.snakemake.schedules_jobs:
                # `--delete-all-output` and `--summary` know only the files that are asked for.
                folder = self.folder(wildcards)
                wanted |= {name for name in names.published(folder) if (folder / name).exists()}
            return self.resolved(wildcards, sorted(wanted))

        def tables(_: Wildcards) -> list[str]:
            return self.resolved(wildcards, self.plan(wildcards).tables())

        return [results, tables]

    def to_glyphs(self, _: Wildcards) -> list[str]:
        """Keep `--delete-all-output` from the glyphs' folder, to which users may add files.

        Where a rule lacks an input and its output exists, Snakemake goes on without the rule.
        """
        if self.snakemake.schedules_jobs or not any(Path(self.glyphs).glob("[!.]*")):
            return []
        return [f"{GLYPHS} (may hold files of your own, so only you can delete it)"]

    def to_read(self, wildcards: Wildcards) -> list[str]:
        """Every other job of a data set depends on this one, so its run begins here."""
        settings = self.settings(wildcards)
        folder = self.folder(wildcards)
        if self.snakemake.is_main_process:
            if self.snakemake.schedules_jobs and not self.snakemake.is_dry_run:
                self.begin(folder)
            if not current_listing(folder, settings):
                (listing,) = self.resolved(wildcards, [names.LISTING])
                self.snakemake.force(listing)
        return [GLYPHS] if self.glyphs in settings.sources else []

    def begin(self, folder: Path) -> None:
        if folder in self.begun:
            return
        try:
            locks.hold(folder)
        except InputError as error:
            raise WorkflowError(str(error)) from None
        tallies.start_afresh(folder)
        self.begun.add(folder)

    def to_ingest(self, wildcards: Wildcards) -> list[str]:
        plan = self.plan(wildcards)
        if self.snakemake.is_main_process and not is_ingested(self.folder(wildcards), plan.listing):
            (manifest,) = self.resolved(wildcards, [names.MANIFEST])
            self.snakemake.force(manifest)
        return self.resolved(wildcards, [chunk.prepared for chunk in plan.chunks.values()])

    def to_publish(self, wildcards: Wildcards) -> list[str]:
        (record,) = self.resolved(wildcards, [names.RECORD])
        try:
            plan = self.plan(wildcards)
        except IncompleteCheckpointException:
            self.snakemake.await_checkpoint(record)
            raise
        self.snakemake.pass_checkpoint(record)
        folder = self.folder(wildcards)
        if not holds(folder, plan.run) or leftovers(folder, plan):
            self.snakemake.force(record)
        return self.resolved(wildcards, map(plan.staged, plan.results()))

    def to_result(self, wildcards: Wildcards) -> list[str]:
        """Never claim a user's file: Snakemake would pass it on as ours, or delete it."""
        folder = self.folder(wildcards)
        if wildcards["result"] in in_the_way(folder):
            raise WorkflowError(
                f"{folder / wildcards['result']}: a file that no run wrote is in the way, so this "
                "result is left out. Move that file, or use another result folder."
            )
        return self.resolved(wildcards, [names.RECORD])

    # Resources

    def needs(self, stage: str, wildcards: Wildcards) -> Needs:
        if stage != "read":
            return stage_needs(stage, part_of(wildcards), self.plan(wildcards))
        settings = self.settings(wildcards)
        sizes = {}
        with suppress(InputError, OSError):  # The stage meets that too, and reports it.
            sizes = {file: file.stat().st_size for file in input_files(settings)}
        return read_needs(sizes, settings)

    def resource(self, stage: str, name: Resource) -> Callable[[Wildcards, int], int]:
        return lambda wildcards, attempt: self.needs(stage, wildcards).on_attempt(name, attempt)

    def threads(self, stage: str) -> Callable[[Wildcards], int]:
        return lambda wildcards: self.needs(stage, wildcards).threads

    # Running

    def start(
        self,
        module: str,
        input: NamedPaths,
        output: NamedPaths,
        wildcards: Wildcards,
        threads: int,
        log: list[str],
    ) -> None:
        """Call the module's `run`, with the rule's named inputs and outputs as its keywords."""
        folder = self.folder(wildcards).absolute()
        log_file = Path(log[0]).absolute()
        order = Order(
            stage=log_file.parent.name,
            module=module,
            paths={name: absolute(path) for name, path in (*input.items(), *output.items())},
            settings=self.settings(wildcards),
            part=part_of(wildcards),
            threads=threads,
            log=str(log_file),
            folder=str(folder),
        )
        try:
            dispatch(folder, order)
        except InputError as error:
            raise WorkflowError(str(error)) from None

    def announce(self) -> None:
        for name, settings in self.datasets.items():
            print(summary(self.folder({"dataset": name}), settings), file=sys.stderr)


def part_of(wildcards: Wildcards) -> str:
    return wildcards.get("chunk") or wildcards.get("block") or ""


def absolute(paths: str | list[str]) -> str | list[str]:
    if isinstance(paths, str):
        return str(Path(paths).absolute())
    return [str(Path(path).absolute()) for path in paths]


def cancel_on_hangup() -> None:
    """Snakemake cancels its cluster jobs after Ctrl-C, but not when its terminal closes."""
    with suppress(ValueError):  # Only the main thread may set a handler.
        if signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
            signal.signal(signal.SIGHUP, signal.default_int_handler)
