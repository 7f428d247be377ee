"""The worker processes of this Snakemake.

Workers are used again, so a run imports its libraries and loads its kernels once for each core
rather than once for each job. No shell is involved, so users' text stays text.
"""

import subprocess
import sys
import threading
from contextlib import suppress
from subprocess import DEVNULL, PIPE
from typing import Any

from hourglass.pipeline.job.processes import describe_ending
from hourglass.pipeline.runner.memory import address_space_limit, frugal_environment
from hourglass.pipeline.runner.worker_messages import Answer, Order
from hourglass.store.documents import from_line, to_line

EARLY_IMPORTS = (
    "hourglass.pipeline.stages.read",
    "hourglass.pipeline.stages.vines",
    "hourglass.pipeline.stages.validate",
    "hourglass.pipeline.stages.figures",
)
WAITING_WORKERS = 2  # one to read, and one for the first job beside the next
idle: list[subprocess.Popen[str]] = []
compilers: dict[str, subprocess.Popen[bytes]] = {}


def new_worker(*modules: str) -> subprocess.Popen[str]:
    # -P keeps Python from importing whatever lies in the working folder.
    command = [sys.executable, "-P", "-m", "hourglass.pipeline.runner.worker", *modules]
    return subprocess.Popen(command, stdin=PIPE, stdout=PIPE, text=True, env=frugal_environment())


def start_early() -> None:
    """Let a worker import its libraries before there is a job for it."""
    if len(idle) < WAITING_WORKERS:
        with suppress(OSError):  # The job that needs one says why.
            idle.insert(0, new_worker(*EARLY_IMPORTS))


def start_compiling(metric: str) -> None:
    """It ends with this process at the latest. If it fails, the job that needs it says why."""
    if metric not in compilers:
        command = [sys.executable, "-P", "-m", "hourglass.pipeline.job.compiling", metric]
        streams: dict[str, Any] = {"stdin": PIPE, "stdout": DEVNULL, "stderr": DEVNULL}
        with suppress(OSError):
            compilers[metric] = subprocess.Popen(command, env=frugal_environment(), **streams)
            # Otherwise it would stay a zombie for the rest of the run.
            threading.Thread(target=compilers[metric].wait, daemon=True).start()


def free_worker() -> subprocess.Popen[str]:
    while True:
        try:  # Jobs run in threads, so another may empty the list at any moment.
            worker = idle.pop()
        except IndexError:
            return new_worker()
        if worker.poll() is None:
            return worker


def cause_of_death(worker: subprocess.Popen[str]) -> str:
    cause = describe_ending(worker.wait())
    if limit := address_space_limit():
        cause += f", under a limit of {limit / 1e6:,.0f} MB (ulimit -v) that may be too low"
    return cause


def ask_a_worker(order: Order) -> Answer:
    worker = free_worker()
    assert worker.stdin
    assert worker.stdout
    with suppress(BrokenPipeError):
        print(to_line(order), file=worker.stdin, flush=True)
    line = worker.stdout.readline()
    answer = from_line(line, Answer) if line else Answer(cause=cause_of_death(worker))
    if answer.reusable:
        idle.append(worker)
    else:
        worker.kill()
        worker.wait()
    return answer
