"""Which way a planar shape is drawn out, and whether a set's shapes agree on that."""

from collections.abc import Sequence

import numpy as np

from hourglass.prepare.preparer import FEWEST_AXES, Stretch, are_by_chance
from hourglass.shapes.bundle import bundles
from hourglass.shapes.complex import Complex
from hourglass.shapes.pose import elongations


def stretches_of(shapes: Sequence[Complex]) -> list[Stretch]:
    return [[each.real, each.imag] for bundle in bundles(shapes) for each in elongations(bundle)]


def lie_at_all_angles(stretches: Sequence[Stretch]) -> bool:
    """Tell whether the shapes' axes favour neither one direction nor two at right angles.

    Each counts by its `elongation`. The limit allows for how much n random axes agree by chance.
    """
    stretch = np.array([complex(x, y) for x, y in stretches])
    weights = np.abs(stretch)
    if np.count_nonzero(weights > 0.01) < FEWEST_AXES:
        return False
    agreement = max(abs(weights @ np.exp(k * 1j * np.angle(stretch))) for k in (1, 2))
    return are_by_chance(agreement, weights)
