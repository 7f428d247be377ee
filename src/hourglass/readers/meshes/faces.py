"""Polygonal faces to triangles."""

import numpy as np
import shapely

from hourglass.shapes.complex import Indices, Points
from hourglass.shapes.ties import TIE


def ears(outline: Points) -> list[list[int]] | None:
    """Return triangles that cover a planar face exactly, convex or not, and use all its corners.

    They are places in the outline. There are none if it crosses or touches itself.
    """
    place = {(x, y): at for at, (x, y) in enumerate(outline.tolist())}
    polygon = shapely.Polygon(outline)
    try:
        with np.errstate(all="ignore"):
            if len(place) == len(outline) and polygon.is_valid:
                rings = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon))
                if len(rings) == 4 * (len(outline) - 2):
                    triples = rings.reshape(-1, 4, 2)[:, :3].tolist()
                    return [[place[x, y] for x, y in triple] for triple in triples]
    except shapely.errors.GEOSException:
        pass
    return None


def triangles_in_space(vertices: Points, faces: Indices) -> Indices:
    """Split (n, k) faces of k corners each into (n · (k − 2), 3) triangles.

    A face is a fan from its first corner, as viewers draw it, unless that would fold over.
    """
    size = faces.shape[1]
    if size == 3:
        return faces
    fan = [[0, corner, corner + 1] for corner in range(1, size - 1)]
    triangles = faces[:, fan]
    spokes = vertices[faces] - vertices[faces[:, :1]]
    spokes /= np.maximum(np.abs(spokes).max(axis=(1, 2), keepdims=True), 1e-300)
    blades = np.cross(spokes[:, 1:-1], spokes[:, 2:])
    normals = blades.sum(axis=1)
    is_folded = (np.einsum("nkc,nc->nk", blades, normals) < -TIE).any(axis=1)
    for face in np.flatnonzero(is_folded):
        seen_along_normal = np.delete(spokes[face], np.abs(normals[face]).argmax(), axis=1)
        # A twisted face has no outline to respect, and keeps its fan.
        if found := ears(seen_along_normal):
            triangles[face] = faces[face][found]
    return triangles.reshape(-1, 3)
