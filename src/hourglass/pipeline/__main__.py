"""Run one stage, as a rule orders it."""

import gc
import io
import json
import os
import resource
import signal
import sys
import time
from importlib import import_module
from pathlib import Path

from hourglass.errors import InputError
from hourglass.pipeline.files import PRIVATE, atomic
from hourglass.pipeline.job import REFUSED, Job
from hourglass.pipeline.processes import die_with_parent


def main(order: str) -> int:
    stage, folder, *details = json.loads(order)
    job, started = Job(Path(folder), *details), time.perf_counter()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        import_module(f"hourglass.pipeline.stages.{stage}").run(job)
    except (InputError, OSError) as error:
        job.log(str(error))
        print(error)
        # `hourglass run` picks this up, also when the job ran on another machine.
        with atomic(job.folder / PRIVATE / "refusal.txt") as partial:
            partial.write_text(str(error), encoding="utf-8", errors="backslashreplace")
        return REFUSED
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # bytes on macOS, else KiB
    megabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
    seconds = time.perf_counter() - started
    job.log(f"{stage} took {seconds:.2f} s and {megabytes:.0f} MB on {job.threads} core(s)")
    return 0


if __name__ == "__main__":
    die_with_parent()
    # Outputs are atomic, so there is nothing to finish first.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Collecting garbage during the imports, and taking them apart at the end, is a good part of
    # a short job. Every output is closed by then.
    gc.set_threshold(100_000)
    code = main(sys.argv[1])
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(code)
