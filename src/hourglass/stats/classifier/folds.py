"""Which shapes are held out together, and which a classifier then learns from."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hourglass.stats.terms import Codes

NO_GROUP = -1


class Labels(NamedTuple):
    """Each shape's group or NO_GROUP, its unit, and a number that it shares with its copies."""

    groups: Codes
    units: Codes
    copies: Codes

    @classmethod
    def of(cls, groups: Codes, units: Codes | None, copies: Codes) -> "Labels":
        """Without units, copies are one. A group of nothing but copies could never be predicted
        then, so those count as shapes that are truly alike.
        """
        copies = copies.copy()
        for group in range(groups.max() + 1):
            members = np.flatnonzero(groups == group)
            if not np.ptp(copies[members]):
                copies[members] = len(copies) + members
        return cls(groups, copies if units is None else units, copies)

    def among(self, places: Codes) -> "Labels":
        return Labels(self.groups[places], self.units[places], self.copies[places])

    def in_one_unit(self) -> list[int]:
        """Return the groups that are all held out at once."""
        groups = range(self.groups.max() + 1)
        return [group for group in groups if not np.ptp(self.units[self.groups == group])]


class Split(NamedTuple):
    held_out: Codes
    learnt: Codes


def splits(labels: Labels, count: int, seed: int) -> Iterator[Split]:
    """Deal whole units to up to `count` folds, so that each fold has some of each group.

    All the shapes have a group. One that is learnt from fewer units seems the farther from a new
    shape, so holding a unit out would count against its own group. Where a group has too few units
    to be in a fold, one of them therefore sits that fold out.
    """
    _, first_shapes, unit_of = np.unique(labels.units, return_index=True, return_inverse=True)
    strata = strata_of(labels.groups, unit_of)
    draws = np.random.default_rng(seed).random(len(first_shapes))
    deck = np.lexsort((draws, strata))
    fold_of = np.argsort(deck) % count
    sizes = np.bincount(strata)
    scarce = [deck[strata[deck] == k] for k in np.flatnonzero((sizes > 1) & (sizes < count))]
    for fold in np.unique(fold_of):
        is_held_out = fold_of == fold
        is_resting = np.zeros(len(deck), bool)
        # Units that are alone of their kind have no such disadvantage to make up for.
        if np.any(sizes[strata[is_held_out]] > 1):
            for units in scarce:
                is_resting[units[fold % len(units)]] = not is_held_out[units].any()
        held_out = np.flatnonzero(is_held_out[unit_of])
        is_unseen = (is_held_out | is_resting)[unit_of]
        is_copy = np.isin(labels.copies, labels.copies[held_out])
        yield Split(held_out, np.flatnonzero(~is_unseen & ~is_copy))


def strata_of(groups: Codes, units: Codes) -> Codes:
    """Number the units alike whose first and last groups are the same."""
    lowest = np.full(units.max() + 1, groups.max())
    highest = np.zeros(units.max() + 1, np.intp)
    np.minimum.at(lowest, units, groups)
    np.maximum.at(highest, units, groups)
    return np.unique(lowest * (groups.max() + 1) + highest, return_inverse=True)[1]
