"""Running kernels so that Ctrl-C stops them.

Python handles a signal only between its own instructions. Long work therefore runs in other
threads while the caller waits, and kernels watch a flag that the caller sets on its way out.
"""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from functools import partial
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from hourglass.errors import plain_ctrl_c

Item = TypeVar("Item")
Result = TypeVar("Result")
Flag = NDArray[np.uint8]

# Work on fewer rows than this ends too soon to be worth a thread.
SMALL = 5_000
_worker = threading.local()


def in_threads(
    work: Callable[[Item, Flag], Result], items: Iterable[Item], threads: int
) -> list[Result]:
    """Return `work(item, stop)` for every item, in order. A free thread draws the next item."""
    stop = np.zeros(1, np.uint8)
    guard = threading.Lock()
    waiting = enumerate(items)
    results: dict[int, Result] = {}

    def drain() -> None:
        while not stop[0]:
            with guard:
                drawn = next(waiting, None)
            if drawn is None:
                return
            results[drawn[0]] = work(drawn[1], stop)

    pool = ThreadPoolExecutor(threads, initializer=partial(setattr, _worker, "stop", stop))
    try:
        for done in as_completed([pool.submit(drain) for _ in range(threads)]):
            done.result()
        return [results[place] for place in range(len(results))]
    finally:
        stop[0] = 1
        pool.shutdown(wait=False)


def interruptible(work: Callable[[Flag], Result], size: int) -> Result:
    """Return `work(stop)`, a task on about `size` rows. A partial result never escapes."""
    if hasattr(_worker, "stop"):
        result = work(_worker.stop)
        if _worker.stop[0]:
            raise CancelledError
        return result
    if size < SMALL:
        with plain_ctrl_c():
            return work(np.zeros(1, np.uint8))
    return in_threads(lambda _, stop: work(stop), [None], 1)[0]
