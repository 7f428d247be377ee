"""The heap and hanger engines: the paper's structure, run on a pair's flight plans."""

import math
from collections.abc import Iterable
from itertools import groupby

import numpy as np

from hourglass.engines.engine import BottleneckEngine, shared_exponent
from hourglass.engines.flight_plans import (
    AXES,
    ROW_LIMIT,
    Row,
    check_size,
    estimated_rows,
    flight_plan_rows,
)
from hourglass.engines.totals import ROW, Rows, Totals
from hourglass.kinetic import Hourglass, Piecewise, Sinusoid
from hourglass.kinetic.exact.moments import Angle
from hourglass.kinetic.trace import Stretch, totals, trace
from hourglass.vines.pairing.contraction import NONE
from hourglass.vines.vines import Vines


class RowPlan(Sinusoid):
    """A weight that remembers the row it came from."""

    __slots__ = ("row",)

    def __init__(self, row: Row) -> None:
        super().__init__(*row.form)
        self.row = row


def hourglass_of(rows: Iterable[Row], queue: str, quadrants: int = 4) -> Hourglass:
    plans = {}
    for edge, group in groupby(rows, key=lambda row: (row.left, row.right)):
        pieces = [RowPlan(row) for row in group]
        plans[edge] = Piecewise([Angle(*piece.row.start) for piece in pieces[1:]], pieces)
    return Hourglass(plans, Angle(1, 0), Angle(*AXES[quadrants], turns=quadrants // 4), queue)


def curve_row(stretch: Stretch) -> tuple[float, ...]:
    assert isinstance(stretch.start, Angle)
    assert isinstance(stretch.plan, RowPlan)
    row = stretch.plan.row
    realisers = (row.family, *row.vertices) if any(row.form) else (NONE,) * 5
    return stretch.start.x, stretch.start.y, row.form[0] / 2, row.form[1] / 2, *realisers


def sweep_flight_plans(hourglass: Hourglass, exponent: int) -> tuple[Rows, Totals]:
    """Return the curve's rows, as the lazy engine writes them, and its totals."""
    stretches = list(trace(hourglass))
    integral, maximum, argmax = totals(stretches)
    integral, maximum = (math.ldexp(max(total, 0.0), exponent - 1) for total in (integral, maximum))
    rows = np.array([curve_row(stretch) for stretch in stretches], ROW)
    return rows, Totals(integral, maximum, argmax % math.tau)


class PaperEngine(BottleneckEngine):
    def __init__(self, queue: str) -> None:
        self.queue = queue

    def finite_rows(self, a: Vines, b: Vines) -> tuple[Rows, Totals]:
        check_size((a.name or "a", b.name or "b"), estimated_rows(a.pieces, b.pieces), ROW_LIMIT)
        exponent = shared_exponent(a, b)
        plans = flight_plan_rows(a.pieces_on(exponent), b.pieces_on(exponent), a.quadrants)
        return sweep_flight_plans(hourglass_of(plans, self.queue, a.quadrants), exponent)

    def work(self, a: Vines, b: Vines) -> int:
        """It is Python, which heeds Ctrl-C by itself."""
        return 0
