"""STL meshes, in text or binary."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import Reading
from hourglass.readers.meshes.mesh import Faces, Mesh, check_faces, reading_of
from hourglass.readers.parsing.text import open_text
from hourglass.readers.records import Record, count_lines, points_in
from hourglass.settings.types import Settings

HEADER = 84  # bytes of a binary file
FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])
# The first word of each line of a text file, and those that may follow it.
FOLLOWERS = {
    "": ("solid",),
    "solid": ("facet", "endsolid"),
    "facet": ("outer",),
    "outer": ("vertex",),
    "vertex": ("vertex", "endloop"),
    "endloop": ("endfacet",),
    "endfacet": ("facet", "endsolid"),
    "endsolid": ("solid",),
}


def read(path: Path, settings: Settings) -> Reading:
    with path.open("rb") as file:
        start = file.read(HEADER)
    count = int.from_bytes(start[HEADER - 4 :], "little")
    size = path.stat().st_size
    # Many binary files begin with "solid" too, so the length decides.
    right_size = HEADER + FACET.itemsize * count
    if size == right_size or (count and size > right_size and is_padding(path, right_size)):
        return reading_of(binary_mesh(path, count), path, settings)
    # Below 2**24 faces, the last byte of the count is zero.
    is_wide_text = re.match(rb"(\xff\xfe|\xfe\xff)|\0?s\0o\0", start)
    if start[HEADER - 1 :] != b"\0" or is_wide_text or start.startswith(codecs.BOM_UTF8):
        return reading_of(text_mesh(path, settings), path, settings)
    check_faces(path, count)
    raise InputError(
        f"{path}: a binary STL of {count:,} faces has {right_size:,} bytes, but this "
        f"has {size:,}. It is cut off, or of another format. Copy or export it again."
    )


def is_padding(path: Path, start: int) -> bool:
    """Tell whether the rest of a file can hold no face."""
    rest = np.fromfile(path, np.uint8, offset=start)
    return len(rest) < FACET.itemsize or not np.ptp(rest)


def binary_mesh(path: Path, count: int) -> Mesh:
    check_faces(path, count)
    points = np.fromfile(path, FACET, count, offset=HEADER)["corners"].reshape(-1, 3)
    with np.errstate(invalid="ignore"):  # NaN is refused later, with its place.
        return Mesh(points.astype(np.float64), Faces.of(np.arange(3 * count).reshape(-1, 3)))


def text_mesh(path: Path, settings: Settings) -> Mesh:
    check_faces(path, count_lines(path, settings, "(?:facet|FACET)"))
    # Each vertex is written once for each of its faces, and is parsed only the first time.
    number_of: dict[str, int] = {}
    vertices: list[Record] = []
    corners: list[int] = []
    sizes: list[int] = []
    starts = []
    for line, keyword, rest in statements(path, settings):
        if keyword == "vertex":
            if rest not in number_of:
                number_of[rest] = len(vertices)
                vertices.append(Record(path, line, rest))
            corners.append(number_of[rest])
            sizes[-1] += 1
        elif keyword == "solid":
            starts.append((rest.strip(), len(sizes), 0))
        elif keyword == "outer":
            sizes.append(0)
        elif keyword == "endloop" and sizes[-1] < 3:
            raise Record(path, line, rest).error("the facet has under 3 vertices. Complete it.")
    faces = Faces(np.array(corners, int), np.array(sizes, int))
    return Mesh(points_in(vertices, 3), faces, starts=starts)


def statements(path: Path, settings: Settings) -> Iterator[tuple[int, str, str]]:
    """Yield each line's number, its first word and the rest, if they come in the right order."""
    last = ""
    for line, text in enumerate(open_text(path, settings).lines(), 1):
        words = text.split(maxsplit=1)
        if not words:
            continue
        keyword = words[0].lower()
        if keyword not in FOLLOWERS[last]:
            if keyword.startswith("#") or (last, keyword) == ("solid", "color"):
                continue
            raise Record(path, line, text).error(
                f"expected {' or '.join(FOLLOWERS[last])}, not {words[0][:40]!r}. "
                "Correct the line, or export the mesh as STL again."
            )
        last = keyword
        yield line, keyword, words[1] if words[1:] else ""
    if last != "endsolid":
        raise InputError(
            f"{path}: ends before endsolid, so it is cut off. Copy or export it again."
        )
