"""Tables: find their form, and read those with a row for each point."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import chain, islice, pairwise
from pathlib import Path

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import NoCoordinates, Reading
from hourglass.readers.lonlat import LONGITUDE, coordinates_in
from hourglass.readers.parsing import headers
from hourglass.readers.parsing.text import encoding_notes, open_text
from hourglass.readers.tables import foreign
from hourglass.readers.tables.columns import Columns, Part
from hourglass.readers.tables.decimals import (
    DoubtfulMark,
    complaint,
    decimal_mark,
    usable,
    with_mark,
)
from hourglass.readers.tables.gaps import ring_cuts, true_cuts
from hourglass.readers.tables.geometry import find_geometries
from hourglass.readers.tables.header import Table, find_table
from hourglass.readers.tables.packed import Rows
from hourglass.readers.tables.rows import grid_rows, read_rows
from hourglass.readers.tables.tools import KINDS, drawn
from hourglass.readers.tables.warnings import are_simple, doubts
from hourglass.readers.tables.wide import find_wide
from hourglass.readers.tables.workbooks import primary_geometry, read_long_parquet, read_workbook
from hourglass.settings.types import Settings, TableSettings
from hourglass.shapes.building.drawing import steps_of
from hourglass.shapes.complex import Points

CELLPOSE = "_cp_outlines"


def read(path: Path, settings: Settings) -> Reading:
    options = settings.table
    if path.suffix.lower() == ".xlsx":
        return sheet_reader(path, options)()
    if path.suffix.lower() == ".parquet":
        rows = read_long_parquet(path, pairs_are_one_shape=options.split != "blocks")
        primary, system = primary_geometry(path)
        reading = reader(str(path), "row", rows, ",", options, primary)()
        if primary and not options.x:
            reading.coordinates = coordinates_in(system)
        return reading
    text = open_text(path, settings)
    foreign.check_lines(text)
    rows, delimiter = read_rows(text, settings)
    if path.stem.lower().endswith(CELLPOSE) and rows and len(rows[0].cells) > 3:
        reading = reader(str(path), "line", rows, delimiter, replace(options, layout="wide"))()
        reading.y_axis = "down"
        # Line n is the outline of mask n, and is empty if that mask is tiny.
        for drawing in reading.drawings:
            drawing.id = drawing.place.removeprefix("line ")
        return reading
    reading = reader(str(path), "line", rows, delimiter, options)()
    names = (name for drawing in reading.drawings for name in (drawing.id, drawing.label))
    reading.notes += encoding_notes(path, settings, names)
    return reading


def reader(
    source: str,
    unit: str,
    rows: Rows,
    delimiter: str,
    options: TableSettings,
    primary: str | None = None,
) -> Callable[[], Reading]:
    """Return what reads a table of this form, or raise NoCoordinates."""
    if geometries := find_geometries(source, unit, rows, options, primary):
        return geometries
    if options.layout == "auto":
        foreign.check_rows(source, rows, delimiter, options)
    if options.layout != "long" and (wide := find_wide(source, unit, rows, options)):
        return partial(
            read_table, wide[0], delimiter, replace(options, id=None, label=None), wide[1]
        )
    return partial(read_table, find_table(source, unit, rows, options), delimiter, options)


def sheet_reader(path: Path, options: TableSettings) -> Callable[[], Reading]:
    """Return what reads the one sheet that has coordinates."""
    readers, refusals = {}, []
    for title, grid in read_workbook(path, options.sheet).items():
        try:
            readers[title] = reader(
                f"{path}, sheet {title!r}", "row", grid_rows(grid), ",", options
            )
        except NoCoordinates as error:
            refusals.append(error)
    if len(readers) > 1:
        raise InputError(
            f"{path}: the sheets {', '.join(map(repr, readers))} all have points. "
            "Set table.sheet to the one to read."
        )
    if not readers:
        raise refusals[0] if refusals else InputError(f"{path}: the workbook is empty. Add points.")
    return next(iter(readers.values()))


def read_table(
    table: Table, delimiter: str, options: TableSettings, parts: list[Part] | None = None
) -> Reading:
    """Read a row for each point. Unless `parts` are given, ids and gaps divide the rows."""
    if parts is None and options.closed and not (options.x or options.id):
        foreign.check_not_objects(table)
    points = coordinates(table, delimiter, options.decimal)
    bad = np.isnan(points[:, 0]) | np.isnan(points[:, 1])
    if bad.all():
        raise InputError(row_fault(table, points, 0))
    if not any(table.names) and options.x is None:
        check_numbered_header(table, points)
    columns = Columns(table, options, bad)
    reading = Reading([], list(table.notes))
    if columns.tool and table.names[table.y].casefold() == columns.tool.y:
        reading.y_axis = columns.tool.y_axis
    if LONGITUDE.fullmatch(table.names[table.x]):
        reading.coordinates = "degrees"
    parts = parts or divided(columns, points, reading.notes)
    kinds = columns.kinds(parts)

    for part, kind in zip(parts, kinds, strict=True):
        few = options.closed and len(part.rows) < 3 and kind in ("", "polygon")
        if bad[part.index].any():
            part.fault = row_fault(table, points, part.rows[int(bad[part.index].argmax())])
        elif few and len(parts) > 1 and not part.fault:
            part.fault = (
                f"{table.where(part.rows[0])}: a shape of fewer than three points is no outline. "
                "Remove it if it is a total or a stray, or set table.closed to false."
            )
    sound = [part for part in parts if not part.fault]
    label = columns.label_column(sound)
    reading.notes += columns.check_unused(sound, label)
    # A faulty part may have no numbers.
    is_simple = are_simple([points[slice(0) if part.fault else part.index] for part in parts])
    for number, (part, kind) in enumerate(zip(parts, kinds, strict=True), 1):
        first = part.rows[0]
        own = points[part.index]
        if label is not None:
            part.fault = part.fault or columns.label_fault(label, part)
        try:
            drawing = drawn(own, kind, options.closed)
        except InputError as error:
            part.fault = part.fault or f"{table.where(first)}: {error}."
        if part.fault and len(parts) == 1:
            raise InputError(part.fault)
        if part.fault:
            reading.problems.append(part.fault)
            continue
        # Blocks are numbered here, so that one that is left out does not rename the rest.
        drawing.id = part.id or (str(number) if len(parts) > 1 else None)
        drawing.label = None if label is None else columns.values[label][first] or None
        drawing.place = table.place(first)
        reading.drawings.append(drawing)
        remarks = doubts(own, bool(drawing.areas) and not is_simple[number - 1])
        if drawing.areas and len(drawing.areas[0][0]) < 3:
            remarks.append((0, "fewer than three points, so the outline encloses nothing."))
        if kind and kind not in KINDS:
            remarks.append(
                (0, f"the type {kind[:40]!r} is unknown, so it is read as plain points.")
            )
        reading.notes += [f"{table.where(part.rows[at])}: {text}" for at, text in remarks]
    if columns.ids and all(headers.says(table.names[at], headers.FILE) for at in columns.ids):
        reading.image_ids = {drawing.place: drawing.id for drawing in reading.drawings}
    return reading


def divided(columns: Columns, points: Points, notes: list[str]) -> list[Part]:
    bad = columns.bad
    gaps = gap_rows(columns.table, columns.options.split)
    placed = points[stand_ins(bad, gaps)] if bad.any() else points
    return [p for part in columns.parts() for p in pieces(columns, part, placed, gaps, notes)]


def stand_ins(bad: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    """A bad row takes the place of the point before it, so that gaps can still be judged."""
    stand_in = np.maximum.accumulate(np.where(bad, bad.argmin(), np.arange(len(bad))))
    for row in sorted(np.flatnonzero(bad[:-1] & gaps[:-1]), reverse=True):
        stand_in[row] = stand_in[row + 1] if bad[row + 1] else row + 1
    return stand_in


def coordinates(table: Table, delimiter: str, decimal: str) -> Points:
    """Return a point for each row, with NaN where the row is bad."""
    x, y = table.body.numbers(table.x), table.body.numbers(table.y)
    if x is None or y is None:
        points = parsed(table, delimiter, decimal)
    else:
        points = np.empty((len(x), 2))
        for axis, numbers in enumerate((x, y)):
            points[:, axis] = usable(numbers.astype(float))
    points[table.body.widths() > len(table.names)] = np.nan
    return points


def parsed(table: Table, delimiter: str, decimal: str) -> Points:
    body = table.body
    axes = (table.x, table.y)
    try:
        mark = decimal_mark(lambda: chain(*map(body.column_in_batches, axes)), delimiter, decimal)
    except DoubtfulMark as doubt:
        axis, row = divmod(doubt.position, len(body))
        raise InputError(
            f'{table.where(row)}: {"xy"[axis]} is "{body[row].cell(axes[axis])}", which could be '
            "thousands or decimals. Set table.decimal to the decimal mark: point or comma."
        ) from None
    points = np.empty((len(body), 2))
    for axis, column in enumerate(axes):
        for start, texts in zip(body.starts, body.column_in_batches(column), strict=False):
            points[start : start + len(texts), axis] = with_mark(texts, mark, decimal != "auto")
    return points


def row_fault(table: Table, points: Points, at: int) -> str:
    row = table.body[at]
    if len(row.cells) > len(table.names):
        return (
            f"{table.where(at)}: {len(row.cells)} values for {len(table.names)} columns. "
            "Correct the row; decimal commas need semicolons between the columns."
        )
    axis, column = ("x", table.x) if np.isnan(points[at, 0]) else ("y", table.y)
    return f"{table.where(at)}: {axis} is {complaint(row.cell(column))}."


def gap_rows(table: Table, split: str) -> np.ndarray:
    """Mark the rows that come after an empty line, a comment or a repeated header."""
    body = table.body
    if split == "never" or body.line(-1) - body.line(0) == len(body) - 1:
        return np.zeros(len(body), bool)
    lines = body.lines()
    steps = np.diff(lines)
    comments = np.diff(np.searchsorted(sorted(table.comments - table.breaks), lines))
    # A file may be double-spaced throughout.
    spacing = max((steps - comments).min(), 1)
    empty = steps - comments * spacing > spacing
    return np.append(False, empty if split == "blocks" and empty.any() else steps > spacing)


def pieces(
    columns: Columns, part: Part, points: Points, gaps: np.ndarray, notes: list[str]
) -> list[Part]:
    """Divide the rows of one id, or of a table without ids, at the gaps that are meant."""
    table, options = columns.table, columns.options
    remedy = f"If they are several shapes, set table.split to blocks; if one, set {columns.never}"
    if options.split == "never" or part.fault:
        return [part]
    rows = part.rows
    after_gaps = gaps[part.index][1:].nonzero()[0] + 1
    found = [at for at in after_gaps.tolist() if rows[at] - rows[at - 1] == 1]
    cuts: list[int] | None = found
    if found and options.split == "auto":
        cuts = true_cuts(points[part.index], found, options.closed)
    if cuts is None:
        part.fault = (
            f"{table.where(rows[found[0]])}: empty or comment lines divide the rows into "
            f"{len(found) + 1} blocks. {remedy}."
        )
        return [part]
    if strays := sorted(set(found) - set(cuts)):
        more = f" and {len(strays) - 1} more" if len(strays) > 1 else ""
        notes.append(
            f"{table.where(rows[strays[0]])}: read as one shape across the gap above{more}. "
            "If a new shape starts there, set table.split to blocks."
        )
    if not cuts and (cuts := ring_cuts(points[part.index])) and options.split == "auto":
        part.fault = (
            f"{table.where(rows[cuts[0]])}: one outline has closed and another starts here. "
            f"{remedy}."
        )
        return [part]
    if not cuts:
        return [part]
    return [Part(rows[start:stop], part.id) for start, stop in pairwise([0, *cuts, len(rows)])]


def check_numbered_header(table: Table, points: Points) -> None:
    """Refuse a first row of 0, 1 that is unlike the rest: pandas names columns that way."""
    body = table.body
    if body[0].cells != ["0", "1"] or len(body) < 4:
        return
    steps = steps_of(points)
    decimals = all(re.search("[.,]", cell) for row in islice(body, 1, None) for cell in row.cells)
    if decimals or steps[0] > 3 * steps[1:].max():
        raise InputError(
            f'{table.where(0)}: "0, 1" could be a header or a point. Set table.x and table.y to '
            "0 and 1 if it is a header, or to 1 and 2 if it is a point."
        )
