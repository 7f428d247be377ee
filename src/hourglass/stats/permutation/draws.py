"""Random permutations, and the one draw of them that all tests of a study of groups share."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hourglass.stats.bases import by_group
from hourglass.stats.ordination import Matrix
from hourglass.stats.terms import Codes

# Shuffles are taken in batches whose arrays have about this many cells.
BATCH_CELLS = 1_000_000
# A draw is held with a byte for each shape in each shuffle, up to this many.
MOST_HELD = 2**30
MOST_KINDS = 255
# With more kinds than this, a sparse product is the faster.
FEW_KINDS = 12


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


@dataclass(frozen=True, eq=False)
class Landings:
    """Shapes are of one *kind* if they are in the same groups, so no model tells them apart.

    Of a permutation, a test then needs only the kind of place at which each shape lands.
    """

    examples: Codes  # a place of each kind
    kinds: NDArray[np.uint8]  # (shuffles, shapes), with the observed arrangement first

    @classmethod
    def drawn(cls, kinds: Codes, permutations: int, seed: int) -> "Landings | None":
        """Take each shape's own kind. Return None if the draw is too large to hold."""
        if kinds.max() >= MOST_KINDS or permutations * len(kinds) > MOST_HELD:
            return None
        rng = np.random.default_rng(seed)
        landed = np.empty((1 + permutations, len(kinds)), np.uint8)
        landed[0] = kinds
        batch = max(BATCH_CELLS // len(kinds), 1)
        for first in range(1, len(landed), batch):
            rows = landed[first : first + batch]
            orders = random_orders(rng, len(rows), np.zeros_like(kinds))
            for row, order in zip(rows, orders, strict=True):
                row[order] = landed[0]
        return cls(np.unique(kinds, return_index=True)[1], landed)

    def among(self, places: Codes, kinds: Codes) -> "Landings":
        """Return the draw for some shapes, of which these are the `kinds`. They fill whole kinds.

        A random arrangement of all the kinds stays one of the rest when some are struck out.
        """
        renumbered = np.full(MOST_KINDS + 1, MOST_KINDS, np.uint8)
        renumbered[self.kinds[0, places]] = kinds
        table = renumbered.tobytes()
        struck_out = bytes(kind for kind, number in enumerate(table) if number == MOST_KINDS)
        landed = np.empty((len(self.kinds), len(places)), np.uint8)
        landed[0] = kinds
        for row, of_all in zip(landed[1:], self.kinds[1:], strict=True):
            row[:] = np.frombuffer(of_all.tobytes().translate(table, struck_out), np.uint8)
        return Landings(np.unique(kinds, return_index=True)[1], landed)

    def sums(self, rows: Matrix, shuffles: slice) -> Matrix:
        """Add up the shapes' rows by the kind at which they land: (shuffles, kinds, width)."""
        landed, count = self.kinds[shuffles], len(self.examples)
        if count > FEW_KINDS:
            return np.array([by_group(np.ones(len(rows)), each) @ rows for each in landed])
        # With many shuffles of a few shapes at a time, the rows are read only once.
        sums = np.zeros((count, len(landed), rows.shape[1]))
        step = max(BATCH_CELLS // len(landed) // 4, 1)
        for first in range(0, len(rows), step):
            some = slice(first, first + step)
            for kind in range(count - 1):
                sums[kind] += (landed[:, some] == kind).astype(float) @ rows[some]
        sums[-1] = rows.sum(axis=0) - sums.sum(axis=0)
        return sums.swapaxes(0, 1)
