"""The heap and hanger engines: the paper's structure, run on a pair's flight plans."""

import math
from collections.abc import Iterable
from itertools import groupby

import numpy as np

from hourglass.compare.flight_plans import AXES, Row
from hourglass.compare.lazy.tally import ROW
from hourglass.compare.rows import Totals
from hourglass.geometry.compiled import Records
from hourglass.kinetic import Hourglass, Piecewise, Sinusoid
from hourglass.kinetic.moments import Angle
from hourglass.kinetic.trace import Stretch, totals, trace
from hourglass.vines.contraction import NONE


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


def sweep_flight_plans(hourglass: Hourglass, exponent: int) -> tuple[Records, Totals]:
    """Return the curve's rows, as the lazy engine writes them, and its totals."""
    stretches = list(trace(hourglass))
    integral, maximum, argmax = totals(stretches)
    integral, maximum = (math.ldexp(max(total, 0.0), exponent - 1) for total in (integral, maximum))
    return np.array(list(map(curve_row, stretches)), ROW), Totals(
        integral, maximum, argmax % math.tau
    )
