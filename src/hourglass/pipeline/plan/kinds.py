"""The four kinds of run. Each has its own blocks and result files, and reads its own distances.

The Snakefile imports this, so whatever reads distances loads only on use.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from hourglass.base import result_folder as names
from hourglass.compare.comparison import POSE, Comparison, total_for
from hourglass.pipeline.plan.blocks import Block, Pair, SearchBlock
from hourglass.pipeline.plan.listing import Listing
from hourglass.pipeline.plan.sides import Sides
from hourglass.settings.types import Settings

if TYPE_CHECKING:
    from hourglass.analysis.analyse import Answers
    from hourglass.analysis.distances import Distances, Searched
    from hourglass.analysis.predictions import FeatureSource
    from hourglass.analysis.question import Question
    from hourglass.analysis.results import Scope
    from hourglass.store.pair_table import Columns

# With `block_size: auto`, a job has about this much work, to be worth the start of a process.
BLOCK_WORK = 2e8
CHUNK_WORK = 1e8
# Each probe is compared with this many of the next.
PROBE_PARTNERS = 2


@dataclass(frozen=True)
class Kind(Sides):
    """Unless a kind says otherwise, its results are matrices, and a block has all the columns."""

    settings: Settings
    comparison: Comparison
    exemplars: Sequence[int] = ()
    probes: Sequence[int] = ()

    block_type = Block
    distance_column = "integral"
    most_chunks = 20  # Each kind's keeps Snakemake under a thousand jobs.

    @property
    def is_pruned(self) -> bool:
        return False

    def chunk_count(self, pair_work: float, all_work: float) -> float:
        return math.sqrt(self.rows.stop**2 * pair_work / BLOCK_WORK)

    def block_columns(self, rows: range, chunks: list[range]) -> Sequence[Sequence[int]]:
        """Return the columns of each block that has this chunk for its rows."""
        return [self.columns]

    def further_pairs(self) -> list[Pair]:
        """Pair neighbours in the order of the draw, so that one more probe changes few pairs."""
        return sorted(
            (min(i, j), max(i, j))
            for step in range(1, PROBE_PARTNERS + 1)
            for i, j in zip(self.probes, self.probes[step:], strict=False)
        )

    @property
    def result_columns(self) -> tuple[str, ...]:
        return self.comparison.columns

    @property
    def stored_count(self) -> int:
        """The number of pairs in the results."""
        return self.pair_count

    def result_files(self) -> tuple[str, ...]:
        copies = names.CSV_FILES if self.cells <= self.settings.csv_limit**2 else ()
        return (*names.MATRIX_FILES, *copies)

    def results_in(self, blocks: Iterable[Columns]) -> Iterable[Columns]:
        """From the blocks' tables to tables of the pairs in the results."""
        return blocks

    def distance_files(self, blocks: list[str], staged: str) -> list[str]:
        return [f"{staged}/distances_integral.npy"]

    def matrix(self, files: list[Path], resolution: float) -> Distances:
        from hourglass.analysis.distances import Distances
        from hourglass.store.matrix_file import matrix_rows

        read = partial(matrix_rows, files[0])
        return Distances(read, self.rows.start, resolution, self.exemplars)

    def distances(self, files: list[Path], resolution: float) -> Distances | Searched:
        return self.matrix(files, resolution)

    def answers(
        self,
        scope: Scope,
        question: Question,
        files: list[Path],
        resolution: float,
        features: FeatureSource,
    ) -> Answers:
        from hourglass.analysis.analyse import analyse_matrix

        distances = self.matrix(files, resolution)
        return analyse_matrix(scope, question, distances, self.settings.groups, features)


class Square(Kind):
    """Every shape against every other."""

    def block_columns(self, rows: range, chunks: list[range]) -> Sequence[Sequence[int]]:
        return [chunk for chunk in chunks if chunk.start >= rows.start]


class Reference(Kind):
    """Queries against a reference set, which comes before them."""

    def block_columns(self, rows: range, chunks: list[range]) -> Sequence[Sequence[int]]:
        return [chunk for chunk in chunks if chunk.start < self.rows.start]


class Exemplars(Kind):
    """Every shape against a few, and some further pairs that show how well those serve."""

    most_chunks = 160

    def chunk_count(self, pair_work: float, all_work: float) -> float:
        return all_work / CHUNK_WORK

    def answers(
        self,
        scope: Scope,
        question: Question,
        files: list[Path],
        resolution: float,
        features: FeatureSource,
    ) -> Answers:
        from hourglass.analysis.by_exemplars import ProbePairs, analyse_exemplars
        from hourglass.store.pair_table import read_pairs

        further = ProbePairs()
        for table in map(read_pairs, files[1:]):
            further = ProbePairs(table["row"], table["column"], table["integral"])
        distances = self.matrix(files, resolution)
        return analyse_exemplars(
            scope, question, distances, further, self.settings.groups, features
        )


class Search(Kind):
    """Each row's nearest columns, in place of a matrix. A later run takes over whole rows."""

    block_type = SearchBlock
    distance_column = "distance"
    most_chunks = 50

    @property
    def is_pruned(self) -> bool:
        return self.comparison.directions.has_bounds

    def chunk_count(self, pair_work: float, all_work: float) -> float:
        return self.cells * pair_work / BLOCK_WORK

    @property
    def result_columns(self) -> tuple[str, ...]:
        total = total_for(self.settings.nearest.objective)
        pose = POSE if self.comparison.is_aligned else ()
        return ("distance", *self.comparison.directions.search_columns[total.value], *pose)

    @property
    def stored_count(self) -> int:
        candidates = len(self.columns) - 1 if self.is_square else len(self.columns)
        return min(self.settings.nearest.k, candidates) * len(self.rows)

    def result_files(self) -> tuple[str, ...]:
        return names.SEARCH_FILES

    def results_in(self, blocks: Iterable[Columns]) -> Iterable[Columns]:
        """One table, which has each row's nearest in order, with their `rank`."""
        from hourglass.store.pair_table import PLACES, joined, nearest_of, no_pairs

        table = joined([no_pairs((*self.result_columns, *PLACES)), *blocks])
        return [nearest_of(table, self.settings.nearest.k)]

    def distance_files(self, blocks: list[str], staged: str) -> list[str]:
        return blocks

    def distances(self, files: list[Path], resolution: float) -> Searched:
        from hourglass.analysis.distances import Lists, Searched
        from hourglass.store.pair_table import PLACES, read_pairs

        (table,) = self.results_in(map(read_pairs, files))
        lists: Lists = {i: [] for i in self.rows}
        for i, j, distance in zip(*(table[c].tolist() for c in (*PLACES, "distance")), strict=True):
            if distance < math.inf:
                lists[i].append((j, distance))
        return Searched(lists)

    def answers(
        self,
        scope: Scope,
        question: Question,
        files: list[Path],
        resolution: float,
        features: FeatureSource,
    ) -> Answers:
        from hourglass.analysis.analyse import analyse_search

        return analyse_search(scope, question, self.distances(files, resolution).near())


def kind_of(listing: Listing, settings: Settings) -> Kind:
    rows = range(listing.references, len(listing.names))
    references = range(listing.references)
    comparison = Comparison.of(settings, listing.dimensions)
    if exemplars := listing.draw.exemplars:
        return Exemplars(rows, exemplars, settings, comparison, exemplars, listing.draw.probes)
    kind = Search if settings.nearest.k else Reference if references else Square
    return kind(rows, references or rows, settings, comparison)
