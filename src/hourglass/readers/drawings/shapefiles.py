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
from hourglass.readers.drawings.geojson import reading_of
from hourglass.readers.formats import Reading
from hourglass.readers.text import checked_encoding, on_guessed_encoding
from hourglass.setting_types import Settings
from hourglass.shapes.build import check_size
from hourglass.shapes.complex import checked_vertices
from hourglass.shapes.drawing import Drawing
from hourglass.shapes.geometries import is_loop, nested_areas

FAULTS = (shapefile.ShapefileException, struct.error, LookupError, ValueError, OverflowError)
HEADER = 100  # bytes, in .shp and .shx


def read(path: Path, settings: Settings) -> Reading:
    table = beside(path, "dbf")
    encoding = code_page(beside(path, "cpg")) or checked_encoding(path, settings.encoding)
    try:
        # What pyshp warns of is either harmless or refused here.
        with warnings.catch_warnings(action="ignore"):
            shapes = shapes_of(path.read_bytes(), beside(path, "shx"))
            rows = rows_of(table, encoding or "utf-8") if table else [{}] * len(shapes)
            if guessed := not encoding and "\ufffd" in str(rows):
                rows = rows_of(table, "cp1252")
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
