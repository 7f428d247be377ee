"""The lazy hourglass, as Python calls it."""

from collections.abc import Sequence

import numpy as np

from hourglass.engines.engine import (
    NO_LIMITS,
    BottleneckEngine,
    all_rows,
    is_halved,
    shared_exponent,
)
from hourglass.engines.lazy.half_turn import folded_limits, unfolded
from hourglass.engines.lazy.sweep import PAIR, lazy_hourglass
from hourglass.engines.totals import INFINITE, ROW, ZERO, Rows, Totals
from hourglass.jit.compiled import Records
from hourglass.jit.interrupt import Flag
from hourglass.jit.pointers import loan_of, loan_table
from hourglass.vines.vines import Indexed, Vines

NO_ROWS = np.empty(0, ROW)


def sweep_row(
    a: Indexed, others: Sequence[Indexed], stop: Flag, rows: Rows, limits: Records
) -> tuple[Records, int]:
    """Sweep a against each of the others in one call. `lazy_hourglass` explains the rest."""
    # Most rows have one kind of pair, so all that follows from the kind is worked out once.
    ours: dict[tuple[int, bool], tuple[int, bool, bytes]] = {}
    held = []  # the indexes, while they are lent
    loans = []
    for b in others:
        kind = b.exponent, b.is_outline
        if kind not in ours:
            exponent, halved = shared_exponent(a, b), is_halved(a, b)
            held.append(a.index_on(exponent, halved))
            ours[kind] = exponent, halved, loan_of(exponent, halved) + held[-1].loan
        exponent, halved, start = ours[kind]
        held.append(b.index_on(exponent, halved))
        loans.append(start + held[-1].loan)
    return lazy_hourglass(loan_table(loans, PAIR), a.essentials, a.quadrants, rows, limits, stop)


def sweep_pair(
    a: Indexed, b: Indexed, stop: Flag, rows: Rows = NO_ROWS, limits: Records = NO_LIMITS
) -> tuple[Totals, int]:
    """Return the pair's totals, and the number of events on the whole turn."""
    if len(limits):
        with np.errstate(over="ignore"):  # A limit too large for this grid is no limit.
            limits = np.ldexp(limits, -shared_exponent(a, b))
        limits = folded_limits(limits) if is_halved(a, b) else limits
    totals, events = sweep_row(a, [b], stop, rows, limits)
    return Totals(*totals[0].tolist()), events


class LazyEngine(BottleneckEngine):
    def finite_rows(self, a: Vines, b: Vines) -> tuple[Rows, Totals]:
        size = self.work(a, b)
        first_try = np.empty(4 * size + 256, ROW)
        rows, totals = all_rows(lambda stop, rows: sweep_pair(a, b, stop, rows), first_try, size)
        return unfolded(rows) if is_halved(a, b) else rows, totals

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
