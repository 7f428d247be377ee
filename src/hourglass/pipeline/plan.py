"""How a data set's shapes are cut into chunks, and its pairs into blocks.

A table's name ends in a digest of everything that went into it. A change thus reruns exactly the
tables it affects, and no stale one can be taken for current.
"""

import math
import random
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product
from pathlib import Path
from statistics import median

from hourglass import result_folder as names
from hourglass.compare.comparison import ANY, POSE, Comparison
from hourglass.digests import digest, source_digest
from hourglass.pipeline.blocks import Block, Chunk
from hourglass.pipeline.keys import TABLE_CODE, run_key
from hourglass.pipeline.manifest import Manifest
from hourglass.setting_types import Settings
from hourglass.store.documents import read_document

# With `block_size: auto`: at most 20·21/2 blocks, each worth the start of a process. The work of a
# block is its number of pairs times their vertices, plus a cost for each pair however small.
MOST_CHUNKS = 20
BLOCK_WORK = 2e8
PAIR_COST = 100
FULL_ENGINE_COST = 3000
WORK_IN_A_SECOND = 5e6
LONG_MINUTES = 10
# Well over the distance to a turned copy, for shapes of size 1. A root magnifies rounding.
ROUNDING = {"bottleneck": 1e-10, "wasserstein-1": 1e-10, "wasserstein-2": 1e-7}


class Plan:
    def __init__(self, manifest: Manifest, settings: Settings) -> None:
        self.manifest = manifest
        self.settings = settings
        self.comparison = Comparison.of(settings)
        self.names = manifest.names
        self.is_square = not manifest.references
        self.is_search = bool(settings.nearest.k)
        self.cost = relative_cost(self.comparison, self.is_search, manifest.vertices)

        # A reference set comes first, so that its tables outlast any change to the queries.
        self.rows = range(manifest.references, len(self.names))
        self.columns = self.rows if self.is_square else range(manifest.references)
        cells = len(self.rows) * len(self.columns)
        self.pair_count = (cells - len(self.rows)) // 2 if self.is_square else cells
        self.wants_csv = not self.is_search and cells <= settings.csv_limit**2

        row_chunks = self.chunks_of(self.rows)
        column_chunks = self.chunks_of(self.columns)
        self.chunks = {chunk.name: chunk for chunk in column_chunks + row_chunks}
        self.blocks = {block.name: block for block in self.blocks_of(row_chunks, column_chunks)}
        # Every job of the hourglass rule.
        self.sweeps = self.blocks | {block.name: block for block in self.cross_checks()}

    @classmethod
    def read(cls, manifest: Path, settings: Settings) -> "Plan":
        return cls(read_document(manifest, Manifest), settings)

    @cached_property
    def run(self) -> str:
        return run_key(self.manifest.reading, self.manifest.digests, self.settings)

    @property
    def resolution(self) -> float:
        """Distances that differ by less than this may differ only by rounding."""
        size = 1.0 if self.settings.is_scaled else median(self.manifest.columns.sizes)
        return ROUNDING[self.comparison.metric] * (size or 1.0)

    @property
    def result_columns(self) -> tuple[str, ...]:
        if not self.is_search:
            return self.comparison.columns
        return ("distance", *POSE) if self.comparison.is_aligned else ("distance",)

    @property
    def stored_count(self) -> int:
        """The number of pairs in the results."""
        if not self.is_search:
            return self.pair_count
        candidates = len(self.columns) - 1 if self.is_square else len(self.columns)
        return min(self.settings.nearest.k, candidates) * len(self.rows)

    def chunks_of(self, shapes: range) -> list[Chunk]:
        size = self.settings.block_size
        if size == "auto":
            size = automatic_size(self.manifest.vertices, self.cost)
        return [self.chunk(shapes[first : first + size]) for first in range(0, len(shapes), size)]

    def chunk(self, shapes: range) -> Chunk:
        of_shapes = self.manifest.digests[shapes.start : shapes.stop]
        content = digest(source_digest(*TABLE_CODE), of_shapes, self.settings.extended)
        return Chunk(f"{shapes.start}-{shapes.stop}-{content}", shapes)

    def blocks_of(self, row_chunks: list[Chunk], column_chunks: list[Chunk]) -> list[Block]:
        is_symmetric = self.is_square and not self.is_search
        blocks = [
            self.block(rows, columns)
            for rows, columns in product(row_chunks, column_chunks)
            if not is_symmetric or rows.shapes.start <= columns.shapes.start
        ]
        return [block for block in blocks if block.size]

    def block(self, rows: Chunk, columns: Chunk) -> Block:
        settings = self.settings
        method = [settings.engine, settings.metric, settings.align, settings.nearest]
        content = digest(rows.name, columns.name, method)
        name = f"{rows.shapes.start}_{columns.shapes.start}-{content}"
        return Block(name, rows, columns, self.settings.engine, self.is_search)

    def cross_checks(self) -> list[Block]:
        """Return a sample of the pairs for the heap engine, block by block."""
        if self.comparison.uses_flight_plans or self.comparison.is_wasserstein:
            return []
        asked = self.settings.flight_plans
        sample = self.sample(asked.pairs, asked.seed)
        checks = []
        for block in self.blocks.values():
            if pairs := tuple(filter(block.holds, sample)):
                name = f"{block.name}-{digest(pairs, asked)}"
                checks.append(replace(block, name=name, engine="heap", sample=pairs))
        return checks

    def sample(self, count: int | str, seed: int) -> list[tuple[int, int]]:
        """Return that many pairs, or "all", in order. The block size plays no part."""
        places: Sequence[int] = range(self.pair_count)
        if isinstance(count, int) and count < self.pair_count:
            places = random.Random(seed).sample(places, count)
        return sorted(map(self.pair_at, places))

    def pair_at(self, place: int) -> tuple[int, int]:
        """Pairs are numbered row by row, or in a square as (0, 1), (0, 2), (1, 2), (0, 3), …"""
        if not self.is_square:
            row, column = divmod(place, len(self.columns))
            return self.rows[row], column
        j = (1 + math.isqrt(1 + 8 * place)) // 2
        return place - j * (j - 1) // 2, j

    def results(self) -> list[str]:
        numbers = names.SEARCH_FILES if self.is_search else names.MATRIX_FILES
        copies = names.CSV_FILES if self.wants_csv else ()
        return [
            *numbers,
            *copies,
            *names.SHEETS,
            names.FIGURES,
            names.VERDICT,
            names.RECORD,
            names.REPORT,
        ]

    def notice(self) -> str | None:
        """Say so if the pairs will take long, where simplifying would change that."""
        vertices = self.manifest.vertices
        mean = sum(vertices) / len(vertices)
        minutes = self.pair_count * (PAIR_COST + mean) * self.cost / WORK_IN_A_SECOND / 60
        if not self.comparison.is_wasserstein or minutes < LONG_MINUTES:
            return None
        time = f"{minutes:.0f} minutes" if minutes < 120 else f"{minutes / 60:,.0f} hours"
        return (
            f"{self.comparison.metric} on {self.pair_count:,} pairs of about {mean:.0f} "
            f"vertices may take {time} of one core. Every speck of noise takes part, so --simplify "
            "(1 for pixel outlines) can make it tens of times faster."
        )

    def staged(self, name: str) -> str:
        return f"{names.STAGED}/{self.run}/{name}"

    def distances(self) -> list[str]:
        """Return the files that the analysis and the report read their distances from."""
        if self.is_search:
            return [block.path for block in self.blocks.values()]
        return [self.staged("distances_integral.npy")]

    def other_tables(self) -> list[str]:
        """Return the tables that are neither vines nor pairs."""
        plans = [block.flight_plans for block in self.sweeps.values() if block.uses_flight_plans]
        return plans + [chunk.extremal_vertices for chunk in self.chunks.values()]

    def tables(self) -> list[str]:
        vines = [chunk.vines for chunk in self.chunks.values()]
        return vines + [block.path for block in self.sweeps.values()] + self.other_tables()


def relative_cost(comparison: Comparison, is_search: bool, vertices: list[int]) -> float:
    """Return the rough cost of a pair, where the default's is 1."""
    if comparison.uses_flight_plans:
        return FULL_ENGINE_COST
    poses = comparison.turns * (2 if comparison.reflections else 1)
    families = 2 if comparison.extended else 1
    if comparison.is_wasserstein:
        # Every point takes part and meets many others, and the bounds prune little.
        each = 3 + sum(v * v for v in vertices) / sum(vertices) / (4 * comparison.order)
        return families * each * (3 if comparison.rotations == ANY else poses)
    return families * max(poses / 2, 1) / (4 if is_search else 1)


def automatic_size(vertices: list[int], cost: float) -> int:
    """Return the number of shapes in a chunk."""
    work = len(vertices) * (sum(vertices) + PAIR_COST * len(vertices)) * cost
    chunks = min(math.ceil(math.sqrt(work / BLOCK_WORK)), MOST_CHUNKS)
    size = math.ceil(len(vertices) / chunks)
    # A round size usually outlasts a few added shapes, and with it the blocks already computed.
    step = max(10 ** (len(str(size)) - 1) // 2, 1)
    return step * math.ceil(size / step)
