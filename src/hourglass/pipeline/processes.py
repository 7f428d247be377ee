"""Keeping the processes of a run from outliving it, or from working on one folder at once."""

import fcntl
import multiprocessing
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import IO, Any


def when_closed(pipe: int, action: Callable[[], object]) -> None:
    """Act when a pipe from the parent closes, which it does even after `kill -9`."""

    def watch() -> None:
        while os.read(pipe, 1):
            pass
        action()

    threading.Thread(target=watch, daemon=True).start()


def die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        when_closed(parent.sentinel, lambda: os._exit(1))


def in_processes(work: Callable[[Any], Any], items: Iterable[Any], count: int) -> Iterator[Any]:
    """Yield the results in order. For work that holds the GIL."""
    if count == 1:
        yield from map(work, items)
        return
    with ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), die_with_parent) as pool:
        yield from pool.map(work, items, chunksize=16)


def lock(file: IO[Any], wait: bool) -> bool:
    """Lock an open file until it closes or its process dies, so that no lock is ever left over.

    Returns False on a file system without locks. Raises ``BlockingIOError`` if the lock is taken.
    """
    try:
        fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except BlockingIOError:
        raise
    except OSError:  # Each file system has its own number for that, such as Cray's 524.
        return False
    return True
