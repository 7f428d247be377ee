"""Flat meshes in space as shapes in the plane."""

from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely

from hourglass.errors import InputError
from hourglass.readers.formats import Reading
from hourglass.readers.records import Record
from hourglass.shapes.complex import Complex
from hourglass.shapes.drawing import Drawing, Points
from hourglass.shapes.graphs import welded

# The thickness that rounding may give a flat mesh, as a share of its widest extent.
FLATNESS = 1e-4


@dataclass
class Mesh:
    """Vertices in space, and faces and polylines as checked indices from 0."""

    vertices: list[list[float]] = field(default_factory=list)
    faces: list[tuple[Record, list[int]]] = field(default_factory=list)
    lines: list[list[int]] = field(default_factory=list)


def reading_of(mesh: Mesh, path: Path) -> Reading:
    if not mesh.vertices:
        raise InputError(f"{path}: the mesh has no vertices. Export it again.")
    points, notes = flattened(np.array(mesh.vertices), path)
    triangles: dict[frozenset[int], list[int]] = {}
    lines = list(mesh.lines)
    for record, face in mesh.faces:
        corners = [a for a, b in zip(face, face[1:] + face[:1], strict=True) if a != b]
        if len(set(corners)) < 3:
            lines.append(face)
            continue
        # A face that is listed for each of its sides is one face, not a closed surface.
        for triangle in triangulated(corners, points, record):
            triangles.setdefault(frozenset(triangle), triangle)
    steps = (step for line in lines for step in pairwise(line))
    edges = sorted({(min(a, b), max(a, b)) for a, b in steps if a != b})
    shape = Complex(points, edges, triangles=[*triangles.values()])
    ends = points[[line[end] for line in mesh.lines for end in (0, -1)]]
    return Reading([Drawing(graph=welded(shape, ends))], notes)


def flattened(vertices: Points, path: Path) -> tuple[Points, list[str]]:
    extents = np.ptp(vertices, axis=0)
    for allowed in (0, FLATNESS * extents.max()):
        for axis in (2, 1, 0):
            if extents[axis] <= allowed and (not allowed or extents[axis] == extents.min()):
                return np.delete(vertices, axis, axis=1), []
    unit = (vertices - vertices[0]) / extents.max()
    unit -= unit.mean(axis=0)
    normal = np.linalg.eigh(unit.T @ unit)[1][:, 0]
    if (thickness := np.ptp(unit @ normal)) > FLATNESS:
        raise InputError(
            f"{path}: the mesh is not flat: its thickness is {thickness:.2g} of its width. "
            "Project it to a plane first."
        )
    # Turn the plane onto the nearest coordinate plane, and keep the order of that one's axes.
    axis = int(np.argmax(np.abs(normal)))
    normal *= np.sign(normal[axis])
    pole = np.eye(3)[axis]
    basis = np.delete(np.eye(3) - np.outer(normal, normal + pole) / (1 + normal[axis]), axis, 0)
    plane = "xyz".replace("xyz"[axis], "")
    return vertices @ basis.T, [
        f"{path}: the mesh is tilted; it was turned onto the {plane} plane."
    ]


def triangulated(corners: list[int], points: Points, record: Record) -> list[list[int]]:
    """Return triangles that cover the face exactly, convex or not, and use all of its corners."""
    if len(corners) == 3:
        return [corners]
    index = {(x, y): c for c, (x, y) in zip(corners, points[corners].tolist(), strict=True)}
    polygon = shapely.Polygon(points[corners])
    try:
        with np.errstate(all="ignore"):
            if len(index) == len(corners) and polygon.is_valid:
                rings = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon))
                if len(rings) == 4 * (len(corners) - 2):
                    triples = rings.reshape(-1, 4, 2)[:, :3].tolist()
                    return [[index[x, y] for x, y in triple] for triple in triples]
    except shapely.errors.GEOSException:
        pass
    raise record.error("the face crosses or touches itself. Export the mesh as triangles.")
