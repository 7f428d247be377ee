"""Snakemake as a child process that is quiet, and cancels its jobs however the command ends.

`child.py` is the other side. It answers through a pipe, so no log has to be read.
"""

import os
import select
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from hourglass.base.result_folder import PRIVATE
from hourglass.base.writable import is_writable, user_cache
from hourglass.errors import InputError, UsageError
from hourglass.pipeline.job.processes import describe_ending
from hourglass.pipeline.job.progress import PROGRESS, Display
from hourglass.pipeline.runner.dispatch import UNFINISHED
from hourglass.pipeline.runner.memory import frugal_environment
from hourglass.store.documents import from_line, to_line

ENDINGS = (signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)
SECONDS_BETWEEN_UPDATES = 0.25


@dataclass(frozen=True)
class Request:
    """What the child is to do."""

    folder: str  # the result folder, as an absolute path
    options: list[str]  # for Snakemake
    profile: str | None  # as the user gave it
    is_dry_run: bool
    lock: int | None  # the descriptor of the folder's lock file. A dry run has none.


@dataclass(frozen=True)
class Outcome:
    """Why the child failed, if it did and could tell."""

    usage: str | None = None  # Snakemake's complaint about its options
    failure: str | None = None  # a whole message, from the Snakefile or from a stage
    cause: str | None = None  # of any other stop


def environment(out: Path) -> dict[str, str]:
    """Snakemake, numba and matplotlib need a cache. Without a home, the result folder has it."""
    variables = frugal_environment()
    if not is_writable(user_cache()):
        cache = (out / PRIVATE / "cache").absolute()
        variables["XDG_CACHE_HOME"] = str(cache)
        variables["MPLCONFIGDIR"] = str(cache / "matplotlib")
    return variables


@contextmanager
def endings_as_interrupts() -> Iterator[None]:
    """Treat `kill` and a hangup like Ctrl-C. Under nohup, a hangup stays ignored."""
    heeded = [number for number in ENDINGS if signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in heeded:
            signal.signal(number, signal.default_int_handler)
        yield
    finally:
        for number in heeded:
            signal.signal(number, signal.SIG_DFL)


def start_child(request: Request, answering: int, log: Path) -> subprocess.Popen[bytes]:
    """The child shares the lock, so no other run starts before this one's jobs are cancelled."""
    module = "hourglass.pipeline.runner.child"
    shared = [answering] if request.lock is None else [answering, request.lock]
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("w") as errors:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", module, str(answering), to_line(request)],
            stdin=subprocess.PIPE,
            stderr=errors,
            env=environment(Path(request.folder)),
            start_new_session=True,
            pass_fds=shared,
        )


def launch(request: Request, out: Path) -> None:
    """Raise if Snakemake fails. What it prints on request, like a dry run, passes through."""
    if request.is_dry_run:  # A real run may be going, so its files are left alone.
        log = out / "logs" / "snakemake" / "dry-run.log"
    else:
        log = out / "logs" / "snakemake" / "hourglass.log"
        shutil.rmtree(out / PROGRESS, ignore_errors=True)
        shutil.rmtree(out / UNFINISHED, ignore_errors=True)
    display = Display(out)
    answers, answering = os.pipe()
    child = start_child(request, answering, log)
    os.close(answering)
    # Leaving this block closes the child's input, which stops it, and waits for it.
    with child, open(answers) as pipe, endings_as_interrupts():
        try:
            while not select.select([pipe], [], [], SECONDS_BETWEEN_UPDATES)[0]:
                if not request.is_dry_run:
                    display.update()
            line = pipe.readline()
            child.wait()
        finally:
            display.close()
    outcome = from_line(line, Outcome) if line else Outcome()
    if outcome.usage:
        raise UsageError(f"{outcome.usage}. See 'hourglass run --help' and 'snakemake --help'.")
    if child.returncode:
        cause = outcome.cause or describe_ending(child.returncode)
        raise InputError(outcome.failure or f"Snakemake stopped: {cause}. See {log}.")
