"""The limit on crossings: n segments can cross n²/2 times, and GEOS builds every crossing."""

import numpy as np
import shapely

from hourglass.errors import InputError
from hourglass.shapes.complex import Points

MOST_CROSSINGS = 250_000  # A traced neuron has a few thousand.
PAIRS_AT_ONCE = 500_000
SAMPLE = 2000  # segments


def check_rings(rings: list[Points]) -> None:
    if sum(map(len, rings)) ** 2 > 2 * MOST_CROSSINGS:
        closed = [np.concatenate([ring, ring[:1]]) for ring in rings]
        segments = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in closed])
        checked_simple(shapely.MultiLineString(closed), segments)


def checked_simple(lines: shapely.Geometry, segments: Points) -> bool:
    """Tell whether the lines are simple, and hold their segments to the limit if not."""
    # GEOS is slow even to tell that of a large scribble, which a sample is enough to refuse.
    if len(segments) > 10 * SAMPLE:
        check_crossings(segments[:: len(segments) // SAMPLE])
    if not (simple := lines.is_simple):
        check_crossings(segments)
    return bool(simple)


def check_crossings(segments: Points) -> None:
    """Refuse (n, 2, 2) segments if too many pairs have more in common than an end of both."""
    if len(segments) ** 2 <= 2 * MOST_CROSSINGS:
        return
    segments = segments[(segments[:, 0] != segments[:, 1]).any(axis=1)]
    # In random order, each batch foretells the size of the next one's answer.
    segments = segments[np.random.default_rng(0).permutation(len(segments))]
    lines, ends = shapely.linestrings(segments), segments @ [1, 1j]
    tree = shapely.STRtree(lines)
    count, start, size = 0, 0, 1
    while start < len(lines):
        own, other = tree.query(lines[start : start + size], "intersects")
        once = own + start < other
        a, b = ends[own[once] + start], ends[other[once]]
        alike, opposed = (a == b).any(axis=1), (a == b[:, ::-1]).any(axis=1)
        # Two segments from one point overlap if they leave it in one direction.
        (p, q), (r, s) = a.T, b.T
        along = np.abs(np.angle(q - p) - np.angle(np.where(alike, s - r, r - s))) < 1e-14
        count += int(np.count_nonzero(along | ~(alike | opposed)))
        if count > MOST_CROSSINGS:
            raise InputError(
                f"its edges cross or overlap more than the limit of {MOST_CROSSINGS:,} times. "
                "Check that the points are in order, or split the shape"
            )
        start, size = start + size, min(2 * size, size * PAIRS_AT_ONCE // max(len(own), 1) + 1)
