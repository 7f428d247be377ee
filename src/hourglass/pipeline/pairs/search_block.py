"""The nearest neighbours of one block's rows, searched only among the columns that are new.

A row's list has its k nearest columns, with ties to the earlier shape. If the next is exactly as
near as the k-th, the list has that one too, and is *tied*. So a list of k or fewer is nearer than
every column that it leaves out, and holds in any order of the shapes.
"""

from bisect import bisect_left
from collections import Counter as Tally
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.comparison import total_for
from hourglass.compare.rows import neighbours
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.job.progress import Counter
from hourglass.pipeline.pairs.reuse import ABSENT, Numbers, earlier_blocks, renumbered
from hourglass.pipeline.pairs.stored import StoredVines
from hourglass.pipeline.pairs.sweeps import swept, tiles
from hourglass.store.pair_table import PLACES, Columns, Provenance, joined, nearest_of, type_of
from hourglass.vines.vines import Vines

# Rows are held beside a tile of columns, in this share of its memory.
ROWS_SHARE = 1 / 4


def identities(numbers: list[int], digests: list[str]) -> dict[tuple[str, int], int]:
    """Know each shape by its content, and by how many with that content come before it."""
    seen = Tally[str]()
    numbered = {}
    for number, digest in zip(numbers, digests, strict=True):
        numbered[digest, seen[digest]] = number
        seen[digest] += 1
    return numbered


def matched(old: dict[tuple[str, int], int], new: dict[tuple[str, int], int]) -> dict[int, int]:
    return {number: new[identity] for identity, number in old.items() if identity in new}


def in_their_order(new_numbers: dict[int, int]) -> dict[int, int]:
    """Keep the most shapes whose new numbers rise as their old ones do."""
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


def selected(table: Columns, which: NDArray[np.bool_] | Numbers) -> Columns:
    return {name: values[which] for name, values in table.items()}


def lists_from(pairs: Columns, k: int) -> Columns:
    """Rank each row's k nearest columns, and the next if it is tied with the k-th."""
    ranked = nearest_of(pairs, k + 1)
    equals_previous = ranked["distance"] == np.roll(ranked["distance"], 1)
    return selected(ranked, (ranked["rank"] <= k) | equals_previous)


def standing_lists(table: Columns, old_rows: dict[int, int], columns: dict[int, int]) -> Columns:
    """Renumber an earlier block's lists, without those that have lost a column.

    `old_rows` has the old number of each wanted row, and `columns` the new one of each old column.
    """
    starts = np.searchsorted(table["row"], list(old_rows.values()), side="left")
    stops = np.searchsorted(table["row"], list(old_rows.values()), side="right")
    places = [place for span in map(range, starts, stops) for place in span]
    lists = selected(table, np.array(places, np.int64))
    lists["row"] = np.repeat(np.array(list(old_rows), np.int64), stops - starts)
    lists["column"] = renumbered(lists["column"], columns)
    incomplete = lists["row"][lists["column"] == ABSENT]
    return selected(lists, ~np.isin(lists["row"], incomplete))


class BlockSearch:
    def __init__(self, job: Job, block: Provenance, counter: Counter) -> None:
        self.job = job
        self.plan = plan = job.plan
        self.block = block
        self.counter = counter
        self.k = plan.settings.nearest.k
        self.names = (*plan.kind.result_columns, *PLACES)
        self.waiting = set(block.rows)

    def nearest(self, stored: StoredVines) -> tuple[Columns, int]:
        """Return the rows' lists, and how many of their k nearest no earlier run had left."""
        parts: list[Columns] = []
        for old, table in earlier_blocks(self.job, self.block):
            parts += self.brought_up_to_date(stored, old, table)
        parts += self.searched(stored, sorted(self.waiting), self.block.columns)
        lists = lists_from(joined(parts), self.k)
        return lists, int(lists["is_new"][lists["rank"] <= self.k].sum())

    def brought_up_to_date(
        self, stored: StoredVines, old: Provenance, table: Columns
    ) -> Iterator[Columns]:
        """Yield the earlier lists that still stand, and their rows' nearest new columns."""
        columns = matched(
            identities(old.columns, old.column_digests),
            identities(self.block.columns, self.block.column_digests),
        )
        old_rows = self.old_rows(old, columns)
        lengths = Tally(table["row"].tolist())
        untied = {row: was for row, was in old_rows.items() if lengths[was] <= self.k}
        tied = {row: was for row, was in old_rows.items() if lengths[was] > self.k}
        # To a tied list, a shape that has moved past others is gone and new: it may change the tie.
        for wanted, known in ((untied, columns), (tied, in_their_order(columns))):
            standing = standing_lists(table, wanted, known)
            rows = np.unique(standing["row"]).tolist()
            self.waiting.difference_update(rows)
            self.counter.add(len(rows) * len(known))
            yield standing | {"is_new": np.zeros(len(standing["row"]), bool)}
            new_columns = sorted(set(self.block.columns) - set(known.values()))
            yield from self.searched(stored, rows, new_columns)

    def old_rows(self, old: Provenance, columns: dict[int, int]) -> dict[int, int]:
        """Return for each waiting row the number of one whose list it can take, if there is any."""
        if self.plan.kind.is_square:
            # A row must be known as a column too, since it is not its own neighbour.
            known = {columns[was]: was for was in old.rows if was in columns}
        else:
            by_content = dict(zip(old.row_digests, old.rows, strict=True))
            contents = zip(self.block.rows, self.block.row_digests, strict=True)
            known = {row: by_content[digest] for row, digest in contents if digest in by_content}
        return {row: was for row, was in known.items() if row in self.waiting}

    def searched(
        self, stored: StoredVines, rows: list[int], columns: list[int]
    ) -> Iterator[Columns]:
        if not self.plan.kind.is_pruned:
            yield self.among_all(stored, rows, columns)
            return
        threads = self.job.threads
        for references in tiles(stored, columns if rows else [], 0, threads):
            for queries in tiles(stored, rows, 0, threads, ROWS_SHARE):
                # A shape on both sides must be one object, whose caches are filled once.
                yield self.among({i: references.get(i, queries[i]) for i in queries}, references)

    def among_all(self, stored: StoredVines, rows: list[int], columns: list[int]) -> Columns:
        """Sweep every pair, once even where each of its shapes is a row."""
        i, j = np.repeat(rows, len(columns)).astype(int), np.tile(columns, len(rows)).astype(int)
        i, j = i[i != j], j[i != j]
        is_repeat = (i > j) & np.isin(j, rows) & np.isin(i, columns)
        pairs = np.where(is_repeat, [j, i], [i, j])
        (a, b), places = np.unique(pairs, axis=1, return_inverse=True)
        values = swept(stored, a, b, self.counter, self.job.threads)[places]
        self.counter.add(int(is_repeat.sum()))
        table = dict(zip(self.plan.comparison.columns, values.T, strict=True))
        total = total_for(self.plan.settings.nearest.objective)
        table |= {"distance": table[total.value], "row": i, "column": j}
        lists = {name: table[name].astype(type_of(name)) for name in self.names}
        return lists | {"is_new": np.ones(len(i), bool)}

    def among(self, queries: dict[int, Vines], references: dict[int, Vines]) -> Columns:
        width = len(self.plan.kind.result_columns)

        def count_row(i: int) -> None:
            self.counter.add(len(references) - 1 if i in references else len(references))

        nearest = neighbours(
            self.plan.comparison,
            queries,
            references,
            total_for(self.plan.settings.nearest.objective),
            self.k + 1,  # The one more tells whether the list is tied.
            is_square=self.plan.kind.is_square,
            threads=self.job.threads,
            done=count_row,
        )
        rows = [(*best[:width], i, j) for i, near in nearest.items() for j, best in near]
        values = np.array(rows, float).reshape(-1, len(self.names)).T
        columns = {
            name: column.astype(type_of(name))
            for name, column in zip(self.names, values, strict=True)
        }
        return columns | {"is_new": np.ones(len(rows), bool)}
