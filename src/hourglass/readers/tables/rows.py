"""Lines of delimited text to rows of cells."""

from __future__ import annotations

import csv
import re
from itertools import groupby, islice
from pathlib import Path
from typing import NamedTuple

from hourglass.errors import InputError
from hourglass.readers.formats import LARGEST_FILE, located
from hourglass.readers.tables.decimals import is_number, is_numeric
from hourglass.readers.tables.workbooks import Grid, trimmed
from hourglass.setting_types import Settings
from hourglass.shapes.build import MOST_VERTICES, check_size

DELIMITERS = "\t;,| "
SAMPLE_LINES = 100
SAMPLE_WIDTH = 10_000  # characters
# A spreadsheet's #N/A, #DIV/0! or ##### stands for a lost value, so it opens no comment.
SPREADSHEET_ERROR = r"#[^\s#a-z]+[!?]|#N/?[A-Z]\b|#{3,}[,;\t][-#0-9]"
COMMENT = re.compile(rf'\s*"?(?!{SPREADSHEET_ERROR})(#|%|//)+')
# After a number, as in "1 2 # tip"; but "leaf 2 #3" may be a name.
REMARK = re.compile(r"(?<=[0-9]) +#(?![0-9]).*|(?<=[0-9])\t+# .*")
PAIR = re.compile(r"\s*[-+.0-9eE]+[,;|\s]+[-+.0-9eE]+\s*")
# The start of WKT, or of WKB in hexadecimal.
GEOMETRY = re.compile(
    r"\b(SRID=\d+;)?((MULTI)?(POINT|LINESTRING|POLYGON|LINEARRING|CIRCULARSTRING) ?Z?M? ?"
    r"(\([ (]{0,9}[-+.\de]{1,40} +[-+.\d]|EMPTY)"
    r"|(GEOMETRYCOLLECTION|MULTISURFACE|MULTICURVE|CURVEPOLYGON|COMPOUNDCURVE) ?Z?M? ?\()"
    r"|\b(01(0[1-9a-c]00|[bde].0[37b])00[02468ace]0|00[02468ace]000(000[1-7]|0[37b][bde].))"
    r"[0-9a-f]{32}",
    re.IGNORECASE,
)
SPECIAL = re.compile(r'["#%]|//')


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, and without empty cells at the end
    mark: str = ""  # what opens it, if it looks like a comment; the cells leave that out

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def read_rows(path: Path, lines: list[str], settings: Settings) -> tuple[list[Row], str]:
    """Return the rows that are not empty, and the delimiter that was found."""
    # Bare pairs of numbers have no id or gap to divide them into several shapes.
    long = len(lines) > MOST_VERTICES and settings.table.split != "blocks"
    if long and all(map(PAIR.fullmatch, lines[1:-1])):
        with located(path):
            check_size(len(lines) - 2)
    content = (line for line in lines if line.strip() and not COMMENT.match(line))
    sample = list(islice(content, SAMPLE_LINES))
    if len(sample) < 3:
        sample = [line for line in lines if line.strip()][:SAMPLE_LINES]
    rows: list[Row] = []
    beside = delimiter_beside_geometry(sample)
    delimiter = beside or best_delimiter([line[:SAMPLE_WIDTH] for line in sample])
    # A geometry is one long cell.
    limit = csv.field_size_limit(LARGEST_FILE)
    try:
        for number, line in enumerate(map(quoted, lines) if beside in (",", " ") else lines, 1):
            if SPECIAL.search(line):
                row = marked_row(number, line, delimiter)
                if (
                    rows
                    and not row.mark
                    and line.count('"') % 2
                    and f'{delimiter}"' in f"{delimiter}{line}"
                ):
                    raise InputError(
                        f"{path}, line {number}: a quoted cell runs past the end of the line. "
                        "Close the quote, or remove the line break in it."
                    )
            elif delimiter == " ":
                row = Row(number, line.split())
            else:
                row = Row(number, trimmed([cell.strip() for cell in line.split(delimiter)]))
            if row.cells or row.mark:
                rows.append(row)
    finally:
        csv.field_size_limit(limit)
    return rows, delimiter


def delimiter_beside_geometry(lines: list[str]) -> str | None:
    """Return the delimiter of a table with WKT, whose own commas and spaces would mislead."""
    for line in lines:
        if match := GEOMETRY.search(line, 0, SAMPLE_WIDTH):
            before = line[: match.start()].rstrip(' "')
            after = re.sub(r'^([^"\t;|]*\)|\w*)[ "]*', "", line[match.end() :])
            beside = before[-1:] or after[:1] or "\t"
            return beside if beside in DELIMITERS else " "
    return None


def quoted(line: str) -> str:
    """Put quotes round WKT that has none."""
    match, end = GEOMETRY.search(line), line.rfind(")") + 1
    if not match or match[0][0] == "0" or end < match.end():
        return line
    before, text = line[: match.start()], line[match.start() : end]
    return line if before.count('"') % 2 or '"' in text else f'{before}"{text}"{line[end:]}'


def grid_rows(grid: Grid) -> list[Row]:
    """Return the rows of a worksheet that are not empty."""
    rows = [Row(number, cells) for number, cells in enumerate(grid, 1) if cells]
    for at, row in enumerate(rows):
        if comment := COMMENT.match(row.cells[0]):
            rest = row.cells[0][comment.end() :]
            rows[at] = Row(row.line, [rest.strip(), *row.cells[1:]], mark_of(comment))
    return rows


def with_marked_names(rows: list[Row]) -> list[Row]:
    """Restore runs of rows like "#3,0.5,2", where the mark begins a name and not a comment."""
    if not any(row.mark for row in rows):
        return rows
    runs = [list(run) for _, run in groupby(rows, lambda row: (row.mark, row.cells[:1]))]
    for at, run in enumerate(runs):
        _, cells, mark = run[0]
        if not mark or len(run) < 2 or sum(map(is_numeric, cells[1:])) < 2:
            continue
        # Points that are commented out have the name of the rows beside them, or only numbers
        # where those have a coordinate that keeps changing.
        beside = [other for other in runs[max(at - 1, 0) : at + 2] if not other[0].mark]
        same = any(other[0].cells[0] == cells[0] for other in beside)
        changing = any(len(other) == 1 and is_numeric(other[0].cells[0]) for other in beside)
        prose = mark.endswith(" ") and not is_number(cells[0])
        if not (same or changing or prose):
            runs[at] = [Row(row.line, [mark + cells[0], *row.cells[1:]]) for row in run]
    return [row for run in runs for row in run]


def marked_row(number: int, line: str, delimiter: str) -> Row:
    comment = COMMENT.match(line)
    if not comment:
        return Row(number, split(line, delimiter))
    quote = '"' if '"' in comment[0] else ""
    return Row(number, split(quote + line[comment.end() :], delimiter), mark_of(comment))


def mark_of(comment: re.Match[str]) -> str:
    spaced = comment.string[comment.end() :].startswith(" ")
    return comment[0].strip().lstrip('"') + " " * spaced


def split(line: str, delimiter: str) -> list[str]:
    if (
        "#" in line
        and (remark := REMARK.search(line))
        and not line[: remark.start()].count('"') % 2
    ):
        line = line[: remark.start()]
    if delimiter == " ":
        line = " ".join(line.split())
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    return trimmed([cell.strip() for cell in cells])


def best_delimiter(lines: list[str]) -> str:
    fits = {delimiter: fit(lines, delimiter) for delimiter in DELIMITERS}
    # Tabs and semicolons are never part of a number, so where they work, the commas and spaces
    # belong to the cells: "leaf 1<tab>0,5<tab>2,5".
    for delimiter in "\t;":
        if fits[delimiter][0] >= 0.9 * len(lines):
            return delimiter
    return max(fits, key=fits.__getitem__)


def fit(lines: list[str], delimiter: str) -> tuple[int, int, int]:
    """Rank a delimiter by the rows with two numbers, the rows it splits, and the least text."""
    if delimiter != " " and not any(delimiter in line for line in lines):
        return 0, 0, -len(lines)
    rows = [split(line, delimiter) for line in lines]
    numbers = [sum(map(is_numeric, cells)) for cells in rows]
    wordy = not any(numbers)
    return (
        sum(count >= 2 for count in numbers),
        sum(len(cells) >= 2 for cells, n in zip(rows, numbers, strict=True) if n or wordy),
        sum(numbers) - sum(bool(cell) for cells in rows for cell in cells),
    )
