"""The page that shows why two shapes differ."""

import math
from typing import Any

import numpy as np

from hourglass.compare.comparison import Comparison
from hourglass.report.pages import chart, number, render
from hourglass.report.sketch import Box, sketch
from hourglass.report.view import view_at
from hourglass.vines.vines import Vines

SIZE = 500
# Of each diagram, a frame keeps this many points: the farthest from the diagonal.
MOST_POINTS = 200


def frame(a: Vines, b: Vines, theta: float, distance: float, box: Box) -> dict[str, Any]:
    view, origin = view_at(a, b, theta, distance), box.centre @ [math.cos(theta), math.sin(theta)]

    def placed(heights: Any) -> Any:
        """Heights go on the shapes' scale, and infinity just over the highest."""
        return np.rint(np.minimum((heights - origin) / box.reach, 1.12) * SIZE).astype(int).tolist()

    largest = [
        points[np.argsort(-np.abs(np.diff(points)[:, 0]))[:MOST_POINTS]] for points in view.points
    ]
    return {
        "theta": theta,
        "value": number(distance),
        "points": [placed(points) for points in largest],
        "links": [placed(view.ends(link).ravel()) for link in view.links[:MOST_POINTS]],
        "vertices": [
            np.rint(box.place(transform.shape.vertices[view.responsible(side)])).tolist()
            for side, transform in enumerate((a, b))
        ],
    }


def explanation(a: Vines, b: Vines, comparison: Comparison, remark: str) -> str:
    curve = comparison.engine.curve(a, b)
    # A disc, so that the heights of every direction fit.
    points = np.concatenate([a.shape.vertices, b.shape.vertices])
    centre = Box.around(points, SIZE).centre
    box = Box(centre, float(np.hypot(*(points - centre).T).max()) or 1.0, SIZE)
    steps = 360 if len(a.pieces) + len(b.pieces) < 20_000 else 72
    directions = np.union1d(np.arange(steps) * math.tau / steps, [curve.argmax]).tolist()
    pieces = {column: curve._columns[column] for column in ("start", "cos", "sin")}
    return render(
        "explain.html",
        names=[a.name, b.name],
        sketches=[sketch(transform.shape, box, 30_000) for transform in (a, b)],
        curve=curve,
        chart=chart(**pieces, marks=[(curve.argmax, curve.maximum)])
        if math.isfinite(curve.maximum)
        else None,
        components=[a.essentials, b.essentials],
        extended=a.extended,
        remark=remark,
        frames=[frame(a, b, theta, curve(theta), box) for theta in directions],
        opening=directions.index(curve.argmax),
    )
