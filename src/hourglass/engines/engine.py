"""What every engine offers. `compare.comparison` chooses one."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

import numpy as np

from hourglass.curve import Curve
from hourglass.engines.series import Step, line_curve
from hourglass.engines.totals import INFINITE, Rows, Totals, circle_curve, infinite_rows
from hourglass.geometry.compiled import Records
from hourglass.geometry.interrupt import Flag
from hourglass.vines.vines import Indexed, Vines

NO_LIMITS = np.empty((0, 2))


def shared_exponent(a: Indexed, b: Indexed) -> int:
    return max(a.exponent, b.exponent)


class Engine(ABC):
    @abstractmethod
    def curve(self, a: Vines, b: Vines) -> Curve:
        """Return the distance in every direction."""

    @abstractmethod
    def totals(self, a: Any, b: Any, stop: Flag, limits: Records = NO_LIMITS) -> Totals:
        """Return the totals alone. A compiled engine needs no more than `Indexed` sides.

        `limits` may give an integral and a maximum for each of a power of two of sectors. A sweep
        that is past either by the end of that sector may be abandoned, and is then infinite.
        """

    @abstractmethod
    def series(self, steps: Iterable[Step]) -> Curve:
        """Return the distance between two vineyards at every time."""

    def work(self, a: Vines, b: Vines) -> int:
        """Return about how many rows compiled code will go through, for `interruptible`."""
        return len(a.pieces) + len(b.pieces)


class BottleneckEngine(Engine):
    @abstractmethod
    def finite_rows(self, a: Vines, b: Vines) -> tuple[Rows, Totals]:
        """Sweep a pair with equal numbers of essential classes."""

    def rows(self, a: Vines, b: Vines) -> tuple[Rows, Totals]:
        if a.essentials != b.essentials:
            return infinite_rows(), INFINITE
        return self.finite_rows(a, b)

    def curve(self, a: Vines, b: Vines) -> Curve:
        return circle_curve(*self.rows(a, b), shared_exponent(a, b))

    def totals(self, a: Any, b: Any, stop: Flag, limits: Records = NO_LIMITS) -> Totals:
        return self.rows(a, b)[1]

    def series(self, steps: Iterable[Step]) -> Curve:
        return line_curve(
            [(self.rows(a, b)[0], shared_exponent(a, b), *span) for a, b, *span in steps]
        )
