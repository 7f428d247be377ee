"""The nearest neighbours of one block's rows, searched only among the columns that are new."""

from bisect import bisect_left
from collections import Counter as Tally
from collections.abc import Iterator

import numpy as np

from hourglass.compare.comparison import total_for
from hourglass.compare.rows import neighbours
from hourglass.pipeline.earlier import ABSENT, earlier_blocks, renumbered
from hourglass.pipeline.job import Job
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.progress import Counter
from hourglass.pipeline.stored import StoredVines, nearest_of
from hourglass.pipeline.sweeps import tiles
from hourglass.store.pair_table import PLACES, Columns, Provenance, joined, type_of
from hourglass.vines.vines import Vines

# Rows are held beside a tile of columns, in this share of its memory.
ROWS_SHARE = 1 / 4


def identities(numbers: list[int], digests: list[str]) -> dict[tuple[str, int], int]:
    """Know each shape by its content, and by how many with that content come before it."""
    seen = Tally[str]()
    found = {}
    for number, digest in zip(numbers, digests, strict=True):
        found[digest, seen[digest]] = number
        seen[digest] += 1
    return found


def matched(old: dict[tuple[str, int], int], new: dict[tuple[str, int], int]) -> dict[int, int]:
    return {number: new[identity] for identity, number in old.items() if identity in new}


def in_their_order(new_numbers: dict[int, int]) -> dict[int, int]:
    """Keep the most shapes whose new numbers rise as their old ones do.

    Ties go to the earlier shape, so one that has moved past others must meet every row again.
    """
    ends: list[int] = []  # the old number that ends the best run of each length
    before: dict[int, int | None] = {}
    for old, new in new_numbers.items():
        length = bisect_left(ends, new, key=new_numbers.__getitem__)
        before[old] = ends[length - 1] if length else None
        ends[length : length + 1] = [old]
    kept = {}
    last = ends[-1] if ends else None
    while last is not None:
        kept[last] = new_numbers[last]
        last = before[last]
    return kept


class Search:
    def __init__(self, job: Job, plan: Plan, block: Provenance, counter: Counter) -> None:
        self.job = job
        self.plan = plan
        self.block = block
        self.counter = counter
        self.names = (*plan.result_columns, *PLACES)
        self.waiting = set(block.rows)

    def nearest(self, stored: StoredVines) -> tuple[Columns, int]:
        """Also return how many of those pairs no earlier run had left."""
        parts = []
        for old, table in earlier_blocks(self.job, self.plan, self.block):
            standing, new_columns = self.still_standing(old, table)
            rows = np.unique(standing["row"]).tolist()
            self.waiting.difference_update(rows)
            self.counter.add(len(rows) * (len(self.block.columns) - len(new_columns)))
            parts.append(standing | {"is_new": np.zeros(len(standing["row"]), bool)})
            parts += self.searched(stored, rows, new_columns)
        parts += self.searched(stored, sorted(self.waiting), self.block.columns)
        kept = nearest_of(joined(parts), self.plan.settings.nearest.k)
        return kept, int(kept["is_new"].sum())

    def still_standing(self, old: Provenance, table: Columns) -> tuple[Columns, list[int]]:
        """Return the lists of the waiting rows that have lost no neighbour, and the new columns."""
        new = self.block
        columns = matched(
            identities(old.columns, old.column_digests), identities(new.columns, new.column_digests)
        )
        rows = columns  # A row must be known as a column too, since it is not its own neighbour.
        if not self.plan.is_square:
            rows = matched(
                identities(old.rows, old.row_digests), identities(new.rows, new.row_digests)
            )
        columns = in_their_order(columns)
        found = table | {
            "row": renumbered(table["row"], rows),
            "column": renumbered(table["column"], columns),
        }
        bereft = found["row"][found["column"] == ABSENT]
        stands = np.isin(found["row"], list(self.waiting)) & ~np.isin(found["row"], bereft)
        new_columns = sorted(set(new.columns) - set(columns.values()))
        return {name: found[name][stands] for name in self.names}, new_columns

    def searched(
        self, stored: StoredVines, rows: list[int], columns: list[int]
    ) -> Iterator[Columns]:
        threads = self.job.threads
        for references in tiles(stored, columns if rows else [], threads):
            for queries in tiles(stored, rows, threads, ROWS_SHARE):
                # A shape on both sides must be one object, whose caches are filled once.
                yield self.among({i: references.get(i, queries[i]) for i in queries}, references)

    def among(self, queries: dict[int, Vines], references: dict[int, Vines]) -> Columns:
        wanted = self.plan.settings.nearest
        width = len(self.plan.result_columns)

        def count_row(i: int) -> None:
            self.counter.add(len(references) - 1 if i in references else len(references))

        found = neighbours(
            self.plan.comparison,
            queries,
            references,
            total_for(wanted.objective),
            wanted.k,
            is_square=self.plan.is_square,
            threads=self.job.threads,
            done=count_row,
        )
        rows = [(*best[:width], i, j) for i, near in found.items() for j, best in near]
        values = np.array(rows, float).reshape(-1, len(self.names)).T
        columns = {
            name: column.astype(type_of(name))
            for name, column in zip(self.names, values, strict=True)
        }
        return columns | {"is_new": np.ones(len(rows), bool)}
