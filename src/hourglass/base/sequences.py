"""Looking into rising numbers, whether they are a range or a list."""

from bisect import bisect_left
from collections.abc import Sequence


def between(numbers: Sequence[int], start: int, stop: int) -> Sequence[int]:
    return numbers[bisect_left(numbers, start) : bisect_left(numbers, stop)]


def has(numbers: Sequence[int], number: int) -> bool:
    return bool(between(numbers, number, number + 1))
