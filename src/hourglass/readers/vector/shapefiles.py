"""ESRI shapefiles: a shape for each record, named and labelled as GeoJSON's features are."""

import codecs
import io
import re
import struct
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import shapefile

from hourglass.errors import InputError
from hourglass.readers.formats import Reading
from hourglass.readers.lonlat import coordinates_in
from hourglass.readers.parsing.text import checked_encoding, on_guessed_encoding
from hourglass.readers.vector.geojson import reading_of
from hourglass.settings.types import Settings
from hourglass.shapes.building.build import check_size
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.building.geometries import is_loop, nested_areas
from hourglass.shapes.complex import checked_vertices

FAULTS = (shapefile.ShapefileException, struct.error, LookupError, ValueError, OverflowError)
HEADER = 100  # bytes, in .shp and .shx
LANGUAGE_BYTE = 29  # in .dbf
# The bytes that stand for each code page. 87 is missing: it means that of the writer's machine.
LANGUAGES = {
    "cp437": (1, 9, 11, 13, 15, 17, 21, 24, 25, 27),
    "cp850": (2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55),
    "cp852": (31, 34, 35, 64, 100, 135),
    **{"cp737": (106, 134), "cp857": (107, 136), "cp860": (36,), "cp861": (103,)},
    **{"cp863": (28, 108), "cp865": (8, 23, 102), "cp866": (38, 101), "cp874": (80, 124)},
    **{"cp932": (19, 123), "cp936": (77, 122), "cp949": (78, 121), "cp950": (79, 120)},
    **{"cp1250": (200,), "cp1251": (201,), "cp1252": (3, 88, 89), "cp1253": (203,)},
    **{"cp1254": (202,), "cp1255": (125,), "cp1256": (126,), "cp1257": (204,)},
    **{"mac_roman": (4,), "mac_cyrillic": (150,), "mac_latin2": (151,), "mac_greek": (152,)},
}


def read(path: Path, settings: Settings) -> Reading:
    table = beside(path, "dbf")
    encoding = code_page(beside(path, "cpg")) or checked_encoding(path, settings.encoding)
    try:
        # What pyshp warns of is either harmless or refused here.
        with warnings.catch_warnings(action="ignore"):
            shapes = shapes_of(path.read_bytes(), beside(path, "shx"))
            rows = rows_of(table, encoding or "utf-8") if table else [{}] * len(shapes)
            # Programs that write UTF-8 often leave a stale language byte, so UTF-8 comes first.
            if guessed := not encoding and "\ufffd" in str(rows):
                stated = [
                    page for page, marks in LANGUAGES.items() if table[LANGUAGE_BYTE] in marks
                ]
                rows = rows_of(table, stated[0] if stated else "cp1252")
                guessed = not stated
        features = {
            f"record {number}": {"type": "Feature", "geometry": shape, "properties": row}
            for number, (shape, row) in enumerate(zip(shapes, rows, strict=True), 1)
            if row is not None
        }
    except FAULTS:
        raise InputError(
            f"{path}: not a shapefile, or damaged, or its .shx or .dbf is. Export it again."
        ) from None
    if not features:
        raise InputError(f"{path}: the shapefile has no records. Export it again.")
    reading = reading_of(path, features, settings.geojson, drawing_from)
    names = [n for d in reading.drawings for n in (d.id, d.label) if n and not n.isascii()]
    if guessed and names:
        reading.notes.append(on_guessed_encoding(path, names[0]))
    if not table:
        reading.notes.append(f"{path}: no .dbf lies beside it, so it gives no ids or labels.")
    reading.y_axis = "up"
    reading.coordinates = coordinates_in(beside(path, "prj").decode("latin-1"))
    return reading


def beside(path: Path, extension: str) -> bytes:
    """pyshp gets bytes, because it would take some names for an archive or an address."""
    files = (path.with_suffix(f".{spelling}") for spelling in (extension, extension.upper()))
    return next((file.read_bytes() for file in files if file.is_file()), b"")


def code_page(declared: bytes) -> str | None:
    """ArcGIS writes names such as ANSI 1251 and 88592."""
    name = re.sub(r"^(ansi|oem|cp)?\W*(?=\d)", "cp", declared.decode("latin-1").strip().lower())
    try:
        "x".encode(name := re.sub(r"^(cp|iso)\W*8859\W*", "iso8859-", name))
    except (LookupError, ValueError):
        return None
    return codecs.lookup(name).name


def shapes_of(data: bytes, index: bytes) -> list[Any]:
    code, words = struct.unpack_from(">i20xi", data)
    if code != 9994 or 2 * words > len(data):
        raise ValueError
    reader = shapefile.Reader(shp=io.BytesIO(data), shx=io.BytesIO(index) if index else None)
    # Editing in place leaves gaps and moves records, which only the index tells.
    if index:
        return [reader.shape(number) for number in range((len(index) - HEADER) // 8)]
    return list(reader.iterShapes())


def rows_of(table: bytes, encoding: str) -> list[dict[str, Any] | None]:
    """Return each record's values as text, and None for a deleted record."""
    reader = shapefile.Reader(dbf=io.BytesIO(table), encoding=encoding, encodingErrors="replace")
    records = (reader.record(number) for number in range(len(reader)))
    return [
        None if record is None else {name: spelt(v) for name, v in record.as_dict().items()}
        for record in records
    ]


def spelt(value: Any) -> Any:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return value if value is None or isinstance(value, bool) else str(value)


def drawing_from(shape: Any) -> Drawing:
    kind = shape.shapeTypeName
    if kind == "MULTIPATCH" or not len(shape.points):
        raise InputError("the geometry is empty or a 3D surface. Remove the record.")
    check_size(len(shape.points))
    points = checked_vertices([point[:2] for point in shape.points])
    if "POINT" in kind:
        return Drawing(paths=list(points[:, None]))
    parts = [part for part in np.split(points, list(shape.parts)[1:]) if len(part)]
    if "POLYLINE" in kind:
        return Drawing([[p] for p in parts if is_loop(p)], [p for p in parts if not is_loop(p)])
    if min(map(len, parts)) < 3:
        raise InputError("a ring has fewer than 3 positions. Complete it.")
    # Winding should tell holes from islands, but many programs ignore it.
    return Drawing(nested_areas(parts))
