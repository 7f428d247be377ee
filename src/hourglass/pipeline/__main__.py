"""Run one stage, as a rule orders it."""

import io
import json
import sys
import time
from importlib import import_module
from pathlib import Path

from hourglass.errors import InputError
from hourglass.pipeline.files import PRIVATE, atomic
from hourglass.pipeline.job import REFUSED, Job


def main(order: str) -> int:
    stage, folder, *details = json.loads(order)
    job, started = Job(Path(folder), *details), time.perf_counter()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        import_module(f"hourglass.pipeline.stages.{stage}").run(job)
    except (InputError, OSError) as error:
        job.say(str(error))
        # `hourglass run` picks this up, also when the job ran on another machine.
        with atomic(job.folder / PRIVATE / "refusal.txt") as partial:
            partial.write_text(str(error), encoding="utf-8", errors="backslashreplace")
        return REFUSED
    job.log(f"{stage} took {time.perf_counter() - started:.2f} s")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
