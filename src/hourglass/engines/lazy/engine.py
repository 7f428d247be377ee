"""The lazy hourglass, as Python calls it."""

import numpy as np

from hourglass.engines.engine import NO_LIMITS, BottleneckEngine, all_rows, shared_exponent
from hourglass.engines.lazy.sweep import lazy_hourglass
from hourglass.engines.totals import INFINITE, ROW, ZERO, Rows, Totals, in_user_units
from hourglass.geometry.compiled import Records
from hourglass.geometry.interrupt import Flag
from hourglass.vines.vines import Indexed, Vines

NO_ROWS = np.empty(0, ROW)


def sweep_pair(
    a: Indexed, b: Indexed, stop: Flag, rows: Rows = NO_ROWS, limits: Records = NO_LIMITS
) -> tuple[Totals, int]:
    """Return the pair's totals and the number of events. `lazy_hourglass` explains the rest."""
    exponent = shared_exponent(a, b)
    if len(limits):
        with np.errstate(over="ignore"):  # A limit too large for this grid is no limit.
            limits = np.ldexp(limits, -exponent)
    integral, maximum, x, y, events = lazy_hourglass(
        *a.index_on(exponent), *b.index_on(exponent), a.essentials, a.quadrants, rows, limits, stop
    )
    return in_user_units(integral, maximum, x, y, exponent), events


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
