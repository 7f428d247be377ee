"""From the rows that an engine writes, in grid units, to the curve that a user reads."""

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from hourglass.curve import CircleCurve
from hourglass.geometry.grid import angles
from hourglass.geometry.predicates import Vector
from hourglass.jit.compiled import Records, kernel, record
from hourglass.vines.pairing.contraction import NONE
from hourglass.vines.pieces import FAMILY_NAMES, Family

# From its start to the next row's, the distance is the form (x, y). The vertices of a point that
# takes no part are NONE, and so is the family while the distance is zero.
ROW = record("start_x start_y x y", "family a_birth a_death b_birth b_death")
Rows: TypeAlias = Records
VERTEX_COLUMNS = ("a_birth", "a_death", "b_birth", "b_death")


class Totals(NamedTuple):
    integral: float
    maximum: float
    argmax: float


ZERO = Totals(0.0, 0.0, 0.0)
INFINITE = Totals(math.inf, math.inf, 0.0)
# The columns of the limits that `Engine.totals` takes.
INTEGRAL_LIMIT, MAXIMUM_LIMIT = range(2)


@kernel
def write_totals(
    totals: Records, integral: float, maximum: float, argmax: Vector, exponent: int
) -> None:
    """Write `Totals` in the user's units into an array of three, with the angle `wrapped`."""
    totals[0] = math.ldexp(integral, int(exponent))
    totals[1] = math.ldexp(maximum, int(exponent))
    totals[2] = math.atan2(argmax.y, argmax.x) % math.tau % math.tau


def without_repeats(rows: Rows) -> Rows:
    """Drop the rows of events that changed neither the form nor the points that realise it."""
    changed = np.arange(len(rows)) == 0
    for column in ("x", "y", "family", *VERTEX_COLUMNS):
        changed[1:] |= rows[column][1:] != rows[column][:-1]
    return rows[changed]


def realisers(rows: Rows) -> dict[str, Records]:
    """Return the columns that say which points give the distance."""
    return {
        "family": FAMILY_NAMES[rows["family"]],
        **{column: rows[column] for column in VERTEX_COLUMNS},
    }


def circle_curve(rows: Rows, totals: Totals, exponent: int) -> CircleCurve:
    rows = without_repeats(rows)
    # The moments are in exact order, which their rounded angles have to keep.
    starts = np.maximum.accumulate(angles(rows["start_x"], rows["start_y"]))
    columns = {
        "start": starts,
        "end": np.append(starts[1:], math.tau),
        "cos": np.ldexp(rows["x"], exponent) + 0.0,
        "sin": np.ldexp(rows["y"], exponent) + 0.0,
        **realisers(rows),
    }
    return CircleCurve(columns, *totals)


def infinite_rows() -> Rows:
    return np.array([(1.0, 0.0, np.inf, np.inf, Family.ESSENTIAL, *[NONE] * 4)], ROW)
