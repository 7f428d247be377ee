"""Which pairs a run has: the shapes along the two sides of its matrix, and samples of its pairs."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass

from hourglass.pipeline.plan.blocks import Pair


@dataclass(frozen=True)
class Sides:
    """The columns are the rows again, a reference set that comes before them, or some of them."""

    rows: range
    columns: Sequence[int]

    @property
    def is_square(self) -> bool:
        return self.rows == self.columns

    @property
    def cells(self) -> int:
        return len(self.rows) * len(self.columns)

    @property
    def shared(self) -> int:
        """The number of shapes that are on both sides."""
        return 0 if self.rows.start else len(self.columns)

    @property
    def pair_count(self) -> int:
        return math.comb(self.shared, 2) + (len(self.rows) - self.shared) * len(self.columns)

    def sample(self, count: int | str, seed: int) -> list[Pair]:
        """Return that many pairs, or "all", in order. The block size plays no part."""
        places: Sequence[int] = range(self.pair_count)
        if isinstance(count, int) and count < self.pair_count:
            places = random.Random(seed).sample(places, count)
        return sorted(map(self.pair_at, places))

    def pair_at(self, place: int) -> Pair:
        """First come the pairs among shared shapes, as (0, 1), (0, 2), (1, 2), (0, 3), …

        The other shapes follow row by row.
        """
        among_shared = math.comb(self.shared, 2)
        if place < among_shared:
            later = (1 + math.isqrt(1 + 8 * place)) // 2
            return self.columns[place - math.comb(later, 2)], self.columns[later]
        row, column = divmod(place - among_shared, len(self.columns))
        for skipped in self.columns[: self.shared]:
            if skipped <= row:
                row += 1
        return self.rows[row], self.columns[column]
