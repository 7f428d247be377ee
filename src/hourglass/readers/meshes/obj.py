"""Wavefront OBJ meshes. Materials and textures are never opened."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hourglass.readers.formats import Reading
from hourglass.readers.meshes.mesh import Faces, Mesh, check_faces, check_mesh, reading_of, surface
from hourglass.readers.records import DecimalMarks, Record, count_lines, plain_table, read_records
from hourglass.settings.types import Settings
from hourglass.shapes.topology import rim_edges

VERTEX = r"v\s"
# The numbers of a corner's texture point and normal.
AFTER_INDEX = re.compile(r"(?<=[0-9])/\S*")
FEWEST_CORNERS = {"f": 3, "fo": 3, "l": 2, "p": 1}
WITHOUT_GEOMETRY = {
    *("vt", "vn", "vp", "vc", "g", "o", "s", "mg", "usemtl", "mtllib", "usemap", "maplib"),
    *("lod", "bevel", "c_interp", "d_interp", "shadow_obj", "trace_obj"),
}


def read(path: Path, settings: Settings) -> Reading:
    check_faces(path, count_lines(path, settings, r"f\s"))
    mesh = plain_mesh(path, settings) or any_mesh(path, settings)
    mesh.starts = starts_of("o", path, settings)
    if len(mesh.objects()) < 2:
        # Some programs write objects as groups. Others group the patches of one surface.
        mesh.starts = starts_of("g", path, settings)
        if mesh.starts:
            check_mesh(mesh, path)
            if any(len(rim_edges(surface(part, path).triangles)) for _, part in mesh.split()):
                mesh.starts = []
    mesh.is_textured = count_lines(path, settings, r"vt\s") > 0
    return reading_of(mesh, path, settings, is_drawing=True)


def starts_of(keyword: str, path: Path, settings: Settings) -> list[tuple[str, int, int]]:
    if count_lines(path, settings, rf"{keyword}[ \t]") < 2:
        return []
    starts = []
    counts: Counter[str] = Counter()
    for record in statements(path, settings):
        first, *words = record.text.split()
        counts[first] += 1
        if first == keyword:
            starts.append((" ".join(words), counts["f"] + counts["fo"], counts["l"]))
    return starts


def plain_mesh(path: Path, settings: Settings) -> Mesh | None:
    """Read a file of only sound vertices and faces in bulk, as `any_mesh` would. Else give None."""
    vertices, faces, lines = [], [], []
    for record in read_records(path, settings, vertex=VERTEX):
        keyword, _, rest = record.text.partition(" ")
        if keyword == "v":
            vertices.append(rest)
        elif keyword == "f":
            faces.append(AFTER_INDEX.sub("", rest) if "/" in rest else rest)
            lines.append(record.line)
        elif keyword not in WITHOUT_GEOMETRY:
            return None
        if rest.endswith("\\"):
            return None
    table = plain_table(vertices)
    indices = " ".join(faces)
    if table is None or table.shape[1] < 3 or not re.fullmatch("[0-9 ]+", indices):
        return None
    sizes = np.array([len(face.split()) for face in faces])
    corners = np.fromstring(indices, sep=" ")
    if sizes.min() < 3 or corners.min() < 1 or corners.max() > len(table):
        return None
    return Mesh(table[:, :3], Faces(corners.astype(np.int64) - 1, sizes, lines))


def any_mesh(path: Path, settings: Settings) -> Mesh:
    vertices: list[list[float]] = []
    marks = DecimalMarks()
    elements = []
    width = 0
    for record in statements(path, settings):
        keyword, *fields = record.text.split()
        if keyword == "v":
            width = width or (2 if len(fields) == 2 else 3)
            if min(len(fields), 3) != width:
                raise record.error(f"expected {width} coordinates. Correct the line.")
            vertices.append([*marks.numbers(record, fields[:3]), 0.0][:3])
        elif keyword in FEWEST_CORNERS:
            if len(fields) < FEWEST_CORNERS[keyword]:
                raise record.error(f"too few vertices after {keyword!r}. Complete the line.")
            elements.append((record, len(vertices)))
        elif keyword not in WITHOUT_GEOMETRY:
            raise record.error(
                f"{keyword[:40]!r} is not a vertex, face, line or point. "
                "Export a polygon mesh, or begin a comment with #."
            )
    faces, lines, polylines = [], [], []
    for record, so_far in elements:
        keyword, *fields = record.text.split()
        indices = [index_of(record, field, so_far, len(vertices)) for field in fields]
        if keyword == "l":
            polylines.append(indices)
        elif keyword != "p":
            faces.append(indices)
            lines.append(record.line)
    return Mesh(np.array(vertices), Faces.of(faces, lines), polylines)


def statements(path: Path, settings: Settings) -> Iterator[Record]:
    """Yield the records, joining a line that ends in a backslash to the next."""
    parts: list[Record] = []
    for record in read_records(path, settings, vertex=VERTEX):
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
