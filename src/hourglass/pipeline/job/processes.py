"""Child processes that do not outlive their parent."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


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


def in_processes(
    work: Callable[[Item], Result], items: Iterable[Item], count: int
) -> Iterator[Result]:
    """Yield the results in order. For work that holds the GIL."""
    if count == 1:
        yield from map(work, items)
        return
    with ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), die_with_parent) as pool:
        yield from pool.map(work, items, chunksize=16)


def describe_ending(code: int) -> str:
    """Say how a process ended, given its return code."""
    if code == -signal.SIGKILL:
        return "it was killed (SIGKILL), most often for want of memory"
    if code < 0:
        return f"it was killed ({signal.Signals(-code).name})"
    return f"it ended with code {code}"
