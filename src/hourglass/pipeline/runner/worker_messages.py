"""What Snakemake's process and a worker say to each other."""

from dataclasses import dataclass

from hourglass.base.result_folder import JsonObject
from hourglass.settings.types import Settings


@dataclass(frozen=True)
class Order:
    """One job. All paths are absolute."""

    stage: str
    module: str  # whose `run` to call
    paths: dict[str, str | list[str]]  # the rule's named inputs and outputs
    settings: Settings
    part: str  # the name of its chunk or block
    threads: int
    log: str
    folder: str  # the result folder


@dataclass(frozen=True)
class Answer:
    """The job succeeded if there is neither a refusal nor a cause."""

    refusal: str | None = None  # a whole message, which speaks for itself
    cause: str | None = None  # of any other failure
    verdict: JsonObject | None = None  # the content of validation.json, after a mismatch
    log: str | None = None  # text to add to the job's log
    reusable: bool = False  # whether the worker may take another job
