"""The page that shows why two shapes differ."""

import math
from typing import NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.comparison import Comparison, Total
from hourglass.compare.distance import pair_results
from hourglass.report.differences import Difference, contributions, differences
from hourglass.report.pages import chart, number, render
from hourglass.report.view import View, view_at
from hourglass.shapes.drawing import Points
from hourglass.shapes.pose import Pose
from hourglass.shapes.sketch import Box, sketch
from hourglass.vines.vines import Vines

SIZE = 500
# Of each diagram, a frame keeps this many points: the farthest from the diagonal.
MOST_POINTS = 200
# From this many pieces on, the page has fewer directions.
MANY_PIECES = 20_000


class Frame(TypedDict):
    """What the page's script draws for one direction."""

    theta: float
    value: str
    points: list[list[list[int]]]
    links: list[list[int]]
    vertices: list[list[list[float]]]


def frame(a: Vines, b: Vines, theta: float, distance: float, view: View, box: Box) -> Frame:
    origin = box.centre @ [math.cos(theta), math.sin(theta)]

    def placed(heights: Points) -> NDArray[np.int64]:
        """Heights go on the shapes' scale, and infinity just over the highest."""
        return np.rint(np.minimum((heights - origin) / box.reach, 1.12) * SIZE).astype(int)

    def largest(points: Points) -> Points:
        return points[np.argsort(-np.abs(points[:, 1] - points[:, 0]))[:MOST_POINTS]]

    return Frame(
        theta=theta,
        value=number(distance),
        points=[placed(largest(points)).tolist() for points in view.points],
        links=[placed(view.ends(link)).ravel().tolist() for link in view.links[:MOST_POINTS]],
        vertices=[
            np.rint(box.place(vines.shape.vertices[view.responsible(side)])).tolist()
            for side, vines in enumerate((a, b))
        ],
    )


def in_words(pose: Pose) -> str:
    turned = f"turned by {math.degrees(pose.angle):.1f}°"
    return f"mirrored and {turned}" if pose.reflected else turned


class Explanation(NamedTuple):
    page: str
    sentences: list[str]


class Mark(NamedTuple):
    """A difference in the overlay, in the page's units."""

    at: list[float]
    label: list[float]  # where its number goes
    degrees: int | None  # of its arrow, if it has one
    line: list[float]
    side: int
    sentence: str


def mark_of(difference: Difference, box: Box) -> Mark:
    at = box.place(difference.place)
    if difference.toward is None:
        label = at + 60 * (at / (np.hypot(*at) or 1))
        degrees = None
    else:
        x, y = difference.toward * [1, -1]
        label = at + 125 * np.array([x, y])
        degrees = round(math.degrees(math.atan2(y, x)))
    line = box.place(np.array(difference.ends)).round().ravel().tolist()
    return Mark(
        at.round().tolist(),
        label.round().tolist(),
        degrees,
        line,
        difference.side,
        difference.sentence,
    )


def disc_around(a: Vines, b: Vines) -> Box:
    """A disc, so that the heights of every direction fit."""
    points = np.concatenate([a.shape.vertices, b.shape.vertices])
    centre = Box.around(points, SIZE).centre
    return Box(centre, float(np.hypot(*(points - centre).T).max()) or 1.0, SIZE)


def explanation(
    a: Vines, b: Vines, comparison: Comparison, total: Total, remark: str
) -> Explanation:
    """Show the pair in the best pose for one total, and give each total as the workflow does."""
    row = pair_results(comparison, a, b)
    remarks = [remark]
    if comparison.is_wasserstein:
        remarks.append(f"The metric is {comparison.metric}.")
    if comparison.is_aligned:
        shown, other = total.value, total.other.value
        pose, other_pose = (
            Pose(row[f"{t}_angle"], bool(row[f"{t}_reflected"])) for t in (shown, other)
        )
        a = a.posed(*pose)
        remarks.append(f"{a.name} is shown {in_words(pose)}, its best pose for the {shown}.")
        if other_pose != pose:
            remarks.append(
                f"The {other} above is from its own best pose, {in_words(other_pose)}; "
                f"--objective {total.other.objective} shows that one."
            )
    curve = comparison.engine.curve(a, b)
    box = disc_around(a, b)
    steps = 360 if len(a.pieces) + len(b.pieces) < MANY_PIECES else 72
    directions = np.union1d(np.arange(steps) * math.tau / steps, [curve.argmax]).tolist()
    views = {theta: view_at(a, b, theta, curve(theta), comparison.order) for theta in directions}
    if comparison.is_wasserstein:
        found = contributions(a, b, views, comparison.order)
    else:
        found = differences(a, b, curve)
    drawn_curve = None
    if math.isfinite(curve.maximum):
        at = np.union1d(curve._samples(2000), [curve.argmax])
        drawn_curve = chart(at, curve(at), marks=[(curve.argmax, curve.maximum)])
    page = render(
        "explain.html",
        names=[a.name, b.name],
        sketches=[sketch(vines.shape, box, 30_000) for vines in (a, b)],
        curve=curve,
        chart=drawn_curve,
        components=[a.essentials, b.essentials],
        extended=a.extended,
        row=row,
        metric=comparison.metric,
        remark=" ".join(remarks),
        marks=[mark_of(difference, box) for difference in found],
        frames=[frame(a, b, theta, curve(theta), view, box) for theta, view in views.items()],
        opening=directions.index(curve.argmax),
    )
    totals = f"Integral {number(row['integral'])}, maximum {number(row['maximum'])}."
    numbered = [f"{k}. {difference.sentence}" for k, difference in enumerate(found, 1)]
    return Explanation(page, [totals, *remarks, *numbered])
