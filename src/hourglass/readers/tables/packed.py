"""A table's rows, held in about the room that their text takes.

A slide of cells has millions of rows. As lists of strings they would take ten times as much.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, compress, islice, pairwise
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

BATCH_ROWS = 1024
SEPARATOR = "\0"  # No text file or workbook can hold it.


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, and without empty cells at the end
    mark: str = ""  # what opens it, if it looks like a comment; the cells leave that out

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Batch:
    """Some consecutive rows, at least one, with all their cells in one string."""

    def __init__(
        self, lines: Sequence[int], widths: Sequence[int], flat: list[str], marks: Sequence[str]
    ) -> None:
        self.lines = np.array(lines, np.int64)
        self.widths = np.array(widths, np.int32)
        self.marks = {at: mark for at, mark in enumerate(marks) if mark} if any(marks) else {}
        text = SEPARATOR.join(flat)
        # A cell of a Parquet file may hold the separator itself.
        self.content = text if text.count(SEPARATOR) == len(flat) - 1 else flat

    @classmethod
    def of(cls, rows: Sequence[Row]) -> Batch:
        lines, cells, marks = zip(*rows, strict=True)
        return cls(lines, list(map(len, cells)), list(chain.from_iterable(cells)), marks)

    @classmethod
    def of_columns(cls, first_line: int, columns: list[list[str]]) -> Batch:
        """No cell of the last column is empty."""
        count = len(columns[0])
        flat = list(chain.from_iterable(zip(*columns, strict=True)))
        return cls(range(first_line, first_line + count), [len(columns)] * count, flat, marks=())

    def __len__(self) -> int:
        return len(self.lines)

    def cells(self) -> list[str]:
        return self.content.split(SEPARATOR) if isinstance(self.content, str) else self.content

    def rows(self) -> list[Row]:
        cells = self.cells()
        spans = pairwise(accumulate(self.widths.tolist(), initial=0))
        return [
            Row(line, cells[start:stop], self.marks.get(at, ""))
            for at, (line, (start, stop)) in enumerate(zip(self.lines.tolist(), spans, strict=True))
        ]

    def row(self, at: int) -> Row:
        start = int(self.widths[:at].sum())
        cells = self.cells()[start : start + int(self.widths[at])]
        return Row(int(self.lines[at]), cells, self.marks.get(at, ""))

    def column(self, at: int) -> list[str]:
        width = int(self.widths[0])
        if at < width and (self.widths == width).all():
            return self.cells()[at::width]
        return [row.cell(at) for row in self.rows()]

    def lines_with(self, cells: list[str]) -> list[int]:
        if isinstance(self.content, str) and SEPARATOR.join(cells) not in self.content:
            return []
        return [row.line for row in self.rows() if row.cells == cells]


class Rows(Sequence[Row]):
    """Going through the rows or a column is quick. Indexing unpacks a batch each time."""

    def __init__(self, batches: Iterable[Batch]) -> None:
        self.batches = list(batches)
        self.starts = list(accumulate(map(len, self.batches), initial=0))

    @classmethod
    def of(cls, rows: Iterable[Row]) -> Rows:
        waiting = iter(rows)
        return cls(map(Batch.of, iter(lambda: list(islice(waiting, BATCH_ROWS)), [])))

    def __len__(self) -> int:
        return self.starts[-1]

    def __iter__(self) -> Iterator[Row]:
        return chain.from_iterable(batch.rows() for batch in self.batches)

    @overload
    def __getitem__(self, at: int) -> Row: ...
    @overload
    def __getitem__(self, at: slice) -> list[Row]: ...
    def __getitem__(self, at: int | slice) -> Row | list[Row]:
        if isinstance(at, slice):
            return list(islice(self, *at.indices(len(self))))
        batch, within = self.find(at)
        return batch.row(within)

    def find(self, at: int) -> tuple[Batch, int]:
        at = range(len(self))[at]
        number = bisect_right(self.starts, at) - 1
        return self.batches[number], at - self.starts[number]

    def line(self, at: int) -> int:
        batch, within = self.find(at)
        return int(batch.lines[within])

    def lines(self) -> NDArray[np.int64]:
        return np.concatenate([batch.lines for batch in self.batches])

    def widths(self) -> NDArray[np.int32]:
        return np.concatenate([batch.widths for batch in self.batches])

    def column_in_batches(self, at: int) -> Iterator[list[str]]:
        return (batch.column(at) for batch in self.batches)

    def column(self, at: int) -> list[str]:
        """Equal cells of a batch share one string, as the ids of a shape's points then do."""
        column: list[str] = []
        for cells in self.column_in_batches(at):
            shared: dict[str, str] = {}
            column += map(shared.setdefault, cells, cells)
        return column

    def marked(self) -> Iterator[Row]:
        return (row for batch in self.batches if batch.marks for row in batch.rows() if row.mark)

    def lines_with(self, cells: list[str]) -> set[int]:
        """Return the lines of the rows that have exactly these cells."""
        return {line for batch in self.batches for line in batch.lines_with(cells)}

    def unmarked(self) -> Rows:
        return self.without({row.line for row in self.marked()})

    def without(self, lines: set[int]) -> Rows:
        if not lines:
            return self
        return self.kept([line not in lines for line in b.lines.tolist()] for b in self.batches)

    def below(self, line: int) -> Rows:
        return self.kept((batch.lines > line).tolist() for batch in self.batches)

    def kept(self, flags_by_batch: Iterable[list[bool]]) -> Rows:
        """The batches that lose no row are shared, not copied."""
        return Rows(
            batch if all(flags) else Batch.of(list(compress(batch.rows(), flags)))
            for batch, flags in zip(self.batches, flags_by_batch, strict=True)
            if any(flags)
        )
