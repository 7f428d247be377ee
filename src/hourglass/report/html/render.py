"""Filling templates. Everything put into a page is escaped, so users' text stays text."""

import base64
import io
import math
from typing import NamedTuple

import jinja2
import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from hourglass import __version__
from hourglass.analysis.prose.descriptions import towards
from hourglass.analysis.prose.methods import percent
from hourglass.analysis.prose.terms import in_three_digits, shown
from hourglass.base.text import counted
from hourglass.report import captions
from hourglass.report.colours import BOTTLENECK, SIDES, ink_on
from hourglass.report.names import distinct
from hourglass.report.overview import bars_of
from hourglass.shapes.complex import Points

# The inner size of a chart of a curve.
WIDTH = 720
HEIGHT = 150


def number(value: float) -> str:
    return "∞" if math.isinf(value) else f"{value:.4g}"


class Chart(NamedTuple):
    line: str  # the points of an SVG polyline
    marks: list[list[float]]
    top: float  # the value at the top of the axis


def chart(at: ArrayLike, values: ArrayLike, marks: ArrayLike = ()) -> Chart:
    """Lay out a curve, and (direction, value) marks on it."""
    curve = np.column_stack([at, values])
    top = float(curve[:, 1].max()) or 1.0

    def placed(points: Points) -> list[list[float]]:
        x = points[:, 0] / math.tau * WIDTH
        y = (1 - points[:, 1] / top) * HEIGHT
        return np.column_stack([x, y]).round(1).tolist()

    line = " ".join(f"{x},{y}" for x, y in placed(curve))
    return Chart(line, placed(np.asarray(marks, float).reshape(-1, 2)), top)


def data_address(image: Image.Image) -> str:
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=3)
    return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()


def name_in(number: int, names: list[str]) -> str:
    return names[number]


def render(template: str, **content: object) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("hourglass.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number=number, counted=counted, p_value=shown, percent=percent)
    environment.filters.update(
        three_digits=in_three_digits,
        towards=towards,
        distinct=distinct,
        bars=bars_of,
        name_in=name_in,
        ink_on=ink_on,
    )
    environment.globals.update(words=captions)
    environment.globals.update(
        version=__version__, sides=SIDES, bottleneck=BOTTLENECK, width=WIDTH, height=HEIGHT
    )
    return environment.get_template(template).render(content)
