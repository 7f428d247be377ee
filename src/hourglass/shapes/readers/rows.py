"""Lines of delimited text to cells, and cells to numbers."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable
from itertools import islice, zip_longest
from pathlib import Path
from typing import NamedTuple

from hourglass.errors import InputError
from hourglass.shapes.readers.text import read_lines
from hourglass.shapes.shape import LARGEST_COORDINATE

DELIMITERS = "\t;,| "
SAMPLE_LINES = 200
# A spreadsheet's #N/A, #DIV/0! or ##### stands for a lost value, so it opens no comment.
SPREADSHEET_ERROR = r"#[^\s#a-z]+[!?]|#N/?[A-Z]\b|#{3,}[,;\t][-#0-9]"
COMMENT = re.compile(rf'\s*"?(?!{SPREADSHEET_ERROR})(#|%|//)+')
NUMBER = re.compile(r"[-+−]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+−]?[0-9]+)?")
GROUPED = re.compile(r"[-+−]?[0-9]{1,3}([.,'\xa0\u202f][0-9]{3})+([.,][0-9]+)?")
THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, and without empty cells at the end
    comment: bool

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Cell(NamedTuple):
    line: int
    column: str
    text: str


class NoCoordinates(InputError):
    """A table without x and y. Beside shape files, it may be their sample sheet."""

    def __init__(self, message: str, rows: Iterable[Row] = ()) -> None:
        super().__init__(message)
        self.rows = [row.cells for row in rows if not row.comment]

    def lists(self, files: set[Path]) -> bool:
        """Tell whether every row has text, and one column mostly names these files."""
        if any(all(map(is_number, cells)) for cells in self.rows):
            return False
        names = {name for file in files for name in (file.stem, file.name)}
        return any(
            2 * len(names & {Path(cell).name for cell in column}) >= min(len(files), len(column))
            for column in zip_longest(*self.rows, fillvalue="")
            if files
        )


def read_rows(path: Path) -> tuple[list[Row], str]:
    """Return the rows that are not empty, and the delimiter that was found."""
    lines = read_lines(path)
    content = (line for line in lines if line.strip() and not COMMENT.match(line))
    sample = list(islice(content, SAMPLE_LINES))
    try:
        delimiter = max(DELIMITERS, key=lambda candidate: fit(sample, candidate))
        rows = []
        for number, line in enumerate(lines, 1):
            comment = COMMENT.match(line)
            cells = split(line[comment.end() :] if comment else line, delimiter)
            if cells:
                rows.append(Row(number, cells, bool(comment)))
    except csv.Error:
        raise InputError(f"{path}: a line is too long for a table. Put a point a line.") from None
    return rows, delimiter


def split(line: str, delimiter: str) -> list[str]:
    line = re.sub(r"(?<=[0-9])\s+#.*", "", line)
    if delimiter == " ":
        line = " ".join(line.split())
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def fit(lines: list[str], delimiter: str) -> tuple[int, int, int]:
    """Rank a delimiter by the rows with two numbers, the rows it splits, and the least text."""
    rows = [split(line, delimiter) for line in lines]
    numbers = [sum(is_number(c) or bool(GROUPED.fullmatch(c)) for c in cells) for cells in rows]
    return (
        sum(count >= 2 for count in numbers),
        sum(
            len(cells) >= 2 for cells, n in zip(rows, numbers, strict=True) if n or not any(numbers)
        ),
        sum(numbers) - sum(bool(cell) for cells in rows for cell in cells),
    )


def is_number(text: str) -> bool:
    # In "1, 2" the comma separates; it is no decimal mark.
    return not text.endswith(",") and NUMBER.fullmatch(text) is not None


def to_numbers(path: Path, cells: list[Cell], delimiter: str) -> list[float]:
    """Convert cells that share one decimal mark, refusing any that could mean something else."""
    values = []
    for cell in cells:
        if not is_number(cell.text):
            grouped = GROUPED.fullmatch(cell.text)
            remedy = "Remove the thousands separators" if grouped else "Correct or remove the row"
            raise cell_error(path, cell, f"not a number. {remedy}")
        values.append(float(cell.text.replace(",", ".").replace("−", "-")))
        if abs(values[-1]) > LARGEST_COORDINATE:
            raise cell_error(path, cell, f"beyond ±{LARGEST_COORDINATE:g}. Correct the row")

    commas = [cell for cell in cells if "," in cell.text]
    points = [cell for cell in cells if "." in cell.text]
    remedy = "Write numbers with a decimal point and no thousands separator"
    if commas and points:
        cause = f'but line {points[0].line} has "{points[0].text}"'
        raise cell_error(path, commas[0], f"{cause}. {remedy}")
    # Semicolons go with decimal commas, and commas with decimal points. Elsewhere 1,024 is in
    # doubt, and so is 1.024 next to 998.
    doubtful = commas if delimiter != ";" else []
    if delimiter != "," and any(re.fullmatch(r"[-+−]?[0-9]{3}", cell.text) for cell in cells):
        doubtful = doubtful or points
    if doubtful and all(THOUSANDS.fullmatch(cell.text) for cell in doubtful):
        raise cell_error(
            path,
            doubtful[0],
            f"which could be thousands or decimals. {remedy}, in comma-separated columns",
        )
    return values


def cell_error(path: Path, cell: Cell, complaint: str) -> InputError:
    shown = f'"{cell.text[:40]}"' if cell.text else "empty"
    return InputError(f"{path}, line {cell.line}: {cell.column} is {shown}, {complaint}.")
