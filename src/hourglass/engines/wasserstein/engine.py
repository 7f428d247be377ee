"""The kinetic Wasserstein distance, as Python calls it."""

import math
from collections.abc import Iterable
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from hourglass.curve import Curve, NormCurve, SeriesNormCurve
from hourglass.engines.engine import NO_LIMITS, Engine, shared_exponent
from hourglass.engines.series import Step
from hourglass.engines.totals import INFINITE, Totals
from hourglass.engines.wasserstein.schedule import Schedule, schedule_of
from hourglass.engines.wasserstein.sweep import NO_ROOM, ROW, kinetic_wasserstein
from hourglass.geometry.compiled import Records
from hourglass.geometry.grid import GRID_BITS, wrapped
from hourglass.geometry.interrupt import Flag, interruptible
from hourglass.vines.vines import Indexed, Vines

NO_ROWS = np.empty(0, ROW)
schedules: WeakKeyDictionary[Indexed, Schedule] = WeakKeyDictionary()


def scheduled(side: Indexed) -> Schedule:
    if side not in schedules:
        schedules[side] = schedule_of(side.pieces)
    return schedules[side]


class WassersteinEngine(Engine):
    def __init__(self, order: int) -> None:
        self.order = order

    def sweep(
        self, a: Indexed, b: Indexed, stop: Flag, rows: Records, limits: Records
    ) -> tuple[Totals, int]:
        """The same shape is on the left whichever comes first, so the bits are symmetric."""
        exponent, sides = shared_exponent(a, b), [(scheduled(s), s.exponent) for s in (a, b)]
        keys: list[Any] = [(len(schedule.changes), own) for schedule, own in sides]
        if keys[0] == keys[1]:
            keys = [schedule.changes.tobytes() for schedule, _ in sides]
        if keys[0] == keys[1]:
            rows[:1] = np.zeros(1, ROW)
            return Totals(0.0, 0.0, 0.0), 1
        (left, of_left), (right, of_right) = sides if keys[0] < keys[1] else sides[::-1]
        limit = limits[-1] if len(limits) else np.full(2, np.inf)
        with np.errstate(over="ignore"):  # A limit too large for this grid is no limit.
            limit = np.ldexp(limit, -exponent - GRID_BITS) ** self.order
        room, count = 32 * (left.slots + right.slots), NO_ROOM
        while count == NO_ROOM:
            room *= 4
            *powers, x, y, count = kinetic_wasserstein(
                self.order,
                (left.changes, right.changes),
                (left.slots, right.slots),
                (math.ldexp(1, of_left - exponent), math.ldexp(1, of_right - exponent)),
                a.essentials,
                room,
                rows,
                (float(limit[0]), float(limit[1])),
                stop,
            )
        integral, maximum = (
            math.ldexp(p ** (1 / self.order), exponent + GRID_BITS) for p in powers
        )
        return Totals(integral, maximum, wrapped(math.atan2(y, x))), count

    def totals(self, a: Indexed, b: Indexed, stop: Flag, limits: Records = NO_LIMITS) -> Totals:
        return (
            self.sweep(a, b, stop, NO_ROWS, limits)[0] if a.essentials == b.essentials else INFINITE
        )

    def pieces(self, a: Vines, b: Vines) -> tuple[Records, Totals]:
        """Return the rows in the shapes' units, without those that change nothing."""

        def record(stop: Flag) -> tuple[Records, Totals]:
            rows = np.empty(16 * (len(a.pieces) + len(b.pieces)), ROW)
            totals, count = self.sweep(a, b, stop, rows, NO_LIMITS)
            if count > len(rows):
                self.sweep(a, b, stop, rows := np.empty(count, ROW), NO_LIMITS)
            return rows[:count], totals

        if a.essentials != b.essentials:
            return np.array([(0.0, np.inf, np.inf, 0.0, 0)], ROW), INFINITE
        rows, totals = interruptible(record, self.work(a, b))
        for column in "abd":
            rows[column] = np.ldexp(rows[column], shared_exponent(a, b) + GRID_BITS)
        forms = rows[["a", "b", "d", "quadrant"]]
        return rows[np.append(True, forms[1:] != forms[:-1])], totals

    def work(self, a: Vines, b: Vines) -> int:
        return 10 * super().work(a, b)

    def curve(self, a: Vines, b: Vines) -> Curve:
        rows, totals = self.pieces(a, b)
        starts = rows["quadrant"] * math.pi / 2 + np.arctan2(rows["time"], 1 - rows["time"])
        starts, turn = np.maximum.accumulate(starts), np.array([1, 1j, -1, -1j])[rows["quadrant"]]
        with np.errstate(invalid="ignore"):
            first, second = (rows["a"] + 1j * rows["b"]) * turn, 1j * rows["d"] * turn
        columns = {"start": starts, "end": np.append(starts[1:], math.tau)}
        columns |= {"cos": first.real + 0.0, "sin": first.imag + 0.0}
        if self.order == 2:
            columns |= {"cos2": second.real + 0.0, "sin2": second.imag + 0.0}
        return NormCurve(columns, *totals)

    def series(self, steps: Iterable[Step]) -> Curve:
        parts = []
        for a, b, start, end in steps:
            rows, _ = self.pieces(a, b)
            shares = np.array([rows["time"], np.append(rows["time"][1:], 1.0)])
            times = np.minimum(start + shares * (end - start), end)
            with np.errstate(invalid="ignore"):
                first = (1 - shares) * rows["a"] + shares * rows["b"]
            parts.append(
                [*times, *first, *shares * rows["d"], np.diff(shares, axis=0)[0] * (end - start)]
            )
        start, end, u, v, p, q, widths = np.concatenate(parts, axis=1)
        columns = {"start": start, "end": end, "start_value": u, "end_value": v}
        columns |= {"start_value2": p, "end_value2": q} if self.order == 2 else {}
        # On each piece the distance is convex, so it is largest at an end.
        ends = np.column_stack([np.hypot(u, p), np.hypot(v, q)])
        if np.isinf(u).any() or np.isnan(u).any():
            return SeriesNormCurve(columns, math.inf, math.inf, float(start[0]))
        (piece, side), unit = divmod(int(ends.argmax()), 2), float(ends.max()) or 1.0
        u, v, p, q = np.array([u, v, p, q]) / unit
        means = (
            (u + v) / 2 if self.order == 1 else (u * u + u * v + v * v + p * p + p * q + q * q) / 3
        )
        integral = unit * max(math.fsum(widths * means), 0.0) ** (1 / self.order)
        return SeriesNormCurve(
            columns, integral, float(ends.max()), float((start, end)[side][piece])
        )
