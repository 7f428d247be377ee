"""The evenly spaced poses in which one shape is tried against others."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.comparison import PRINCIPAL, Comparison
from hourglass.geometry.grid import wrapped
from hourglass.shapes.pose import Pose
from hourglass.vines.bounds.signature import SECTORS
from hourglass.vines.index import KeptIndex, moved_index
from hourglass.vines.pieces import Pieces, moved_pieces
from hourglass.vines.vines import Upright, Vines


def upright(vines: Vines, comparison: Comparison) -> Upright:
    """Return the angle from which poses are counted, and the vines turned back by it."""
    return vines.on_its_axis if comparison.rotations == PRINCIPAL else Upright(0.0, vines)


class Moved:
    """Vines turned by right angles and perhaps mirrored. They are `Indexed`, and no more."""

    def __init__(self, base: Vines, quarter_turns: int, mirrored: bool) -> None:
        self.base = base
        self.quarter_turns = quarter_turns
        self.mirrored = mirrored
        self.exponent = base.exponent
        self.essentials = base.essentials
        self.quadrants = 4
        self.is_outline = base.is_outline
        self._indexes: dict[int, KeptIndex] = {}

    def index_on(self, exponent: int, halved: bool = False) -> KeptIndex:
        if exponent not in self._indexes:
            self._indexes[exponent] = moved_index(
                self.base.index_on(exponent), self.quarter_turns, self.mirrored
            )
        return self._indexes[exponent]

    @property
    def pieces(self) -> Pieces:
        return moved_pieces(self.base.pieces, self.quarter_turns, self.mirrored)

    @cached_property
    def signature(self) -> NDArray[np.float64]:
        turned = np.roll(self.base.signature, self.quarter_turns * SECTORS // 4, axis=1)
        return turned[:, ::-1] if self.mirrored else turned


class Poses:
    """One shape in every pose. Only the rotations under a right angle need vines of their own."""

    def __init__(self, vines: Vines, comparison: Comparison) -> None:
        self.original = vines
        self.comparison = comparison
        self.axis, base = upright(vines, comparison)
        count = comparison.turns
        right_angles = math.gcd(count, 4)  # how many of the turns are multiples of one
        bases = [base.posed(math.tau * step / count) for step in range(count // right_angles)]
        self.posed: list[Vines | Moved] = []
        for mirrored in (False, True) if comparison.reflections else (False,):
            for step in range(count):
                # Mirroring and then turning is turning the other way and then mirroring.
                turns, place = divmod(-step % count if mirrored else step, len(bases))
                moved = Moved(bases[place], turns * 4 // right_angles, mirrored)
                self.posed.append(moved if turns or mirrored else bases[place])
        self.signatures = np.array([posed.signature for posed in self.posed])
        self.exponents = np.array([posed.exponent for posed in self.posed])

    def pose(self, number: int, other: Vines) -> Pose:
        """Return the pose that puts the original onto the other shape."""
        reflected, step = divmod(number, self.comparison.turns)
        axes = upright(other, self.comparison).angle + (self.axis if reflected else -self.axis)
        return Pose(wrapped(math.tau * step / self.comparison.turns + axes), bool(reflected))
