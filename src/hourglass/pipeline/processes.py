"""Keeping the processes of a run from outliving it, or from working on one folder at once."""

import errno
import fcntl
import multiprocessing
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import IO, Any


def die_with_parent() -> None:
    """End this process when a pipe from its parent closes, which it does even after `kill -9`.

    A pool's worker has such a pipe. Otherwise it is standard input, which the parent holds open.
    """
    parent = multiprocessing.parent_process()

    def watch() -> None:
        while os.read(parent.sentinel if parent else 0, 1):
            pass
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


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
    except OSError as error:
        if error.errno not in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP):
            raise
        return False
    return True
