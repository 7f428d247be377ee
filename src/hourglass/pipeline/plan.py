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
        self.manifest, self.settings = manifest, settings
        self.comparison = Comparison.of(settings)
        self.names = manifest.names
        # A reference set comes first, so that its tables outlast any change to the queries.
        everything, references = range(len(self.names)), manifest.references
        self.is_square, self.is_search = not references, bool(settings.nearest.k)
        self.rows, self.columns = everything[references:], everything[: references or None]
        searched = ("distance", *(POSE if self.comparison.is_aligned else ()))
        self.result_columns = searched if self.is_search else self.comparison.columns
        self.cost = relative_cost(self.comparison, self.is_search, manifest.vertices)
        cells = len(self.rows) * len(self.columns)
        self.pair_count = (cells - len(self.rows)) // 2 if self.is_square else cells
        k = min(settings.nearest.k, len(self.columns) - self.is_square)
        self.stored_count = k * len(self.rows) if self.is_search else self.pair_count
        self.wants_csv = not self.is_search and cells <= settings.csv_limit**2

        size = settings.block_size
        size = automatic_size(manifest.vertices, self.cost) if size == "auto" else size
        of_rows, of_columns = (
            [self.chunk(side[i : i + size]) for i in range(0, len(side), size)]
            for side in (self.rows, self.columns)
        )
        self.chunks = {chunk.name: chunk for chunk in of_columns + of_rows}
        blocks = [
            self.block(rows, columns)
            for rows, columns in product(of_rows, of_columns)
            if self.is_search or not self.is_square or rows.shapes.start <= columns.shapes.start
        ]
        self.blocks = {block.name: block for block in blocks if block.size}

        # Every job of the hourglass rule: the blocks, then any cross-checks.
        self.sweeps, tables = dict(self.blocks), settings.flight_plans
        checked = 0 if self.comparison.uses_flight_plans or self.comparison.order else tables.pairs
        sample = self.sample(checked, tables.seed)
        for block in self.blocks.values():
            if pairs := tuple(filter(block.holds, sample)):
                name = f"{block.name}-{digest(pairs, tables)}"
                self.sweeps[name] = replace(block, name=name, engine="heap", sample=pairs)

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

    def chunk(self, shapes: range) -> Chunk:
        of_shapes = self.manifest.digests[shapes.start : shapes.stop]
        content = digest(source_digest(*TABLE_CODE), of_shapes, self.settings.extended)
        return Chunk(f"{shapes.start}-{shapes.stop}-{content}", shapes)

    def block(self, rows: Chunk, columns: Chunk) -> Block:
        settings = self.settings
        method = [settings.engine, settings.metric, settings.align, settings.nearest]
        content = digest(rows.name, columns.name, method)
        name = f"{rows.shapes.start}_{columns.shapes.start}-{content}"
        return Block(name, rows, columns, self.settings.engine, self.is_search)

    def sample(self, count: int | str, seed: int) -> list[tuple[int, int]]:
        """Return that many pairs, or "all", in order. The block size plays no part."""
        places: Sequence[int] = range(self.pair_count)
        if isinstance(count, int) and count < self.pair_count:
            places = random.Random(seed).sample(places, count)
        if not self.is_square:
            return sorted(
                (self.rows[p // len(self.columns)], p % len(self.columns)) for p in places
            )
        later = [(1 + math.isqrt(1 + 8 * place)) // 2 for place in places]
        return sorted((p - j * (j - 1) // 2, j) for p, j in zip(places, later, strict=True))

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
        if not self.comparison.order or minutes < LONG_MINUTES:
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
        searched = [block.path for block in self.blocks.values()]
        return searched if self.is_search else [self.staged(names.MATRIX_FILES[0])]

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
    poses = comparison.turns * (1 + comparison.reflections)
    if comparison.order:
        # Every point takes part and meets many others, and the bounds prune little.
        each = 3 + sum(v * v for v in vertices) / sum(vertices) / (4 * comparison.order)
        return (1 + comparison.extended) * each * (3 if comparison.rotations == ANY else poses)
    return (1 + comparison.extended) * max(poses / 2, 1) / (4 if is_search else 1)


def automatic_size(vertices: list[int], cost: float) -> int:
    work = len(vertices) * (sum(vertices) + PAIR_COST * len(vertices)) * cost
    chunks = min(math.ceil(math.sqrt(work / BLOCK_WORK)), MOST_CHUNKS)
    size = math.ceil(len(vertices) / chunks)
    # A round size usually outlasts a few added shapes, and with it the blocks already computed.
    step = max(10 ** (len(str(size)) - 1) // 2, 1)
    return step * math.ceil(size / step)
