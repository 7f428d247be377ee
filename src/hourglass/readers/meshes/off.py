"""OFF meshes."""

import re
from itertools import islice
from pathlib import Path

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import Reading, located
from hourglass.readers.meshes.mesh import Faces, Mesh, check_faces, reading_of
from hourglass.readers.records import Record, are_whole, plain_table, points_in, read_records
from hourglass.settings.types import Settings
from hourglass.shapes.building.build import check_size


def read(path: Path, settings: Settings) -> Reading:
    return reading_of(mesh_in(path, settings), path, settings, is_drawing=True)


def mesh_in(path: Path, settings: Settings) -> Mesh:
    lines = read_records(path, settings)
    records = list(islice(lines, 2))  # The rest wait until the counts are within the limits.
    # The keyword is optional, and the counts may follow it on its line, even without a space.
    keyword = re.match(r"(?i)((?:ST)?(?:CN?|NC?)?)OFF\s*", records[0].text if records else "")
    if keyword:
        rest = records[0].text[keyword.end() :]
        records[:1] = [records[0]._replace(text=rest)] if rest else []
    if not records:
        raise InputError(f"{path}: the mesh has no vertices. Export it again.")
    header, *body = records
    if len(fields := header.text.split()) > 3:
        body.insert(0, header._replace(text=" ".join(fields[3:])))
        header = header._replace(text=" ".join(fields[:3]))
    if not re.fullmatch(r"\d+\s+\d+(\s+\d+)?", header.text):
        raise header.error(
            "expected OFF and the numbers of vertices, faces and edges. Export plain text OFF."
        )
    vertices, faces = (header.whole(field, "a count") for field in header.text.split()[:2])
    with located(path):
        check_size(vertices)
    check_faces(path, faces)
    body += lines
    if len(body) != vertices + faces and not (keyword and keyword[1]):
        body = rewrapped(body, vertices, faces) or body
    if len(body) != vertices + faces:
        raise header.error(
            f"{vertices} vertices and {faces} faces are announced, but {len(body)} lines follow. "
            "Correct the counts, or export the mesh again."
        )
    width = max(3, len(body[0].text.split())) if body else 3
    return Mesh(points_in(body[:vertices], width), faces_in(body[vertices:]))


def faces_in(rows: list[Record]) -> Faces:
    lines = [row.line for row in rows]
    table = plain_table(row.text for row in rows)
    if table is not None:
        size = len(face_of(rows[0]))
        corners = table[:, 1 : 1 + size]
        if (table[:, 0] == size).all() and are_whole(corners):
            return Faces.of(corners.astype(np.int64), lines)
    return Faces.of([face_of(row) for row in rows], lines)


def rewrapped(body: list[Record], vertices: int, faces: int) -> list[Record] | None:
    """Return a record for each vertex and face, if the numbers are exactly those, in any lines."""
    words = ((record, word) for record in body for word in record.text.split())
    records: list[Record] = []
    for record, word in words:
        is_vertex = len(records) < vertices
        if not is_vertex and not re.fullmatch(r"[1-9][0-9]{0,8}", word):
            return None
        rest = [other for _, other in islice(words, 2 if is_vertex else int(word))]
        records.append(record._replace(text=" ".join([word, *rest])))
    return records if len(records) == vertices + faces else None


def face_of(record: Record) -> list[int]:
    first, *fields = record.text.split()
    size = record.whole(first, "the number of corners")
    # A colour of up to four numbers may follow the corners.
    if size < 1 or not 0 <= len(fields) - size <= 4:
        raise record.error(f"{size} corners are announced, but {len(fields)} follow. Correct it.")
    return [record.whole(field, "a vertex index") for field in fields[:size]]
