"""One pair of transforms on one engine."""

import numpy as np

from hourglass.compare.flight_plans import ROW_LIMIT, check_size, estimated_rows, flight_plan_rows
from hourglass.compare.lazy.sweep import lazy_hourglass
from hourglass.compare.lazy.tally import ROW
from hourglass.compare.rows import INFINITE, Totals, circle_curve, in_user_units, infinite_rows
from hourglass.curve import Curve
from hourglass.geometry.compiled import Records
from hourglass.geometry.interrupt import Flag, interruptible
from hourglass.vines.transform import Transform

ENGINES = ("lazy", "heap", "hanger")
NO_ROWS = np.empty(0, ROW)
NO_LIMITS = np.empty((0, 2))


def shared_exponent(a: Transform, b: Transform) -> int:
    return max(a._exponent, b._exponent)


def sweep_pair(
    a: Transform, b: Transform, stop: Flag, rows: Records = NO_ROWS, limits: Records = NO_LIMITS
) -> tuple[Totals, int]:
    """Return the pair's totals and the number of events. `lazy_hourglass` explains the rest."""
    if a._essentials != b._essentials:
        return INFINITE, 0
    if a is b and not len(rows):
        return Totals(0.0, 0.0, 0.0), 0
    exponent = shared_exponent(a, b)
    limits = np.ldexp(limits, -exponent) if len(limits) else limits
    integral, maximum, x, y, events = lazy_hourglass(
        *a._index_on(exponent), *b._index_on(exponent), a._quadrants, rows, limits, stop
    )
    return in_user_units(integral, maximum, x, y, exponent), events


def lazy_rows(a: Transform, b: Transform) -> tuple[Records, Totals]:
    size = len(a._pieces) + len(b._pieces)

    def record(stop: Flag) -> tuple[Records, Totals]:
        rows = np.empty(4 * size + 256, ROW)
        totals, events = sweep_pair(a, b, stop, rows)
        if events > len(rows):
            rows = np.empty(events, ROW)
            sweep_pair(a, b, stop, rows)
        return rows[:events], totals

    return interruptible(record, size)


def curve_rows(a: Transform, b: Transform, engine: str) -> tuple[Records, Totals]:
    if a._essentials != b._essentials:
        return infinite_rows(), INFINITE
    if engine == "lazy":
        return lazy_rows(a, b)
    from hourglass.compare.full import hourglass_of, sweep_flight_plans

    check_size((a.name or "a", b.name or "b"), estimated_rows(a._pieces, b._pieces), ROW_LIMIT)
    exponent = shared_exponent(a, b)
    plans = flight_plan_rows(a._pieces_on(exponent), b._pieces_on(exponent), a._quadrants)
    return sweep_flight_plans(hourglass_of(plans, engine, a._quadrants), exponent)


def pair_curve(a: Transform, b: Transform, engine: str = "lazy") -> Curve:
    return circle_curve(*curve_rows(a, b, engine), shared_exponent(a, b))
