"""What a file holds for one shape, before any choice about components, holes or crossings."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from hourglass.shapes.complex import Complex, Points
from hourglass.shapes.complex import replace as with_changes


class Role(Enum):
    """What a file says that a drawing is."""

    POINTS = auto()  # and nothing else
    PLANE = auto()  # one section of the object that its id names
    TRACED = auto()  # one of the objects or labels of an image
    REGION = auto()  # drawn by a person, in a program that also detects objects
    CELL = auto()
    DETECTION = auto()


DETECTED = (Role.CELL, Role.DETECTION)
# Drawings with these roles are certain to lie where they lay in one picture.
IN_A_PICTURE = (Role.TRACED, Role.REGION, *DETECTED)


class Spot(NamedTuple):
    """Where an object lies, in its file's own coordinates."""

    centroid: tuple[float, ...]
    reach: float  # half the longest side of its box


@dataclass
class Drawing:
    """Any mixture of areas, open paths and a graph, in the file's units.

    An area is its outer ring followed by its holes. Rings have either winding, and may repeat their
    first point. A path of one point is a lone vertex. The graph may have triangles, as a mesh does.
    """

    areas: list[list[Points]] = field(default_factory=list)
    paths: list[Points] = field(default_factory=list)
    graph: Complex | None = None
    id: str | None = None  # what the file calls it
    label: str | None = None
    image: str | None = None  # the photograph that it was traced on, by the file's own path to it
    place: str = ""  # for messages, such as "line 40" or "feature 3"
    role: Role | None = None
    radius: float | None = None  # that the file gives beside the geometry
    spot: Spot | None = None  # if the reader has left the file's coordinates

    @property
    def is_points(self) -> bool:
        return not self.areas and self.graph is None and all(len(p) == 1 for p in self.paths)

    def points(self) -> Points:
        lines = [*self.paths, *(ring for area in self.areas for ring in area)]
        return np.concatenate([*lines, self.graph.vertices] if self.graph else lines)

    def mapped(self, move: Callable[[Points], Points]) -> Drawing:
        return replace(
            self,
            areas=[[move(ring) for ring in area] for area in self.areas],
            paths=[move(path) for path in self.paths],
            graph=self.graph and with_changes(self.graph, vertices=move(self.graph.vertices)),
        )


def circle(centre: Points, radius: float) -> Points:
    """Return a ring that is within 0.001 of its diagonal from the circle."""
    turns = np.linspace(0, 2 * np.pi, 64, endpoint=False)
    return centre + radius * np.column_stack([np.cos(turns), np.sin(turns)])


def steps_of(points: Points) -> Points:
    """Return the distance from each point to the next."""
    return np.hypot(*np.diff(points, axis=0).T)
