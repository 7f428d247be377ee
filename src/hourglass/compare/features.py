"""A vector for each shape: two sampled views of its transform, and its plain measures.

The bottleneck answers to the one feature that differs most. These views add what it passes over:
many small differences together, the number of branches, and tunnels.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from scipy.fft import dct

from hourglass.compare.directions import directions_for
from hourglass.jit.interrupt import interruptible
from hourglass.morphology.measures import measures_of, measures_type
from hourglass.settings.circles import CIRCLES
from hourglass.shapes.complex import Complex, Indices, are_ring_edges, dimensions_of
from hourglass.shapes.graphs import distinct_edges
from hourglass.shapes.shape import ShapeLike, checked_shapes
from hourglass.shapes.topology import distinct_triangles
from hourglass.vines.circles import Numbers
from hourglass.vines.euler import BANDS, euler_curves
from hourglass.vines.support import lowest_heights

if TYPE_CHECKING:
    import pandas as pd

Features = dict[str, Numbers]  # for each view, a row for each shape
COEFFICIENTS = 16
# The bands reach so many of the hull's mean radii from its centre, as does a segment in 3D.
REACH_OF_BANDS = 2
# Stands for the infinite elongation of a straight line.
LARGEST_MEASURE = 1e6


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
        reach = np.empty((len(shapes), 2 * len(self.half)))
        euler = np.empty((*reach.shape, COEFFICIENTS))
        for row, shape in enumerate(shapes):
            reach[row], euler[row] = self.views(shape)
        return {
            "reach": reach,
            "euler": euler.reshape(len(shapes), -1),
            "measures": np.nan_to_num(np.minimum(measures, LARGEST_MEASURE)),
        }

    def views(self, shape: Complex) -> tuple[Numbers, Numbers]:
        points = np.zeros((len(shape.vertices), 3))
        points[:, : self.dimensions] = shape.vertices
        along, against = lowest_heights(points, self.transposed)
        centre = self.to_centre @ ((along - against) / 2)
        radius = -(along + against).sum() / (2 * len(along))
        span = 2 * REACH_OF_BANDS * radius or 1.0
        rulers = np.empty((len(along), 4))
        rulers[:, :3] = self.half / span
        rulers[:, 3] = 0.5 - self.half @ centre / span
        edges, triangles = cells_of(shape)
        curves = interruptible(
            lambda _: euler_curves(points, edges, triangles, rulers), len(points)
        )
        coefficients = dct(curves.reshape(-1, BANDS), norm="ortho")[:, :COEFFICIENTS]
        return np.concatenate([along, against]), coefficients


def measured(shapes: Sequence[Complex]) -> Numbers:
    return np.array(measures_of(shapes), float)


def cells_of(shape: Complex) -> tuple[Indices, Indices]:
    """Return each edge and each triangle once. Copies are of one type, which is one compilation."""
    count = len(shape.vertices)
    is_ring = count > 2 and are_ring_edges(shape.edges, count)
    edges = shape.edges if is_ring else distinct_edges(shape.edges)
    triangles = distinct_triangles(shape.triangles) if len(shape.triangles) else shape.triangles
    return edges.copy(), triangles.copy()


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
