"""The mean of posed shapes: the zero contour of the mean of their signed distance fields.

That needs no landmarks, and works for holes and several parts.
"""

from collections.abc import Iterable, Sequence

import contourpy
import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from hourglass.errors import InputError
from hourglass.morphology.regions import region_of
from hourglass.shapes.drawing import Points
from hourglass.shapes.graphs import side_by_side
from hourglass.shapes.plane import at_unit_size
from hourglass.shapes.shape import Shape, ShapeLike, checked_shapes

# Grid steps along the longer side of the box around the shapes.
STEPS = 160
# A field is measured to points on the outline, this many to a grid step.
POINTS_IN_A_STEP = 4


class Field:
    """The distance to a region's outline, which is negative inside."""

    def __init__(self, region: shapely.MultiPolygon, step: float) -> None:
        self.region = region
        shapely.prepare(region)
        rim = shapely.segmentize(region.boundary, step / POINTS_IN_A_STEP)
        self.rim = KDTree(shapely.get_coordinates(rim), leafsize=48, compact_nodes=False)

    def at(self, points: Points) -> NDArray[np.float64]:
        distances, _ = self.rim.query(points)
        is_inside = shapely.contains_xy(self.region, points[:, 0], points[:, 1])
        return np.where(is_inside, -distances, distances)


class Grid:
    """Covers some regions, with a margin so that every contour closes."""

    def __init__(self, regions: Sequence[shapely.MultiPolygon], steps: int) -> None:
        low, high = shapely.total_bounds(regions).reshape(2, 2)
        self.step = float((high - low).max()) / steps
        # The 0.3 keeps a whole number of steps from falling either way by its last bit.
        halves = np.floor((high - low) / 2 / self.step + 0.3) + 2
        self.x, self.y = (
            middle + self.step * np.arange(-half, half + 1)
            for middle, half in zip((low + high) / 2, halves, strict=True)
        )
        self.points = np.stack(np.meshgrid(self.x, self.y), axis=-1).reshape(-1, 2)

    def total_field(self, regions: Iterable[shapely.MultiPolygon]) -> NDArray[np.float64]:
        total = np.zeros(len(self.points))
        for region in regions:
            total += Field(region, self.step).at(self.points)
        return total

    def zero_rings(self, field: NDArray[np.float64]) -> list[Points]:
        """Return closed rings, the longest first. The last point of each repeats its first."""
        tracer = contourpy.contour_generator(self.x, self.y, field.reshape(len(self.y), -1))
        rings = [np.asarray(line, float) for line in tracer.lines(0.0)]
        return sorted((ring for ring in rings if len(ring) > 3), key=len, reverse=True)


def mean_shape(shapes: Iterable[ShapeLike]) -> Shape:
    """Return the mean outline of shapes that are already centred, scaled and posed.

    It is where the signed distances to their outlines average to 0, found on a grid of 160 steps
    across. The mean of spiky shapes is smaller and smoother than any of them.

    Parameters
    ----------
    shapes : iterable of Shape
        Closed outlines or filled regions, as from `normalize` and `common_pose`.

    Returns
    -------
    Shape
        An outline, with a ring for each part and each hole. It has the shapes' label if they
        share one.

    Examples
    --------
    >>> boxes = [[(-x, -1), (x, -1), (x, 1), (-x, 1)] for x in (1.5, 2.5)]
    >>> hg.mean_shape(boxes).vertices.max(axis=0).round(1).tolist()
    [2.0, 1.0]
    """
    given = checked_shapes(shapes)
    if not given:
        raise InputError("a mean needs at least one shape")
    small, exponent = at_unit_size(given)
    unit = 2.0**exponent
    regions = []
    for number, shape in enumerate(small):
        if (region := region_of(shape)) is None:
            raise InputError(
                f"shape {shape.name or number!r} encloses no area. Trees, networks and open "
                "curves have no mean outline"
            )
        regions.append(region)
    grid = Grid(regions, STEPS)
    rings = grid.zero_rings(grid.total_field(regions))
    if not rings:
        raise InputError(
            "the shapes overlap too little to have a mean. Put them through normalize and "
            "common_pose first"
        )
    mean = side_by_side([Shape.from_outline(ring * unit) for ring in rings])
    labels = {shape.label for shape in given}
    return Shape(mean.vertices, mean.edges, "mean", labels.pop() if len(labels) == 1 else None)
