"""Diagrams and distances from gudhi. Nothing here uses the package's own geometry.

`gudhi.bottleneck_distance` up to 3.13 is wrong on a few percent of small inputs, so distances come
from Hera, with its approximation turned off.
"""

import math

import gudhi
import gudhi.hera
import numpy as np
from numpy.typing import NDArray

from hourglass.shapes.shape import Shape

Diagram = NDArray[np.float64]


def lower_star(shape: Shape, heights: NDArray[np.float64]) -> gudhi.SimplexTree:
    tree = gudhi.SimplexTree()
    tree.insert_batch(np.arange(len(heights))[None], heights)
    edges = shape.edges[shape.edges[:, 0] != shape.edges[:, 1]]
    if len(edges):
        tree.insert_batch(edges.T, heights[edges].max(axis=1))
    return tree


def diagram(shape: Shape, theta: float) -> Diagram:
    """Return the 0-dimensional diagram of the heights in one direction."""
    tree = lower_star(shape, shape.vertices @ [math.cos(theta), math.sin(theta)])
    # Without edges, dimension 0 is the top one, which gudhi skips unless asked.
    tree.compute_persistence(homology_coeff_field=2, persistence_dim_max=tree.dimension() == 0)
    return np.reshape(tree.persistence_intervals_in_dimension(0), (-1, 2))


def bottleneck(first: Diagram, second: Diagram) -> float:
    """Return the bottleneck distance: infinite for unequal numbers of essential classes."""
    values = np.concatenate([first, second]).ravel()
    values = values[np.isfinite(values)]
    if not len(values):
        return 0.0
    # Hera takes distances under about 2e-10 for zero. At this size that is below rounding.
    low, exponent = values.min(), math.frexp(np.ptp(values))[1] - 20
    scaled = [np.ldexp(np.sort(points, axis=1) - low, -exponent) for points in (first, second)]
    off_diagonal = [points[points[:, 1] > points[:, 0]] for points in scaled]
    return math.ldexp(gudhi.hera.bottleneck_distance(*off_diagonal, delta=0), exponent)
