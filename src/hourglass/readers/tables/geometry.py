"""Tables with a geometry in each row, as WKT or as WKB in hexadecimal. GeoParquet is one."""

import re
import struct
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from hourglass.errors import InputError
from hourglass.readers.formats import DEEPEST_NESTING, Reading, each_drawn
from hourglass.readers.lonlat import coordinates_in
from hourglass.readers.parsing import headers
from hourglass.readers.tables.columns import row_names
from hourglass.readers.tables.decimals import radius_in
from hourglass.readers.tables.header import MOST_TITLE_ROWS, chosen_column, named_header
from hourglass.readers.tables.packed import Row, Rows
from hourglass.readers.tables.rows import GEOMETRY
from hourglass.settings.types import TableSettings
from hourglass.shapes.building.build import check_size
from hourglass.shapes.building.drawing import Drawing, Role
from hourglass.shapes.building.geometries import drawing_of

POINT = re.compile(r"(SRID=\d+;)?POINT|01(01|e903)00|00.0000001", re.IGNORECASE)
TOO_DEEP = f"nested deeper than the limit of {DEEPEST_NESTING}. Flatten the geometry"


def find_geometries(
    source: str, unit: str, rows: Rows, options: TableSettings, primary: str | None
) -> Callable[[], Reading] | None:
    """Return what reads the table, if it has a column of geometries."""
    sample = [row for row in rows[:MOST_TITLE_ROWS] if not row.mark]
    hits = [
        (n, at, cell)
        for n, row in enumerate(sample)
        for at, cell in enumerate(row.cells[:MOST_TITLE_ROWS])
        if len(cell) > 9 and GEOMETRY.match(cell)
    ]
    wanted = options.geometry
    # One setting serves a whole folder, whose other tables may be points or a sample sheet.
    if not hits and not (wanted and sample and wanted in sample[0].cells):
        return None
    found = sorted({at for _, at, cell in hits if not POINT.match(cell)})
    if wanted is None and (options.x or (not found and named_header(rows, options))):
        return None
    first = hits[0][0] if hits else 1
    width = max(len(row.cells) for row in sample[: first + 1])
    # Rows above the first geometry are titles, the header, and rows that lack theirs.
    header = next((row for row in sample[:first] if len(row.cells) == width), None)
    names = header.cells if header else [""] * width
    where = f"{source}, {unit} {(header or sample[0]).line}"
    if wanted is not None:
        found = [chosen_column(where, names, "geometry", wanted)]
    elif primary in names:
        found = [names.index(primary)]
    called_so = [at for at in found if "geometry" in map(str.lower, names[at : at + 1])]
    found = called_so or found or [hits[0][1]]
    if len(found) > 1 or found[0] >= width:
        raise InputError(f"{where}: several columns hold geometries. Set table.geometry to one.")
    body = [row for row in rows if row.line > (header.line if header else 0) and row.cells != names]
    # A row that begins with "#3" is no comment if it has a geometry.
    body = [
        Row(row.line, [row.mark + row.cell(0), *row.cells[1:]])
        for row in body
        if not row.mark or (found[0] and row.mark == "#" and GEOMETRY.match(row.cell(found[0])))
    ]
    others = [at for at in range(width) if at != found[0] and at not in {at for _, at, _ in hits}]
    named = row_names(where, names, body, others, options)
    return partial(read_geometries, source, unit, names, body, found[0], named)


def read_geometries(
    source: str,
    unit: str,
    header: list[str],
    body: list[Row],
    column: int,
    named: list[tuple[str, str]],
) -> Reading:
    planes = [at for at, name in enumerate(header) if headers.says(name, headers.PLANE)]
    radii = [at for at, name in enumerate(header) if name.casefold() == "radius"]
    sections = {(name, *map(row.cell, planes)) for row, (name, _) in zip(body, named, strict=True)}
    # An id that comes twice in one plane does not name an object.
    role = Role.PLANE if planes and len(sections) == len(body) else None

    def draw(item: tuple[Row, tuple[str, str]]) -> Drawing:
        row, (name, label) = item
        drawing = parsed(row.cell(column))
        radius = radius_in(row.cell(radii[0])) if radii else None
        return replace(drawing, id=name or None, label=label or None, role=role, radius=radius)

    places = {f"{unit} {row.line}": (row, names) for row, names in zip(body, named, strict=True)}
    reading = each_drawn(source, places, draw)
    reading.coordinates = coordinates_in(body[0].cell(column)[:20] if body else "")
    return reading


def parsed(text: str) -> Drawing:
    """GEOS recurses without a limit, so the nesting is checked first."""
    try:
        with np.errstate(all="ignore"):
            if text.startswith("0"):
                data = bytes.fromhex(text)
                check_binary(data)
                geometry = shapely.from_wkb(data)
            else:
                check_size(text.count(","))
                letters = np.frombuffer(text.encode(), np.uint8)
                brackets = letters[(letters == ord("(")) | (letters == ord(")"))]
                if np.where(brackets == ord("("), 1, -1).cumsum().max(initial=0) > DEEPEST_NESTING:
                    raise InputError(TOO_DEEP)
                geometry = shapely.from_wkt(re.sub(r"(?i)^SRID=\d+;", "", text) or "POINT EMPTY")
    except InputError:
        raise
    except NotImplementedError:
        raise InputError("curved geometries are not read. Export it as straight lines") from None
    except (shapely.errors.ShapelyError, ValueError, struct.error) as error:
        cause = " ".join(str(error).split())[:80]
        raise InputError(f"not valid WKT or WKB ({cause}). Correct or remove the row") from None
    if geometry.is_empty:
        raise InputError("the geometry is empty. Remove the row")
    return drawing_of(geometry)


def check_binary(data: bytes) -> None:
    """Walk the headers of WKB, in its ISO or its extended form, and hold it to the limits."""
    at, vertices, waiting = 0, 0, [1]
    while waiting:
        waiting[-1] -= 1
        if data[at : at + 1] not in (b"\0", b"\1"):
            raise ValueError("cut short, or no byte order")
        whole = struct.Struct("<I" if data[at] else ">I")
        (code,) = whole.unpack_from(data, at + 1)
        extra, kind = divmod(code & 0xFFFF, 1000)
        size = 16 + 8 * (code >> 30 | {1: 2, 2: 1, 3: 3}.get(extra, 0)).bit_count()
        at += 5 + 4 * (code >> 29 & 1)
        if kind > 7:
            raise NotImplementedError
        count = whole.unpack_from(data, at)[0] if kind > 2 else 1
        at += 4 * (kind > 2)
        for _ in range(count if kind <= 3 else 0):
            points = whole.unpack_from(data, at)[0] if kind > 1 else 1
            at, vertices = at + 4 * (kind > 1) + size * points, vertices + max(points, 1)
            check_size(vertices if at <= len(data) else 0)
        waiting += [count] * (kind > 3)
        if len(waiting) > DEEPEST_NESTING:
            raise InputError(TOO_DEEP)
        while waiting and not waiting[-1]:
            waiting.pop()
