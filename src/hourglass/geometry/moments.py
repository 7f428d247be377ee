"""Sums along a planar shape's edges, compiled because a slide has very many small shapes."""

import math

import numpy as np
from numpy.typing import NDArray

from hourglass.jit.compiled import entry_point, kernel

Numbers = NDArray[np.float64]


@entry_point
def wire_sums(
    points: Numbers, edges: NDArray[np.int64]
) -> tuple[float, float, complex, float, complex, complex]:
    """Return the fields of `WireMoments`. Without any length, the vertices count alike.

    `points` is (n, 2) and `edges` is (m, 2).
    """
    extent = 0.0
    for v in range(len(points)):
        extent = max(extent, abs(points[v, 0] - points[0, 0]), abs(points[v, 1] - points[0, 1]))
    unit = extent or 1.0
    z = np.empty(len(points), np.complex128)
    for v in range(len(points)):
        z[v] = complex((points[v, 0] - points[0, 0]) / unit, (points[v, 1] - points[0, 1]) / unit)
    lengths = np.empty(len(edges))
    length = 0.0
    for e in range(len(edges)):
        lengths[e] = abs(z[edges[e, 1]] - z[edges[e, 0]])
        length += lengths[e]

    def segment(k: int) -> tuple[complex, complex, float]:
        """Return its middle, the step along it, and its share of the weight."""
        if not length:
            return z[k], 0j, 1 / len(z)
        tail, head = z[edges[k, 0]], z[edges[k, 1]]
        return (tail + head) * 0.5, head - tail, lengths[k] / length

    count = len(edges) if length else len(z)
    centre = second = third = 0j
    square = 0.0
    for k in range(count):
        middle, _, share = segment(k)
        centre += share * middle
    for k in range(count):
        middle, step, share = segment(k)
        middle -= centre
        square += share * (squared(middle) + squared(step) / 12)
        second += share * (middle * middle + step * step * (1 / 12))
        third += share * middle * (middle * middle + step * step * 0.25)
    return extent, length, centre, square, second, third


@entry_point
def lamina_sums(ring: Numbers) -> tuple[float, complex, float, complex]:
    """Return the fields of a `Lamina`. The ring, (n, 2), ends with its first point.

    Both sums are over a fan of triangles, whose signed areas cancel outside the ring.
    """
    centre = complex(ring[0, 0], ring[0, 1])
    for _ in range(2):  # The first pass finds the centre, about which the second keeps its digits.
        total = square = 0.0
        shift = second = 0j
        for k in range(len(ring) - 1):
            u = complex(ring[k, 0], ring[k, 1]) - centre
            w = complex(ring[k + 1, 0], ring[k + 1, 1]) - centre
            doubled = u.real * w.imag - u.imag * w.real
            total += doubled
            shift += doubled * (u + w)
            square += doubled * (squared(u) + squared(w) + squared(u + w))
            second += doubled * (u * u + u * w + w * w)
        centre += shift * (1 / (3 * total))
    return abs(total) / 2, centre, square / (12 * total), second * (1 / (6 * total))


@kernel
def squared(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@entry_point
def count_notches(ring: Numbers, hull: Numbers, notch: float, shortest: float) -> int:
    """Count the times that a ring goes `notch` deeper into its convex hull, and comes back.

    Both are (n, 2) and end with their first point. A side of the hull that is no longer than
    `shortest` is only rounding. It has no direction, and its line could cut through the hull.
    """
    lines = np.empty((len(hull), 3))
    sides = 0
    for k in range(len(hull) - 1):
        across, up = hull[k + 1, 0] - hull[k, 0], hull[k + 1, 1] - hull[k, 1]
        length = math.hypot(across, up)
        if length > shortest:
            lines[sides, 0], lines[sides, 1] = up / length, -across / length
            lines[sides, 2] = lines[sides, 0] * hull[k, 0] + lines[sides, 1] * hull[k, 1]
            sides += 1

    edges = len(ring) - 1
    start = 0
    while ring[start, 0] != hull[0, 0] or ring[start, 1] != hull[0, 1]:
        start += 1
    count = 0
    is_inside = False
    extreme = 0.0  # the greatest depth of this notch, or the least since the last one
    for edge in range(start, start + edges):
        x, y = ring[edge % edges, 0], ring[edge % edges, 1]
        across, up = ring[edge % edges + 1, 0] - x, ring[edge % edges + 1, 1] - y
        # The deepest point of a long edge may be far from its ends.
        steps = math.ceil(math.hypot(across, up) / (notch / 2))
        for step in range(1, steps + 1):
            depth = depth_at(lines[:sides], x + across * step / steps, y + up * step / steps)
            extreme = max(extreme, depth) if is_inside else min(extreme, depth)
            if abs(depth - extreme) > notch:
                is_inside = not is_inside
                count += is_inside
                extreme = depth
    return count


@kernel
def depth_at(lines: Numbers, x: float, y: float) -> float:
    """Inside a convex ring, the distance from it is that from the nearest side's line."""
    depth = np.inf
    for k in range(len(lines)):
        depth = min(depth, abs(lines[k, 0] * x + lines[k, 1] * y - lines[k, 2]))
    return depth
