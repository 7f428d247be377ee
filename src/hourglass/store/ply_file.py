"""A shape as a binary PLY file.

trimesh writes coordinates in single precision, which would not give the same distances again.
"""

import json

import numpy as np

from hourglass.shapes.complex import Complex
from hourglass.shapes.graphs import loose_edges

FACE = np.dtype([("count", "u1"), ("corners", "<i4", 3)])


def ply_bytes(shape: Complex) -> bytes:
    """A planar shape lies at z = 0. Only edges that belong to no triangle are listed."""
    vertices = np.pad(shape.vertices, [(0, 0), (0, 3 - shape.dimensions)])
    faces = np.empty(len(shape.triangles), FACE)
    faces["count"] = 3
    faces["corners"] = shape.triangles
    edges = loose_edges(shape)

    # As JSON, any name is one line of ASCII. Some readers stop at "end_header" wherever it is.
    name = json.dumps(shape.name).replace("end_header", r"end\u005fheader")
    header = ["ply", "format binary_little_endian 1.0", f"comment name {name}"]
    header += [f"element vertex {len(vertices)}", *(f"property double {axis}" for axis in "xyz")]
    if len(faces):
        header += [f"element face {len(faces)}", "property list uchar int vertex_indices"]
    if len(edges):
        header += [f"element edge {len(edges)}", "property int vertex1", "property int vertex2"]
    header.append("end_header\n")
    tables = (vertices.astype("<f8"), faces, edges.astype("<i4"))
    return "\n".join(header).encode("ascii") + b"".join(table.tobytes() for table in tables)
