"""How a data set's shapes are cut into chunks, and its pairs into blocks.

A table's name ends in a digest of everything that went into it, so no stale one can be taken for
current. The plan never depends on what a folder holds: a table that gets a new name takes over the
shapes or pairs that earlier ones have, in `pairs/reuse.py`.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path

from hourglass.base import result_folder as names
from hourglass.base.digests import digest
from hourglass.base.sequences import between
from hourglass.compare.comparison import ARGMAX, POSE, Comparison
from hourglass.pipeline.plan.blocks import Block, Chunk, Pair
from hourglass.pipeline.plan.costs import Costs
from hourglass.pipeline.plan.keys import checking_key, method_key, preparation_key, run_key
from hourglass.pipeline.plan.kinds import Sides, further_pairs
from hourglass.pipeline.plan.listing import Listing
from hourglass.settings.types import Settings
from hourglass.store.documents import read_document


class Plan:
    def __init__(self, listing: Listing, settings: Settings) -> None:
        self.listing = listing
        self.settings = settings
        self.comparison = Comparison.of(settings, listing.dimensions)
        self.names = listing.names
        self.exemplars = listing.draw.exemplars
        self.sides = Sides.of(listing)
        self.rows = self.sides.rows
        self.columns = self.sides.columns
        self.is_square = not listing.references and not self.exemplars
        self.is_search = bool(settings.nearest.k)
        # A search among planar shapes spares most sweeps. One in 3D makes them all.
        self.is_pruned = self.is_search and listing.dimensions == 2
        self.costs = Costs(listing, settings)
        self.wants_csv = not self.is_search and self.sides.cells <= settings.csv_limit**2
        self.preparation = preparation_key(listing, settings)
        # Ends a prepared chunk's name. Its bound on what simplifying did depends on the comparison.
        bounding = Comparison.compiled(settings, listing.dimensions) if settings.simplify else None
        self.preparing = digest(self.preparation, bounding)
        self.method = method_key(listing, settings, self.comparison)

        # A reference set comes first, so that its tables outlast any change to the queries.
        references = self.chunks_of(range(listing.references))
        rows = self.chunks_of(self.rows)
        self.chunks = {chunk.name: chunk for chunk in references + rows}
        self.blocks = {block.name: block for block in self.blocks_of(rows, references or rows)}
        self.cross_checks = self.sampled_for_the_heap_engine()
        self.further_pairs = self.sampled_for_the_exemplars()
        # Every job of the hourglass rule.
        samples = {block.name: block for block in self.cross_checks + self.further_pairs}
        self.sweeps = self.blocks | samples

    @classmethod
    def read(cls, listing: Path, settings: Settings) -> "Plan":
        return cls(read_document(listing, Listing), settings)

    # Chunks

    def chunks_of(self, shapes: range) -> list[Chunk]:
        size = self.settings.block_size
        if size == "auto":
            size = self.costs.chunk_size()
        return [self.chunk(shapes[first : first + size]) for first in range(0, len(shapes), size)]

    def chunk(self, shapes: range) -> Chunk:
        name = f"{shapes.start}-{shapes.stop}-{self.digest_of(shapes)}"
        return Chunk(
            shapes,
            name,
            prepared_name=f"{name}-{self.preparing}",
            checked_name=f"{name}-{checking_key(self.settings, of_pairs=False)}",
        )

    def digest_of(self, shapes: Sequence[int]) -> str:
        """Cover all that these shapes bring to a table, which a label is not."""
        contents = [self.listing.digests[i] for i in shapes]
        return digest(self.preparation, [self.names[i] for i in shapes], contents)

    def chunk_named(self, part: str) -> Chunk:
        """`part` is any of its names."""
        return self.chunks["-".join(part.split("-")[:3])]

    def vines_of(self, shapes: Iterable[int]) -> tuple[str, ...]:
        rising = sorted(shapes)
        return tuple(
            chunk.vines
            for chunk in self.chunks.values()
            if between(rising, chunk.shapes.start, chunk.shapes.stop)
        )

    # Blocks

    def blocks_of(self, rows: list[Chunk], columns: list[Chunk]) -> list[Block]:
        if self.exemplars or self.is_search:
            # A search needs its columns together, or it could not be taken over by a later one.
            tables = self.vines_of(self.columns)
            identity = digest(list(self.columns), self.digest_of(self.columns))
            blocks = [self.block(chunk, self.columns, tables, identity) for chunk in rows]
        else:
            blocks = [
                self.block(chunk, other.shapes, (other.vines,), other.name)
                for chunk in rows
                for other in columns
                if not self.is_square or chunk.shapes.start <= other.shapes.start
            ]
        return [block for block in blocks if block.size]

    def block(
        self, rows: Chunk, columns: Sequence[int], tables: tuple[str, ...], identity: str
    ) -> Block:
        name = f"{rows.shapes.start}_{columns[0]}-{digest(rows.name, identity, self.method)}"
        vines = tuple(dict.fromkeys([rows.vines, *tables]))
        return Block(name, rows.shapes, columns, vines, self.settings.engine, self.is_search)

    def sampled(self, name: str, pairs: Sequence[Pair], engine: str, folder: str) -> Block:
        rows, columns = (sorted(set(side)) for side in zip(*pairs, strict=True))
        vines = self.vines_of(rows + columns)
        return Block(name, rows, columns, vines, engine, folder=folder, sample=tuple(pairs))

    def sampled_for_the_heap_engine(self) -> list[Block]:
        comparison = self.comparison
        if comparison.uses_flight_plans or comparison.is_wasserstein or comparison.dimensions == 3:
            return []
        asked = self.settings.flight_plans
        sample = self.sides.sample(asked.pairs, asked.seed)
        checks = []
        for block in self.blocks.values():
            if pairs := list(filter(block.holds, sample)):
                name = f"{block.name}-{digest(pairs, asked)}"
                checks.append(self.sampled(name, pairs, "heap", names.CROSS_CHECKS))
        return checks

    def sampled_for_the_exemplars(self) -> list[Block]:
        probes = self.listing.draw.probes
        if not (pairs := further_pairs(probes)):
            return []
        name = f"0_0-{digest(pairs, self.digest_of(probes), self.method)}"
        return [self.sampled(name, pairs, "lazy", names.FURTHER_PAIRS)]

    # Results

    @cached_property
    def run(self) -> str:
        return run_key(self.listing, self.settings)

    @cached_property
    def validation(self) -> str:
        """Names the verdict. Neither labels nor what is asked of the groups play a part."""
        checking = checking_key(self.settings, of_pairs=True)
        return digest(checking, list(self.chunks), list(self.sweeps))

    @property
    def passed(self) -> str:
        return f"validate/{self.validation}.json"

    @property
    def result_columns(self) -> tuple[str, ...]:
        if not self.is_search:
            return self.comparison.columns
        if self.comparison.dimensions == 3:
            is_integral = self.settings.nearest.objective == "integral"
            return ("distance", "integral_error") if is_integral else ("distance", *ARGMAX)
        return ("distance", *POSE) if self.comparison.is_aligned else ("distance",)

    @property
    def stored_count(self) -> int:
        """The number of pairs in the results."""
        if not self.is_search:
            return self.sides.pair_count
        candidates = len(self.columns) - 1 if self.is_square else len(self.columns)
        return min(self.settings.nearest.k, candidates) * len(self.rows)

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

    def parts(self) -> tuple[str, ...]:
        """Return the names that this run's tables and logs end in."""
        chunks = self.chunks.values()
        longer = [name for chunk in chunks for name in (chunk.prepared_name, chunk.checked_name)]
        return (*self.chunks, *longer, *self.sweeps, self.validation, self.run)
