"""A table's rows, held in about the room that their text takes.

A slide of cells has millions of rows. As lists of strings they would take ten times as much.
"""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, compress, islice, pairwise
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from hourglass.base.decimals import with_commas

BATCH_ROWS = 1024
SEPARATOR = "\0"  # No text file or workbook can hold it.
NUMBER_START = re.compile("[-0-9]|inf|nan")

Numbers = NDArray[np.number]
Column = list[str] | Numbers
Packed = str | list[str]


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, and without empty cells at the end
    mark: str = ""  # what opens it, if it looks like a comment; the cells leave that out

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def texts_of(column: Column) -> list[str]:
    """A whole number has no decimals, whatever its type."""
    if isinstance(column, list):
        return column
    if column.dtype.kind != "f":
        return list(map(str, column.tolist()))
    return f"{with_commas(column.astype(float))},".replace(".0,", ",").split(",")[:-1]


def packed(cells: list[str]) -> Packed:
    text = SEPARATOR.join(cells)
    # A cell of a Parquet file may hold the separator itself.
    return text if text.count(SEPARATOR) == len(cells) - 1 else cells


def unpacked(cells: Packed) -> list[str]:
    return cells.split(SEPARATOR) if isinstance(cells, str) else cells


class Batch(ABC):
    """Some consecutive rows, at least one."""

    lines: NDArray[np.int64]
    widths: NDArray[np.int32]
    marks: dict[int, str]

    def __len__(self) -> int:
        return len(self.lines)

    @abstractmethod
    def cells(self) -> list[str]:
        """Return them all, row after row."""

    @abstractmethod
    def may_hold(self, cells: list[str]) -> bool:
        """A quick test that is false only if no row has exactly these cells."""

    def numbers(self, at: int) -> Numbers | None:
        """Return a column that the file holds as numbers, and not as text."""
        return None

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
        if not self.may_hold(cells):
            return []
        return [row.line for row in self.rows() if row.cells == cells]


class ByRows(Batch):
    """All its cells are in one string."""

    def __init__(self, rows: Sequence[Row]) -> None:
        lines, cells, marks = zip(*rows, strict=True)
        self.lines = np.array(lines, np.int64)
        self.widths = np.array(list(map(len, cells)), np.int32)
        self.marks = {at: mark for at, mark in enumerate(marks) if mark} if any(marks) else {}
        self.content = packed(list(chain.from_iterable(cells)))

    def cells(self) -> list[str]:
        return unpacked(self.content)

    def may_hold(self, cells: list[str]) -> bool:
        return not isinstance(self.content, str) or SEPARATOR.join(cells) in self.content


class ByColumns(Batch):
    """Its numbers become text only if that is asked for. No cell of the last column is empty."""

    def __init__(self, first_line: int, columns: Sequence[Column]) -> None:
        self.lines = np.arange(first_line, first_line + len(columns[0]))
        self.widths = np.full(len(self.lines), len(columns), np.int32)
        self.marks = {}
        self.columns = [packed(each) if isinstance(each, list) else each for each in columns]

    def cells(self) -> list[str]:
        columns = map(self.column, range(len(self.columns)))
        return list(chain.from_iterable(zip(*columns, strict=True)))

    def may_hold(self, cells: list[str]) -> bool:
        return all(
            NUMBER_START.match(cell) if isinstance(column, np.ndarray) else cell in column
            for cell, column in zip(cells, self.columns, strict=False)
        )

    def numbers(self, at: int) -> Numbers | None:
        column = self.columns[at] if at < len(self.columns) else None
        return column if isinstance(column, np.ndarray) else None

    def column(self, at: int) -> list[str]:
        if at >= len(self.columns):
            return [""] * len(self)
        column = self.columns[at]
        return texts_of(column) if isinstance(column, np.ndarray) else unpacked(column)


class Rows(Sequence[Row]):
    """Going through the rows or a column is quick. Indexing unpacks a batch each time."""

    def __init__(self, batches: Iterable[Batch]) -> None:
        self.batches = list(batches)
        self.starts = list(accumulate(map(len, self.batches), initial=0))

    @classmethod
    def of(cls, rows: Iterable[Row]) -> Rows:
        waiting = iter(rows)
        return cls(map(ByRows, iter(lambda: list(islice(waiting, BATCH_ROWS)), [])))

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

    def numbers(self, at: int) -> Numbers | None:
        """Return a column, if the file holds all of it as numbers."""
        parts = [own for batch in self.batches if (own := batch.numbers(at)) is not None]
        return np.concatenate(parts) if len(parts) == len(self.batches) else None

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
            batch if all(flags) else ByRows(list(compress(batch.rows(), flags)))
            for batch, flags in zip(self.batches, flags_by_batch, strict=True)
            if any(flags)
        )
