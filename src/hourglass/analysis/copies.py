"""Shapes at distance 0, which are most often one specimen that was read twice."""

from collections.abc import Mapping, Sequence

import numpy as np

from hourglass.base.text import counted, listed
from hourglass.stats.bases import members_of
from hourglass.stats.members import Surroundings
from hourglass.stats.spaces import linked
from hourglass.stats.terms import Codes


def sets_of(shapes: Sequence[int], copies: Codes) -> list[list[int]]:
    """Return the sets of two or more of these shapes that share a number in `copies`."""
    return sorted([shapes[k] for k in some] for some in members_of(copies) if len(some) > 1)


def copies_by_nearest(near: Mapping[int, Surroundings], resolution: float) -> list[list[int]]:
    """Each shape's nearest is among the same shapes."""
    shapes = sorted(near)
    pairs = [(i, near[i].nearest) for i in shapes if near[i].distance <= resolution]
    places = np.searchsorted(shapes, np.array(pairs, np.intp).reshape(-1, 2))
    return sets_of(shapes, linked(len(shapes), places))


def copy_warnings(sets: list[list[int]], names: Sequence[str]) -> list[str]:
    if not sets:
        return []
    further = sum(len(copies) - 1 for copies in sets)
    named = [f"{names[i]} = {names[copies[0]]}" for copies in sets for i in copies[1:]]
    return [
        f"Check for copies: {counted(further, 'shape')} cannot be told from an earlier one, as "
        f"their distance is 0 ({listed(named)}). The tests count each as evidence of its own, so "
        "--exclude any that was read twice."
    ]
