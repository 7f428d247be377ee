"""Snakemake as a child process that is quiet, stops on Ctrl-C, and never outlives the command."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from hourglass.folders import is_writable, user_cache
from hourglass.pipeline.files import PRIVATE
from hourglass.pipeline.processes import die_with_parent
from hourglass.pipeline.progress import Display

# Time for Snakemake to cancel cluster jobs after Ctrl-C.
GRACE_SECONDS = 10


def environment(out: Path) -> dict[str, str]:
    """Snakemake, numba and matplotlib need a cache. Without a home, the result folder has it."""
    env = dict(os.environ)
    if not is_writable(user_cache()):
        cache = (out / PRIVATE / "cache").absolute()
        env |= {"XDG_CACHE_HOME": str(cache), "MPLCONFIGDIR": str(cache / "matplotlib")}
    return env


def launch(options: list[str], out: Path, log: Path) -> int:
    """Return Snakemake's exit code. What it prints on request, like a dry run, passes through."""
    display = Display(out)
    with log.open("w") as errors:
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, *options],
            stdin=subprocess.PIPE,
            stderr=errors,
            env=environment(out),
            start_new_session=True,
        )
    on_terminate = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        while True:
            with suppress(subprocess.TimeoutExpired):
                return child.wait(0.25)
            display.update()
    finally:
        display.close()
        signal.signal(signal.SIGTERM, on_terminate)
        if child.poll() is None:
            os.killpg(child.pid, signal.SIGINT)
            with suppress(subprocess.TimeoutExpired):
                child.wait(GRACE_SECONDS)
            child.kill()


if __name__ == "__main__":
    die_with_parent()
    # A shell ignores SIGINT in background jobs, and children inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    from snakemake.cli import main

    main()
