"""Running one job, and saying how it failed."""

import json
from contextlib import suppress
from pathlib import Path

from hourglass.base.result_folder import PRIVATE
from hourglass.errors import InputError
from hourglass.pipeline.runner.by_hand import command_for
from hourglass.pipeline.runner.pool import ask_a_worker
from hourglass.pipeline.runner.worker_messages import Answer, Order
from hourglass.store.results import publish_failure

# Has a note for each job that began and did not succeed. Notes also arrive from other machines.
UNFINISHED = f"{PRIVATE}/unfinished"
KILLED = "its job was killed, as by a scheduler's limit on time or memory"
# The notes of this process' own failed jobs, kept in memory too in case the disk is full.
failures: dict[Path, str] = {}


def failure_message(order: Order, cause: str) -> str:
    return f"the {order.stage} stage failed: {cause}. Its log is {order.log}."


def add_to_log(log: Path, *texts: str | None) -> None:
    with suppress(OSError), log.open("a", encoding="utf-8", errors="backslashreplace") as file:
        print(*filter(None, texts), sep="\n", file=file)


def dispatch(order: Order) -> None:
    """Run one job. Raises ``InputError`` with what a user should be told."""
    folder = Path(order.working_folder, order.folder)
    log = Path(order.log)
    add_to_log(log, "# This job, to run by hand:", command_for(order))
    note = folder / UNFINISHED / f"{order.stage}-{log.stem}"
    try:
        # A job that is killed cannot say so, so this note is written first.
        note.parent.mkdir(parents=True, exist_ok=True)
        note.write_text(json.dumps(failure_message(order, KILLED)))
        answer = ask_a_worker(order)
    except OSError as error:
        answer = Answer(cause=error.strerror or repr(error))
    message = answer.refusal if answer.cause is None else failure_message(order, answer.cause)
    add_to_log(log, answer.log, message)
    if message is None:
        failures.pop(note, None)
        note.unlink(missing_ok=True)
        return
    failures[note] = message
    with suppress(OSError, InputError):
        note.write_text(json.dumps(message))
        if answer.verdict:
            publish_failure(folder, answer.verdict)
    raise InputError(message)


def first_failure(folder: Path) -> str | None:
    messages = list(failures.values())
    for note in sorted((folder / UNFINISHED).glob("*")):
        with suppress(OSError, ValueError):
            messages.append(json.loads(note.read_bytes()))
    return messages[0] if messages else None
