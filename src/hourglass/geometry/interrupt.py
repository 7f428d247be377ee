"""Running kernels so that Ctrl-C stops them.

Python handles a signal only between its own instructions. Long work therefore runs in other
threads while the caller waits, and kernels watch a flag that the caller sets on its way out.
"""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import partial
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Item = TypeVar("Item")
Result = TypeVar("Result")
Flag = NDArray[np.uint8]

# Work on fewer rows than this ends too soon to be worth a thread.
SMALL = 5_000
_worker = threading.local()


def in_threads(
    work: Callable[[Item, Flag], Result], items: Iterable[Item], threads: int
) -> list[Result]:
    """Return `work(item, stop)` for every item, in order."""
    stop = np.zeros(1, np.uint8)
    pool = ThreadPoolExecutor(threads, initializer=partial(setattr, _worker, "stop", stop))
    try:
        return list(pool.map(lambda item: work(item, stop), items))
    finally:
        stop[0] = 1
        pool.shutdown(wait=False, cancel_futures=True)


def interruptible(work: Callable[[Flag], Result], size: int) -> Result:
    """Return `work(stop)`, a task on about `size` rows. A partial result never escapes."""
    if hasattr(_worker, "stop"):
        result = work(_worker.stop)
        if _worker.stop[0]:
            raise CancelledError
        return result
    if size < SMALL:
        return work(np.zeros(1, np.uint8))
    return in_threads(lambda _, stop: work(stop), [None], 1)[0]
