"""The bottleneck curve of two vineyards: a sweep of one quadrant for each step they share."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from hourglass.curve import LineCurve
from hourglass.engines.engine import Engine, shared_exponent
from hourglass.engines.totals import INFINITE, infinite_rows, realisers, without_repeats
from hourglass.errors import InputError
from hourglass.vines.vineyard import Vineyard


def shared_times(a: Vineyard, b: Vineyard) -> list[float]:
    start, end = max(a._times[0], b._times[0]), min(a._times[-1], b._times[-1])
    if not start < end:
        raise InputError(f"{a!r} and {b!r} share no interval of time")
    times = np.union1d(a._times, b._times)
    return times[(start <= times) & (times <= end)].tolist()


def step_columns(
    a: Vineyard, b: Vineyard, start: float, end: float, engine: Engine
) -> dict[str, Any]:
    first, second = a._over(start, end), b._over(start, end)
    rows = without_repeats(engine.rows(first, second)[0])
    opens = rows["start_y"] / (rows["start_x"] + rows["start_y"])
    closes = np.append(opens[1:], 1.0)
    at_start, at_end = np.ldexp([rows["x"], rows["y"]], shared_exponent(first, second))
    starts = np.minimum(start + opens * (end - start), end)
    return {
        "start": starts,
        "end": np.append(starts[1:], end),
        "start_value": np.maximum((1 - opens) * at_start + opens * at_end, 0.0),
        "end_value": np.maximum((1 - closes) * at_start + closes * at_end, 0.0),
        **realisers(rows),
        # From the shares of the step, since times far from zero have few digits left.
        "area": areas(opens, at_start, at_end) * (end - start),
    }


def areas(opens: Any, at_start: Any, at_end: Any) -> Any:
    """Give a run of rows with one form a single area, so that swapping a and b changes no bit."""
    is_new = np.append(True, (np.diff(at_start) != 0) | (np.diff(at_end) != 0))
    first = opens[is_new]
    last = np.append(first[1:], 1.0)
    middle = (first + last) / 2
    return (last - first) * np.maximum(
        (1 - middle) * at_start[is_new] + middle * at_end[is_new], 0.0
    )


def series_curve(a: Vineyard, b: Vineyard, engine: Engine) -> LineCurve:
    times = shared_times(a, b)
    if a._essentials != b._essentials:
        ends = {"start": times[0], "end": times[-1], "start_value": math.inf, "end_value": math.inf}
        columns = {name: np.array([value]) for name, value in ends.items()}
        return LineCurve(columns | realisers(infinite_rows()), *INFINITE[:2], times[0])
    steps = [step_columns(a, b, start, end, engine) for start, end in pairwise(times)]
    columns = {name: np.concatenate([step[name] for step in steps]) for name in steps[0]}
    integral = math.fsum(columns.pop("area"))
    values = np.column_stack([columns["start_value"], columns["end_value"]])
    piece, side = divmod(int(values.argmax()), 2)
    return LineCurve(
        columns, integral, float(values.max()), float(columns["end" if side else "start"][piece])
    )
