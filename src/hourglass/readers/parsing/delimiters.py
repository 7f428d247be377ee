"""What parts the cells of delimited text, in tables of points and sample sheets alike."""

import _csv
import csv
import re
from collections.abc import Callable
from functools import cache
from statistics import mode

from hourglass.readers.tables.decimals import is_numeric

# Tabs and semicolons are never part of a number, so they come before commas and spaces.
DELIMITERS = "\t;,| "
DECLARED = re.compile(r'"?sep=(.)"?$', re.MULTILINE)  # Excel's first line
SAMPLE_LINES = 100
SAMPLE_WIDTH = 10_000  # characters
MOST_TITLES = 3
Splitter = Callable[[str, str], list[str]]


def cells_of(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], dialect_of(delimiter)), [])


@cache
def dialect_of(delimiter: str) -> _csv.Dialect:
    """Making a dialect takes longer than reading a line with it."""
    return csv.reader([], delimiter=delimiter, skipinitialspace=True).dialect


def delimiter_of(lines: list[str], split: Splitter = cells_of) -> str | None:
    """Take the lines that are no comments. Return None if they seem to be one column."""
    if lines and (declared := DECLARED.match(lines[0])):
        return declared[1]
    lines = [line[:SAMPLE_WIDTH] for line in lines[:SAMPLE_LINES]]
    tables = {d: [split(line, d) for line in lines] for d in DELIMITERS if d in "".join(lines)}
    # Names have spaces too, so only numbers speak for those.
    evenness = {d: rows_split(rows) for d, rows in tables.items() if d != " "}
    best = max(evenness, key=evenness.__getitem__, default=None)
    best = best if best and any(evenness[best]) else None
    for delimiter in tables:
        if delimiter != best and frees_numbers(tables, delimiter, best):
            best = delimiter
    return best


def rows_split(rows: list[list[str]]) -> tuple[int, int]:
    """Count those with several cells, and those with the usual number, unless they are few."""
    widths = [len(cells) for cells in rows if len(cells) > 1]
    titles = len(rows) - len(widths)
    is_titled = titles <= MOST_TITLES and all(cells[1:] for cells in rows[titles:])
    if 2 * len(widths) > len(rows) or (is_titled and len(widths) > 1):
        return len(widths), widths.count(mode(widths))
    return 0, 0


def frees_numbers(tables: dict[str, list[list[str]]], delimiter: str, rival: str | None) -> bool:
    """Tell whether most rows, below any titles, have two numbers that the rival leaves in text."""
    counts = [sum(map(is_numeric, cells)) for cells in tables[delimiter]]
    paired = [at for at, count in enumerate(counts) if count > 1]
    if not rival:
        return bool(paired) and 4 * len(paired) >= 3 * sum(map(bool, counts))
    own, others = (
        [cell for at in paired for cell in tables[d][at] if cell and not is_numeric(cell)]
        for d in (delimiter, rival)
    )
    is_most = 2 * len(paired) > sum(any(map(is_numeric, cells)) for cells in tables[rival])
    # Spaces that leave the rival in a cell, where no quotes do, have only cut a name.
    cuts_names = delimiter == " " and "".join(own).count(rival) > "".join(others).count(rival)
    return is_most and len(own) < len(others) and not cuts_names
