"""Sample sheets: tables that say which label each shape has."""

import csv
import io
import re
import sys
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from hourglass.errors import InputError
from hourglass.readers.parsing import headers
from hourglass.readers.parsing.delimiters import DECLARED, cells_of, delimiter_of
from hourglass.readers.parsing.text import encoding_notes, read_text
from hourglass.readers.tables.workbooks import Grid, read_parquet, read_workbook, trimmed
from hourglass.settings.types import Settings

HEADING = re.compile(
    r"((id|name|file|image|shape|specimen|sample)[ _.-]?(id|name)?|.*[ _.-]id"
    r"|label|class|group|species|genus|treatment)",
    re.IGNORECASE,
)
# "#3" and "#SampleID" are names, so a mark opens a sure comment only before a space.
COMMENT = re.compile(r"(#+|%+|//)(\s+|$)")
MOST_TITLE_ROWS = 20


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # in the file, from 1
    cells: tuple[str, ...]  # from the first row, which may be a header
    setting: str  # what chooses it as labels.id or labels.column

    @property
    def header(self) -> str:
        return self.cells[0]

    def __str__(self) -> str:
        return repr(self.header) if self.setting == self.header else f"number {self.number}"


def columns_in(rows: Grid) -> list[Column]:
    """Return the columns that are not empty."""
    names = [cell.casefold() for cell in rows[0]] if rows else []
    columns = []
    for number, cells in enumerate(zip_longest(*rows, fillvalue=""), 1):
        if cells[0] and names.index(cells[0].casefold()) == number - 1:
            setting = cells[0]
        else:
            setting = f"column {number}" if str(number) in names else str(number)
        if any(cells):
            columns.append(Column(number, cells, setting))
    return columns


def read_tabs(path: Path, settings: Settings, notes: list[str]) -> dict[str, Grid]:
    """Return the rows that are not empty, from the header on, by the title of any tab."""
    if path.suffix.lower() == ".xlsx":
        grids = read_workbook(path, settings.labels.tab, "labels.tab") or {"": []}
        return {title: from_header(grid) for title, grid in grids.items()}
    if settings.labels.tab and path.name in (settings.labels.sheet or ""):
        raise InputError(f"{path}: is no .xlsx workbook, so it has no tabs. Leave labels.tab out.")
    if path.suffix.lower() == ".parquet":
        return {"": [cells for cells in read_parquet(path) if cells]}
    rows = from_header(delimited(path, read_text(path, settings)))
    notes += encoding_notes(path, settings, (cell for cells in rows for cell in cells))
    return {"": rows}


def delimited(path: Path, text: str) -> Grid:
    longest = csv.field_size_limit()
    lines = [line[:longest] for line in text.split("\n") if is_name([line]) and line.strip()]
    if (delimiter := delimiter_of(lines)) and (delimiter != " " or DECLARED.match(text)):
        return parsed(path, DECLARED.sub("", text, count=1), delimiter)
    # Spaces also occur inside labels, so they separate only under a known heading.
    words = [cells_of(" ".join(line.split()), " ") for line in lines]
    regular = len({len(cells) for cells in words}) == 1 < len(words)
    if regular and len(words[0]) > 1 and HEADING.fullmatch(words[0][0]):
        names = [cells[0] for cells in words]
        if len(set(names)) == len(names):
            return parsed(path, text, " ")
    if regular and words[0][0] == "" and len(words[0]) > 1:
        return parsed(path, text, " ")
    if words and lacks_corner(words, is_quoted=lines[0].startswith('"')):
        # "species" above "red oak" and "white oak" is one column.
        is_counted = [cells[0] for cells in words[1:]] == [str(n) for n in range(1, len(words))]
        if lines[-1].startswith('"') or is_counted or (words[0][1:] and is_heading(words[0])):
            return parsed(path, text, " ")
    return parsed(path, text, "\t")


def parsed(path: Path, text: str, delimiter: str) -> Grid:
    # A quote in a comment opens no cell.
    text = re.sub(r"(?m)^# .*", lambda line: line[0].replace('"', ""), text)
    text = re.sub(r'(?m)(?<=") +$', "", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    grid: Grid = []
    try:
        for cells in reader:
            # An unclosed quote would swallow the rows after it.
            if any("\n" in cell for cell in cells) and text.count('"') % 2:
                raise csv.Error
            # Most columns repeat a few values, which then take room only once.
            grid.append([sys.intern(cell.strip()) for cell in cells])
    except csv.Error:
        raise InputError(
            f"{path}, line {len(grid) + 1}: a quote is never closed, or a cell is too long. "
            "Correct the row."
        ) from None
    is_quoted = re.search(r'(?m)^"', text) is not None
    content = [at for at, cells in enumerate(grid) if any(cells) and not COMMENT.match(cells[0])]
    for count, at in enumerate(content[:MOST_TITLE_ROWS]):
        # The first line is a title if an empty one follows. A later one must look like a header.
        is_header = is_heading(grid[at]) if count else content[1:2] == [at + 1]
        if is_header and lacks_corner([grid[row] for row in content[count:]], is_quoted):
            grid[at].insert(0, "")
            break
    return [trimmed(cells) for cells in grid]


def lacks_corner(rows: Grid, is_quoted: bool) -> bool:
    """Recognise R's write.table, which writes no header above the row names."""
    header, *body = rows
    if not body or any(len(cells) != len(header) + 1 for cells in body):
        return False
    names = [cells[0] for cells in body]
    ends_with_delimiter = header[-1] and not any(cells[-1] for cells in body)
    if len(set(names)) < len(names) or ends_with_delimiter:
        return False
    if all(name.isdecimal() for name in names):
        return True
    if is_heading(body[0]):
        return False
    if is_quoted or all(cells[1].startswith(cells[0]) for cells in body):
        return True
    # Under `file,species`, a third cell in each row is a remark.
    if headers.says(header[0], headers.FILE, headers.SHAPE, headers.SAMPLE, headers.ANY_ID):
        return False
    return len(header) > 1 or is_heading(header)


def from_header(grid: Grid) -> Grid:
    content = [at for at, cells in enumerate(grid) if cells and not COMMENT.match(cells[0])]
    if not content:
        return []
    if all(len(grid[at]) == 1 for at in content):
        # In one column, only the empty line under it tells a title from a label.
        titled = len(content) > 2 and content[1] - content[0] > 1 == content[2] - content[1]
        return [cells for cells in grid[content[1 if titled else 0] :] if cells]

    wide = [at for at in content if len(grid[at]) > 1]
    start = wide[0]
    if not is_heading(grid[start]):
        for at in wide[1:MOST_TITLE_ROWS]:
            above = [grid[row] for row in wide if row < at]
            apart = not grid[at - 1] or all(
                len(cells) < len(grid[at]) or cells[0].startswith(("#", "%", "//"))
                for cells in above
            )
            if apart and is_heading(grid[at]):
                start = at
                break
    rows = [cells for cells in grid[start:] if len(cells) > 1 or is_name(cells)]
    # numpy writes its header as a comment.
    if start and len(last := grid[start - 1]) == len(rows[0]) and not is_heading(rows[0]):
        header = [COMMENT.sub("", last[0], count=1), *last[1:]]
        # A lone # heads a column of row numbers.
        if is_heading(header) or (last[0] == "#" and all(last[1:])):
            return [header, *rows]
    return rows


def is_heading(cells: list[str]) -> bool:
    return any(HEADING.fullmatch(cell.lstrip("#")) for cell in cells)


def is_name(cells: list[str]) -> bool:
    return bool(cells) and not COMMENT.match(cells[0])
