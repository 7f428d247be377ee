"""A stable sort for compiled code. numba's own takes seconds to compile."""

import numpy as np

from hourglass.jit.compiled import Records, allocating

# Runs of this length are sorted by insertion, and then merged.
RUN = 16


@allocating
def sort_by(keys: Records, order: Records) -> None:
    """Sort `order`, which lists places in `keys`, by rising key. Equal keys keep their order."""
    for last in range(1, len(order)):
        moving = order[last]
        at = last
        while at % RUN and keys[moving] < keys[order[at - 1]]:
            order[at] = order[at - 1]
            at -= 1
        order[at] = moving
    earlier_run = np.empty(len(order), np.int64)
    length = RUN
    while length < len(order):
        for first in range(0, len(order) - length, 2 * length):
            for k in range(length):
                earlier_run[k] = order[first + k]
            left = 0
            right = first + length
            end = min(right + length, len(order))
            at = first
            while left < length:
                if right < end and keys[order[right]] < keys[earlier_run[left]]:
                    order[at] = order[right]
                    right += 1
                else:
                    order[at] = earlier_run[left]
                    left += 1
                at += 1
        length *= 2
