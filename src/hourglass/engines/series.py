"""The steps that two vineyards share, each a sweep of one quadrant, and their bottleneck curve."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.curve import LineCurve
from hourglass.engines.totals import Rows, realisers, without_repeats
from hourglass.errors import InputError
from hourglass.jit.compiled import Records
from hourglass.vines.vines import Vines
from hourglass.vines.vineyard import Vineyard


class Sweep(NamedTuple):
    """Two sets of planar vines, and the interval of directions or of time that they stand for."""

    a: Vines
    b: Vines
    start: float
    end: float


class SweptStep(NamedTuple):
    """The rows of one step, on the grid with this exponent."""

    rows: Rows
    exponent: int
    start: float
    end: float


def shared_times(a: Vineyard, b: Vineyard) -> list[float]:
    start, end = max(a._times[0], b._times[0]), min(a._times[-1], b._times[-1])
    if not start < end:
        raise InputError(f"{a!r} and {b!r} share no interval of time")
    times = np.union1d(a._times, b._times)
    return times[(start <= times) & (times <= end)].tolist()


def shared_steps(a: Vineyard, b: Vineyard) -> Iterator[Sweep]:
    times = shared_times(a, b)
    if a._essentials != b._essentials:  # The distance is infinite, so any step stands for all.
        yield Sweep(a._over(*times[:2]), b._over(*times[:2]), times[0], times[-1])
        return
    for start, end in pairwise(times):
        yield Sweep(a._over(start, end), b._over(start, end), start, end)


def step_columns(rows: Rows, exponent: int, start: float, end: float) -> dict[str, Records]:
    rows = without_repeats(rows)
    opens = rows["start_y"] / (rows["start_x"] + rows["start_y"])
    closes = np.append(opens[1:], 1.0)
    at_start, at_end = np.ldexp([rows["x"], rows["y"]], exponent)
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


def areas(
    opens: NDArray[np.float64], at_start: NDArray[np.float64], at_end: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Give a run of rows with one form a single area, so that swapping a and b changes no bit."""
    is_new = np.append(True, (np.diff(at_start) != 0) | (np.diff(at_end) != 0))
    first = opens[is_new]
    last = np.append(first[1:], 1.0)
    middle = (first + last) / 2
    return (last - first) * np.maximum(
        (1 - middle) * at_start[is_new] + middle * at_end[is_new], 0.0
    )


def line_curve(swept: list[SweptStep]) -> LineCurve:
    """Join the steps end to end. If the distance is infinite, there is only one."""
    rows, _, start, end = swept[0]
    if np.isinf(rows["x"][0]):
        ends = {"start": start, "end": end, "start_value": math.inf, "end_value": math.inf}
        columns = {name: np.array([value]) for name, value in ends.items()}
        return LineCurve(columns | realisers(rows), math.inf, math.inf, start)
    steps = [step_columns(*step) for step in swept]
    columns = {name: np.concatenate([step[name] for step in steps]) for name in steps[0]}
    integral = math.fsum(columns.pop("area"))
    values = np.column_stack([columns["start_value"], columns["end_value"]])
    piece, is_at_end = divmod(int(values.argmax()), 2)
    argmax = columns["end" if is_at_end else "start"][piece]
    return LineCurve(columns, integral, float(values.max()), float(argmax))
