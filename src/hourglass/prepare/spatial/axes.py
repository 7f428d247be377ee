"""Which way a 3D shape is drawn out, and whether a set's shapes agree on that."""

import math
from collections.abc import Sequence

import numpy as np

from hourglass.prepare.preparer import FEWEST_AXES, are_by_chance
from hourglass.shapes.complex import Complex
from hourglass.shapes.spatial.mass import at_unit_size, body_of

# A symmetric matrix with no trace has this many free entries.
FREEDOMS = 5


def stretches_of(shapes: Sequence[Complex]) -> list[list[float]]:
    return list(map(stretch_of, shapes))


def stretch_of(shape: Complex) -> list[float]:
    """Return what its second moments have beyond a ball's, in orthonormal coordinates.

    The length runs from 0 for a ball to 1 for a line.
    """
    body = body_of(shape, at_unit_size(shape)[0])
    moments = body.second_moments(body.centre())
    (xx, xy, xz), (_, yy, yz), (_, _, zz) = (moments / (moments.trace() or 1)).tolist()
    root = math.sqrt(3)
    return [zz - (xx + yy) / 2, root * (xx - yy) / 2, root * xy, root * xz, root * yz]


def lie_at_all_angles(stretches: Sequence[Sequence[float]]) -> bool:
    """Tell whether the shapes' axes favour neither one direction nor a few at right angles."""
    stretch = np.reshape(stretches, (-1, FREEDOMS))
    weights = np.linalg.norm(stretch, axis=1)
    if np.count_nonzero(weights > 0.01) < FEWEST_AXES:
        return False
    # Axes at right angles cancel in the sum, but not in the scatter. Random ones leave it round.
    scatter = (stretch.T / np.where(weights, weights, 1)) @ stretch
    uneven = scatter - weights.sum() * np.eye(FREEDOMS) / FREEDOMS
    on_one = np.linalg.norm(stretch.sum(axis=0))
    on_a_few = np.linalg.norm(uneven) / math.sqrt(1 - 1 / FREEDOMS)
    return are_by_chance(float(max(on_one, on_a_few)), weights)
