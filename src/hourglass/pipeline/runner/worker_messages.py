"""What Snakemake's process and a worker say to each other."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from hourglass.base.result_folder import JsonObject
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.plan.listing import Params
from hourglass.settings.types import Settings

Paths = str | Sequence[str]


def stage_function(stage: str) -> Callable[..., None]:
    return import_module(f"hourglass.pipeline.stages.{stage}").run


@dataclass(frozen=True)
class Order:
    """One job. Its paths are as the rule has them, from the working folder."""

    stage: str
    paths: dict[str, Paths]  # the rule's named inputs and outputs
    settings: Settings
    params: Params
    part: str  # the name of its chunk, block or run
    threads: int
    folder: str  # the result folder
    working_folder: str
    log: str

    def run(self) -> None:
        def full(path: str) -> Path:
            return Path(self.working_folder, path)

        os.chdir(self.working_folder)
        job = Job(self.settings, full(self.folder), self.part, self.threads, self.params)
        paths = {
            name: full(path) if isinstance(path, str) else list(map(full, path))
            for name, path in self.paths.items()
        }
        stage_function(self.stage)(job, **paths)


@dataclass(frozen=True)
class Answer:
    """The job succeeded if there is neither a refusal nor a cause."""

    refusal: str | None = None  # a whole message, which speaks for itself
    cause: str | None = None  # of any other failure
    verdict: JsonObject | None = None  # the content of validation.json, after a mismatch
    log: str | None = None  # text to add to the job's log
    reusable: bool = False  # whether the worker may take another job
