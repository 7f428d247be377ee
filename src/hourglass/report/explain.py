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


def points_up(difference: Difference) -> bool:
    """Tell whether its arrow points to greater heights. The panels' arrows then do the same."""
    up = [math.cos(difference.theta), math.sin(difference.theta)]
    return difference.toward is not None and bool(difference.toward @ up > 0)


def disc_around(a: Vines, b: Vines) -> Box:
    """A disc, so that the heights of every direction fit."""
    points = np.concatenate([a.shape.vertices, b.shape.vertices])
    centre = Box.around(points, SIZE).centre
    return Box(centre, float(np.hypot(*(points - centre).T).max()) or 1.0, SIZE)


def explanation(
    a: Vines, b: Vines, comparison: Comparison, total: Total, remark: str
) -> Explanation:
    """Show the pair in the pose in which the workflow gives this total."""
    row = pair_results(comparison, a, b)
    remarks = [remark]
    if comparison.is_wasserstein:
        remarks.append(f"The metric is {comparison.metric}.")
    if comparison.is_aligned:
        pose = Pose(row[f"{total.value}_angle"], bool(row[f"{total.value}_reflected"]))
        a = a.posed(*pose)
        sought = total if comparison.maximum_search else Total.INTEGRAL
        remarks.append(f"{a.name} is shown {in_words(pose)}, its best pose for the {sought.value}.")
    curve = comparison.engine.curve(a, b)
    # Both totals are of the pose that is shown, so that they agree with the features below them.
    totals = {Total.INTEGRAL: curve.integral, Total.MAXIMUM: curve.maximum, total: row[total.value]}
    other_differs = number(totals[total.other]) != number(row[total.other.value])
    if comparison.maximum_search and other_differs:
        remarks.append(
            f"The tables give the {total.other.value} in its own best pose, which "
            f"--objective {total.other.objective} shows."
        )
    box = disc_around(a, b)
    steps = 360 if len(a.pieces) + len(b.pieces) < MANY_PIECES else 72
    directions = np.union1d(np.arange(steps) * math.tau / steps, [curve.argmax]).tolist()
    views = {theta: view_at(a, b, theta, curve(theta), comparison.order) for theta in directions}
    if comparison.is_wasserstein:
        found = contributions(a, b, views, comparison.order)
    else:
        found = differences(a, b, curve)
    # The panels open on the first difference. For the bottleneck, that is at a maximum.
    opening = float(found[0].theta) if found else curve.argmax
    views[opening] = view_at(a, b, opening, curve(opening), comparison.order)
    directions = sorted(views)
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
        integral=totals[Total.INTEGRAL],
        maximum=totals[Total.MAXIMUM],
        arrow=1 if found and points_up(found[0]) else -1,
        metric=comparison.metric,
        remark=" ".join(remarks),
        marks=[mark_of(difference, box) for difference in found],
        frames=[frame(a, b, theta, curve(theta), views[theta], box) for theta in directions],
        opening=directions.index(opening),
    )
    both = f"Integral {number(totals[Total.INTEGRAL])}, maximum {number(totals[Total.MAXIMUM])}."
    numbered = [f"{k}. {difference.sentence}" for k, difference in enumerate(found, 1)]
    return Explanation(page, [both, *remarks, *numbered])
