"""Two long calculations on two cores."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

First = TypeVar("First")
Second = TypeVar("Second")


def together(first: Callable[[], First], second: Callable[[], Second]) -> tuple[First, Second]:
    """Return both results. Neither may change what the other reads, so the order plays no part."""
    with ThreadPoolExecutor(1) as beside:
        coming = beside.submit(second)
        return first(), coming.result()
