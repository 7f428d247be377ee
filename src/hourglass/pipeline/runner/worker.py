"""A process that runs stages, one after another. Each order and each answer is a line of JSON."""

import gc
import os
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue

from hourglass.errors import InputError
from hourglass.pipeline.runner.memory import forget_the_peak, held_megabytes, peak_megabytes
from hourglass.pipeline.runner.worker_messages import Answer, Order
from hourglass.store.documents import from_line, to_line

# So that jobs' memory does not add up, a worker ends if a large job leaves it holding too much.
LARGE_JOB_MB = 500
MOST_HELD_MB = 400
STDOUT = 1
STDERR = 2


def carry_out(order: Order) -> Answer:
    forget_the_peak()
    started = time.perf_counter()
    try:
        with open(order.log, "a") as log:
            os.dup2(log.fileno(), STDOUT)
            os.dup2(log.fileno(), STDERR)
        order.run()
    except InputError as error:
        return Answer(refusal=str(error), verdict=getattr(error, "verdict", None))
    except OSError as error:
        place = f" ({error.filename})" if error.filename else ""
        return Answer(cause=f"{error.strerror or error}{place}", log=traceback.format_exc())
    except Exception as error:
        cause = "it ran out of memory" if isinstance(error, MemoryError) else repr(error)
        return Answer(cause=cause, log=traceback.format_exc())
    seconds = time.perf_counter() - started
    peak = peak_megabytes()
    return Answer(
        log=f"{order.stage} took {seconds:.2f} s and {peak:.0f} MB on {order.threads} core(s)",
        reusable=peak < LARGE_JOB_MB or held_megabytes() < MOST_HELD_MB,
    )


def main() -> None:
    """The arguments are modules to import while there is no order yet."""
    orders: SimpleQueue[str] = SimpleQueue()
    answers = os.fdopen(os.dup(STDOUT), "w")

    def listen() -> None:
        """The pipe closes when Snakemake ends, even by `kill -9`, and a stage must not go on."""
        for line in sys.stdin:
            orders.put(line)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    os.dup2(STDERR, STDOUT)  # Nothing but answers may reach the pipe.
    # Outputs are atomic, so there is nothing to finish first.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Collecting garbage during the imports is a good part of a short job.
    gc.set_threshold(100_000)
    for module in sys.argv[1:]:
        with suppress(Exception):  # The stage that needs it will say why.
            if orders.empty():
                import_module(module)
    while True:
        order = from_line(orders.get(), Order)
        print(to_line(carry_out(order)), file=answers, flush=True)


if __name__ == "__main__":
    main()
