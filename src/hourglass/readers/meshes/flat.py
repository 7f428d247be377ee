"""Flat meshes in space as shapes in the plane."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.meshes.faces import ears
from hourglass.shapes.complex import Complex, Points
from hourglass.shapes.topology import welded_at

# The thickness that rounding may give a flat mesh, as a share of its widest extent.
FLATNESS = 1e-4


class NotFlat(InputError):
    """A mesh that has no plane to lie in."""


def flat_shape(
    points: Points, faces: Iterable[tuple[str, list[int]]], polylines: list[list[int]], path: Path
) -> Complex:
    """Each face comes with its place in the file."""
    triangles: dict[frozenset[int], list[int]] = {}
    lines = list(polylines)
    for place, face in faces:
        corners = [a for a, b in zip(face, face[1:] + face[:1], strict=True) if a != b]
        if len(set(corners)) < 3:
            lines.append(face)
            continue
        split = [[0, 1, 2]] if len(corners) == 3 else ears(points[corners])
        if split is None:
            raise InputError(
                f"{path}, {place}: the face crosses or touches itself. "
                "Export the mesh as triangles."
            )
        # A face that is listed for each of its sides is one face, not a closed surface.
        for a, b, c in split:
            triangle = [corners[a], corners[b], corners[c]]
            triangles.setdefault(frozenset(triangle), triangle)
    steps = (step for line in lines for step in pairwise(line))
    edges = sorted({(min(a, b), max(a, b)) for a, b in steps if a != b})
    shape = Complex(points, edges, triangles=[*triangles.values()])
    return welded_at(shape, points[[line[end] for line in polylines for end in (0, -1)]])


def flattening(vertices: Points, path: Path, notes: list[str]) -> Callable[[Points], Points]:
    """Return what takes points in the plane of these vertices to two coordinates."""
    extents = np.ptp(vertices, axis=0)
    for allowed in (0, FLATNESS * extents.max()):
        for axis in (2, 1, 0):
            if extents[axis] <= allowed and (not allowed or extents[axis] == extents.min()):
                return partial(np.delete, obj=axis, axis=1)
    unit = (vertices - vertices[0]) / extents.max()
    unit -= unit.mean(axis=0)
    normal = np.linalg.eigh(unit.T @ unit)[1][:, 0]
    if (thickness := np.ptp(unit @ normal)) > FLATNESS:
        raise NotFlat(
            f"{path}: the mesh is not flat: its thickness is {thickness:.2g} of its width. "
            "Project it to a plane first, or set dimensions to auto to read it in 3D."
        )
    # Turn the plane onto the nearest coordinate plane, and keep the order of that one's axes.
    axis = int(np.argmax(np.abs(normal)))
    normal *= np.sign(normal[axis])
    pole = np.eye(3)[axis]
    basis = np.delete(np.eye(3) - np.outer(normal, normal + pole) / (1 + normal[axis]), axis, 0)
    plane = "xyz".replace("xyz"[axis], "")
    notes.append(f"{path}: the mesh is tilted; it was turned onto the {plane} plane.")
    return lambda points: points @ basis.T
