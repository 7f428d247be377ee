"""Random permutations, and the one draw of them that all tests of a study of groups share."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from hourglass.stats.bases import by_group
from hourglass.stats.ordination import Matrix
from hourglass.stats.terms import Codes

Kinds = NDArray[np.uint8]
# Shuffles are taken in batches whose arrays have about this many cells.
BATCH_CELLS = 1_000_000
# A draw is held if its shapes times its shuffles are no more than this.
MOST_HELD = 2**30
MOST_KINDS = 255
# With more kinds than this, a sparse product is the faster.
FEW_KINDS = 12
# Striking shapes out of a larger draw is quicker than a new one, if so many and such a share stay.
FEWEST_KEPT = 10_000
LEAST_SHARE_KEPT = 1 / 4


def random_orders(rng: np.random.Generator, size: int, blocks: Codes) -> Codes:
    """Return (size, places): which replicate of the same block comes to each place."""
    count = len(blocks)
    # Positive doubles sort as their bits do. Sorting with the number in the last bits takes under
    # half the time of `argsort`.
    keys = (blocks + rng.random((size, count)) / 2).view(np.int64)
    last_bits = (1 << count.bit_length()) - 1
    keys &= ~last_bits
    keys |= np.arange(count)
    keys.sort()
    keys &= last_bits
    if not blocks.any():
        return keys
    orders = np.empty_like(keys)
    orders[:, np.argsort(blocks, kind="stable")] = keys
    return orders


def is_worth_sharing(kept: int, whole: int) -> bool:
    return kept >= max(FEWEST_KEPT, LEAST_SHARE_KEPT * whole)


class Landings:
    """Shapes are of one *kind* if they are in the same groups, so no model tells them apart.

    Of a permutation, a test then needs only the kind of place at which each shape lands.
    """

    def __init__(self, kinds: Codes, shuffled: Iterable[Kinds], permutations: int) -> None:
        """Take each shape's own kind, and then its kind of place under each permutation."""
        self.own = kinds
        self.examples = np.unique(kinds, return_index=True)[1]  # a place of each kind
        # A slide's draw is large, so it has only as many bits for a shape as its kinds need.
        bits = 1 << np.arange(max(int(kinds.max()).bit_length(), 1), dtype=np.uint8)[:, None]
        self.planes = np.empty((1 + permutations, len(bits), (len(kinds) + 7) // 8), np.uint8)
        for planes, row in zip(self.planes, chain([kinds.astype(np.uint8)], shuffled), strict=True):
            planes[:] = np.packbits(row & bits, axis=1)

    def __len__(self) -> int:
        """The observed arrangement comes first, and counts."""
        return len(self.planes)

    @classmethod
    def drawn(cls, kinds: Codes, permutations: int, seed: int) -> "Landings | None":
        """Return None if the draw is too large to hold."""
        if kinds.max() >= MOST_KINDS or permutations * len(kinds) > MOST_HELD:
            return None
        rng = np.random.default_rng(seed)
        own = kinds.astype(np.uint8)
        batch = max(BATCH_CELLS // len(kinds), 1)

        def shuffled() -> Iterator[Kinds]:
            landed = np.empty_like(own)
            for first in range(0, permutations, batch):
                size = min(batch, permutations - first)
                for order in random_orders(rng, size, np.zeros_like(kinds)):
                    landed[order] = own
                    yield landed

        return cls(kinds, shuffled(), permutations)

    def kinds(self, shuffles: slice, first: int, count: int) -> Kinds:
        """Return (shuffles, shapes), for up to `count` shapes from a multiple of 8 on."""
        count = min(count, len(self.own) - first)
        planes = self.planes[shuffles, :, first // 8 : (first + count + 7) // 8]
        kinds = np.zeros((len(planes), count), np.uint8)
        for bit in reversed(range(planes.shape[1])):
            kinds += kinds
            kinds += np.unpackbits(planes[:, bit], axis=1, count=count)
        return kinds

    def rows(self, shuffles: slice) -> Iterator[Kinds]:
        for k in range(len(self))[shuffles]:
            yield self.kinds(slice(k, k + 1), 0, len(self.own))[0]

    def among(self, places: Codes, kinds: Codes) -> "Landings":
        """Return the draw for some shapes, of which these are the `kinds`. They fill whole kinds.

        A random arrangement of all the kinds stays one of the rest when some are struck out.
        """
        renumbered = np.full(MOST_KINDS + 1, MOST_KINDS, np.uint8)
        renumbered[self.own[places]] = kinds
        table = renumbered.tobytes()
        struck_out = bytes(kind for kind, number in enumerate(table) if number == MOST_KINDS)
        shuffled = (row.tobytes().translate(table, struck_out) for row in self.rows(slice(1, None)))
        return Landings(kinds, (np.frombuffer(row, np.uint8) for row in shuffled), len(self) - 1)

    def sums(self, tables: Sequence[Matrix], shuffles: slice) -> Matrix:
        """Add up the shapes' rows by the kind at which they land: (shuffles, kinds, width).

        A shape's row runs through all the tables, which are too large to be joined.
        """
        count = len(self.examples)
        if count > FEW_KINDS:
            ones = np.ones(len(self.own))
            adders = (by_group(ones, kinds.astype(int)) for kinds in self.rows(shuffles))
            return np.array([np.hstack([adder @ table for table in tables]) for adder in adders])
        totals = np.hstack([table.sum(axis=0) for table in tables])
        # With many shuffles of a few shapes at a time, the rows are read only once.
        sums = np.zeros((count, len(self.planes[shuffles]), len(totals)))
        step = 8 * max(BATCH_CELLS // sums.shape[1] // 32, 1)
        for first in range(0, len(self.own), step):
            landed = self.kinds(shuffles, first, step)
            rows = np.hstack([table[first : first + step] for table in tables])
            for kind in range(count - 1):
                sums[kind] += (landed == kind).astype(float) @ rows
        sums[-1] = totals - sums.sum(axis=0)
        return sums.swapaxes(0, 1)
