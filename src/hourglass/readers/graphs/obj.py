"""Flat Wavefront OBJ meshes."""

from collections.abc import Iterator
from pathlib import Path

from hourglass.readers.formats import Reading
from hourglass.readers.graphs.meshes import Mesh, reading_of
from hourglass.readers.records import DecimalMarks, Record, read_records
from hourglass.setting_types import Settings

FEWEST_CORNERS = {"f": 3, "fo": 3, "l": 2, "p": 1}
WITHOUT_GEOMETRY = {
    *("vt", "vn", "vp", "vc", "g", "o", "s", "mg", "usemtl", "mtllib", "usemap", "maplib"),
    *("lod", "bevel", "c_interp", "d_interp", "shadow_obj", "trace_obj"),
}


def read(path: Path, settings: Settings) -> Reading:
    mesh = Mesh()
    marks = DecimalMarks()
    elements = []
    width = 0
    for record in statements(path, settings):
        keyword, *fields = record.text.split()
        if keyword == "v":
            width = width or (2 if len(fields) == 2 else 3)
            if min(len(fields), 3) != width:
                raise record.error(f"expected {width} coordinates. Correct the line.")
            mesh.vertices.append([*marks.numbers(record, fields[:3]), 0.0][:3])
        elif keyword in FEWEST_CORNERS:
            if len(fields) < FEWEST_CORNERS[keyword]:
                raise record.error(f"too few vertices after {keyword!r}. Complete the line.")
            elements.append((record, keyword, fields, len(mesh.vertices)))
        elif keyword not in WITHOUT_GEOMETRY:
            raise record.error(
                f"{keyword[:40]!r} is not a vertex, face, line or point. "
                "Export a polygon mesh, or begin a comment with #."
            )
    for record, keyword, fields, so_far in elements:
        indices = [index_of(record, field, so_far, len(mesh.vertices)) for field in fields]
        if keyword == "l":
            mesh.lines.append(indices)
        elif keyword != "p":
            mesh.faces.append((record, indices))
    return reading_of(mesh, path)


def statements(path: Path, settings: Settings) -> Iterator[Record]:
    """Yield the records, joining a line that ends in a backslash to the next."""
    parts: list[Record] = []
    for record in read_records(path, settings, vertex=r"v\s"):
        parts.append(record)
        if not record.text.endswith("\\"):
            yield parts[0]._replace(text=" ".join(part.text.rstrip("\\") for part in parts))
            parts = []
    if parts:
        raise parts[-1].error("the file ends in the middle of a statement. Export it again.")


def index_of(record: Record, field: str, so_far: int, count: int) -> int:
    """Return the index from 0. A negative number counts back from the vertices read so far."""
    number = record.whole(field.partition("/")[0], "a vertex index")
    index = number + so_far if number < 0 else number - 1
    if not 0 <= index < count:
        allowed = f"-1 to -{so_far}" if number < 0 else f"1 to {count}"
        raise record.error(f"vertex index {number} is out of range ({allowed}). Correct the line.")
    return index
