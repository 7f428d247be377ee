"""The mean of posed shapes: the zero contour of the mean of their signed distance fields.

That needs no landmarks, and works for holes and several parts.
"""

import math
from collections.abc import Iterable, Iterator, Sequence

import contourpy
import numpy as np
import shapely
from numpy.typing import NDArray

from hourglass.errors import InputError
from hourglass.geometry.fields import Numbers, signed_distances
from hourglass.morphology.regions import region_of
from hourglass.shapes.bundle import apart, bundles, next_in_rings
from hourglass.shapes.complex import Complex, Points, require_planar
from hourglass.shapes.graphs import side_by_side
from hourglass.shapes.planar.arrangement import at_unit_size
from hourglass.shapes.planar.mass import simple_laminas
from hourglass.shapes.shape import Shape, ShapeLike, checked_shapes

# Grid steps along the longer side of the box around the shapes.
STEPS = 160
# The fields are first summed at every so many of those.
COARSE = 5
BATCH = 100
# A weight under this share of the largest is only rounding, and not worth a field.
NO_WEIGHT = 1e-12
# A region's outline as (segments, 4): the two ends of each segment of its rings.
Rim = NDArray[np.float64]


def rims_of(shapes: Iterable[Complex]) -> Iterator[tuple[Complex, Rim | None]]:
    """Yield each shape with its rim, or with None if it encloses no region."""
    for bundle in bundles(shapes):
        _, exponents = np.frexp(bundle.largest(np.abs(bundle.points).max(axis=1)))
        small = bundle.at(np.ldexp(bundle.points, -bundle.spread(exponents)[:, None]))
        heads = bundle.points[next_in_rings(bundle.starts)]
        if_simple = apart(np.hstack([bundle.points, heads]), bundle.starts)
        for shape, lamina, rim in zip(bundle.shapes, simple_laminas(small), if_simple, strict=True):
            yield shape, rim if lamina else rim_of_region(shape)


def rim_of_region(shape: Complex) -> Rim | None:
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


def summed_fields(rims: Sequence[Rim], weights: Numbers, x: Numbers, y: Numbers) -> Numbers:
    """Return (sums, points), for each row of the (sums, rims) weights."""
    totals = np.zeros((len(weights), len(x)))
    used = np.flatnonzero(weights.any(axis=0)).tolist()
    for first in range(0, len(used), BATCH):
        some = used[first : first + BATCH]
        totals += weights[:, some] @ [signed_distances(rims[place], x, y) for place in some]
    return totals


def sharing_rims(weights: Numbers) -> list[NDArray[np.intp]]:
    """Return the rows to be summed together. Plain means of groups have no rim in common."""
    rows = np.arange(len(weights))
    is_shared = np.count_nonzero(weights, axis=0) > 1
    return [rows] if is_shared.any() else np.split(rows, len(rows))


class Grid:
    """Covers some rims, with a margin so that every contour closes."""

    def __init__(self, rims: Sequence[Rim], steps: int) -> None:
        low, high = np.full(2, np.inf), np.full(2, -np.inf)
        for first in range(0, len(rims), BATCH):
            corners = np.concatenate([rim[:, :2] for rim in rims[first : first + BATCH]])
            low, high = np.minimum(low, corners.min(axis=0)), np.maximum(high, corners.max(axis=0))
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
        """Return a sum of the rims' fields for each row of the (sums, rims) weights.

        Far from its zero contour, a sum has the value of a coarser grid, which has the right sign.
        """
        weights = np.where(np.abs(weights) > NO_WEIGHT * np.abs(weights).max(), weights, 0.0)
        rows, columns = np.indices((len(self.y), len(self.x))).reshape(2, -1)
        x, y = self.x[columns], self.y[rows]
        nearest = np.rint(np.array([rows, columns]) / COARSE).astype(int)
        cells, cell_of = np.unique(nearest, axis=1, return_inverse=True)
        coarse_y = self.y[0] + self.step * COARSE * cells[0]
        coarse_x = self.x[0] + self.step * COARSE * cells[1]
        totals = summed_fields(rims, weights, coarse_x, coarse_y)[:, cell_of]
        # A distance has the slope 1. The contour's place rests on the corners of its own cells.
        reach = np.hypot(x - coarse_x[cell_of], y - coarse_y[cell_of]) + 1.5 * self.step
        is_near = np.abs(totals) <= np.abs(weights).sum(axis=1)[:, None] * reach
        for sums in sharing_rims(weights):
            points = np.flatnonzero(is_near[sums].any(axis=0))
            totals[np.ix_(sums, points)] = summed_fields(rims, weights[sums], x[points], y[points])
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
    for number, (shape, rim) in enumerate(rims_of(given)):
        if rim is None:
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
