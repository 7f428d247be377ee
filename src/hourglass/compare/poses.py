"""The poses in which one shape is tried against others."""

import math
from functools import cached_property
from numbers import Integral
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.errors import InputError
from hourglass.geometry.grid import wrapped
from hourglass.shapes.pose import chord
from hourglass.vines.index import Index, moved_index
from hourglass.vines.signature import SECTORS
from hourglass.vines.transform import Transform

PRINCIPAL = "principal"


class Aligning(NamedTuple):
    rotations: int | str = 1
    reflections: bool = False

    @property
    def is_on(self) -> bool:
        return self.rotations != 1 or self.reflections

    @property
    def turns(self) -> int:
        """The number of evenly spaced rotations. A principal axis has two ends."""
        return 2 if self.rotations == PRINCIPAL else int(self.rotations)

    def checked(self) -> "Aligning":
        counts = isinstance(self.rotations, Integral) and not isinstance(self.rotations, bool)
        if self.rotations != PRINCIPAL and not (counts and self.turns > 0):
            raise InputError(
                f"rotations must be a positive whole number or 'principal', not {self.rotations!r}"
            )
        return self

    def upright(self, transform: Transform) -> tuple[float, Transform]:
        """Return the angle from which poses are counted, and the transform turned back by it."""
        return transform._on_its_axis if self.rotations == PRINCIPAL else (0.0, transform)

    def room(self, a: Transform, b: Transform) -> tuple[float, float]:
        """Bound what any rotation in between could take off the integral and off the maximum.

        None is farther than half a step from a pose, and turning either shape will do.
        """
        moved = chord(min(a._radius, b._radius), math.pi / self.turns)
        return math.tau * moved, moved


class Moved(Transform):
    """A transform turned by right angles and perhaps mirrored. It can be swept, and no more."""

    def __init__(self, base: Transform, quarter_turns: int, mirrored: bool) -> None:
        self.base, self.move, self._indexes = base, (quarter_turns, mirrored), {}
        self._exponent, self._essentials, self._quadrants = base._exponent, base._essentials, 4

    def _index_on(self, exponent: int) -> Index:
        if exponent not in self._indexes:
            self._indexes[exponent] = moved_index(self.base._index_on(exponent), *self.move)
        return self._indexes[exponent]

    @cached_property
    def _signature(self) -> NDArray[np.float64]:
        turned = np.roll(self.base._signature, self.move[0] * SECTORS // 4, axis=1)
        return turned[:, ::-1] if self.move[1] else turned


class Poses:
    """One shape in every pose. Only the rotations under a right angle need vines of their own."""

    def __init__(self, transform: Transform, aligning: Aligning) -> None:
        self.original, self.aligning = transform, aligning
        self.axis, upright = aligning.upright(transform)
        count, exact = aligning.turns, math.gcd(aligning.turns, 4)
        bases = [upright._posed(math.tau * step / count) for step in range(count // exact)]
        self.transforms: list[Transform] = []
        for mirrored in (False, True)[: 1 + aligning.reflections]:
            for step in range(count):
                # Mirroring and then turning is turning the other way and then mirroring.
                turns, base = divmod(-step % count if mirrored else step, len(bases))
                moved = Moved(bases[base], turns * 4 // exact, mirrored)
                self.transforms.append(moved if turns or mirrored else bases[base])
        self.signatures = np.array([posed._signature for posed in self.transforms])
        self.exponents = np.array([posed._exponent for posed in self.transforms])

    def pose(self, number: int, other: Transform) -> tuple[float, bool]:
        """Return the angle and the reflection that put the original onto the other shape."""
        reflected, step = divmod(number, self.aligning.turns)
        axes = self.aligning.upright(other)[0] + (self.axis if reflected else -self.axis)
        return wrapped(math.tau * step / self.aligning.turns + axes), bool(reflected)
