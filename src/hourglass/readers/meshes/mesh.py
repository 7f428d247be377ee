"""What every mesh format gives, and whether that is a planar shape or one in 3D."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import Reading, located
from hourglass.readers.frames import ANATOMICAL, Axes
from hourglass.readers.meshes.faces import triangles_in_space
from hourglass.readers.meshes.flat import NotFlat, flat_shape, flattening
from hourglass.settings.types import Settings
from hourglass.shapes.building.build import check_size
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.complex import LARGEST_COORDINATE, Complex, Indices, Points
from hourglass.shapes.topology import welded_surface

# In one file, once polygons are split. A closed surface has two for each vertex.
MOST_FACES = 4_000_000
# As 3D Slicer and ITK write it in a comment at the start.
SPACE = re.compile(rb"\bSPACE=(RAS|LPS)\b")


def check_faces(path: Path, count: int) -> None:
    if count > MOST_FACES:
        raise InputError(
            f"{path}: more than the limit of {MOST_FACES:,} faces. "
            "Decimate the mesh, for example in MeshLab."
        )


def no_faces(path: Path) -> InputError:
    return InputError(
        f"{path}: has no faces. A cloud of points that is not flat has no shape to compare: build "
        "a surface, for example with MeshLab's Screened Poisson. Save flat points as a table."
    )


@dataclass
class Faces:
    corners: Indices  # of all faces, one after another, from 0
    sizes: Indices  # how many corners each has
    lines: Sequence[int] = ()  # where each stands in a text file

    @classmethod
    def of(cls, faces: Indices | Sequence[Sequence[int]], lines: Sequence[int] = ()) -> "Faces":
        if isinstance(faces, np.ndarray):
            return cls(faces.astype(np.int64).ravel(), np.full(len(faces), faces.shape[1]), lines)
        corners = np.fromiter((corner for face in faces for corner in face), np.int64)
        return cls(corners, np.fromiter(map(len, faces), np.int64), lines)

    def place(self, face: int) -> str:
        return f"line {self.lines[face]}" if self.lines else f"face {face + 1}"

    def each(self) -> Iterator[tuple[str, list[int]]]:
        """Yield the place and the corners of each."""
        corners = self.corners.tolist()
        for face, (start, stop) in enumerate(pairwise([0, *np.cumsum(self.sizes).tolist()])):
            yield self.place(face), corners[start:stop]

    def with_corners(self, size: int) -> Indices:
        """Return those with this many corners, as (n, size)."""
        return self.corners[np.repeat(self.sizes == size, self.sizes)].reshape(-1, size)


@dataclass
class Mesh:
    vertices: Points  # (n, 3)
    faces: Faces
    polylines: list[list[int]] = field(default_factory=list)
    is_textured: bool = False
    # The name of each object, with the first of its faces and the first of its polylines.
    starts: list[tuple[str, int, int]] = field(default_factory=list)

    def objects(self) -> dict[str, list[tuple[slice, slice]]]:
        """Return the runs of faces and of polylines that each name has."""
        ends = ("", len(self.faces.sizes), len(self.polylines))
        runs = defaultdict(list)
        for (name, *first), (_, *last) in pairwise([("", 0, 0), *self.starts, ends]):
            if first != last:
                runs[name].append((slice(first[0], last[0]), slice(first[1], last[1])))
        return runs

    def split(self) -> Iterator[tuple[str, "Mesh"]]:
        faces, offsets = self.faces, np.append(0, np.cumsum(self.faces.sizes))
        for name, runs in self.objects().items():
            corners = [faces.corners[offsets[run.start] : offsets[run.stop]] for run, _ in runs]
            lines = [line for _, run in runs for line in self.polylines[run]]
            used = np.unique(np.concatenate([*corners, *lines]))
            sizes = np.concatenate([faces.sizes[run] for run, _ in runs])
            own = Faces(used.searchsorted(np.concatenate(corners)), sizes)
            polylines = [used.searchsorted(line).tolist() for line in lines]
            yield name, Mesh(self.vertices[used], own, polylines)


def reading_of(mesh: Mesh, path: Path, settings: Settings, *, is_drawing: bool = False) -> Reading:
    """A flat mesh in a format that `is_drawing` too keeps its lone and its coinciding vertices."""
    check_mesh(mesh, path)
    reading = Reading([])
    with path.open("rb") as file:
        if (space := SPACE.search(file.read(1000))) and space[1] == b"RAS":
            mesh = replace(mesh, vertices=Axes.along(ANATOMICAL["RAS"])(mesh.vertices))
            reading.notes.append(f"{path}: states RAS coordinates, and was turned to LPS.")
    to_plane = None
    try:
        if settings.dimensions != 3:
            to_plane = flattening(mesh.vertices, path, reading.notes)
    except NotFlat:
        if settings.dimensions == 2:
            raise
    reading.is_textured = mesh.is_textured and not to_plane
    names = sorted(mesh.objects(), key=lambda name: not name)
    if names[1:] and settings.components == "auto":
        reading.notes.append(
            f"{path}: its {len(names)} named objects, such as {names[0]!r}, were read as one "
            "mesh. Set components to each for a shape per object, or else to largest or all."
        )
    for name, part in mesh.split() if names[1:] and settings.components == "each" else [("", mesh)]:
        if to_plane:
            part = part if is_drawing else tidied(part, path)
            shape = flat_shape(to_plane(part.vertices), part.faces.each(), part.polylines, path)
        else:
            shape = surface(part, path)
        reading.drawings.append(Drawing(graph=shape, id=name or None))
    return reading


def check_mesh(mesh: Mesh, path: Path) -> None:
    vertices, faces = mesh.vertices, mesh.faces
    if not len(vertices):
        raise InputError(f"{path}: the mesh has no vertices. Export it again.")
    check_faces(path, int(np.maximum(faces.sizes - 2, 0).sum()))
    is_sound = (np.abs(vertices) <= LARGEST_COORDINATE).all(axis=1)
    if not is_sound.all():
        vertex = int(is_sound.argmin())
        raise InputError(
            f"{path}, vertex {vertex + 1}: the point is {vertices[vertex].tolist()}, not finite "
            "numbers. Export the mesh again."
        )
    is_known = (faces.corners >= 0) & (faces.corners < len(vertices))
    if not is_known.all():
        corner = int(is_known.argmin())
        face = int(np.searchsorted(np.cumsum(faces.sizes), corner, side="right"))
        raise InputError(
            f"{path}, {faces.place(face)}: vertex index {faces.corners[corner]} is out of range "
            f"(0 to {len(vertices) - 1}). Correct it, or export the mesh again."
        )
    for number, line in enumerate(mesh.polylines, 1):
        if min(line) < 0 or max(line) >= len(vertices):
            raise InputError(
                f"{path}, edge {number}: a vertex index is out of range (0 to "
                f"{len(vertices) - 1}). Correct it, or export the mesh again."
            )


def tidied(mesh: Mesh, path: Path) -> Mesh:
    """Return a flat mesh as it would be in 3D."""
    shape = surface(mesh, path)
    return Mesh(shape.vertices, Faces.of(shape.triangles), shape.edges.tolist())


def surface(mesh: Mesh, path: Path) -> Complex:
    faces = mesh.faces
    steps = [step for line in mesh.polylines for step in pairwise(line)]
    edges = np.concatenate([np.array(steps, np.int64).reshape(-1, 2), faces.with_corners(2)])
    sizes = np.unique(faces.sizes[faces.sizes > 2]).tolist()
    if not (sizes or len(edges)):
        raise no_faces(path)
    split = [triangles_in_space(mesh.vertices, faces.with_corners(size)) for size in sizes]
    triangles = np.concatenate([np.empty((0, 3), np.int64), *split])
    with located(path):
        shape = welded_surface(mesh.vertices, triangles, edges)
        check_size(len(shape.vertices))
    return shape
