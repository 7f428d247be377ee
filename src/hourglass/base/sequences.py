"""Looking into rising numbers, and cutting items into batches."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def between(numbers: Sequence[int], start: int, stop: int) -> Sequence[int]:
    return numbers[bisect_left(numbers, start) : bisect_left(numbers, stop)]


def has(numbers: Sequence[int], number: int) -> bool:
    return bool(between(numbers, number, number + 1))


def batched(
    items: Iterable[Item], size_of: Callable[[Item], int], enough: int
) -> Iterator[list[Item]]:
    """Yield consecutive items. A batch ends with the one that brings its size to `enough`."""
    batch = []
    size = 0
    for item in items:
        batch.append(item)
        size += size_of(item)
        if size >= enough:
            yield batch
            batch = []
            size = 0
    if batch:
        yield batch
