"""The process that `launch.py` starts. It runs Snakemake, and answers with the outcome."""

import gc
import os
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from pathlib import Path

from hourglass.errors import InputError, UsageError
from hourglass.pipeline.job import locks
from hourglass.pipeline.job.processes import when_closed
from hourglass.pipeline.runner.dispatch import first_failure
from hourglass.pipeline.runner.launch import Outcome, Request
from hourglass.pipeline.runner.pool import start_early
from hourglass.store.documents import from_line, to_line

# Time for Snakemake to cancel cluster jobs.
GRACE_SECONDS = 90


def interrupt() -> None:
    os.killpg(0, signal.SIGINT)
    time.sleep(GRACE_SECONDS)
    os.killpg(0, signal.SIGKILL)


def run_snakemake(request: Request) -> Outcome:
    # These load Snakemake, so they wait until the first worker has started.
    from hourglass.pipeline.runner.profiles import find_profile
    from hourglass.pipeline.runner.snakemake_internals import SnakemakeStopped, run_command

    options = request.options
    if request.profile:
        options = ["--profile", find_profile(request.profile), *options]
    try:
        run_command(options)
    except UsageError as error:
        return Outcome(usage=str(error))
    except InputError as error:
        return Outcome(failure=str(error))
    except SnakemakeStopped as error:
        if error.__cause__:  # Snakemake has not logged this one.
            traceback.print_exception(error.__cause__)
        failure = None if request.is_dry_run else first_failure(Path(request.folder))
        return Outcome(failure=failure, cause=str(error))
    return Outcome()


def main(answering: int, request: Request) -> int:
    # A shell ignores SIGINT in background jobs, and children inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    when_closed(sys.stdin.fileno(), interrupt)
    gc.set_threshold(100_000)
    if request.lock is not None:
        locks.inherit(Path(request.folder), request.lock)
    # A profile usually sends the jobs to other machines.
    if not request.profile and not request.is_dry_run:
        start_early()
    outcome = Outcome()
    try:
        outcome = run_snakemake(request)
    finally:
        with suppress(BrokenPipeError):
            os.write(answering, f"{to_line(outcome)}\n".encode())
        # Snakemake leaves timers that an exit would wait a second for, and much to collect.
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()
        gc.freeze()
    return 0 if outcome == Outcome() else 1


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), from_line(sys.argv[2], Request)))
