"""A 3D shape as a few weighted points, whatever the order and the density of its vertices."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.shapes.complex import Points
from hourglass.shapes.draw_order import OFFSET
from hourglass.shapes.spatial.mass import Cells

MOST_CUTS = 64
MOST_PIECES = 500_000
MOST_POINTS = 1200
# Boxes are numbered up to this far from the origin. Beyond it there is next to no mass.
MOST_BOXES = 2**19


class Cloud(NamedTuple):
    points: Points
    shares: NDArray[np.float64]


def joined(clouds: Sequence[Cloud]) -> Cloud:
    return Cloud(*map(np.concatenate, zip(*clouds, strict=True)))


def middles_of_pieces(corners: int, cuts: int) -> NDArray[np.float64]:
    """Cut each side of a cell into equal parts. Return each piece's middle, by corners' weights."""
    if corners == 2:
        along = (np.arange(cuts) + 0.5) / cuts
        return np.column_stack([along, 1 - along])
    upright = [(i + 1 / 3, j + 1 / 3) for i in range(cuts) for j in range(cuts - i)]
    inverted = [(i + 2 / 3, j + 2 / 3) for i in range(cuts) for j in range(cuts - i - 1)]
    along = np.array(upright + inverted) / cuts
    return np.column_stack([along, 1 - along.sum(axis=1)])


def pieces_of(cells: Cells, step: float) -> Iterator[Cloud]:
    """Cut the cells into pieces about a step long, or longer where those would be too many."""
    corners, shares = cells
    count = corners.shape[1]
    if count == 1:
        yield Cloud(corners[:, 0], shares)
        return
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    cuts = np.clip(longest / step + 1 - OFFSET, 1, MOST_CUTS).astype(np.int64)
    while np.sum(cuts ** (count - 1)) > len(cuts) + MOST_PIECES:
        cuts = (cuts + 1) // 2
    for number in np.unique(cuts).tolist():
        middles = middles_of_pieces(count, number)
        is_cut_so = cuts == number
        points = (middles @ corners[is_cut_so]).reshape(-1, 3)
        yield Cloud(points, np.repeat(shares[is_cut_so] / len(middles), len(middles)))


def gathered(cloud: Cloud, step: float) -> Cloud:
    """Gather the mass in each box of a grid at its centre. Boxes grow until there are few."""
    points, shares = cloud.points[cloud.shares > 0], cloud.shares[cloud.shares > 0]
    while True:
        boxes = np.clip(np.floor(points / step + OFFSET), -MOST_BOXES, MOST_BOXES).astype(np.int64)
        used, box = np.unique(boxes @ [2**42, 2**21, 1], return_inverse=True)
        if len(used) <= MOST_POINTS:
            break
        step *= 1.25
    totals = np.bincount(box, shares).astype(float)
    sums = np.column_stack([np.bincount(box, shares * along) for along in points.T])
    return Cloud(sums / totals[:, None], totals)
