"""The mean of posed shapes: the zero contour of the mean of their signed distance fields.

That needs no landmarks, and works for holes and several parts.
"""

import math
from collections.abc import Iterable, Sequence

import contourpy
import numpy as np
import shapely
from numpy.typing import NDArray

from hourglass.errors import InputError
from hourglass.geometry.fields import signed_distances
from hourglass.morphology.regions import region_of
from hourglass.shapes.complex import Complex, Points, require_planar
from hourglass.shapes.graphs import side_by_side
from hourglass.shapes.planar.arrangement import at_unit_size
from hourglass.shapes.shape import Shape, ShapeLike, checked_shapes

# Grid steps along the longer side of the box around the shapes.
STEPS = 160
# A weight under this share of the largest is only rounding, and not worth a field.
NO_WEIGHT = 1e-12
# A region's outline as (segments, 4): the two ends of each segment of its rings.
Rim = NDArray[np.float64]


def rim_of(shape: Complex) -> Rim | None:
    """Return None if the shape encloses no region."""
    (small,), exponent = at_unit_size([shape])
    if (region := region_of(small)) is None:
        return None
    rings = shapely.get_rings(shapely.get_parts(region))
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    return np.ldexp(np.hstack([corners[:-1], corners[1:]])[ring[:-1] == ring[1:]], exponent)


def to_unit_size(rims: Sequence[Rim]) -> float:
    """Fields square the coordinates, so scale the rims in place, all alike. Return their unit."""
    _, exponent = math.frexp(max(np.abs(rim).max() for rim in rims))
    for rim in rims:
        np.ldexp(rim, -exponent, out=rim)
    return 2.0**exponent


class Grid:
    """Covers some rims, with a margin so that every contour closes."""

    def __init__(self, rims: Sequence[Rim], steps: int) -> None:
        corners = np.concatenate([rim[:, :2] for rim in rims])
        low = corners.min(axis=0)
        high = corners.max(axis=0)
        self.step = float((high - low).max()) / steps
        # The 0.3 keeps a whole number of steps from falling either way by its last bit.
        halves = np.floor((high - low) / 2 / self.step + 0.3) + 2
        self.x, self.y = (
            middle + self.step * np.arange(-half, half + 1)
            for middle, half in zip((low + high) / 2, halves, strict=True)
        )

    def total_field(self, rims: Sequence[Rim]) -> NDArray[np.float64]:
        return self.weighted_fields(rims, np.ones((1, len(rims))))[0]

    def weighted_fields(
        self, rims: Sequence[Rim], weights: NDArray[np.float64]
    ) -> NDArray[np.float64]:
        """Return a sum of the rims' fields for each row of the (sums, rims) weights."""
        x, y = (axis.ravel() for axis in np.meshgrid(self.x, self.y))
        totals = np.zeros((len(weights), len(x)))
        counts = np.abs(weights) > NO_WEIGHT * np.abs(weights).max()
        for place in np.flatnonzero(counts.any(axis=0)).tolist():
            field = signed_distances(rims[place], x, y)
            for row in np.flatnonzero(counts[:, place]):
                totals[row] += weights[row, place] * field
        return totals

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
        Closed outlines or filled regions in the plane, as from `normalize` and `common_pose`.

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
    require_planar(
        given,
        "mean_shape is for planar outlines, and these shapes are in 3D. For a typical one, "
        "take the shape with the least sum of distances to the others",
    )
    rims = []
    for number, shape in enumerate(given):
        if (rim := rim_of(shape)) is None:
            raise InputError(
                f"shape {shape.name or number!r} encloses no area. Trees, networks and open "
                "curves have no mean outline"
            )
        rims.append(rim)
    unit = to_unit_size(rims)
    grid = Grid(rims, STEPS)
    rings = grid.zero_rings(grid.total_field(rims))
    if not rings:
        raise InputError(
            "the shapes overlap too little to have a mean. Put them through normalize and "
            "common_pose first"
        )
    mean = side_by_side([Shape.from_outline(ring * unit) for ring in rings])
    labels = {shape.label for shape in given}
    return Shape(mean.vertices, mean.edges, "mean", labels.pop() if len(labels) == 1 else None)
