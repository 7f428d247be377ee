"""The volume that a surface encloses, whichever way its triangles are wound."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.shapes.complex import Indices, Points
from hourglass.shapes.graphs import components
from hourglass.shapes.spatial.mass import areas_of
from hourglass.shapes.topology import winds_around, without_collapsed

# A piece with less than this share of the largest one's volume is not worth a search for its place.
SPECK = 1e-6


class Enclosure(NamedTuple):
    volume: float
    lids: float  # the area that it took to close the holes


class Sides(NamedTuple):
    """The sides of triangles, sorted so that those along one edge are together."""

    ends: Indices  # (sides, 2), in the order of the triangle's corners
    triangle: Indices
    first: Indices  # the place of each edge's first side
    uses: Indices  # each edge's number of sides


def enclosure_of(points: Points, triangles: Indices) -> Enclosure:
    """Close each hole with a cone from the middle of its rim. A cavity counts against the rest."""
    triangles = without_collapsed(triangles)
    sides = sides_of(triangles)
    is_flipped = wound_against_the_rest(sides, len(triangles))
    triangles = np.where(is_flipped[:, None], triangles[:, ::-1], triangles)
    rim = boundary_of(sides, is_flipped)
    lids = lids_on(points, rim)
    piece = components(len(points), sides.ends[sides.first])
    closed = np.concatenate([points[triangles], lids])
    volume = volume_within(closed, piece[np.concatenate([triangles[:, 0], rim[:, 0]])])
    return Enclosure(volume, float(areas_of(lids).sum()))


def sides_of(triangles: Indices) -> Sides:
    ends = triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    codes = np.minimum(*ends.T) * (triangles.max() + 1) + np.maximum(*ends.T)
    order = np.argsort(codes)
    first = np.flatnonzero(np.diff(codes[order], prepend=-1))
    return Sides(ends[order], order // 3, first, np.diff(first, append=len(order)))


def wound_against_the_rest(sides: Sides, count: int) -> NDArray[np.bool_]:
    """Mark triangles to flip, so that any two that share an edge run along it in opposite ways."""
    one = sides.first[sides.uses == 2]
    clash = sides.ends[one, 0] == sides.ends[one + 1, 0]
    if not clash.any():
        return np.zeros(count, bool)
    # Each triangle is here twice, as it is and flipped, and is linked to the neighbours that agree.
    a, b = sides.triangle[one], sides.triangle[one + 1]
    links = np.column_stack([np.r_[a, a + count], np.r_[b + count * clash, b + count * ~clash]])
    as_it_is, flipped = components(2 * count, links).reshape(2, count)
    return flipped < as_it_is


def boundary_of(sides: Sides, is_flipped: NDArray[np.bool_]) -> Indices:
    """Return the edges whose sides do not cancel, each the way that its triangle runs."""
    rises = (sides.ends[:, 0] < sides.ends[:, 1]) != is_flipped[sides.triangle]
    net = np.add.reduceat(np.where(rises, 1, -1), sides.first)
    edges = np.sort(sides.ends[sides.first[net != 0]], axis=1)
    net = net[net != 0]
    return np.repeat(np.where(net[:, None] > 0, edges, edges[:, ::-1]), np.abs(net), axis=0)


def lids_on(points: Points, rim: Indices) -> NDArray[np.float64]:
    """Return a triangle for each edge of the rim, as (edges, 3 corners, 3)."""
    tails, heads = points[rim.T]
    holes, hole = np.unique(components(len(points), rim)[rim[:, 0]], return_inverse=True)
    lengths = np.linalg.norm(heads - tails, axis=1) + np.finfo(float).tiny
    middles = np.zeros((len(holes), 3))
    shares = lengths / np.bincount(hole, lengths)[hole]
    np.add.at(middles, hole, shares[:, None] * (tails + heads) / 2)
    return np.stack([heads, tails, middles[hole]], axis=1)


def volume_within(triangles: NDArray[np.float64], piece: NDArray[np.int32]) -> float:
    """Each piece is closed, and wound one way. One inside an odd number of others is a cavity."""
    a, b, c = triangles.swapaxes(0, 1)
    volumes = np.abs(np.bincount(piece, np.einsum("ij,ij->i", a, np.cross(b, c)))) / 6
    large = np.flatnonzero(volumes > SPECK * volumes.max())
    if len(large) < 2:
        return float(volumes.max())
    order = np.argsort(piece, kind="stable")
    members = np.split(order, np.cumsum(np.bincount(piece))[:-1])
    shells = [triangles[members[k]] for k in large]
    lows = np.array([shell.min(axis=(0, 1)) for shell in shells])
    highs = np.array([shell.max(axis=(0, 1)) for shell in shells])
    total = 0.0
    for k, shell in enumerate(shells):
        around = np.flatnonzero(((lows < lows[k]) & (highs[k] < highs)).all(axis=1))
        depth = sum(winds_around(shells[j], far_tip(shell)) for j in around)
        total += (-1) ** depth * volumes[large[k]]
    return float(total)


def far_tip(shell: NDArray[np.float64]) -> Points:
    corners = shell.reshape(-1, 3)
    return corners[np.linalg.norm(corners - shell.mean(axis=(0, 1)), axis=1).argmax()]
