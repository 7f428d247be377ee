"""The pairs that earlier runs have left, known by the shapes' contents.

An earlier run's tables stay until this one is published. Whatever has happened to the names and
numbers of the shapes since, a new table takes from them all that it can. One that is not provably
whole only costs that work again. This run's own tables are passed over, so that the order of its
jobs plays no part.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hourglass.base.result_folder import BLOCKS, FURTHER_PAIRS
from hourglass.errors import InputError
from hourglass.pipeline.job.job import Job
from hourglass.store.pair_table import Columns, Provenance, provenance_of, read_pairs
from hourglass.store.tables import check_table

Numbers = NDArray[np.int64]
ABSENT = -1


def earlier_blocks(job: Job, wanted: Provenance) -> Iterator[tuple[Provenance, Columns]]:
    """Yield those that may have pairs of the wanted block."""
    rows = set(wanted.row_digests)
    columns = set(wanted.column_digests)

    def may_share_pairs(old: Provenance) -> bool:
        return any(
            not rows.isdisjoint(one) and not columns.isdisjoint(other)
            for one, other in (
                (old.row_digests, old.column_digests),
                (old.column_digests, old.row_digests),
            )
        )

    files: list[Path] = []
    for folder in (BLOCKS, FURTHER_PAIRS):
        files += sorted((job.folder / folder).glob("[!.]*.parquet"))
    for file in files:
        if file.stem in job.plan.sweeps:
            continue
        try:
            old = provenance_of(file)
            if old and old.method == wanted.method and may_share_pairs(old):
                check_table(file)
                yield old, read_pairs(file)
        except InputError as error:
            job.log(f"passed over {error}")


def renumbered(numbers: Numbers, new_numbers: dict[int, int]) -> Numbers:
    """Return each number's new one, or ABSENT."""
    table = np.full(max(max(new_numbers, default=0), numbers.max(initial=0)) + 1, ABSENT)
    table[list(new_numbers)] = list(new_numbers.values())
    return table[numbers]


class PairIndex:
    """Finds a block's pairs in other blocks. Shapes with one content have one code."""

    def __init__(self, block: Provenance, a: Numbers, b: Numbers) -> None:
        digests = dict.fromkeys(block.row_digests + block.column_digests)
        self.codes = {digest: code for code, digest in enumerate(digests)}
        self.wanted = self.pair_codes(block, a, b)

    def pair_codes(self, block: Provenance, a: Numbers, b: Numbers) -> Numbers:
        digests = zip(
            block.rows + block.columns, block.row_digests + block.column_digests, strict=True
        )
        codes = {i: self.codes[digest] for i, digest in digests if digest in self.codes}
        first = renumbered(a, codes)
        second = renumbered(b, codes)
        is_known = (first != ABSENT) & (second != ABSENT)
        return np.where(is_known, first * len(self.codes) + second, ABSENT)

    def places_in(self, block: Provenance, a: Numbers, b: Numbers) -> Numbers:
        """Return for each wanted pair its place among another block's pairs (a, b), or ABSENT."""
        theirs = self.pair_codes(block, a, b)
        known = np.flatnonzero(theirs != ABSENT)
        if not len(known):
            return np.full(len(self.wanted), ABSENT)
        known = known[np.argsort(theirs[known])]
        nearest = np.minimum(np.searchsorted(theirs[known], self.wanted), len(known) - 1)
        return np.where(theirs[known[nearest]] == self.wanted, known[nearest], ABSENT)
