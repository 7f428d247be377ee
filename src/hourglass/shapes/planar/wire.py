"""A shape as a weighted wire, and measures of it that tell its poses apart."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.shapes.bundle import Bundle, end_to_end
from hourglass.shapes.complex import Complex
from hourglass.shapes.graphs import distinct_edges, loose_part, wire_edges


class Wire(NamedTuple):
    """Segments in the unit disc, as complex numbers. One of no length is a weighted point.

    Neither extra vertices on an edge nor a region's triangulation change its measures.
    """

    tails: NDArray[np.complex128]
    heads: NDArray[np.complex128]
    weights: NDArray[np.float64]  # They add up to 1.

    def score(self, direction: float) -> float:
        """Return the mean of h + h² over the wire, where h is the height, or 0 if that is negative.

        The first term has the even harmonics and the second the odd ones, so the score changes
        with the direction whatever the order of the shape's symmetry.
        """
        turn = np.exp(-1j * direction)
        at_tail = (self.tails * turn).real
        at_head = (self.heads * turn).real
        low = np.minimum(at_tail, at_head)
        high = np.maximum(at_tail, at_head)
        crosses = (low < 0) & (high > 0)
        share_above = np.divide(high, high - low, out=np.ones(len(low)), where=crosses)
        low = np.maximum(low, 0)
        high = np.maximum(high, 0)
        means = (low + high) / 2 + (low**2 + low * high + high**2) / 3
        return float((self.weights * share_above * means).sum())

    def moments(self, count: int) -> Iterator[tuple[int, complex]]:
        """Yield k and the mean of zᵏ, for k from 1 to the count."""
        # The mean along a segment is that of the k + 1 products tailʲ · headᵏ⁻ʲ.
        powers = np.ones_like(self.tails)
        products = np.ones_like(self.tails)
        for k in range(1, count + 1):
            powers = powers * self.tails
            products = products * self.heads + powers
            yield k, complex((self.weights * products).sum()) / (k + 1)


def wire_of(shape: Complex) -> Wire:
    """Weigh edges by length, and add points at lone vertices, ends and junctions.

    The points, and a region's rim weighing half as much as a bare edge, tell apart what the
    lengths alone do not: a dot, a cut in an outline, or which of two equal rings is filled.
    """
    unit = np.hypot(*shape.vertices.T).max() or 1
    segments = [(shape.vertices / unit @ [1, 1j])[distinct_edges(wire_edges(shape))]]
    nodes = np.zeros(0, complex)
    if (loose := loose_part(shape)) is not None:
        points = loose.vertices / unit @ [1, 1j]
        edges = distinct_edges(loose.edges)
        segments.append(points[edges])
        nodes = points[np.bincount(edges.ravel(), minlength=len(points)) != 2]
    tails, heads = np.concatenate(segments).T
    weights = np.concatenate([np.abs(heads - tails), np.ones(len(nodes))])
    shares = weights / (weights.sum() or 1)
    return Wire(np.concatenate([tails, nodes]), np.concatenate([heads, nodes]), shares)


class WireMoments(NamedTuple):
    """Of a shape as a wire of even weight, from its first vertex and in units of its `extent`.

    Neither extra vertices on an edge nor a region's triangulation change what they say.
    """

    extent: float
    length: float
    square: float  # This and the last two are the means of |z|², z² and z³ about the centre.
    centre: complex
    second: complex
    third: complex


def wire_moments(bundle: Bundle) -> list[WireMoments]:
    from hourglass.geometry.moments import wire_sums  # Loads the compiler.

    edges = end_to_end([wire_edges(shape) for shape in bundle.shapes])
    return list(map(WireMoments._make, wire_sums(bundle.points, bundle.starts, *edges).tolist()))
