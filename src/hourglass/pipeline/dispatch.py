"""Handing a stage to a worker process, and saying how it failed.

Workers are used again, so a run imports its libraries and loads its kernels once for each core
rather than once for each job. No shell is involved, so users' text stays text.
"""

import json
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from subprocess import PIPE
from typing import Any

from hourglass.errors import InputError
from hourglass.result_folder import PRIVATE
from hourglass.store.results import publish_failure

# Has a file for each job that began and did not succeed. It also arrives from other machines.
UNFINISHED = f"{PRIVATE}/unfinished"
idle: list[subprocess.Popen[str]] = []
# The messages of this process' own jobs, which a full disk cannot keep from being told.
failures: dict[Path, str] = {}


def new_worker(*modules: str) -> subprocess.Popen[str]:
    # -P keeps Python from importing whatever lies in the working folder.
    command = [sys.executable, "-P", "-m", "hourglass.pipeline.worker", *modules]
    return subprocess.Popen(command, stdin=PIPE, stdout=PIPE, text=True)


def start_early() -> None:
    """Let a worker import its libraries while Snakemake imports its own."""
    stages = (f"hourglass.pipeline.stages.{name}" for name in ("ingest", "vines", "validate"))
    idle.append(new_worker(*stages, "hourglass.report.figures"))


def ask_a_worker(order: dict[str, Any]) -> dict[str, Any]:
    worker = None
    with suppress(IndexError):
        while worker is None or worker.poll() is not None:
            worker = idle.pop()
    if worker is None or worker.poll() is not None:
        worker = new_worker()
    assert worker.stdin
    assert worker.stdout
    with suppress(BrokenPipeError):
        print(json.dumps(order), file=worker.stdin, flush=True)
    answer = json.loads(worker.stdout.readline() or "{}") or {"cause": ending(worker.wait())}
    if answer.get("is_lean"):
        idle.append(worker)
    else:
        worker.kill()
        worker.wait()
    return answer


def ending(code: int) -> str:
    if code == -signal.SIGKILL:
        return "it was killed (SIGKILL), most often for want of memory"
    return (
        f"it was killed ({signal.Signals(-code).name})"
        if code < 0
        else f"it ended with code {code}"
    )


def dispatch(folder: Path, order: dict[str, Any]) -> None:
    """Run one job. Raises ``InputError`` with what a user should be told."""
    stage, log = order["stage"], Path(order["log"])
    note = folder / UNFINISHED / f"{stage}-{log.stem}"

    def failure(cause: str) -> str:
        return f"the {stage} stage failed: {cause}. Its log is {log}."

    try:
        note.parent.mkdir(parents=True, exist_ok=True)
        outside = "its job was killed, as by a scheduler's limit on time or memory"
        note.write_text(json.dumps(failure(outside)))
        answer = ask_a_worker(order)
    except OSError as error:
        answer = {"cause": error.strerror}
    message = failure(answer["cause"]) if "cause" in answer else answer.get("refusal")
    with suppress(OSError), log.open("a", encoding="utf-8", errors="backslashreplace") as file:
        print(*filter(None, (answer.get("log"), message)), sep="\n", file=file)
    if message is None:
        failures.pop(note, None)
        note.unlink(missing_ok=True)
        return
    failures[note] = message
    with suppress(OSError, InputError):
        note.write_text(json.dumps(message))
        if answer.get("verdict"):
            publish_failure(folder, answer["verdict"])
    raise InputError(message)


def first_failure(folder: Path) -> str | None:
    messages = list(failures.values())
    for note in sorted((folder / UNFINISHED).glob("*")):
        with suppress(OSError, ValueError):
            messages.append(json.loads(note.read_bytes()))
    return next(iter(messages), None)
