"""What a file holds for one shape, before any choice about components, holes or crossings."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from hourglass.shapes.complex import Complex

Points = NDArray[np.float64]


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


def steps_of(points: Points) -> Points:
    """Return the distance from each point to the next."""
    return np.hypot(*np.diff(points, axis=0).T)
