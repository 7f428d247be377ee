"""Filling templates. Everything put into a page is escaped, so users' text stays text."""

import math
from typing import Any

import jinja2
import numpy as np

from hourglass import __version__
from hourglass.analysis.verdicts import shown
from hourglass.escaping import counted
from hourglass.report.colours import BOTTLENECK, SIDES

# The inner size of a chart of a curve.
WIDTH, HEIGHT = 720, 150


def number(value: float) -> str:
    return "∞" if math.isinf(value) else f"{value:.4g}"


def chart(at: Any, values: Any, marks: Any = ()) -> dict[str, Any]:
    """Lay out a curve, and (direction, value) marks on it."""
    at, values, marks = np.asarray(at), np.asarray(values), np.reshape(marks, (-1, 2))
    top = float(values.max()) or 1.0

    def placed(theta: Any, value: Any) -> list[list[float]]:
        return (
            np.column_stack([theta / math.tau * WIDTH, (1 - value / top) * HEIGHT])
            .round(1)
            .tolist()
        )

    return {
        "line": " ".join(f"{x},{y}" for x, y in placed(at, values)),
        "marks": placed(*marks.T),
        "top": top,
    }


def render(template: str, **content: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("hourglass.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number=number, counted=counted, p_value=shown)
    environment.globals.update(
        version=__version__, sides=SIDES, bottleneck=BOTTLENECK, width=WIDTH, height=HEIGHT
    )
    return environment.get_template(template).render(content)
