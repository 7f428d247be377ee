"""A vector for each shape: two sampled views of its transform, and its plain measures.

The bottleneck answers to the one feature that differs most. These views add what it passes over:
many small differences together, the number of branches, and tunnels.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from scipy.fft import dct

from hourglass.base.sequences import batched
from hourglass.compare.directions import directions_for
from hourglass.jit.interrupt import interruptible
from hourglass.morphology.measures import measures_of, measures_type
from hourglass.settings.circles import CIRCLES
from hourglass.shapes.bundle import Bundle, end_to_end
from hourglass.shapes.complex import Complex, Indices, dimensions_of, is_ring
from hourglass.shapes.graphs import distinct_edges
from hourglass.shapes.shape import ShapeLike, checked_shapes
from hourglass.shapes.topology import distinct_triangles
from hourglass.vines.circles import Numbers, projected
from hourglass.vines.euler import Cells, euler_curves
from hourglass.vines.support import lowest_heights

if TYPE_CHECKING:
    import pandas as pd

Features = dict[str, Numbers]  # for each view, a row for each shape
COEFFICIENTS = 16
# The bands reach so many of the hull's mean radii from its centre, as does a segment in 3D.
REACH_OF_BANDS = 2
# Stands for the infinite elongation of a straight line.
LARGEST_MEASURE = 1e6
# Shapes are taken together up to so many vertices. For its curves, each counts as CURVES or more.
VERTICES = 5000
CURVES = 100


class Sampler:
    """The views of shapes in so many dimensions. The second half of the directions are opposite."""

    def __init__(self, dimensions: int) -> None:
        self.dimensions = dimensions
        self.half = directions_for(dimensions, CIRCLES).for_features()
        self.transposed = self.half.T.copy()
        # From the middles of a shape's spans to the point that fits them best, its Steiner point.
        self.to_centre = np.linalg.pinv(self.half)

    def names(self) -> dict[str, list[str]]:
        directions = [f"d{k}" for k in range(2 * len(self.half))]
        return {
            "reach": directions,
            "euler": [f"{d}_c{k}" for d in directions for k in range(COEFFICIENTS)],
            "measures": list(measures_type(self.dimensions)._fields),
        }

    def features(self, shapes: Sequence[Complex], measures: Numbers) -> Features:
        few_at_a_time = batched(shapes, lambda shape: max(len(shape.vertices), CURVES), VERTICES)
        reach, euler = zip(*map(self.views, few_at_a_time), strict=True)
        return {
            "reach": np.concatenate(reach),
            "euler": np.concatenate(euler),
            "measures": np.nan_to_num(np.minimum(measures, LARGEST_MEASURE)),
        }

    def views(self, shapes: Sequence[Complex]) -> tuple[Numbers, Numbers]:
        """Both have a row for each shape. A matrix product could round a row by its place."""
        bundle = Bundle.of(shapes)
        points = np.zeros((len(bundle.points), 3))
        points[:, : self.dimensions] = bundle.points
        lowest = lowest_heights(points, bundle.starts, self.transposed)
        along, against = lowest[:, 0], lowest[:, 1]
        centres = (self.to_centre * ((along - against) / 2)[:, None]).sum(axis=2)
        radii = -(along + against).sum(axis=1) / (2 * len(self.half))
        spans = np.where(radii, 2 * REACH_OF_BANDS * radii, 1.0)[:, None]
        rulers = np.empty((*along.shape, 4))
        rulers[..., :3] = self.half / spans[..., None]
        rulers[..., 3] = 0.5 - projected(centres, self.half) / spans
        edges, edge_starts = end_to_end(list(map(edges_once, shapes)))
        triangles, triangle_starts = end_to_end(list(map(triangles_once, shapes)))
        cells = Cells(points, edges, triangles)
        starts = bundle.starts, edge_starts, triangle_starts
        curves = interruptible(lambda _: euler_curves(cells, starts, rulers), len(points))
        coefficients = dct(curves, norm="ortho", overwrite_x=True)[..., :COEFFICIENTS]
        return lowest.reshape(len(shapes), -1), coefficients.reshape(len(shapes), -1)


def measured(shapes: Sequence[Complex]) -> Numbers:
    return np.array(measures_of(shapes), float)


def edges_once(shape: Complex) -> Indices:
    return shape.edges if is_ring(shape) else distinct_edges(shape.edges)


def triangles_once(shape: Complex) -> Indices:
    return distinct_triangles(shape.triangles) if len(shape.triangles) else shape.triangles


def features(shapes: Iterable[ShapeLike]) -> pd.DataFrame:
    """Describe each shape by a vector of fixed length, for a classifier or other machine learning.

    Normalise and pose the shapes first, as for their distances. A row depends on no other shape,
    and on no order of the vertices beyond rounding. Unlike the distances, two of the three views
    are **sampled**, in 64 directions, or 128 in 3D. In the plane, ``dk`` is k/64 of a turn from x.

    Parameters
    ----------
    shapes : iterable of Shape
        All planar or all in 3D: outlines, graphs, regions or surfaces, in any number of pieces.

    Returns
    -------
    DataFrame
        A row of finite numbers for each shape, in order, and indexed by name if each has its own.
        The columns are (view, name).

        ``reach`` is the lowest height in each direction, which tells the convex hull.

        ``euler`` is the Euler characteristic of the part under each height. Its means in 64 bands
        are given by their first 16 cosine coefficients, ``c0`` to ``c15``. The bands follow the
        hull's centre and size, so this view does not change with place or size.

        ``measures`` are those of `measure`, with 0 for any that does not suit the shape, and at
        most a million.

    Examples
    --------
    >>> table = hg.features([[(0, 0), (4, 0), (0, 3)], [(1, 1), (3, 1), (3, 2), (1, 2)]])
    >>> table.shape, table["reach", "d0"].tolist(), table["measures", "solidity"].tolist()
    ((2, 1095), [0.0, 1.0], [1.0, 1.0])
    """
    import pandas as pd

    given = checked_shapes(shapes)
    dimensions = dimensions_of(given)
    if dimensions is None:
        return pd.DataFrame(columns=pd.MultiIndex.from_arrays([[], []], names=["view", "name"]))
    sampler = Sampler(dimensions)
    columns = [(view, name) for view, names in sampler.names().items() for name in names]
    values = np.hstack(list(sampler.features(given, measured(given)).values()))
    names = [shape.name for shape in given]
    index = names if len(set(names) - {""}) == len(given) else None
    return pd.DataFrame(values, index, pd.MultiIndex.from_tuples(columns, names=["view", "name"]))
