"""The page that shows why two shapes differ."""

import math
from typing import Any, NamedTuple

import numpy as np

from hourglass.compare.comparison import Comparison, Total
from hourglass.compare.distance import pair_results
from hourglass.report.differences import Difference, contributions, differences
from hourglass.report.pages import chart, number, render
from hourglass.report.view import View, view_at
from hourglass.shapes.sketch import Box, sketch
from hourglass.vines.vines import Vines

SIZE = 500
# Of each diagram, a frame keeps this many points: the farthest from the diagonal.
MOST_POINTS = 200


def frame(
    a: Vines, b: Vines, theta: float, distance: float, view: View, box: Box
) -> dict[str, Any]:
    origin = box.centre @ [math.cos(theta), math.sin(theta)]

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


def in_words(angle: float, reflected: bool) -> str:
    return f"{'mirrored and ' * reflected}turned by {math.degrees(angle):.1f}°"


class Explanation(NamedTuple):
    page: str
    sentences: list[str]


def arrow(difference: Difference, box: Box) -> dict[str, Any]:
    """Place a difference in the overlay, with its number beyond it."""
    at = box.place(difference.place)
    outward = (
        at / (np.hypot(*at) or 1) if difference.toward is None else difference.toward * [1, -1]
    )
    return {
        "at": at.round().tolist(),
        "label": (at + (60 if difference.toward is None else 125) * outward).round().tolist(),
        "degrees": None
        if difference.toward is None
        else round(math.degrees(math.atan2(*outward[::-1]))),
        "line": box.place(np.array(difference.ends)).round().ravel().tolist(),
        "side": difference.side,
        "sentence": difference.sentence,
    }


def explanation(
    a: Vines, b: Vines, comparison: Comparison, total: Total, remark: str
) -> Explanation:
    """Show the pair in the best pose for one total, and give each total as the workflow does."""
    row, remarks = pair_results(comparison, a, b), [remark]
    remarks += [f"The metric is {comparison.metric}."] * bool(comparison.order)
    if comparison.is_aligned:
        shown, other = total.value, total.other.value
        poses = {t: (row[f"{t}_angle"], bool(row[f"{t}_reflected"])) for t in (shown, other)}
        a = a.posed(*poses[shown])
        remarks.append(
            f"{a.name} is shown {in_words(*poses[shown])}, its best pose for the {shown}."
        )
        if poses[other] != poses[shown]:
            remarks.append(
                f"The {other} above is from its own best pose, {in_words(*poses[other])}; "
                f"--objective {total.other.objective} shows that one."
            )
    curve = comparison.engine.curve(a, b)
    # A disc, so that the heights of every direction fit.
    points = np.concatenate([a.shape.vertices, b.shape.vertices])
    centre = Box.around(points, SIZE).centre
    box = Box(centre, float(np.hypot(*(points - centre).T).max()) or 1.0, SIZE)
    steps = 360 if len(a.pieces) + len(b.pieces) < 20_000 else 72
    directions = np.union1d(np.arange(steps) * math.tau / steps, [curve.argmax]).tolist()
    views = [(theta, view_at(a, b, theta, curve(theta), comparison.order)) for theta in directions]
    found = (
        contributions(a, b, views, comparison.order)
        if comparison.order
        else differences(a, b, curve)
    )
    at = np.union1d(curve._samples(2000), [curve.argmax])
    page = render(
        "explain.html",
        names=[a.name, b.name],
        sketches=[sketch(transform.shape, box, 30_000) for transform in (a, b)],
        curve=curve,
        chart=chart(at, curve(at), marks=[(curve.argmax, curve.maximum)])
        if math.isfinite(curve.maximum)
        else None,
        components=[a.essentials, b.essentials],
        extended=a.extended,
        row=row,
        metric=comparison.metric,
        remark=" ".join(remarks),
        marks=[arrow(difference, box) for difference in found],
        frames=[frame(a, b, theta, curve(theta), view, box) for theta, view in views],
        opening=directions.index(curve.argmax),
    )
    totals = f"Integral {number(row['integral'])}, maximum {number(row['maximum'])}."
    return Explanation(
        page, [totals, *remarks, *(f"{k}. {each.sentence}" for k, each in enumerate(found, 1))]
    )
