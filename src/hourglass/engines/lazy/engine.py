"""The lazy hourglass, as Python calls it."""

from collections.abc import Sequence

import numpy as np

from hourglass.engines.engine import NO_LIMITS, BottleneckEngine, all_rows, shared_exponent
from hourglass.engines.lazy.sweep import lazy_hourglass
from hourglass.engines.totals import INFINITE, ROW, ZERO, Rows, Totals
from hourglass.jit.compiled import Records
from hourglass.jit.interrupt import Flag
from hourglass.jit.pointers import loan_table
from hourglass.vines.index import LOAN
from hourglass.vines.vines import Indexed, Vines

NO_ROWS = np.empty(0, ROW)


def sweep_row(
    a: Indexed, others: Sequence[Indexed], stop: Flag, rows: Rows, limits: Records
) -> tuple[Records, int]:
    """Sweep a against each of the others in one call. `lazy_hourglass` explains the rest."""
    exponents = [shared_exponent(a, b) for b in others]
    # This list holds the indexes while they are lent.
    indexes = [
        side.index_on(exponent)
        for b, exponent in zip(others, exponents, strict=True)
        for side in (a, b)
    ]
    loans = loan_table([index.loan for index in indexes], LOAN)
    grids = np.array(exponents, np.int64)
    return lazy_hourglass(loans, grids, a.essentials, a.quadrants, rows, limits, stop)


def sweep_pair(
    a: Indexed, b: Indexed, stop: Flag, rows: Rows = NO_ROWS, limits: Records = NO_LIMITS
) -> tuple[Totals, int]:
    """Return the pair's totals and the number of events."""
    if len(limits):
        with np.errstate(over="ignore"):  # A limit too large for this grid is no limit.
            limits = np.ldexp(limits, -shared_exponent(a, b))
    totals, events = sweep_row(a, [b], stop, rows, limits)
    return Totals(*totals[0].tolist()), events


class LazyEngine(BottleneckEngine):
    def finite_rows(self, a: Vines, b: Vines) -> tuple[Rows, Totals]:
        size = self.work(a, b)
        first_try = np.empty(4 * size + 256, ROW)
        return all_rows(lambda stop, rows: sweep_pair(a, b, stop, rows), first_try, size)

    def totals(self, a: Indexed, b: Indexed, stop: Flag, limits: Records = NO_LIMITS) -> Totals:
        if a.essentials != b.essentials:
            return INFINITE
        if a is b:
            return ZERO
        totals, _ = sweep_pair(a, b, stop, limits=limits)
        return totals

    def finite_row(self, a: Vines, others: Sequence[Vines], stop: Flag) -> Records:
        totals, _ = sweep_row(a, others, stop, NO_ROWS, NO_LIMITS)
        return totals
