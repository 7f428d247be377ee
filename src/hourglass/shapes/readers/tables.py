"""Point tables: a closed outline a file, a point a row."""

from __future__ import annotations

import re
from itertools import dropwhile, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.errors import InputError
from hourglass.shapes.readers.formats import Reading
from hourglass.shapes.readers.rows import Cell, NoCoordinates, Row, is_number, read_rows, to_numbers
from hourglass.shapes.shape import Shape

AXIS = re.compile(
    r"((pos|position|coord|point)[ _.-]?)?(?P<axis>[xyz])"
    r"([ _.-]?(pos|position|coords?|coordinates?|px|mm|cm|[uµμ]m|[0-9]+))?\s*([(\[].*[)\]])?",
    re.IGNORECASE,
)
SHAPE_ID = re.compile(
    r"id$|name|label|shape|specimen|sample|object|group|part|contour|outline|ring|frame|slice|file",
    re.IGNORECASE,
)
UNIT = re.compile(r"[(\[][^0-9]*[)\]]|px|pixels?|[kcmuµμn]?m|")
ONE_A_FILE = "Put each outline in a file of its own"


class Table(NamedTuple):
    names: list[str]
    x: int
    y: int
    body: list[Row]


def read(path: Path) -> Reading:
    rows, delimiter = read_rows(path)
    table = with_header(path, rows) or without_header(path, rows)
    if not table.body:
        raise InputError(f"{path}, line {rows[-1].line}: the table is empty. Add a row a point.")
    for row in table.body:
        if row.cells == table.names:
            raise InputError(f"{path}, line {row.line}: a second table starts here. {ONE_A_FILE}.")
        if len(row.cells) > len(table.names):
            raise InputError(
                f"{path}, line {row.line}: {len(row.cells)} values for {len(table.names)} columns. "
                "Correct the row; decimal commas need semicolons between the columns."
            )
    axes = {"x": table.x, "y": table.y}
    cells = [Cell(row.line, axis, row.cell(at)) for row in table.body for axis, at in axes.items()]
    points = np.reshape(to_numbers(path, cells, delimiter), (-1, 2))

    lines = [row.line for row in table.body]
    notes = [*check_other_columns(path, table), *check_gaps(path, lines, points)]
    check_rings(path, lines, points)
    if not any(table.names):
        check_numbered_header(path, table.body, points)
    if len(points) < 3:
        notes.append(f"{path}: fewer than three points, so the outline encloses nothing.")
    return Reading([Shape.from_outline(points)], notes)


def axis_of(name: str) -> str | None:
    match = AXIS.fullmatch(name)
    return match["axis"].lower() if match else None


def with_header(path: Path, rows: list[Row]) -> Table | None:
    """Return the table under the last row above the data that names x and y."""
    header = None
    for row in rows:
        # A header typed by hand need not use the delimiter of the rows.
        if len(row.cells) == 1 and all(map(axis_of, words := re.split(r"[\s,;]+", row.cells[0]))):
            row = row._replace(cells=words)
        if {"x", "y"} <= set(map(axis_of, row.cells)):
            # numpy writes its header as a comment, but a remark may mention x and y too.
            first = next((r for r in rows if r.line > row.line and not r.comment), row)
            if not row.comment or (header is None and len(row.cells) == len(first.cells)):
                header = row
        elif not row.comment:
            numbers = sum(map(is_number, row.cells))
            if (header and numbers) or numbers == len(row.cells) > 1:
                break
    if header is None:
        return None
    names = header.cells
    body = [row for row in rows if row.line > header.line and not row.comment]
    if body and all(map(UNIT.fullmatch, body[0].cells)):
        body = body[1:]
    # R leaves the column of row numbers out of the header.
    if all(len(row.cells) == len(names) + 1 for row in body) and is_counter(body, 0):
        names = ["", *names]
    axes = list(map(axis_of, names))
    if axes.count("x") > 1 or axes.count("y") > 1:
        raise InputError(f"{path}, line {header.line}: several x or y columns. {ONE_A_FILE}.")
    return Table(names, axes.index("x"), axes.index("y"), body)


def without_header(path: Path, rows: list[Row]) -> Table:
    """Return two columns of numbers, perhaps after row numbers and under a title."""
    body = [row for row in rows if not row.comment]
    if not body:
        raise InputError(f"{path}, line 1: the table is empty. Add a row of x and y a point.")
    # Only a lone cell of words is surely a title; anything else may be a damaged point.
    body = list(dropwhile(is_title, body)) or body
    first = body[0]
    if any(map(is_number, first.cells[:2])):
        if len(first.cells) == 2 or (len(first.cells) == 1 and len(body[-1].cells) == 2):
            return Table(["", ""], 0, 1, body)
        if len(first.cells) == 3 and is_counter(body, 0):
            return Table(["", "", ""], 1, 2, body)
    raise NoCoordinates(
        f"{path}, line {first.line}: cannot tell which columns are x and y from "
        f'"{", ".join(first.cells)[:60]}". Name them x and y in a header.',
        body,
    )


def is_title(row: Row) -> bool:
    value = re.match(r"[-+−.]?[0-9]|#|(nan|n/?a|inf)$", row.cells[0], re.IGNORECASE)
    return len(row.cells) == 1 and not value and not axis_of(row.cells[0])


def is_counter(body: list[Row], column: int) -> bool:
    values = [row.cell(column) for row in body]
    return len(values) > 2 and any(
        values == [str(start + step) for step in range(len(values))] for start in (0, 1)
    )


def check_other_columns(path: Path, table: Table) -> list[str]:
    """Refuse a column that divides the rows into shapes, and name the others that vary."""
    ignored = []
    for column, name in enumerate(table.names):
        values = [row.cell(column) for row in table.body]
        distinct = set(values)
        if column in (table.x, table.y) or len(distinct) == 1 or is_counter(table.body, column):
            continue
        changes = [i for i, (a, b) in enumerate(pairwise(values), 1) if a != b]
        line = table.body[changes[0]].line
        if axis_of(name) == "z":
            raise InputError(
                f"{path}, line {line}: z changes, so the outline is not flat. "
                "Remove the z column to project it."
            )
        shown = f'"{name}"' if name else str(column + 1)
        # Spreadsheets often give an id on its shape's first row only.
        sparse = values[0] != "" and 2 * values.count("") > len(values)
        only_first = sparse and values.count("") == len(values) - 1
        in_runs = len(changes) < len(distinct) <= len(values) / 3
        named_as_id = SHAPE_ID.search(name) and len(distinct) < len(values)
        restarts = values[:3] in (["0", "1", "2"], ["1", "2", "3"]) and values[0] in values[3:-1]
        if not only_first and (in_runs or named_as_id or sparse or restarts):
            line = table.body[values.index(values[0], 3)].line if restarts else line
            raise InputError(
                f"{path}, line {line}: column {shown} seems to divide the rows into several "
                f"shapes. {ONE_A_FILE}, or remove the column if they are one."
            )
        ignored.append(shown)
    return [f"{path}: read in row order, ignoring column {', '.join(ignored)}."] if ignored else []


def check_gaps(path: Path, lines: list[int], points: NDArray[np.float64]) -> list[str]:
    """Refuse blocks between empty or comment lines, unless the outline plainly runs on."""
    starts = np.flatnonzero(np.diff(lines) > 1) + 1
    if len(starts) in (0, len(points) - 1):
        return []
    blocks = [block for block in np.split(points, starts) if len(block) >= 3]
    if len(blocks) > 1:
        steps = np.hypot(*np.diff(points, axis=0).T)
        across = steps[starts - 1].max()
        closing = min(np.hypot(*(block[0] - block[-1])) for block in blocks)
        if across > np.delete(steps, starts - 1).max() or 1.5 * across >= closing:
            raise InputError(
                f"{path}, line {lines[starts[0] - 1] + 1}: empty or comment lines divide the rows "
                f"into {len(starts) + 1} blocks, which may be several shapes. {ONE_A_FILE}, "
                "or remove those lines if they are one."
            )
    return [f"{path}, line {lines[starts[0] - 1] + 1}: read as one outline across this gap."]


def check_rings(path: Path, lines: list[int], points: NDArray[np.float64]) -> None:
    """Refuse rows that fall wholly into several rings, each ending on its own first point."""
    starts = [0]
    while starts[-1] < len(points):
        start = starts[-1]
        returns = np.flatnonzero((points[start + 3 :] == points[start]).all(axis=1))
        if not len(returns):
            return
        starts.append(start + int(returns[0]) + 4)
    if len(starts) > 2:
        raise InputError(
            f"{path}, line {lines[starts[1]]}: one outline has closed and another starts here. "
            f"{ONE_A_FILE}."
        )


def check_numbered_header(path: Path, body: list[Row], points: NDArray[np.float64]) -> None:
    """Refuse a first row of 0, 1 that is unlike the rest: pandas names columns that way."""
    if body[0].cells != ["0", "1"] or len(body) < 4:
        return
    steps = np.hypot(*np.diff(points, axis=0).T)
    decimals = all(re.search("[.,]", cell) for row in body[1:] for cell in row.cells)
    if decimals or steps[0] > 3 * steps[1:].max():
        raise InputError(
            f'{path}, line {body[0].line}: "0, 1" could be a header or a point. '
            "Start the file with the header x,y."
        )
