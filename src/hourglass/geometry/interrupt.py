"""Running kernels so that Ctrl-C stops them.

Python handles a signal only between its own instructions. Long work therefore runs in other
threads while the caller waits, and kernels watch a flag that the caller sets on its way out.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Item = TypeVar("Item")
Result = TypeVar("Result")
Flag = NDArray[np.uint8]

# Work on fewer rows than this ends too soon to be worth a thread.
SMALL = 10_000


def in_threads(
    work: Callable[[Item, Flag], Result], items: Iterable[Item], threads: int
) -> list[Result]:
    """Return `work(item, stop)` for every item, in order."""
    stop = np.zeros(1, np.uint8)
    pool = ThreadPoolExecutor(threads)
    try:
        return list(pool.map(lambda item: work(item, stop), items))
    finally:
        stop[0] = 1
        pool.shutdown(wait=False, cancel_futures=True)


def interruptible(work: Callable[[Flag], Result], size: int) -> Result:
    """Return `work(stop)`, where the work is on about `size` rows."""
    if size < SMALL:
        return work(np.zeros(1, np.uint8))
    return in_threads(lambda _, stop: work(stop), [None], 1)[0]
