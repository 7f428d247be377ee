"""Sums along a planar shape's edges, compiled because a slide has very many small shapes."""

import math

import numpy as np
from numpy.typing import NDArray

from hourglass.jit.compiled import Records, entry_point, kernel, record

Numbers = NDArray[np.float64]
Indices = NDArray[np.int64]
# These have the fields of `WireMoments` and `Lamina`, in their order.
WIRE = record("extent length square", complexes="centre second third")
LAMINA = record("area square", complexes="centre second")


@entry_point
def wire_sums(points: Numbers, starts: Indices, edges: Indices, edge_starts: Indices) -> Records:
    """Return (k,) of WIRE, for k shapes. `points` (n, 2) and `edges` (m, 2) are theirs end to end.

    Both kinds of `starts` are (k + 1,).
    """
    wires = np.empty(len(starts) - 1, WIRE)
    z = np.empty(len(points), np.complex128)
    lengths = np.empty(len(edges))
    for k, wire in enumerate(wires):
        own_edges = edges[edge_starts[k] : edge_starts[k + 1]]
        sum_wire(points[starts[k] : starts[k + 1]], own_edges, z, lengths, wire)
    return wires


@kernel
def sum_wire(
    points: Numbers, edges: Indices, z: Records, lengths: Numbers, wire: np.record
) -> None:
    """Without any length, the vertices count alike. `z` and `lengths` are scratch."""
    extent = 0.0
    for v in range(len(points)):
        extent = max(extent, abs(points[v, 0] - points[0, 0]), abs(points[v, 1] - points[0, 1]))
    unit = extent or 1.0
    for v in range(len(points)):
        z[v] = complex((points[v, 0] - points[0, 0]) / unit, (points[v, 1] - points[0, 1]) / unit)
    length = 0.0
    for e in range(len(edges)):
        lengths[e] = abs(z[edges[e, 1]] - z[edges[e, 0]])
        length += lengths[e]

    def segment(k: int) -> tuple[complex, complex, float]:
        """Return its middle, the step along it, and its share of the weight."""
        if not length:
            return z[k], 0j, 1 / len(points)
        tail, head = z[edges[k, 0]], z[edges[k, 1]]
        return (tail + head) * 0.5, head - tail, lengths[k] / length

    count = len(edges) if length else len(points)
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
    wire.extent, wire.length, wire.centre = extent, length, centre
    wire.square, wire.second, wire.third = square, second, third


@entry_point
def lamina_sums(points: Numbers, starts: Indices) -> Records:
    """Return (k,) of LAMINA, for k rings. `points` (n, 2) are theirs, from `starts` (k + 1,)."""
    laminas = np.zeros(len(starts) - 1, LAMINA)
    for k, lamina in enumerate(laminas):
        sum_lamina(points[starts[k] : starts[k + 1]], lamina)
    return laminas


@kernel
def side_of(ring: Numbers, k: int) -> tuple[complex, complex]:
    following = k + 1 if k + 1 < len(ring) else 0
    return complex(ring[k, 0], ring[k, 1]), complex(ring[following, 0], ring[following, 1])


@kernel
def sum_lamina(ring: Numbers, lamina: np.record) -> None:
    """The sums are over a fan of triangles, whose signed areas cancel outside the ring.

    A ring without area writes nothing.
    """
    centre = complex(ring[0, 0], ring[0, 1])
    for _ in range(2):  # The first pass finds the centre, about which the second keeps its digits.
        total = square = 0.0
        shift = second = 0j
        for k in range(len(ring)):
            tail, head = side_of(ring, k)
            u, w = tail - centre, head - centre
            doubled = u.real * w.imag - u.imag * w.real
            total += doubled
            shift += doubled * (u + w)
            square += doubled * (squared(u) + squared(w) + squared(u + w))
            second += doubled * (u * u + u * w + w * w)
        if not total:
            return
        centre += shift * (1 / (3 * total))
    lamina.area, lamina.centre = abs(total) / 2, centre
    lamina.square, lamina.second = square / (12 * total), second * (1 / (6 * total))


@kernel
def squared(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@entry_point
def count_notches(
    rings: Numbers, starts: Indices, hulls: Numbers, hull_starts: Indices, sizes: Numbers
) -> Indices:
    """Count the times that each of k rings goes a notch deeper into its hull, and comes back.

    `rings` (n, 2) and their convex `hulls` (h, 2) lie end to end, from starts that are (k + 1,).
    `sizes` (k, 2) has the depth of a notch, and the `shortest` of `list_lines`.
    """
    counts = np.empty(len(sizes), np.int64)
    lines = np.empty((len(hulls), 3))
    for k in range(len(sizes)):
        ring, hull = rings[starts[k] : starts[k + 1]], hulls[hull_starts[k] : hull_starts[k + 1]]
        start = 0
        while ring[start, 0] != hull[0, 0] or ring[start, 1] != hull[0, 1]:
            start += 1
        sides = list_lines(hull, sizes[k, 1], lines)
        counts[k] = notches_from(start, ring, lines[:sides], sizes[k, 0])
    return counts


@kernel
def list_lines(hull: Numbers, shortest: float, lines: Numbers) -> int:
    """Write the lines of the hull's sides, and count them.

    A side that is no longer than `shortest` is only rounding. It has no direction, and its line
    could cut through the hull.
    """
    sides = 0
    for k in range(len(hull)):
        tail, head = side_of(hull, k)
        along = head - tail
        length = abs(along)
        if length > shortest:
            lines[sides, 0], lines[sides, 1] = along.imag / length, -along.real / length
            lines[sides, 2] = lines[sides, 0] * tail.real + lines[sides, 1] * tail.imag
            sides += 1
    return sides


@kernel
def notches_from(start: int, ring: Numbers, lines: Numbers, notch: float) -> int:
    """Go round the ring from a vertex that is on its hull."""
    count = 0
    is_inside = False
    extreme = 0.0  # the greatest depth of this notch, or the least since the last one
    for edge in range(start, start + len(ring)):
        tail, head = side_of(ring, edge % len(ring))
        along = head - tail
        # The deepest point of a long edge may be far from its ends.
        steps = math.ceil(abs(along) / (notch / 2))
        for step in range(1, steps + 1):
            x, y = tail.real + along.real * step / steps, tail.imag + along.imag * step / steps
            depth = depth_at(lines, x, y)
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
