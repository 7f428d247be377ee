"""What the report's scripts know of every shape: its place, groups, numbers and neighbours.

Lists have an entry for each shape of the run, by its number, and None for one that is not shown.
"""

import base64
import gzip
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from hourglass.analysis.averages.results import Trend
from hourglass.analysis.distances import Lists
from hourglass.report.colours import scale_ends
from hourglass.shapes.complex import Points

Entry = dict[str, Any]
# The map's longer side has so many steps, which no zoom tells apart.
STEPS = 50_000
TREND_STEPS = 2000


def for_each(values: Mapping[int, Any], count: int) -> list[Any]:
    return [values.get(number) for number in range(count)]


def in_digits(value: float | None, digits: int) -> float | None:
    return None if value is None or not math.isfinite(value) else float(f"{value:.{digits}g}")


def groups_column(
    name: str, levels: Mapping[int, str | None], colours: Mapping[str, str], count: int
) -> Entry:
    """A group without a colour is not shown."""
    numbers = {level: number for number, level in enumerate(colours)}
    codes = {i: numbers.get(level or "") for i, level in levels.items()}
    return {
        "name": name,
        "levels": list(colours),
        "colours": list(colours.values()),
        "codes": for_each(codes, count),
    }


def numbers_column(
    name: str, numbers: Mapping[int, float | None], count: int, digits: int = 3
) -> Entry | None:
    values = {i: in_digits(value, digits) for i, value in numbers.items()}
    if not (known := [value for value in values.values() if value is not None]):
        return None
    return {"name": name, "values": for_each(values, count), "ends": scale_ends(known)}


def places(shapes: Sequence[int], points: Points, count: int) -> Entry:
    """Both axes have one scale."""
    offsets = points - points.min(axis=0)
    steps = np.rint(offsets / (offsets.max() or 1) * STEPS).astype(int).T.tolist()
    x, y = (for_each(dict(zip(shapes, axis, strict=True)), count) for axis in steps)
    return {"x": x, "y": y}


def trend_plot(trend: Trend, count: int) -> Entry:
    points = np.column_stack([[*trend.values, *trend.ends], [*trend.scores, *trend.fitted]])
    offsets = points - points.min(axis=0)
    steps = np.rint(offsets / offsets.max(axis=0) * TREND_STEPS).astype(int)
    x, y = (
        for_each(dict(zip(trend.shapes, axis, strict=True)), count)
        for axis in steps[:-2].T.tolist()
    )
    return {"factor": trend.factor, "x": x, "y": y, "line": steps[-2:].tolist()}


def neighbours(lists: Lists, count: int) -> Entry:
    return {
        "shapes": for_each({i: [j for j, _ in own] for i, own in lists.items()}, count),
        "distances": for_each(
            {i: [in_digits(d, 3) for _, d in own] for i, own in lists.items()}, count
        ),
    }


def packed(data: Entry) -> str:
    """Return it as letters and digits alone, so that no name can end its script."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()


def only(shapes: Iterable[int], values: Sequence[Any]) -> dict[int, Any]:
    return {i: values[i] for i in shapes}
