"""The PLY files of `hourglass export`, which hold a finished shape and are read untouched.

Other meshes are welded, tidied and tested for flatness. Any of that could change a distance.
"""

import json
import re
from pathlib import Path

from hourglass.readers.formats import Reading, located
from hourglass.readers.meshes.mesh import Mesh, check_mesh
from hourglass.readers.meshes.ply_header import Header
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.complex import Complex

# Release 0.3.0 did not state the dimensions.
COMMENTS = re.compile(rb'comment name "[ -~]*"\n(?:comment dimensions (?P<dimensions>[23])\n)?')
OPENING = b"ply\nformat binary_little_endian 1.0\n"


def elements(vertices: int, faces: int, edges: int) -> bytes:
    lines = [f"element vertex {vertices}", *(f"property double {axis}" for axis in "xyz")]
    if faces:
        lines += [f"element face {faces}", "property list uchar int vertex_indices"]
    if edges:
        lines += [f"element edge {edges}", "property int vertex1", "property int vertex2"]
    return "\n".join([*lines, "end_header\n"]).encode("ascii")


def export_header(shape: Complex, loose_edges: int) -> bytes:
    # As JSON, any name is one line of ASCII. Some readers stop at "end_header" wherever it is.
    name = json.dumps(shape.name).replace("end_header", r"end\u005fheader")
    comments = f"comment name {name}\ncomment dimensions {shape.dimensions}\n".encode("ascii")
    return OPENING + comments + elements(len(shape.vertices), len(shape.triangles), loose_edges)


def export_comments(text: bytes, header: Header) -> re.Match[bytes] | None:
    """Return None unless all the header is ours. Other programs may keep a file's comments."""
    ending = elements(*map(header.count, ("vertex", "face", "edge")))
    if not (text.startswith(OPENING) and text.endswith(ending)):
        return None
    return COMMENTS.fullmatch(text, len(OPENING), len(text) - len(ending))


def exported_reading(
    mesh: Mesh, comments: re.Match[bytes], path: Path, asked: int | str
) -> Reading | None:
    """Return None if it has been edited, or is to be read in other dimensions than its own."""
    check_mesh(mesh, path)
    is_level = not mesh.vertices[:, 2].any()
    if comments["dimensions"]:
        dimensions = int(comments["dimensions"])
    else:
        dimensions = 2 if is_level and asked != 3 else 3
    is_edited = (mesh.faces.sizes != 3).any() or (dimensions == 2 and not is_level)
    if is_edited or asked not in ("auto", dimensions):
        return None
    with located(path):
        vertices = mesh.vertices[:, :dimensions]
        shape = Complex(vertices, mesh.polylines, triangles=mesh.faces.with_corners(3))
    return Reading([Drawing(graph=shape)])
