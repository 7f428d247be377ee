"""A shape as a binary PLY file.

Coordinates are doubles, since single precision would not give the same distances again.
"""

import numpy as np

from hourglass.readers.meshes.exported import export_header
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

    tables = (vertices.astype("<f8"), faces, edges.astype("<i4"))
    return export_header(shape, len(edges)) + b"".join(table.tobytes() for table in tables)
