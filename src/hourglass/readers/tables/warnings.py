"""Signs that a run of points is not the outline that it is read as."""

from collections.abc import Sequence

import numpy as np
import shapely

from hourglass.shapes.building.drawing import steps_of
from hourglass.shapes.bundle import Bundle
from hourglass.shapes.complex import Points
from hourglass.shapes.planar.arrangement import linear_rings

CODES = np.array(
    [0, -1, -9, -32768, -999.9, -999.99, *(s * (10**n - 1) for n in range(2, 9) for s in (-1, 1))]
)
CODE_SET = frozenset(CODES.tolist())
SAMPLE = 64  # edges
SMALL_LOOP = 0.04  # of the ring's length
FEW_EDGES = 0.18  # of the ring's length; a trace may well cross itself in as many
MOST_DETOUR = 0.035
RINGS_AT_ONCE = 1000


def doubts(points: Points, may_cross: bool) -> list[tuple[int, str]]:
    """Return the position and the text of a warning, if these points call for one.

    They `may_cross` if they are read as a closed outline, and that is not known to be simple.
    """
    if (at := missing_point(points)) is not None:
        x, y = points[at]
        text = f'the point "{x:.9g} {y:.9g}" seems to be a code for a missing one, and is read as'
        return [(at, f"{text} a spike. Remove it or fill it in.")]
    if is_raster(points) or (may_cross and detour(points) > MOST_DETOUR):
        text = "the points seem not to be in outline order, and are joined as they come."
        return [(0, f"{text} Put them in order along the outline, or save pixels as a mask.")]
    return []


def are_simple(rings: Sequence[Points]) -> list[bool]:
    """Mark short rings that do not meet themselves. GEOS is quick to say that of many at once."""
    is_simple = np.zeros(len(rings), bool)
    short = [k for k, ring in enumerate(rings) if 4 <= len(ring) <= SAMPLE]
    for first in range(0, len(short), RINGS_AT_ONCE):
        some = short[first : first + RINGS_AT_ONCE]
        bundle = Bundle.of_points([rings[k] for k in some])
        offsets, sizes = bundle.from_first_points()
        small = bundle.at(offsets / bundle.spread(np.where(sizes, sizes, 1))[:, None])
        is_simple[some] = shapely.is_simple(linear_rings(small))
    return is_simple.tolist()


def missing_point(points: Points) -> int | None:
    """Find a value such as -1 or 9999 that lies far from the points that are no codes."""
    if CODE_SET.isdisjoint(points.flat):
        return None
    coded = np.isin(points, CODES)
    # Short codes are ordinary values unless x and y both have them, and outlines start at 0, 0.
    coded &= (points[:, :1] == points[:, 1:]) | (np.abs(points) > 99) | (points == -99)
    coded &= (points != 0) | (coded & (points == 0))[1:-1].any()
    sound = ~(coded[:, 0] | coded[:, 1])
    if not sound.any() and len(points) > 2 and points[0, 0] and (points == points[0, 0]).all():
        return 0
    steps = steps_of(points)[sound[1:] & sound[:-1]]
    if sound.sum() < 3 or not len(steps):
        return None
    rest = points[sound]
    for code in np.unique(points[coded]):
        at = int((coded & (points == code)).any(axis=1).argmax())
        gap = np.abs(rest - code)[:, points[at] == code].max(axis=1).min()
        # Pixel coordinates are never negative, however coarse the outline.
        if gap > 3 * steps.max() or (code < 0 <= rest.min() and gap > 10):
            return at
    return None


def is_raster(points: Points) -> bool:
    """Tell whether the points run along one row or column after another, as pixels are listed."""
    steps = np.sign(points[1:] - points[:-1])
    nets, totals = steps.sum(axis=0).tolist(), np.abs(steps).sum(axis=0).tolist()
    for axis in (0, 1):
        if abs(nets[axis]) == totals[axis] >= 3:
            across, along = steps[:, axis], steps[:, 1 - axis]
            within = along[across == 0]
            returns = along[across != 0] == -np.sign(within.sum())
            if abs(within.sum()) == len(within) >= len(returns) and returns.mean() > 0.5:
                return True
    return False


def detour(ring: Points) -> float:
    """Return roughly the share of a ring's length that undoing its crossings would save.

    The two sides of a thin spur save next to nothing where they cross, and a small loop is a slip
    of the hand. Only a sample of the edges is compared, spread evenly by length.
    """
    if len(ring) < 4 or not (size := np.abs(ring - ring[0]).max()):
        return 0.0
    ring = (ring - ring[0]) / size
    starts = ring @ [1, 1j]
    edges = np.append(starts[1:], 0) - starts
    total = np.abs(edges).sum()
    starts, edges = starts / total, edges / total
    weights = lengths = np.abs(edges)
    reached = lengths.cumsum()
    if len(ring) > SAMPLE:
        # In sorted points, all crossings are with the one edge that closes the ring.
        chosen = np.append(np.searchsorted(reached, (np.arange(SAMPLE) + 0.5) / SAMPLE), -1)
        starts, edges, lengths, reached = (a[chosen] for a in (starts, edges, lengths, reached))
        weights = np.full(len(chosen), 1 / len(chosen))
    to_start, turned = starts - starts[:, None], edges.conj()[:, None]
    # Rounding must not turn a touch into a crossing.
    sides = (turned * np.stack([to_start, to_start + edges])).imag
    straddles = (sides.min(axis=0) < -1e-14) & (sides.max(axis=0) > 1e-14)
    crosses = straddles & ((reached - lengths - reached[:, None]) % 1 > SMALL_LOOP)
    uncrossed = np.abs(to_start) + np.abs(to_start + edges - edges[:, None])
    saved = 1 - uncrossed / (lengths + lengths[:, None] + 1e-300)
    shares = (saved * (crosses & crosses.T)).max(axis=1)
    return float(shares @ weights) if weights[shares > 0].sum() > FEW_EDGES else 0.0
