"""The page that shows why two shapes differ."""

import math
from collections.abc import Sequence
from typing import NamedTuple, NotRequired, TypedDict

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.comparison import Comparison, Total
from hourglass.compare.distance import pair_results
from hourglass.curve import Curve
from hourglass.report.explain.differences import (
    Describer,
    Difference,
    PlanarDescriber,
    contributions,
    differences,
)
from hourglass.report.explain.view import Heading, View, view_at
from hourglass.report.html.render import Chart, chart, number, render
from hourglass.shapes.complex import Points
from hourglass.shapes.pictures.sketch import Box, sketch
from hourglass.shapes.pose import Pose
from hourglass.vines.vines import Vines

SIZE = 500
# Of each diagram, a frame keeps this many points: the farthest from the diagonal.
MOST_POINTS = 200
# From this many pieces on, the page has fewer directions.
MANY_PIECES = 20_000
DIRECTIONS = 360
FEW_DIRECTIONS = 72
LEAST_STEP = 1e-4  # of the slider


class Frame(TypedDict):
    """What the page's script draws for one direction."""

    theta: float  # of the arrow
    value: str
    points: list[list[list[int]]]
    links: list[list[int]]
    vertices: list[list[list[float]]]
    opens: NotRequired[bool]
    direction: NotRequired[str]  # in 3D


def frame(points: Sequence[Points], theta: float, distance: float, view: View, box: Box) -> Frame:
    """`points` has the vertices of both shapes, in the plane of the directions."""
    origin = box.centre @ [math.cos(theta), math.sin(theta)]

    def placed(heights: Points) -> NDArray[np.int64]:
        """Heights go on the shapes' scale, and infinity just over the highest."""
        return np.rint(np.minimum((heights - origin) / box.reach, 1.12) * SIZE).astype(int)

    def largest(diagram: Points) -> Points:
        return diagram[np.argsort(-np.abs(diagram[:, 1] - diagram[:, 0]))[:MOST_POINTS]]

    return Frame(
        theta=theta,
        value=number(distance),
        points=[placed(largest(diagram)).tolist() for diagram in view.points],
        links=[placed(view.ends(link)).ravel().tolist() for link in view.links[:MOST_POINTS]],
        vertices=[
            np.rint(box.place(own[view.responsible(side)])).tolist()
            for side, own in enumerate(points)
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
    at, label = at.round(), label.round()
    return Mark(at.tolist(), label.tolist(), degrees, line, difference.side, difference.sentence)


def arrow_sense(describer: Describer, features: list[Difference]) -> int:
    """Return 1 if the first arrow points to greater heights, or else −1. The panels' follow it."""
    if not features or features[0].toward is None:
        return -1
    return 1 if features[0].toward @ describer.up(features[0].match.heading) > 0 else -1


def disc_around(both: Sequence[Points]) -> Box:
    """A disc, so that the heights of every direction fit."""
    points = np.concatenate(both)
    centre = Box.around(points, SIZE).centre
    return Box(centre, float(np.hypot(*(points - centre).T).max()) or 1.0, SIZE)


def slider_angles(a: Vines, b: Vines, curve: Curve) -> list[float]:
    steps = DIRECTIONS if len(a.pieces) + len(b.pieces) < MANY_PIECES else FEW_DIRECTIONS
    return np.union1d(np.arange(steps) * math.tau / steps, [curve.argmax]).tolist()


def along_arrow(theta: float, sense: int) -> float:
    """From the direction in which heights grow to that of the arrow, and back."""
    return theta if sense > 0 else (theta + math.pi) % math.tau


def in_slider_order(frames: dict[float, Frame], opening: float, sense: int) -> list[Frame]:
    """Turn them to the arrow's angles. No other is so near the opening that it would look alike."""
    turned = []
    for theta, own in frames.items():
        if theta == opening or abs(math.remainder(theta - opening, math.tau)) > LEAST_STEP:
            turned.append(own | {"theta": along_arrow(theta, sense), "opens": theta == opening})
    return sorted(turned, key=lambda own: own["theta"])


def chart_of(curve: Curve, opening: float, sense: int) -> Chart | None:
    """An infinite curve has none."""
    if not math.isfinite(curve.maximum):
        return None
    thetas = np.union1d(curve._samples(2000), [curve.argmax, math.pi])
    at = np.array([along_arrow(theta, sense) for theta in thetas])
    rising = np.argsort(at)
    # Of equal peaks, the ring is on the one that the panels show.
    is_peak = number(curve(opening)) == number(curve.maximum)
    peak = along_arrow(opening if is_peak else curve.argmax, sense), curve.maximum
    return chart(at[rising], curve(thetas[rising]), marks=[peak])


def numbered(features: list[Difference]) -> list[str]:
    return [f"{k}. {difference.sentence}" for k, difference in enumerate(features, 1)]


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
    points = [a.shape.vertices, b.shape.vertices]
    box = disc_around(points)
    directions = slider_angles(a, b, curve)
    describer = PlanarDescriber(a, b)
    views = {theta: view_at(a, b, theta, curve(theta), comparison.order) for theta in directions}
    if comparison.is_wasserstein:
        features = contributions(
            describer, {Heading(0, theta): view for theta, view in views.items()}, comparison.order
        )
    else:
        features = differences(describer, curve)
    # The panels open on the first difference. For the bottleneck, that is at a maximum.
    first = features[0].match if features else None
    opening = first.heading.theta if first else curve.argmax
    views[opening] = view_at(a, b, opening, curve(opening), comparison.order, first)
    frames = {theta: frame(points, theta, curve(theta), own, box) for theta, own in views.items()}
    sense = arrow_sense(describer, features)
    page = render(
        "explain.html",
        names=[a.name, b.name],
        sketches=[sketch(vines.shape, box, 30_000) for vines in (a, b)],
        curve=curve,
        chart=chart_of(curve, opening, sense),
        components=[a.essentials, b.essentials],
        extended=a.extended,
        integral=totals[Total.INTEGRAL],
        maximum=totals[Total.MAXIMUM],
        arrow=sense,
        metric=comparison.metric,
        remark=" ".join(remarks),
        marks=[mark_of(difference, box) for difference in features],
        frames=in_slider_order(frames, opening, sense),
    )
    both = f"Integral {number(totals[Total.INTEGRAL])}, maximum {number(totals[Total.MAXIMUM])}."
    return Explanation(page, [both, *remarks, *numbered(features)])
