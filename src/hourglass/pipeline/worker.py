"""A process that runs stages, one after another. Each order and each answer is a line of JSON."""

import ctypes
import gc
import json
import os
import resource
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from hourglass.errors import InputError
from hourglass.pipeline.job import Job
from hourglass.settings import settings_of

# A worker that holds more than this is not used again, so that jobs' memory does not add up.
MOST_MEGABYTES = 500


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # bytes on macOS, else KiB
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def held_megabytes() -> float:
    """Return what the next job would start with. Only Linux tells, so elsewhere it is the peak."""
    gc.collect()
    with suppress(OSError, AttributeError):
        ctypes.CDLL(None).malloc_trim(0)  # glibc keeps freed memory until it is asked.
        return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6
    return peak_megabytes()


def carry_out(order: dict[str, Any]) -> dict[str, Any]:
    """Answer with a refusal that speaks for itself, or the cause of a failure, or neither."""
    job = Job(
        settings_of(order["settings"]), order["part"], order["threads"], Path(order["progress"])
    )
    paths = {
        name: Path(path) if isinstance(path, str) else [*map(Path, path)]
        for name, path in order["paths"].items()
    }
    started = time.perf_counter()
    try:
        with open(order["log"], "a") as log:
            os.dup2(log.fileno(), 1)
            os.dup2(log.fileno(), 2)
        import_module(order["module"]).run(job, **paths)
    except InputError as error:
        return {"refusal": str(error), "verdict": getattr(error, "verdict", None)}
    except OSError as error:
        place = f" ({error.filename})" if error.filename else ""
        return {"cause": f"{error.strerror or error}{place}", "log": traceback.format_exc()}
    except Exception as error:
        cause = "it ran out of memory" if isinstance(error, MemoryError) else repr(error)
        return {"cause": cause, "log": traceback.format_exc()}
    seconds, peak = time.perf_counter() - started, peak_megabytes()
    took = f"took {seconds:.2f} s and {peak:.0f} MB on {job.threads} core(s)"
    held = peak if peak < MOST_MEGABYTES else held_megabytes()
    return {"is_lean": held < MOST_MEGABYTES, "log": f"{order['stage']} {took}"}


def main() -> None:
    orders: SimpleQueue[str] = SimpleQueue()
    answers = os.fdopen(os.dup(1), "w")

    def listen() -> None:
        """The pipe closes when Snakemake ends, even by `kill -9`, and a stage must not go on."""
        for line in sys.stdin:
            orders.put(line)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    os.dup2(2, 1)  # Nothing but answers may reach the pipe.
    # Outputs are atomic, so there is nothing to finish first.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Collecting garbage during the imports is a good part of a short job.
    gc.set_threshold(100_000)
    for module in sys.argv[1:]:
        with suppress(Exception):  # The stage that needs it will say why.
            if orders.empty():
                import_module(module)
    while True:
        print(json.dumps(carry_out(json.loads(orders.get()))), file=answers, flush=True)


if __name__ == "__main__":
    main()
