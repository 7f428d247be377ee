"""The kinetic Wasserstein distance, as Python calls it."""

import math
from collections.abc import Iterable
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from hourglass.curve import Curve, NormCurve, SeriesNormCurve
from hourglass.engines.engine import NO_LIMITS, Engine, all_rows, shared_exponent
from hourglass.engines.series import Sweep
from hourglass.engines.totals import INFINITE, ZERO, Totals
from hourglass.engines.wasserstein.schedule import Schedule, schedule_of
from hourglass.engines.wasserstein.sweep import NO_ROOM, ROW, kinetic_wasserstein
from hourglass.geometry.compiled import Records
from hourglass.geometry.grid import GRID_BITS, wrapped
from hourglass.geometry.interrupt import Flag
from hourglass.vines.vines import Indexed, Vines

NO_ROWS = np.empty(0, ROW)
schedules: WeakKeyDictionary[Indexed, Schedule] = WeakKeyDictionary()


class Side(NamedTuple):
    schedule: Schedule
    exponent: int


def side_of(vines: Indexed) -> Side:
    if vines not in schedules:
        schedules[vines] = schedule_of(vines.pieces)
    return Side(schedules[vines], vines.exponent)


def left_and_right(a: Side, b: Side) -> tuple[Side, Side] | None:
    """Put two sides in an order of their own, so that swapping them changes no bit.

    Return None if they are the same.
    """
    size_a = len(a.schedule.changes), a.exponent
    size_b = len(b.schedule.changes), b.exponent
    if size_a != size_b:
        return (a, b) if size_a < size_b else (b, a)
    bytes_a = a.schedule.changes.tobytes()
    bytes_b = b.schedule.changes.tobytes()
    if bytes_a != bytes_b:
        return (a, b) if bytes_a < bytes_b else (b, a)
    return None


class WassersteinEngine(Engine):
    def __init__(self, order: int) -> None:
        self.order = order

    def scaled_limit(self, limits: Records, exponent: int) -> tuple[float, float]:
        """Return the last sector's limits, which hold for the whole sweep, as the kernel counts."""
        if not len(limits):
            return math.inf, math.inf
        with np.errstate(over="ignore"):  # A limit too large for this grid is no limit.
            integral, maximum = np.ldexp(limits[-1], -exponent - GRID_BITS) ** self.order
        return float(integral), float(maximum)

    def sweep(
        self, a: Indexed, b: Indexed, stop: Flag, rows: Records, limits: Records
    ) -> tuple[Totals, int]:
        """Return the totals and the number of rows. `kinetic_wasserstein` explains the rest."""
        sides = left_and_right(side_of(a), side_of(b))
        if sides is None:
            rows[:1] = np.zeros(1, ROW)
            return ZERO, 1
        left, right = sides
        exponent = shared_exponent(a, b)
        limit = self.scaled_limit(limits, exponent)
        room = 32 * (left.schedule.slots + right.schedule.slots)
        count = NO_ROOM
        while count == NO_ROOM:
            room *= 4
            *powers, x, y, count = kinetic_wasserstein(
                self.order,
                (left.schedule.changes, right.schedule.changes),
                (left.schedule.slots, right.schedule.slots),
                (math.ldexp(1, left.exponent - exponent), math.ldexp(1, right.exponent - exponent)),
                a.essentials,
                room,
                rows,
                limit,
                stop,
            )
        integral, maximum = (
            math.ldexp(power ** (1 / self.order), exponent + GRID_BITS) for power in powers
        )
        return Totals(integral, maximum, wrapped(math.atan2(y, x))), count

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
