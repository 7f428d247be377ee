"""The table of flight plans: a row for each edge and arc, and a row group for each pair."""

import math
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hourglass.engines.flight_plans import Row
from hourglass.engines.paper import hourglass_of, sweep_flight_plans
from hourglass.engines.totals import INFINITE, VERTEX_COLUMNS, Totals
from hourglass.geometry.grid import angles, to_grid
from hourglass.store.vine_table import FAMILIES

SCHEMA = pa.schema(
    [
        *((column, pa.int32()) for column in ("row", "column")),
        *((column, pa.string()) for column in ("a", "b", "left", "right", "family")),
        *((c, pa.float64()) for c in ("start", "end", "cos", "sin", "start_x", "start_y")),
        *((column, pa.int32()) for column in (*VERTEX_COLUMNS, "grid_exponent")),
    ]
)


def flight_plan_table(
    pair: tuple[int, int], names: tuple[str, str], rows: Iterable[Row], exponent: int
) -> pa.Table:
    left, right, family, start, form, vertices = zip(*rows, strict=True)
    x, y = np.array(start, float).T
    # Weights are whole numbers of half steps of the grid.
    cos, sin = np.ldexp(np.array(form, float), exponent - 1).T
    starts = angles(x, y)
    # Each edge's first row, and no other, starts on the positive x axis.
    is_last = np.roll((y == 0) & (x > 0), -1)
    row, column = pair
    a, b = names
    constant = {"row": row, "column": column, "a": a, "b": b, "grid_exponent": exponent}
    columns = {
        **{name: pa.repeat(value, len(left)) for name, value in constant.items()},
        "left": left,
        "right": right,
        "family": FAMILIES.take(list(family)),
        "start": starts,
        "end": np.where(is_last, math.tau, np.roll(starts, -1)),
        "cos": cos,
        "sin": sin,
        "start_x": x,
        "start_y": y,
        **dict(zip(VERTEX_COLUMNS, zip(*vertices, strict=True), strict=True)),
    }
    return pa.table(columns, schema=SCHEMA)


def sweep_table(table: pa.Table, queue: str) -> Totals:
    """Compute one pair's totals from its rows alone."""
    left = table["left"].to_pylist()
    right = table["right"].to_pylist()
    if len(set(left)) != len(set(right)):
        return INFINITE
    exponent = table["grid_exponent"][0].as_py()

    def whole(shift: int, *columns: str) -> Iterable[tuple[int, ...]]:
        values = (to_grid(table[c].to_numpy().astype(float), shift).astype(int) for c in columns)
        return zip(*(column.tolist() for column in values), strict=True)

    rows = zip(
        left,
        right,
        pc.index_in(table["family"], FAMILIES).to_pylist(),
        whole(0, "start_x", "start_y"),
        whole(exponent - 1, "cos", "sin"),
        whole(0, *VERTEX_COLUMNS),
        strict=True,
    )
    _, totals = sweep_flight_plans(hourglass_of(map(Row._make, rows), queue), exponent)
    return totals
