"""The kinetic Wasserstein distance, as Python calls it."""

import math
from collections.abc import Iterable, Sequence
from itertools import compress
from weakref import WeakKeyDictionary

import numpy as np

from hourglass.curve import Curve, NormCurve, SeriesNormCurve
from hourglass.engines.engine import NO_LIMITS, Engine, all_rows, is_halved, shared_exponent
from hourglass.engines.series import Sweep
from hourglass.engines.totals import INFINITE, Totals
from hourglass.engines.wasserstein.row import kinetic_wasserstein
from hourglass.engines.wasserstein.schedule import LOAN, Schedule, schedule_of
from hourglass.engines.wasserstein.sweep import ROW, Limit
from hourglass.geometry.grid import GRID_BITS
from hourglass.jit.compiled import Records
from hourglass.jit.interrupt import Flag
from hourglass.jit.pointers import loan_table
from hourglass.vines.vines import Indexed, Vines

NO_ROWS = np.empty(0, ROW)
NO_LIMIT = Limit(math.inf, math.inf)
# Those of the whole turn, and those of half of it.
schedules: dict[bool, WeakKeyDictionary[Indexed, Schedule]] = {
    False: WeakKeyDictionary(),
    True: WeakKeyDictionary(),
}


def schedule_for(vines: Indexed, halved: bool) -> Schedule:
    schedule = schedules[halved].get(vines)
    if schedule is None:
        schedule = schedules[halved][vines] = schedule_of(vines.pieces, vines.exponent, halved)
    return schedule


class WassersteinEngine(Engine):
    def __init__(self, order: int) -> None:
        self.order = order

    def scaled_limit(self, limits: Records, exponent: int) -> Limit:
        """Return the last sector's limits, which hold for the whole sweep, as the kernel counts."""
        if not len(limits):
            return NO_LIMIT
        with np.errstate(over="ignore"):  # A limit too large for this grid is no limit.
            integral, maximum = np.ldexp(limits[-1], -exponent - GRID_BITS) ** self.order
        return Limit(float(integral), float(maximum))

    def sweep_row(
        self, a: Indexed, others: Sequence[Indexed], stop: Flag, rows: Records, limit: Limit
    ) -> tuple[Records, int]:
        """Sweep a against the others in one call. Either all pairs are halved, or none.

        `kinetic_wasserstein` explains the rest.
        """
        halved = is_halved(a, others[0])
        # This list holds the schedules while they are lent.
        held = [schedule_for(side, halved) for side in (a, *others)]
        loans = loan_table([schedule.loan for schedule in held], LOAN)
        return kinetic_wasserstein(self.order, loans, a.essentials, halved, rows, *limit, stop)

    def sweep(
        self, a: Indexed, b: Indexed, stop: Flag, rows: Records, limits: Records
    ) -> tuple[Totals, int]:
        """Return the pair's totals and the number of rows."""
        limit = self.scaled_limit(limits, shared_exponent(a, b))
        totals, count = self.sweep_row(a, [b], stop, rows, limit)
        return Totals(*totals[0].tolist()), count

    def finite_row(self, a: Vines, others: Sequence[Vines], stop: Flag) -> Records:
        totals = np.empty((len(others), 3))
        halved = np.array([is_halved(a, b) for b in others], bool)
        for are_alike in (halved, ~halved):
            if alike := list(compress(others, are_alike)):
                totals[are_alike], _ = self.sweep_row(a, alike, stop, NO_ROWS, NO_LIMIT)
        return totals

    def totals(self, a: Indexed, b: Indexed, stop: Flag, limits: Records = NO_LIMITS) -> Totals:
        if a.essentials != b.essentials:
            return INFINITE
        totals, _ = self.sweep(a, b, stop, NO_ROWS, limits)
        return totals

    def pieces(self, a: Vines, b: Vines) -> tuple[Records, Totals]:
        """Return the rows in the shapes' units, without those that change nothing."""
        if a.essentials != b.essentials:
            return np.array([(0.0, np.inf, np.inf, 0.0, 0)], ROW), INFINITE
        first_try = np.empty(16 * (len(a.pieces) + len(b.pieces)), ROW)
        rows, totals = all_rows(
            lambda stop, rows: self.sweep(a, b, stop, rows, NO_LIMITS), first_try, self.work(a, b)
        )
        rows = rows[np.argsort(rows["quadrant"], kind="stable")]
        for column in ("a", "b", "d"):
            rows[column] = np.ldexp(rows[column], shared_exponent(a, b) + GRID_BITS)
        forms = rows[["a", "b", "d", "quadrant"]]
        return rows[np.append(True, forms[1:] != forms[:-1])], totals

    def work(self, a: Vines, b: Vines) -> int:
        return 10 * super().work(a, b)

    def curve(self, a: Vines, b: Vines) -> Curve:
        rows, totals = self.pieces(a, b)
        starts = rows["quadrant"] * math.pi / 2 + np.arctan2(rows["time"], 1 - rows["time"])
        starts = np.maximum.accumulate(starts)
        turn = np.array([1, 1j, -1, -1j])[rows["quadrant"]]
        with np.errstate(invalid="ignore"):
            first = (rows["a"] + 1j * rows["b"]) * turn
            second = 1j * rows["d"] * turn
        columns = {"start": starts, "end": np.append(starts[1:], math.tau)}
        columns |= {"cos": first.real + 0.0, "sin": first.imag + 0.0}
        if self.order == 2:
            columns |= {"cos2": second.real + 0.0, "sin2": second.imag + 0.0}
        return NormCurve(columns, *totals)

    def series(self, steps: Iterable[Sweep]) -> Curve:
        """On each piece, the distance is the length of a vector going from (u, p) to (v, q)."""
        parts = [self.step_pieces(step) for step in steps]
        start, end, u, v, p, q, widths = np.concatenate(parts, axis=1)
        columns = {"start": start, "end": end, "start_value": u, "end_value": v}
        if self.order == 2:
            columns |= {"start_value2": p, "end_value2": q}
        if not np.isfinite(u).all():
            return SeriesNormCurve(columns, math.inf, math.inf, float(start[0]))

        # On each piece the distance is convex, so it is largest at an end.
        at_ends = np.column_stack([np.hypot(u, p), np.hypot(v, q)])
        maximum = float(at_ends.max())
        piece, is_at_end = divmod(int(at_ends.argmax()), 2)
        argmax = float(end[piece] if is_at_end else start[piece])

        unit = maximum or 1.0  # keeps the squares from overflowing
        u, v, p, q = np.array([u, v, p, q]) / unit
        if self.order == 1:
            means = (u + v) / 2
        else:
            means = (u * u + u * v + v * v + p * p + p * q + q * q) / 3
        integral = unit * max(math.fsum(widths * means), 0.0) ** (1 / self.order)
        return SeriesNormCurve(columns, integral, maximum, argmax)

    def step_pieces(self, step: Sweep) -> list[Records]:
        """Return the start, end, u, v, p, q and width of each piece; see `series`."""
        rows, _ = self.pieces(step.a, step.b)
        duration = step.end - step.start
        shares = np.array([rows["time"], np.append(rows["time"][1:], 1.0)])
        starts, ends = np.minimum(step.start + shares * duration, step.end)
        with np.errstate(invalid="ignore"):
            u, v = (1 - shares) * rows["a"] + shares * rows["b"]
        p, q = shares * rows["d"]
        return [starts, ends, u, v, p, q, (shares[1] - shares[0]) * duration]
