"""Lines of delimited text to rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice, pairwise
from pathlib import Path

from hourglass.errors import InputError
from hourglass.readers.formats import LARGEST_FILE, located
from hourglass.readers.parsing import delimiters
from hourglass.readers.parsing.delimiters import SAMPLE_LINES, cells_of, delimiter_of
from hourglass.readers.parsing.text import Text
from hourglass.readers.tables.decimals import is_number, is_numeric
from hourglass.readers.tables.packed import Row, Rows
from hourglass.readers.tables.workbooks import Grid, trimmed
from hourglass.settings.types import Settings
from hourglass.shapes.building.build import MOST_VERTICES, check_size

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


def read_rows(text: Text, settings: Settings) -> tuple[Rows, str]:
    """Return the rows that are not empty, and the delimiter that was found."""
    if settings.table.split != "blocks":
        check_bare_pairs(text)
    content = (line for line in text.lines() if line.strip() and not COMMENT.match(line))
    sample = list(islice(content, SAMPLE_LINES))
    if len(sample) < 3:
        sample = list(islice(filter(str.strip, text.lines()), SAMPLE_LINES))
    beside = delimiter_beside_geometry(sample)
    delimiter = beside or delimiter_of(sample, split) or " "
    lines = map(quoted, text.lines()) if beside in (",", " ") else text.lines()
    # A geometry is one long cell.
    limit = csv.field_size_limit(LARGEST_FILE)
    try:
        return Rows.of(rows_in(text.path, lines, delimiter)), delimiter
    finally:
        csv.field_size_limit(limit)


def check_bare_pairs(text: Text) -> None:
    """Bare pairs of numbers have no id or gap to divide them into several shapes."""
    if text.path.stat().st_size < MOST_VERTICES:
        return
    count = 0
    # The first line may be a header, and the last is empty.
    for line, _ in islice(pairwise(text.lines()), 1, None):
        if not PAIR.fullmatch(line):
            return
        count += 1
    with located(text.path):
        check_size(count)


def rows_in(path: Path, lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    is_first = True
    for number, line in enumerate(lines, 1):
        if "#" in line or "%" in line or "//" in line:
            row = marked_row(number, line, delimiter)
        elif '"' in line:
            row = Row(number, split(line, delimiter))
        elif delimiter == " ":
            row = Row(number, line.split())
        else:
            row = Row(number, trimmed(list(map(str.strip, line.split(delimiter)))))
        is_unclosed = line.count('"') % 2 and f'{delimiter}"' in f"{delimiter}{line}"
        if is_unclosed and not (is_first or row.mark):
            raise InputError(
                f"{path}, line {number}: a quoted cell runs past the end of the line. "
                "Close the quote, or remove the line break in it."
            )
        if row.cells or row.mark:
            is_first = False
            yield row


def delimiter_beside_geometry(lines: list[str]) -> str | None:
    """Return the delimiter of a table with WKT, whose own commas and spaces would mislead."""
    for line in lines:
        if match := GEOMETRY.search(line, 0, delimiters.SAMPLE_WIDTH):
            before = line[: match.start()].rstrip(' "')
            after = re.sub(r'^([^"\t;|]*\)|\w*)[ "]*', "", line[match.end() :])
            beside = before[-1:] or after[:1] or "\t"
            return beside if beside in delimiters.DELIMITERS else " "
    return None


def quoted(line: str) -> str:
    """Put quotes round WKT that has none."""
    match, end = GEOMETRY.search(line), line.rfind(")") + 1
    if not match or match[0][0] == "0" or end < match.end():
        return line
    before, text = line[: match.start()], line[match.start() : end]
    return line if before.count('"') % 2 or '"' in text else f'{before}"{text}"{line[end:]}'


def grid_rows(grid: Grid) -> Rows:
    """Return the rows of a worksheet that are not empty."""
    rows = [Row(number, cells) for number, cells in enumerate(grid, 1) if cells]
    for at, row in enumerate(rows):
        if comment := COMMENT.match(row.cells[0]):
            rest = row.cells[0][comment.end() :]
            rows[at] = Row(row.line, [rest.strip(), *row.cells[1:]], mark_of(comment))
    return Rows.of(rows)


def with_marked_names(rows: Rows) -> Rows:
    """Restore runs of rows like "#3,0.5,2", where the mark begins a name and not a comment."""
    if not any(map(has_point, rows.marked())):
        return rows

    def restored() -> Iterator[Row]:
        runs = (list(run) for _, run in groupby(rows, lambda row: (row.mark, row.cells[:1])))
        before: list[Row] = []
        for run, after in pairwise(chain(runs, [[]])):
            if is_marked_name(run, [before, after]):
                run = [Row(row.line, [row.mark + row.cells[0], *row.cells[1:]]) for row in run]
            yield from run
            before = run

    return Rows.of(restored())


def has_point(row: Row) -> bool:
    return sum(map(is_numeric, row.cells[1:])) >= 2


def is_marked_name(run: list[Row], neighbours: list[list[Row]]) -> bool:
    _, cells, mark = run[0]
    if not mark or len(run) < 2 or not has_point(run[0]):
        return False
    # Points that are commented out have the name of the rows beside them, or only numbers
    # where those have a coordinate that keeps changing.
    beside = [other for other in neighbours if other and not other[0].mark]
    same = any(other[0].cells[0] == cells[0] for other in beside)
    changing = any(len(other) == 1 and is_numeric(other[0].cells[0]) for other in beside)
    prose = mark.endswith(" ") and not is_number(cells[0])
    return not (same or changing or prose)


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
    remark = REMARK.search(line) if "#" in line else None
    if remark and not line[: remark.start()].count('"') % 2:
        line = line[: remark.start()]
    if delimiter == " ":
        line = " ".join(line.split())
    return trimmed(list(map(str.strip, cells_of(line, delimiter))))
