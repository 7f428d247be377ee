"""Tables with a row for each shape, x1, y1, x2, y2 and so on, turned into a row for each point."""

import re
from statistics import median, mode

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import located
from hourglass.readers.tables.columns import ID, LABEL, Part, row_names
from hourglass.readers.tables.decimals import is_number, is_numeric, to_numbers
from hourglass.readers.tables.gaps import is_loop
from hourglass.readers.tables.header import Table, axis_of, chosen_column, is_counter
from hourglass.readers.tables.packed import Row, Rows
from hourglass.readers.tables.rows import with_marked_names
from hourglass.readers.tables.tools import KIND_COLUMN, tool_of
from hourglass.readers.tables.warnings import MOST_DETOUR, detour
from hourglass.settings.types import TableSettings
from hourglass.shapes.building.build import check_size, enclosed
from hourglass.shapes.building.drawing import steps_of
from hourglass.shapes.complex import Points

# x1, X_1 (mm), lm1.x and the like.
NUMBERED = re.compile(
    r"((\w+[ _.-])?(?P<a>[xyz])[ _.-]?(?P<m>\d{1,9})|[a-z_ .]*(?P<n>\d{1,9})[ _.-]?(?P<b>[xyz]))"
    r"\s*([(\[].*[)\]])?",
    re.IGNORECASE,
)
PADDING = ("", "na", "nan")
SAMPLE = 50  # rows


def find_wide(
    source: str, unit: str, rows: Rows, options: TableSettings
) -> tuple[Table, list[Part]] | None:
    """Return the points and each shape's rows, if the table is wide or is said to be."""
    asked = options.layout == "wide"
    if not asked and all(len(row.cells) < 6 for row in rows[:SAMPLE]):
        return None
    header, body = header_and_body(with_marked_names(rows).unmarked(), asked)
    if not body:
        return None
    where = f"{source}, {unit} {(header or body[0]).line}"
    names = header.cells if header else []
    longest = int(body.widths().max())
    with located(where):
        check_size(longest // 2 - 1)
    # R leaves the column of row names out of the header.
    if names and (body.widths() == len(names) + 1).all():
        names = ["", *names]
    axes = numbered_axes(names, asked)
    columns = [at for pair in zip(axes["x"], axes["y"], strict=False) for at in pair]
    numbered, width = bool(columns), len(names)
    plain = sum(not re.fullmatch(r"[VX]?\d*", name) for name in names) < 3
    long = tool_of(names) or [axis_of(name) for name in names].count("x") == 1
    if not numbered and (long or not (asked or plain)):
        return None
    names = names + [""] * (longest - len(names))
    columns = columns or unnamed_columns(where, names, body[:SAMPLE], options)
    if len(columns) < 4 or not (asked or seems_wide(where, body, columns, numbered, options)):
        return None
    if any(len({row.cell(at) for at in axes["z"]} - set(PADDING)) > 1 for row in body):
        raise InputError(f"{where}: z changes, so the outlines are not flat. Remove its columns.")

    others = sorted(set(range(len(names))) - {*columns, *axes["z"]})
    kind = [at for at in others if KIND_COLUMN.fullmatch(names[at])][:1]
    named = row_names(where, names, list(body), others, options)
    points: list[Row] = []
    parts = []
    for row, (name, label) in zip(body, named, strict=True):
        cells, start = coordinates_in(row, columns) or [""], len(points)
        about = [label, *map(row.cell, kind)]
        points += [Row(row.line, about + cells[at : at + 2]) for at in range(0, len(cells), 2)]
        parts.append(Part(range(start, len(points)), name))
        if name.lower() in ("total", "sum"):
            parts[-1].fault = f"{source}, {unit} {row.line}: a row of totals. Remove or rename it."
        elif numbered and len(row.cells) > width:
            parts[-1].fault = f"{source}, {unit} {row.line}: more values than names. Name them all."
    names = ["label", *(names[at] for at in kind), "x", "y"]
    x = len(names) - 2
    return Table(source, unit, names, x, x + 1, Rows.of(points), set(), set(), []), parts


def header_and_body(data: Rows, asked: bool) -> tuple[Row | None, Rows]:
    for at, row in enumerate(data[:SAMPLE]):
        # Columns may be named by their numbers, as pandas does.
        if len(numbers := list(filter(is_numeric, row.cells))) >= (4 if asked else 6):
            if is_counter(numbers) and len(numbers) >= 6:
                return row, data.below(row.line)
            above = (r for r in data[:at] if len(r.cells) > 3 and not any(map(is_numeric, r.cells)))
            header = max(above, key=lambda row: len(row.cells), default=None)
            if header:
                return header, data.below(header.line).without(data.lines_with(header.cells))
            # A damaged first row is no title.
            first = next(r for r in data if sum(map(is_numeric, r.cells)) > 1)
            return None, data.below(first.line - 1)
    return None, Rows([])


def numbered_axes(names: list[str], asked: bool) -> dict[str, list[int]]:
    """Return the columns of each axis in the order of their numbers, if x and y pair up."""
    found: dict[str, list[tuple[int, int]]] = {axis: [] for axis in "xyz"}
    for at, name in enumerate(names):
        if match := NUMBERED.fullmatch(name):
            found[(match["a"] or match["b"]).lower()].append((int(match["m"] or match["n"]), at))
    x, y = (sorted(number for number, _ in found[axis]) for axis in "xy")
    # A plain x may be a centre, or the first of repeated names that go on with x.1.
    lower = {name.lower() for name in names}
    repeated = "x" in lower and ("x.1" in lower or not asked)
    paired = x == y and len(set(x)) == len(x) and not repeated
    return {axis: [at for _, at in sorted(found[axis]) if paired] for axis in "xyz"}


def unnamed_columns(
    where: str, names: list[str], sample: list[Row], options: TableSettings
) -> list[int]:
    """Return the columns of numbers, without a first one that would leave an x alone."""
    given = [chosen_column(where, names, k, column) for k, column in options.naming_columns.items()]
    columns = []
    for at, name in enumerate(names):
        cells = [cell for row in sample if (cell := row.cell(at)).lower() not in PADDING]
        named = at in given or ID.fullmatch(name) or LABEL.fullmatch(name)
        if not named and 2 * sum(map(is_numeric, cells)) >= len(cells):
            columns.append(at)
    odd = mode(len(coordinates_in(row, columns)) % 2 for row in sample)
    return columns[1:] if odd and not given else columns


def coordinates_in(row: Row, columns: list[int]) -> list[str]:
    cells = [row.cell(at) for at in columns[: len(row.cells) * 2]]
    while cells and cells[-1].lower() in PADDING:
        cells.pop()
    return cells


def seems_wide(
    where: str, body: Rows, columns: list[int], numbered: bool, options: TableSettings
) -> bool:
    def points_of(cells: list[str]) -> Points:
        values = to_numbers([cell.replace(",", ".") for cell in cells], ",", "point")
        points = values[: len(cells) // 2 * 2].reshape(-1, 2)
        points = points[~np.isnan(points).any(axis=1)]
        return points / (np.abs(points).max(initial=0) or 1)

    shapes = [points_of(coordinates_in(row, columns)) for row in body[:SAMPLE]]
    size = median(map(len, shapes))
    outlines = sum(map(is_outline, shapes)) > 0.7 * len(shapes)
    if numbered:
        # Shapes side by side have such names too, and a trace down each pair of columns.
        down = points_of([row.cell(at) for row in body for at in columns[:2]])
        traced = len(down) > max(size, 7) and detour(down) <= MOST_DETOUR
        wide = size >= 3 and not (traced and (is_outline(down) or not outlines))
    else:
        firsts = [row.cell(columns[0]) for row in body]
        ids = [row.cell(columns[0] - 1) for row in body] if columns[0] else []
        # A column of numbers that is taken for ids, or for x, must look the part.
        fits = not is_counter(firsts) and all(c.isdigit() or not is_number(c) for c in ids)
        wide = fits and outlines
    if wide and options.x is not None and len(body) <= size:
        raise InputError(
            f"{where}: each row seems to be a shape, and table.x would take one point of each. "
            "Set table.layout to wide, or to long if each row is a point."
        )
    return wide and options.x is None


def is_outline(points: Points) -> bool:
    """Tell x and y in turn from all x before all y, measurements, and ids taken for a point."""
    if len(points) < 5 or not is_loop(points) or detour(points) > MOST_DETOUR:
        return False
    values = points.ravel()
    in_turn = np.abs(values[2:] - values[:-2]).sum() < np.abs(np.diff(values)).sum()
    steps = steps_of(np.concatenate([points[-2:], points]))
    stray = min(steps[1], max(steps[0], steps[2])) > 2 * steps[3:].max()
    return bool(in_turn and not stray and enclosed(points) > 0.002 * steps.sum() ** 2)
