"""The body of a binary PLY file."""

import io
import struct
from pathlib import Path
from typing import Any

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.meshes.mesh import Faces, Mesh
from hourglass.readers.meshes.ply_header import BYTE_ORDERS, CODES, CORNERS, ENDS, Element, Header

# By element and property: an array or a list, with an item for each row.
Columns = dict[str, dict[str, Any]]
WANTED = {"vertex": ("x", "y", "z"), "face": (CORNERS,), "edge": ENDS}


def binary_mesh(path: Path, header: Header, start: int) -> Mesh:
    with path.open("rb") as file:
        file.seek(start)
        body = file.read()
    columns = by_trimesh(header, body) or row_by_row(path, header, body)
    vertices = np.zeros((header.count("vertex"), 3))
    with np.errstate(invalid="ignore"):  # NaN is refused later, with its place.
        for axis, values in columns["vertex"].items():
            vertices[:, "xyz".index(axis)] = values
    mesh = Mesh(vertices, Faces.of(columns["face"][CORNERS] if "face" in columns else []))
    if "edge" in columns:
        mesh.polylines = np.column_stack([columns["edge"][end] for end in ENDS]).tolist()
    return mesh


def by_trimesh(header: Header, body: bytes) -> Columns | None:
    """It takes every list to be as long as in the first row. Return None unless that is so."""
    from trimesh.exchange.ply import load_ply  # Slow to import.

    file = io.BytesIO(bare(header) + body)
    try:
        elements = load_ply(file, skip_materials=True)["metadata"]["_ply_raw"]
        columns: Columns = {}
        for number, (name, element) in enumerate(header.elements.items()):
            rows = elements[f"e{number}"]["data"]
            columns[name] = {}
            for at, item in enumerate(element.properties):
                values = rows[f"p{at}"]
                if item.count_type:
                    lengths, values = values["f0"], values["f1"].reshape(element.count, -1)
                    if (lengths != values.shape[1]).any():
                        return None
                if item.name in WANTED.get(name, ()):
                    columns[name][item.name] = values
    except Exception:  # It fails in many ways, and the other way of reading tells the cause.
        return None
    return columns


def bare(header: Header) -> bytes:
    """Return the header with plain numbers for names, and no comments.

    trimesh then only decodes: it knows no texture to look for, and no seam to split vertices at.
    """
    lines = ["ply", f"format {header.format} 1.0"]
    for number, element in enumerate(header.elements.values()):
        lines.append(f"element e{number} {element.count}")
        for at, item in enumerate(element.properties):
            kind = f"list {item.count_type} {item.type}" if item.count_type else item.type
            lines.append(f"property {kind} p{at}")
    return "\n".join([*lines, "end_header", ""]).encode()


def row_by_row(path: Path, header: Header, body: bytes) -> Columns:
    """Read faces of mixed sizes, or find where the file is damaged."""
    cursor = Cursor(body, BYTE_ORDERS[header.format])
    columns: Columns = {}
    for name, element in header.elements.items():
        columns[name] = {own: [] for own in element.names if own in WANTED.get(name, ())}
        for row in range(element.count):
            try:
                cursor.add_row(element, columns[name])
            except struct.error:
                raise InputError(
                    f"{path}, {name[:40]} {row + 1} of {element.count}: the file ends here, so it "
                    "is cut off or damaged. Copy or export it again."
                ) from None
    # Some programs end with a line feed. A header that is wrong leaves other bytes over.
    if body[cursor.at :] not in (b"", b"\n", b"\r\n"):
        raise InputError(
            f"{path}: has {len(body) - cursor.at:,} byte(s) more than its header announces, so "
            "it is damaged. Copy or export it again."
        )
    return columns


class Cursor:
    def __init__(self, body: bytes, byte_order: str) -> None:
        self.body = body
        self.byte_order = byte_order
        self.at = 0

    def take(self, count: int, kind: str) -> tuple[Any, ...]:
        layout = f"{self.byte_order}{count}{CODES[kind]}"
        values = struct.unpack_from(layout, self.body, self.at)
        self.at += struct.calcsize(layout)
        return values

    def add_row(self, element: Element, columns: dict[str, Any]) -> None:
        for item in element.properties:
            count = self.take(1, item.count_type)[0] if item.count_type else 1
            values = self.take(count, item.type)
            if item.name in columns:
                columns[item.name].append(values if item.count_type else values[0])
