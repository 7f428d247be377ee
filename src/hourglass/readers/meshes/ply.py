"""PLY meshes, in text or binary."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import Reading
from hourglass.readers.meshes.exported import export_comments, exported_reading
from hourglass.readers.meshes.mesh import Faces, Mesh, check_faces, no_faces, reading_of
from hourglass.readers.meshes.ply_binary import binary_mesh
from hourglass.readers.meshes.ply_header import CORNERS, ENDS, Element, Header, header_of
from hourglass.readers.records import Record, are_whole, plain_table, points_in, read_records
from hourglass.settings.types import Settings

LONGEST_HEADER = 2**20  # bytes
BINARY_FORMAT = re.compile(rb"(?im)^format[ \t]+binary")
HEADER_END = re.compile(rb"(?im)^end_header[ \t]*\r?\n")


def read(path: Path, settings: Settings) -> Reading:
    with path.open("rb") as file:
        start = file.read(LONGEST_HEADER)
    if BINARY_FORMAT.search(start):
        length = end.end() if (end := HEADER_END.search(start)) else len(start)
        lines = enumerate(start[:length].decode("latin-1").split("\n"), 1)
        records = (Record(path, line, text.strip()) for line, text in lines if text.strip())
        header = header_of(path, records)
        comments = export_comments(start[:length], header)
        check_counts(path, header, may_be_points=comments is not None)
        mesh = binary_mesh(path, header, length)
        if comments and (reading := exported_reading(mesh, comments, path, settings.dimensions)):
            return reading
    else:
        body = read_records(path, settings)
        header = header_of(path, body)
        check_counts(path, header, may_be_points=False)
        mesh = text_mesh(path, header, body)
    mesh.is_textured = header.is_textured
    return reading_of(mesh, path, settings)


def check_counts(path: Path, header: Header, *, may_be_points: bool) -> None:
    if not (header.count("face") or header.count("edge") or may_be_points):
        raise no_faces(path)
    # Each face may have three vertices and three edges of its own.
    others = max(header.count("vertex"), header.count("edge"))
    check_faces(path, max(header.count("face"), others // 3))


def text_mesh(path: Path, header: Header, records: Iterator[Record]) -> Mesh:
    mesh = Mesh(np.empty((0, 3)), Faces.of([]))
    for name, element in header.elements.items():
        rows = list(islice(records, element.count))
        if len(rows) < element.count:
            raise InputError(
                f"{path}: {element.count} lines of {name[:40]!r} are announced, but {len(rows)} "
                "follow, so it is cut off. Copy or export it again."
            )
        if name == "vertex" and any(item.count_type for item in element.properties):
            names = [axis for axis in "xyz" if axis in element.names]
            plain = [row._replace(text=" ".join(fields_in(row, element, names))) for row in rows]
            mesh.vertices = points_in(plain, len(names), range(len(names)))
        elif name == "vertex":
            axes = [element.names.index(axis) for axis in "xyz" if axis in element.names]
            mesh.vertices = points_in(rows, len(element.names), axes)
        elif name == "face":
            mesh.faces = faces_in(rows, element)
        elif name == "edge":
            mesh.polylines = [indices_in(row, element, ENDS) for row in rows]
    if extra := next(records, None):
        raise extra.error("the header announces fewer lines. Correct its counts.")
    return mesh


def faces_in(rows: list[Record], element: Element) -> Faces:
    lines = [row.line for row in rows]
    spans = spans_in(rows[0], element)
    table = plain_table(row.text for row in rows)
    if table is not None:
        counts = [spans[item.name].start - 1 for item in element.properties if item.count_type]
        corners = table[:, spans[CORNERS]]
        if (table[:, counts] == table[0, counts]).all() and are_whole(corners):
            return Faces.of(corners.astype(np.int64), lines)
    return Faces.of([indices_in(row, element, (CORNERS,)) for row in rows], lines)


def indices_in(row: Record, element: Element, names: Sequence[str]) -> list[int]:
    return [row.whole(field, "a vertex index") for field in fields_in(row, element, names)]


def fields_in(row: Record, element: Element, names: Sequence[str]) -> list[str]:
    fields, spans = row.text.split(), spans_in(row, element)
    return [field for name in names for field in fields[spans[name]]]


def spans_in(row: Record, element: Element) -> dict[str, slice]:
    """Return which of the line's fields belong to each property."""
    fields = row.text.split()
    spans = {}
    start = 0
    for item in element.properties:
        size = 1
        if item.count_type and start < len(fields):
            size = row.whole(fields[start], "the length of a list")
            if size < 0:
                raise row.error(f"the length of a list is {size}. Correct the line.")
            start += 1
        spans[item.name] = slice(start, start + size)
        start += size
    # MeshLab may write other colours after the corners than it announces.
    may_have_more = element.name == "face" and element.names[-1] != CORNERS
    if len(fields) < start or (len(fields) > start and not may_have_more):
        raise row.error(f"the {element.name} has {len(fields)} fields, not {start}. Correct it.")
    return spans
