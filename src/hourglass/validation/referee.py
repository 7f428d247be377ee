"""Diagrams and distances from gudhi. Nothing here uses the package's own geometry.

`gudhi.bottleneck_distance` up to 3.13 is wrong on a few percent of small inputs, so distances come
from Hera, with its approximation turned off.
"""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

import gudhi
import gudhi.hera
import numpy as np
from gudhi.clustering.tomato import Tomato
from numpy.typing import NDArray

from hourglass.shapes.bundle import Bundle
from hourglass.shapes.complex import Complex

Diagram = NDArray[np.float64]
# An angle in the plane, or a unit vector in space.
Direction = float | NDArray[np.float64]
neighbours: WeakKeyDictionary[Complex, list[list[int]]] = WeakKeyDictionary()


class Diagrams(NamedTuple):
    """The points of several shapes' diagrams, in any order, and the place of each one's shape."""

    owners: NDArray[np.int64]
    points: Diagram


def lower_star(shape: Complex, heights: NDArray[np.float64]) -> gudhi.SimplexTree:
    """Return the filtration of all vertices and edges. Triangles join no components."""
    tree = gudhi.SimplexTree()
    tree.insert_batch(np.arange(len(heights))[None], heights)
    edges = shape.edges[shape.edges[:, 0] != shape.edges[:, 1]]
    if len(edges):
        tree.insert_batch(edges.T, heights[edges].max(axis=1))
    return tree


def neighbours_of(shape: Complex) -> list[list[int]]:
    """They are kept for as long as the shape is, which is asked about in many directions."""
    if shape not in neighbours:
        tails, heads = np.concatenate([shape.edges, shape.edges[:, ::-1]]).T
        count = len(shape.vertices)
        # One object for each vertex, however many neighbours it has.
        listed = np.arange(count).astype(object)[heads[np.argsort(tails, kind="stable")]].tolist()
        ends = np.cumsum(np.bincount(tails, minlength=count)).tolist()
        neighbours[shape] = [listed[first:last] for first, last in pairwise([0, *ends])]
    return neighbours[shape]


def heights_along(shape: Complex, direction: Direction) -> NDArray[np.float64]:
    if isinstance(direction, np.ndarray):
        return shape.vertices @ direction
    return shape.vertices @ [math.cos(direction), math.sin(direction)]


def merged_peaks(shape: Complex, weights: NDArray[np.float64]) -> tuple[Diagram, list[float]]:
    """Return each peak's weight with that at which it merges, and those of peaks that never do."""
    # This takes any function on a graph, and is several times as fast as a simplex tree.
    peaks = Tomato(graph_type="manual", density_type="manual")
    peaks.fit(neighbours_of(shape), weights=weights)
    return peaks.diagram_.reshape(-1, 2), peaks.max_weight_per_cc_


def diagram(shape: Complex, direction: Direction) -> Diagram:
    """Return the 0-dimensional diagram of the heights in one direction."""
    merged, highest = merged_peaks(shape, -heights_along(shape, direction))
    return -np.concatenate(
        [merged[merged[:, 0] != merged[:, 1]], [(h, -math.inf) for h in highest]]
    )


def diagrams_of_bundle(bundle: Bundle, directions: NDArray[np.float64]) -> Diagrams:
    """Return that of each planar shape along its own unit vector. Points on the diagonal stay.

    gudhi takes all as one graph. It gets the heights' ranks, which tell whose each point is.
    """
    heights = (bundle.points * bundle.spread(directions)).sum(axis=1)
    falling = np.argsort(-heights, kind="stable")
    ranks = np.empty(len(heights))
    ranks[falling] = np.arange(len(heights))
    merged, highest = merged_peaks(Complex(bundle.points, bundle.edges()), ranks)
    births = falling[np.concatenate([merged[:, 0], highest]).astype(np.int64)]
    deaths = np.append(heights[falling[merged[:, 1].astype(np.int64)]], [math.inf] * len(highest))
    return Diagrams(bundle.owners()[births], np.column_stack([heights[births], deaths]))


def extended_diagrams(shape: Complex, direction: Direction) -> dict[str | None, Diagram]:
    heights = heights_along(shape, direction)
    ordinary = relative = essential = []
    if np.ptp(heights):  # gudhi divides by the range of the heights.
        tree = lower_star(shape, heights)
        if len(shape.triangles):
            tree.insert_batch(shape.triangles.T, heights[shape.triangles].max(axis=1))
        tree.extend_filtration()
        ordinary, relative, rising, falling = tree.extended_persistence(2, min_persistence=0)
        essential = rising + falling
    families = {
        "ordinary": (ordinary, 0),
        "relative": (relative, 1),
        "component": (essential, 0),
        "hole": (essential, 1),
    }
    return {
        name: np.reshape([point for dimension, point in points if dimension == wanted], (-1, 2))
        for name, (points, wanted) in families.items()
    }


def diagrams(shape: Complex, direction: Direction, extended: bool) -> Mapping[str | None, Diagram]:
    """Return the diagrams that are matched separately, by family. A plain one has the key None."""
    return extended_diagrams(shape, direction) if extended else {None: diagram(shape, direction)}


def distance_at(
    a: Complex, b: Complex, direction: Direction, extended: bool = False, order: int = 0
) -> float:
    """Return the Wasserstein distance of this order, or for order 0 the bottleneck distance."""
    first = diagrams(a, direction, extended)
    second = diagrams(b, direction, extended)
    if order == 0:
        return max(bottleneck(first[family], second[family]) for family in first)
    unit = 2.0 ** math.frexp(max(np.abs(shape.vertices).max() for shape in (a, b)))[1]
    powers = (wasserstein(first[family] / unit, second[family] / unit, order) for family in first)
    return unit * math.fsum(powers) ** (1 / order)


def bottleneck(first: Diagram, second: Diagram) -> float:
    """Return the bottleneck distance: infinite for unequal numbers of essential classes."""
    values = np.concatenate([first, second]).ravel()
    values = values[np.isfinite(values)]
    if not len(values):
        return 0.0
    # Hera takes distances under about 2e-10 for zero. At this size that is below rounding.
    low = values.min()
    exponent = math.frexp(np.ptp(values))[1] - 20
    scaled = [np.ldexp(np.sort(points, axis=1) - low, -exponent) for points in (first, second)]
    off_diagonal = [points[points[:, 1] > points[:, 0]] for points in scaled]
    return math.ldexp(gudhi.hera.bottleneck_distance(*off_diagonal, delta=0), exponent)


def wasserstein(first: Diagram, second: Diagram, order: int) -> float:
    """Return the least sum of costs to the power of the order, by an exact assignment.

    gudhi's own is approximate unless POT is installed.
    """
    from scipy.optimize import linear_sum_assignment

    births = [np.sort(points[np.isinf(points[:, 1]), 0]) for points in (first, second)]
    if len(births[0]) != len(births[1]):
        return math.inf
    p, q = (points[np.isfinite(points[:, 1])] for points in (first, second))
    own_p, own_q = (2 * np.abs((x[:, 1] - x[:, 0]) / 2) ** order for x in (p, q))
    costs = np.zeros((len(p) + len(q),) * 2)
    costs[: len(p), : len(q)] = sum(np.abs(p[:, None, k] - q[:, k]) ** order for k in (0, 1))
    costs[: len(p), len(q) :] = own_p[:, None]
    costs[len(p) :, : len(q)] = own_q
    return math.fsum(
        [*costs[linear_sum_assignment(costs)], *np.abs(births[0] - births[1]) ** order]
    )
