"""How a data set's shapes are cut into chunks, and its pairs into blocks.

A table's name ends in a digest of everything that went into it, so no stale one can be taken for
current. The plan never depends on what a folder holds: a table that gets a new name takes over the
shapes or pairs that earlier ones have, in `pairs/reuse.py`.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path

from hourglass.base import result_folder as names
from hourglass.base.digests import digest
from hourglass.base.sequences import between
from hourglass.pipeline.plan.blocks import Block, Chunk, Pair
from hourglass.pipeline.plan.costs import Costs
from hourglass.pipeline.plan.keys import RuleKeys
from hourglass.pipeline.plan.kinds import kind_of
from hourglass.pipeline.plan.listing import Listing
from hourglass.settings.types import Settings
from hourglass.store.documents import read_document


class Plan:
    def __init__(self, listing: Listing, settings: Settings) -> None:
        self.listing = listing
        self.settings = settings
        self.names = listing.names
        self.kind = kind_of(listing, settings)
        self.comparison = self.kind.comparison
        self.costs = Costs(listing, self.kind)

        self.keys = RuleKeys(listing, settings)
        self.run = self.keys.run
        self.staged = f"{names.STAGED}/{self.run}"
        self.method = digest(self.keys.method, self.kind.result_columns)
        self.checking = self.keys.key("validate_shapes")
        self.describing = self.keys.key("features")

        # A reference set comes first, so that its tables outlast any change to the queries.
        rows = self.chunks_of(self.kind.rows)
        self.chunks = {c.name: c for c in self.chunks_of(range(listing.references)) + rows}
        self.blocks = {block.name: block for block in self.blocks_of(rows) if block.size}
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
        keys = self.keys.preparing, self.checking, self.describing
        return Chunk(shapes, name, *(f"{name}-{key}" for key in keys))

    def digest_of(self, shapes: Sequence[int]) -> str:
        """Cover all that these shapes bring to a table, which a label is not."""
        contents = [self.listing.digests[i] for i in shapes]
        return digest(self.keys.transforming, [self.names[i] for i in shapes], contents)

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

    def blocks_of(self, rows: list[Chunk]) -> Iterator[Block]:
        chunks = [chunk.shapes for chunk in self.chunks.values()]
        method = self.method
        if self.comparison.uses_flight_plans:
            method = digest(method, self.keys.key("flight_plans"))
        sides = {}  # Many blocks have the same columns, and no two others start alike.
        for chunk in rows:
            for columns in self.kind.block_columns(chunk.shapes, chunks):
                if columns[0] not in sides:
                    identity = digest(list(columns), self.digest_of(columns))
                    sides[columns[0]] = identity, self.vines_of(columns)
                identity, tables = sides[columns[0]]
                name = f"{chunk.shapes.start}_{columns[0]}-{digest(chunk.name, identity, method)}"
                vines = tuple(dict.fromkeys([chunk.vines, *tables]))
                yield self.kind.block_type(name, chunk.shapes, columns, vines, self.settings.engine)

    def sampled(self, name: str, pairs: Sequence[Pair], engine: str, folder: str) -> Block:
        rows, columns = (sorted(set(side)) for side in zip(*pairs, strict=True))
        vines = self.vines_of(rows + columns)
        return Block(name, rows, columns, vines, engine, folder=folder, sample=tuple(pairs))

    def sampled_for_the_heap_engine(self) -> list[Block]:
        comparison = self.comparison
        is_lazy = not (comparison.uses_flight_plans or comparison.is_wasserstein)
        if not (is_lazy and comparison.directions.has_flight_plans):
            return []
        asked = self.settings.flight_plans
        sample = self.kind.sample(asked.pairs, asked.seed)
        checks = []
        for block in self.blocks.values():
            if pairs := list(filter(block.holds, sample)):
                name = f"{block.name}-{digest(pairs, self.keys.key('flight_plans'))}"
                checks.append(self.sampled(name, pairs, "heap", names.CROSS_CHECKS))
        return checks

    def sampled_for_the_exemplars(self) -> list[Block]:
        if not (pairs := self.kind.further_pairs()):
            return []
        name = f"0_0-{digest(pairs, self.digest_of(self.kind.probes), self.method)}"
        return [self.sampled(name, pairs, "lazy", names.FURTHER_PAIRS)]

    # Results

    @cached_property
    def validation(self) -> str:
        """Names the verdict. Neither labels nor what is asked of the groups play a part."""
        return digest(self.keys.key("validate"), self.checking, *self.chunks, *self.sweeps)

    @property
    def passed(self) -> str:
        return f"validate/{self.validation}.json"

    def results(self) -> list[str]:
        always = [*names.SHEETS, names.FIGURES, names.VERDICT, names.RECORD, names.REPORT]
        asked = [names.MODES] if self.settings.groups.modes else []
        return [*self.kind.result_files(), *asked, *names.FOR_REPEATING, *always]

    def distance_files(self) -> list[str]:
        """Return what the analysis and the report read: a matrix or blocks, and further pairs."""
        blocks = [block.path for block in self.blocks.values()]
        return self.kind.distance_files(blocks, self.staged) + [b.path for b in self.further_pairs]

    def tables(self) -> list[str]:
        chunks, blocks = self.chunks.values(), self.sweeps.values()
        return [
            *(table for chunk in chunks for table in (chunk.vines, chunk.extremal_vertices)),
            *(block.flight_plans for block in blocks if block.uses_flight_plans),
            *(block.path for block in blocks),
        ]

    def feature_tables(self) -> list[str]:
        return [chunk.features for chunk in self.chunks.values()]

    def parts(self) -> tuple[str, ...]:
        """Return the names that this run's tables and logs end in."""
        chunks = self.chunks.values()
        longer = [n for c in chunks for n in (c.prepared_name, c.checked_name, c.features_name)]
        return (*self.chunks, *longer, *self.sweeps, self.validation, self.run)
