"""The body of a binary PLY file."""

import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.meshes.mesh import Faces, Mesh
from hourglass.readers.meshes.ply_header import BYTE_ORDERS, CODES, CORNERS, ENDS, Element, Header

# By element and property: an array or a list, with an item for each row.
Columns = dict[str, dict[str, Any]]
WANTED = {"vertex": ("x", "y", "z"), "face": (CORNERS,), "edge": ENDS}
# Some programs end with a line feed. A header that is wrong leaves other bytes over.
ENDINGS = (b"", b"\n", b"\r\n")


def binary_mesh(path: Path, header: Header, start: int) -> Mesh:
    with path.open("rb") as file:
        file.seek(start)
        body = file.read()
    columns = at_once(header, body) or row_by_row(path, header, body)
    vertices = np.zeros((header.count("vertex"), 3))
    with np.errstate(invalid="ignore"):  # NaN is refused later, with its place.
        for axis, values in columns["vertex"].items():
            vertices[:, "xyz".index(axis)] = values
    mesh = Mesh(vertices, Faces.of(columns["face"][CORNERS] if "face" in columns else []))
    if "edge" in columns:
        mesh.polylines = np.column_stack([columns["edge"][end] for end in ENDS]).tolist()
    return mesh


def at_once(header: Header, body: bytes) -> Columns | None:
    """Return None unless the body is whole, and every list is as long as in its first row."""
    order = BYTE_ORDERS[header.format]
    columns: Columns = {}
    start = 0
    for name, element in header.elements.items():
        first_row: dict[str, Any] = {own: [] for own in element.names}
        try:
            Cursor(body, order, start).add_row(element, first_row)
            rows = np.frombuffer(body, row_type(element, first_row, order), element.count, start)
        except (struct.error, ValueError, OverflowError):
            return None
        for own in (item.name for item in element.properties if item.count_type):
            if (rows[f"{own} length"] != rows[own].shape[1]).any():
                return None
        columns[name] = {own: rows[own] for own in element.names if own in WANTED.get(name, ())}
        start += rows.nbytes
    return columns if body[start:] in ENDINGS else None


def row_type(element: Element, first_row: dict[str, Any], order: str) -> np.dtype[np.void]:
    fields: list[tuple[Any, ...]] = []
    for name, kind, count_type in element.properties:
        if count_type:
            fields.append((f"{name} length", order + CODES[count_type]))
        fields.append((name, order + CODES[kind], np.shape(first_row[name][0])))
    return np.dtype(fields)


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
    if body[cursor.at :] not in ENDINGS:
        raise InputError(
            f"{path}: has {len(body) - cursor.at:,} byte(s) more than its header announces, so "
            "it is damaged. Copy or export it again."
        )
    return columns


@dataclass
class Cursor:
    body: bytes
    byte_order: str
    at: int = 0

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
