"""Snakemake as a child process that is quiet, and cancels its jobs however the command ends.

The child answers through a pipe with the exception that stopped it, so no log has to be read.
"""

import argparse
import gc
import json
import os
import select
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NoReturn

from hourglass.errors import InputError, UsageError
from hourglass.folders import is_writable, user_cache
from hourglass.pipeline.dispatch import UNFINISHED, ending, first_failure, start_early
from hourglass.pipeline.processes import when_closed
from hourglass.pipeline.progress import Display
from hourglass.result_folder import PRIVATE

# Time for Snakemake to cancel cluster jobs.
GRACE_SECONDS = 90
ENDINGS = (signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)


def environment(out: Path) -> dict[str, str]:
    """Snakemake, numba and matplotlib need a cache. Without a home, the result folder has it."""
    env = dict(os.environ)
    if not is_writable(user_cache()):
        cache = (out / PRIVATE / "cache").absolute()
        env |= {"XDG_CACHE_HOME": str(cache), "MPLCONFIGDIR": str(cache / "matplotlib")}
    return env


def launch(options: list[str], out: Path, lock: IO[str]) -> None:
    """Raise if Snakemake fails. What it prints on request, like a dry run, passes through.

    The child shares the lock, so no other run starts before this one's jobs are cancelled.
    """
    display, log = Display(out), out / "logs" / "snakemake" / "hourglass.log"
    shutil.rmtree(out / UNFINISHED, ignore_errors=True)
    log.parent.mkdir(parents=True, exist_ok=True)
    answers, answering = os.pipe()
    with log.open("w") as errors:
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(answering), str(out.absolute()), *options],
            stdin=subprocess.PIPE,
            stderr=errors,
            env=environment(out),
            start_new_session=True,
            pass_fds=(answering, lock.fileno()),
        )
    os.close(answering)
    # Under nohup, a hangup stays ignored.
    heeded = [number for number in ENDINGS if signal.getsignal(number) == signal.SIG_DFL]
    with child, open(answers) as pipe:  # Leaving closes the child's input, and waits for it.
        try:
            for number in heeded:
                signal.signal(number, signal.default_int_handler)
            while not select.select([pipe], [], [], 0.25)[0]:
                display.update()
            answer = json.loads(pipe.readline() or "{}")
            child.wait()
        finally:
            display.close()
            for number in heeded:
                signal.signal(number, signal.SIG_DFL)
    if "usage" in answer:
        raise UsageError(f"{answer['usage']}. See 'hourglass run --help' and 'snakemake --help'.")
    if child.returncode:
        cause = answer.get("cause") or ending(child.returncode)
        raise InputError(answer.get("failure") or f"Snakemake stopped: {cause}. See {log}.")


def interrupt() -> None:
    os.killpg(0, signal.SIGINT)
    time.sleep(GRACE_SECONDS)
    os.killpg(0, signal.SIGKILL)


def run_snakemake(out: Path, options: list[str], answer: dict[str, Any]) -> None:
    from snakemake import api, cli

    def refuse(_: Any, message: str) -> NoReturn:
        answer["usage"] = message
        sys.exit(2)

    def remember(snakemake: Any, error: Exception) -> None:
        answer.setdefault("cause", " ".join(str(error).split()).rstrip(".") or repr(error))
        print_exception(snakemake, error)

    # Snakemake's command prints these two and goes on to exit, so they are taken on their way.
    print_exception = api.SnakemakeApi.print_exception
    api.SnakemakeApi.print_exception, argparse.ArgumentParser.error = remember, refuse  # type: ignore[method-assign,assignment]
    try:
        parser, arguments = cli.parse_args(options)
        sys.exit(0 if cli.args_to_api(arguments, parser) else 1)
    except Exception as error:
        answer["cause"] = " ".join(str(error).split()).rstrip(".")
        raise
    except SystemExit as refusal:  # The Snakefile refuses with a message.
        if isinstance(refusal.code, str):
            answer["failure"] = refusal.code.removeprefix("error: ")
        raise
    finally:
        answer.setdefault("failure", first_failure(out))


if __name__ == "__main__":
    # A shell ignores SIGINT in background jobs, and children inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    when_closed(0, interrupt)
    gc.set_threshold(100_000)
    if not {"--profile", "--executor", "--dry-run", "-n"} & set(sys.argv):
        start_early()
    outcome: dict[str, Any] = {}
    try:
        run_snakemake(Path(sys.argv[2]), sys.argv[3:], outcome)
    finally:
        with suppress(BrokenPipeError):
            os.write(int(sys.argv[1]), json.dumps(outcome).encode() + b"\n")
        # Snakemake leaves timers that an exit would wait a second for, and much to collect.
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()
        gc.freeze()
