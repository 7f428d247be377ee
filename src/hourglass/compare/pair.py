"""The bottleneck curve and the distances of one pair."""

import warnings
from collections.abc import Collection

import numpy as np

from hourglass.compare.flight_plans import ROW_LIMIT, check_size, estimated_rows, flight_plan_rows
from hourglass.compare.full import hourglass_of, sweep_flight_plans
from hourglass.compare.lazy.sweep import lazy_hourglass
from hourglass.compare.lazy.tally import ROW
from hourglass.compare.rows import INFINITE, Totals, circle_curve, in_user_units, infinite_rows
from hourglass.curve import Curve
from hourglass.errors import InputError
from hourglass.geometry.compiled import Records
from hourglass.geometry.interrupt import Flag, interruptible
from hourglass.shapes.shape import Shape
from hourglass.vines.transform import Transform, as_transform

OBJECTIVES = ("integral", "max")
ENGINES = ("lazy", "heap", "hanger")
NO_ROWS = np.empty(0, ROW)
WHY_INFINITE = "each component has a class that never dies, and those can only match each other"


def check_choice(argument: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(
            f"{argument} must be one of {', '.join(map(repr, choices))}, not {value!r}"
        )


def shared_exponent(a: Transform, b: Transform) -> int:
    return max(a._exponent, b._exponent)


def sweep_pair(
    a: Transform, b: Transform, stop: Flag, rows: Records = NO_ROWS
) -> tuple[Totals, int]:
    """Return the pair's totals and the number of events, filling `rows` as far as they go."""
    if a._components != b._components:
        return INFINITE, 0
    exponent = shared_exponent(a, b)
    integral, maximum, x, y, events = lazy_hourglass(
        *a._index_on(exponent), *b._index_on(exponent), 4, rows, stop
    )
    return in_user_units(integral, maximum, x, y, exponent), events


def lazy_curve(a: Transform, b: Transform) -> Curve:
    if a._components != b._components:
        return circle_curve(infinite_rows(), INFINITE, 0)
    size = len(a._pieces) + len(b._pieces)

    def record(stop: Flag) -> Curve:
        rows = np.empty(4 * size + 256, ROW)
        totals, events = sweep_pair(a, b, stop, rows)
        if events > len(rows):
            rows = np.empty(events, ROW)
            sweep_pair(a, b, stop, rows)
        return circle_curve(rows[:events], totals, shared_exponent(a, b))

    return interruptible(record, size)


def full_curve(a: Transform, b: Transform, queue: str) -> Curve:
    if a._components != b._components:
        return circle_curve(infinite_rows(), INFINITE, 0)
    check_size((a.name or "a", b.name or "b"), estimated_rows(a._pieces, b._pieces), ROW_LIMIT)
    exponent = shared_exponent(a, b)
    plans = flight_plan_rows(a._pieces_on(exponent), b._pieces_on(exponent))
    return circle_curve(*sweep_flight_plans(hourglass_of(plans, queue), exponent), exponent)


def warn_if_infinite(a: Transform, b: Transform) -> None:
    if a._components != b._components:
        warnings.warn(
            f"the distance is infinite: {a.name or 'a'!r} and {b.name or 'b'!r} have different "
            f"numbers of components ({a._components} and {b._components}); {WHY_INFINITE}",
            stacklevel=3,
        )


def bottleneck_curve(a: Shape | Transform, b: Shape | Transform, engine: str = "lazy") -> Curve:
    """Return θ ↦ the bottleneck distance between the two diagrams in direction θ.

    The pieces are found by exact decisions; only the reported numbers are rounded. If the shapes
    have different numbers of components, the curve is infinite and a warning says so.

    The engines agree. "lazy" is compiled; "heap" and "hanger" run the paper's full structure in
    Python, and refuse shapes whose flight plans would be too long.
    """
    check_choice("engine", engine, ENGINES)
    a, b = as_transform(a), as_transform(b)
    warn_if_infinite(a, b)
    return lazy_curve(a, b) if engine == "lazy" else full_curve(a, b, engine)


def distance(
    a: Shape | Transform, b: Shape | Transform, objective: str = "integral", *, engine: str = "lazy"
) -> float:
    """Return the bottleneck curve's ``"integral"`` over [0, 2π], or its ``"max"``.

    It is ``inf``, with a warning, if the shapes have different numbers of components.
    """
    check_choice("objective", objective, OBJECTIVES)
    check_choice("engine", engine, ENGINES)
    first, second = as_transform(a), as_transform(b)
    warn_if_infinite(first, second)
    if engine != "lazy":
        curve = full_curve(first, second, engine)
        return curve.integral if objective == "integral" else curve.maximum
    size = len(first._pieces) + len(second._pieces)
    totals, _ = interruptible(lambda stop: sweep_pair(first, second, stop), size)
    return totals[OBJECTIVES.index(objective)]
