"""Find where a point table starts, and which columns are x and y."""

import re
from itertools import islice
from statistics import mode
from typing import NamedTuple

from hourglass.errors import InputError
from hourglass.readers.formats import NoCoordinates
from hourglass.readers.tables.decimals import is_numeric
from hourglass.readers.tables.packed import Row, Rows
from hourglass.readers.tables.rows import with_marked_names
from hourglass.readers.tables.tools import tool_of
from hourglass.settings.types import TableSettings

AXIS = re.compile(
    r"((pos|position|coord|point)[ _.-]?)?(?P<axis>[xyz])"
    r"([ _.-]?(pos|position|coords?|coordinates?|px|mm|cm|[uµμ]m|[0-9]+))?\s*([(\[].*[)\]])?",
    re.IGNORECASE,
)
# These count only in a table without x and y.
OTHER_AXES = [("lon", "lat"), ("long", "lat"), ("longitude", "latitude"), ("easting", "northing")]
OTHER_AXES += [("vertex_x", "vertex_y")]
UNIT = re.compile(r"[(\[][^0-9]*[)\]]|px|pixels?|[kcmuµμn]?m|microns?|in|deg|-")
VALUE = re.compile(r"[-+−.]?[0-9]|#|(nan|n/?a|-?inf|null|none|[-?]?)$", re.IGNORECASE)
MOST_TITLE_ROWS = 1000


class Table(NamedTuple):
    source: str  # the file, and the sheet of a workbook
    unit: str  # "line" or "row"
    names: list[str]  # empty where the file gives none
    x: int
    y: int
    body: Rows
    breaks: set[int]  # lines of repeated headers
    comments: set[int]
    notes: list[str]

    def place(self, row: int) -> str:
        return f"{self.unit} {self.body.line(row)}"

    def where(self, row: int) -> str:
        return f"{self.source}, {self.place(row)}"

    def shown(self, column: int) -> str:
        return f'"{self.names[column]}"' if self.names[column] else str(column + 1)


def find_table(source: str, unit: str, rows: Rows, options: TableSettings) -> Table:
    rows = with_marked_names(rows)
    data = rows.unmarked()
    if not data:
        raise InputError(f"{source}: the table is empty. Add a row with x and y for each point.")
    notes: list[str] = []
    header = named_header(rows, options)
    if header is None:
        header, start = plain_start(data, options)
        if header is None and start and any(map(is_numeric, data[start - 1].cells)):
            title = data[start - 1]
            if len(title.cells) == len(data[start].cells):
                notes.append(f"{source}, {unit} {title.line}: skipped as a title.")
        body = data.below(data.line(start - 1)) if start else data
    else:
        body = data.below(header.line)
        body = body.below(body.line(0)) if body and is_units(body[0]) else body
    where = f"{source}, {unit} {(header or body[0]).line}"
    if not body:
        raise InputError(f"{where}: the table is empty. Add a row for each point.")

    breaks: set[int] = set()
    if header is None:
        names = [""] * mode(body.widths().tolist())
    else:
        names = header.cells
        if not is_numeric(names[-1]):
            breaks = rows.lines_with(names)
            body = body.without(breaks) or body
        # R leaves the column of row names out of the header.
        longer = (body.widths() == len(names) + 1).all()
        if longer and is_counter(body.column(0)):
            names = ["", *names]
    x, y = axes(where, names, body, options)
    # Enough of them for an outline may be a shape whose name begins like a comment.
    hidden = [r for r in rows.marked() if is_numeric(r.cell(x)) and is_numeric(r.cell(y))]
    if len(hidden) >= 3:
        notes.append(
            f"{source}, {unit} {hidden[0].line}: skipped {len(hidden)} points as comments. "
            f"If they are data, remove the {hidden[0].mark.strip()} in front."
        )
    comments = {row.line for row in rows.marked()}
    return Table(source, unit, names, x, y, body, breaks, comments, notes)


def is_units(row: Row) -> bool:
    units = sum(bool(UNIT.fullmatch(cell)) for cell in row.cells)
    return units > 1 and not any(map(is_numeric, row.cells))


def axis_of(name: str) -> str | None:
    match = AXIS.fullmatch(name)
    return match["axis"].lower() if match else None


def named(names: list[str], axis: str, options: TableSettings) -> list[int]:
    """Return the columns whose names make them this axis."""
    lower = [name.casefold() for name in names]
    if chosen := options.axis(axis):
        return [at for at, name in enumerate(lower) if name == chosen.casefold()]
    found = [at for at, name in enumerate(names) if axis_of(name) == axis]
    tool = tool_of(names)
    pairs = [tool[:2]] if tool else [pair for pair in OTHER_AXES if set(pair) <= set(lower)]
    return found or [lower.index(pair["xy".index(axis)]) for pair in pairs][:1]


def named_header(rows: Rows, options: TableSettings) -> Row | None:
    """Return the last row above the data that names x and y."""
    header = None
    for at, row in enumerate(islice(rows, MOST_TITLE_ROWS)):
        # A header typed by hand need not use the delimiter of the rows.
        if len(row.cells) == 1 and all(map(axis_of, words := re.split(r"[\s,;]+", row.cells[0]))):
            row = row._replace(cells=words)
        numbers = sum(map(is_numeric, row.cells))
        if numbers < 2 and all(named(row.cells, axis, options) for axis in "xy"):
            # numpy writes its header as a comment, but a remark may mention x and y too.
            first = next((r for r in islice(rows, at + 1, None) if not r.mark), row)
            if not row.mark or (header is None and len(row.cells) == len(first.cells)):
                header = row
        elif not row.mark and ((header and numbers) or numbers == len(row.cells) > 1):
            break
    return header


def plain_start(data: Rows, options: TableSettings) -> tuple[Row | None, int]:
    """Return any header with names of its own, and the position of the first point."""
    numeric = [row for row in data[:MOST_TITLE_ROWS] if sum(map(is_numeric, row.cells)) >= 2]
    if not numeric:
        return None, 0
    width = mode(len(row.cells) for row in numeric)
    typical = [row for row in numeric if len(row.cells) == width][-1]
    start = next(at for at, row in enumerate(data) if may_be_point(row, typical))
    first = data[start].cells
    if first == [str(len(data) - start - 1)]:  # a count of the points
        return None, start + 1
    # pandas numbers its columns from 0, which the settings never do.
    if first == ["", "0", "1"] or ("0" in first and "0" in (options.x, options.y)):
        return data[start], start + 1
    above = data[start - 1]
    fits = len(above.cells) == width or all(map(axis_of, above.cells))
    if start and fits and not any(map(is_numeric, above.cells)):
        return above, start
    return None, start


def may_be_point(row: Row, typical: Row) -> bool:
    """Tell a point, even a damaged one, from a title."""
    cells = [row.cell(at) for at, cell in enumerate(typical.cells) if is_numeric(cell)]
    numbers = sum(map(is_numeric, cells))
    digits = all(re.search(r"\d", cell) for cell in cells)
    if numbers >= 2 or (numbers and digits and len(row.cells) == len(typical.cells)):
        return True
    words = sum(not VALUE.match(cell) for cell in row.cells)
    if words == 1 and sum(map(is_numeric, row.cells)) >= 2:
        return True
    return not words or (words == 1 and bool(cells[0]) and bool(VALUE.match(cells[0])))


def counts_up(values: list[str]) -> bool:
    is_whole = bool(values and re.fullmatch("[0-9]{1,12}", values[0]))
    return is_whole and all(value == str(at) for at, value in enumerate(values, int(values[0])))


def is_counter(values: list[str]) -> bool:
    return len(values) > 2 and values[0] in ("0", "1") and counts_up(values)


def chosen_column(where: str, names: list[str], key: str, wanted: str) -> int:
    """Return the column with this name, or else with this number."""
    found = [at for at, name in enumerate(names) if name == wanted]
    found = found or [at for at, name in enumerate(names) if name.casefold() == wanted.casefold()]
    found = found or [at for at in range(len(names)) if str(at + 1) == wanted]
    if len(found) == 1:
        return found[0]
    listed = ", ".join(repr(name) for name in names[:12] if name)
    error = NoCoordinates if key in ("x", "y") and not found else InputError
    raise error(
        f"{where}: {'several columns are' if found else 'no column is'} named {wanted!r}. "
        f"Set table.{key} to a number from 1 to {len(names)}{listed and f' or one of {listed}'}."
    )


def axes(where: str, names: list[str], body: Rows, options: TableSettings) -> tuple[int, int]:
    found = [
        [chosen_column(where, names, axis, chosen)]
        if (chosen := options.axis(axis))
        else named(names, axis, options)
        for axis in "xy"
    ]
    if not any(found) and (guess := unnamed_axes(names, body)):
        return guess
    remedy = "Set table.x and table.y to their names or numbers"
    numbers = max(sum(map(is_numeric, row.cells)) for row in body[:MOST_TITLE_ROWS])
    if numbers < 2 and not all(found):
        remedy = "Give each point a row with two numbers, or each shape a row with its WKT"
    elif numbers >= 6 or len(found[0]) > 1:
        remedy = (
            "If each row is a point, set table.x and table.y. If it is a shape, x and y in turn, "
            "set table.layout to wide, and table.id and table.label to any other columns of numbers"
        )
    if not all(found):
        seen = " ".join(", ".join(names if any(names) else body[0].cells)[:60].split())
        raise NoCoordinates(
            f'{where}: cannot tell which columns are x and y in "{seen}". {remedy}.'
        )
    if len(found[0]) > 1 or len(found[1]) > 1:
        raise InputError(f"{where}: several x or y columns. {remedy}.")
    if found[0] == found[1]:
        raise InputError(f"{where}: x and y are the same column. {remedy}.")
    return found[0][0], found[1][0]


def unnamed_axes(names: list[str], body: Rows) -> tuple[int, int] | None:
    """Return the only two columns that can be coordinates, if no names say otherwise."""
    if [name for name in names if name] not in ([], ["0", "1"], ["V1", "V2"]):
        return None
    sample = body[:MOST_TITLE_ROWS]
    columns = [[row.cell(at) for row in sample] for at in range(len(names))]
    numeric = [
        at for at, cells in enumerate(columns) if 2 * sum(map(is_numeric, cells)) >= len(cells)
    ]
    if len(numeric) == 3 and is_counter(body.column(numeric[0])):
        numeric = numeric[1:]
    elif len(numeric) == 3 and {row.cell(numeric[2]).strip("0.,") for row in body} == {""}:
        numeric = numeric[:2]
    # Text that differs in every row names files or samples, not the points of a shape.
    texts = [cells for cells in columns if not any(map(is_numeric, cells))]
    listing = any(len(set(cells)) == len(cells) for cells in texts)
    return (numeric[0], numeric[1]) if len(numeric) == 2 and not listing else None
