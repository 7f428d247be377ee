"""What every engine offers. `compare.comparison` chooses one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from itertools import compress

import numpy as np

from hourglass.curve import Curve
from hourglass.engines.series import Sweep, SweptStep, line_curve
from hourglass.engines.totals import INFINITE, ZERO, Rows, Totals, circle_curve, infinite_rows
from hourglass.jit.compiled import Records
from hourglass.jit.interrupt import Flag, interruptible
from hourglass.vines.vines import Indexed, Vines

NO_LIMITS = np.empty((0, 2))


def shared_exponent(a: Indexed, b: Indexed) -> int:
    return max(a.exponent, b.exponent)


def is_halved(a: Indexed, b: Indexed) -> bool:
    """Tell whether half a turn of the pair's finite points is enough."""
    return a.is_outline and b.is_outline


def all_rows(
    sweep: Callable[[Flag, Records], tuple[Totals, int]], first_try: Records, size: int
) -> tuple[Records, Totals]:
    """Return every row of a sweep, which fills the array that it is given and counts its rows.

    If `first_try` is too short, it sweeps again. `size` is that of `interruptible`.
    """

    def record(stop: Flag) -> tuple[Records, Totals]:
        rows = first_try
        totals, count = sweep(stop, rows)
        if count > len(rows):
            rows = np.empty(count, rows.dtype)
            sweep(stop, rows)
        return rows[:count], totals

    return interruptible(record, size)


class Engine(ABC):
    @abstractmethod
    def curve(self, a: Vines, b: Vines) -> Curve:
        """Return the distance in every direction."""

    @abstractmethod
    def totals(self, a: Indexed, b: Indexed, stop: Flag, limits: Records = NO_LIMITS) -> Totals:
        """Return the totals alone. The paper's engines need whole `Vines` as their sides.

        `limits` may give an integral and a maximum for each of a power of two of sectors. A sweep
        that is past either by the end of that sector may be abandoned, and is then infinite.
        """

    @abstractmethod
    def series(self, steps: Iterable[Sweep]) -> Curve:
        """Return the distance between two vineyards at every time."""

    def row(self, a: Vines, others: Sequence[Vines], stop: Flag) -> Records:
        """Return the `totals` of a with each of the others, as (n, 3), and to the same bits."""
        is_finite = [b.essentials == a.essentials for b in others]
        if all(is_finite):
            return self.finite_row(a, others, stop)
        totals = np.full((len(others), 3), INFINITE)
        totals[is_finite] = self.finite_row(a, list(compress(others, is_finite)), stop)
        return totals

    def finite_row(self, a: Vines, others: Sequence[Vines], stop: Flag) -> Records:
        """All have a's number of essential classes. A compiled engine takes them in one call."""
        return np.reshape([ZERO if stop[0] else self.totals(a, b, stop) for b in others], (-1, 3))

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

    def totals(self, a: Indexed, b: Indexed, stop: Flag, limits: Records = NO_LIMITS) -> Totals:
        assert isinstance(a, Vines)
        assert isinstance(b, Vines)
        _, totals = self.rows(a, b)
        return totals

    def series(self, steps: Iterable[Sweep]) -> Curve:
        swept = []
        for step in steps:
            rows, _ = self.rows(step.a, step.b)
            swept.append(SweptStep(rows, shared_exponent(step.a, step.b), step.start, step.end))
        return line_curve(swept)
