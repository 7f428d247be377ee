"""The page that shows why two 3D shapes differ."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from hourglass.compare.comparison import Comparison
from hourglass.compare.domains import domain_of
from hourglass.curve import SphereCurve
from hourglass.report.colours import SIDES, rgb
from hourglass.report.explain import planar
from hourglass.report.explain.differences import Difference, contributions, differences
from hourglass.report.explain.features_3d import SpatialDescriber, is_hidden, showing
from hourglass.report.explain.view import Heading, Match, View, view_at
from hourglass.report.html.render import number, render
from hourglass.shapes.complex import Complex, Points
from hourglass.shapes.pictures.portrait import MARGIN, portrait
from hourglass.shapes.pictures.sketch import Box
from hourglass.shapes.pictures.viewpoint import Viewpoint, suiting
from hourglass.vines.sphere import SphereVines

# The widths of the first two pictures, and of the others.
PIXELS = 440
SMALL_PIXELS = 280
# The places' shares of a Wasserstein distance are estimated from about so many directions.
SAMPLED_DIRECTIONS = 192
# In the page's units: an arrow that lies across the picture, and the way from a mark to its number.
ARROW = 130
LABEL = 76


class Arrow(NamedTuple):
    start: list[int]
    degrees: int
    length: int


class Mark(NamedTuple):
    """A difference in one picture, in the page's units."""

    number: int
    at: list[int]
    end: list[int]  # of its dashed line, or the same
    label: list[int]  # where its number goes
    arrow: Arrow | None
    is_partner: bool
    is_hidden: bool  # behind the surface


class Picture(NamedTuple):
    address: str
    marks: list[Mark]


class Scene(NamedTuple):
    """Both shapes from one viewpoint, at one scale."""

    viewpoint: Viewpoint
    pictures: list[Picture]


class Camera:
    """Shows both shapes in one frame, so that the same place is at the same spot in each."""

    def __init__(
        self, shapes: Sequence[Complex], viewpoint: Viewpoint, pixels: int, box: Box | None = None
    ) -> None:
        self.shapes = shapes
        self.viewpoint = viewpoint
        self.pixels = pixels
        both = np.concatenate([shape.vertices for shape in shapes])
        self.box = box or Box.around(viewpoint.seen(both)[:, :2], planar.SIZE)

    def address(self, side: int) -> str:
        square = self.box.centre, self.box.reach
        picture = portrait(self.shapes[side], self.viewpoint, self.pixels, square)
        return picture.address(rgb(SIDES[side]))

    def spot(self, point: Points) -> Points:
        return self.box.place(self.viewpoint.seen(point)[:2])

    def mark(self, rank: int, difference: Difference, side: int) -> Mark | None:
        is_own = side == difference.side
        place = difference.place if is_own else difference.partner
        if place is None:
            return None
        at = self.spot(place)
        other_end = difference.base if difference.joint is None else difference.joint
        end = self.spot(other_end) if is_own and other_end is not None else at

        right, up, _ = self.viewpoint.seen(difference.outward)
        length = round(ARROW * math.hypot(right, up))
        arrow = None
        # An arrow that points nearly at the viewer, or away, would be all head.
        if is_own and difference.toward is not None and length > ARROW / 3:
            arrow = Arrow(whole(end), round(math.degrees(math.atan2(-up, right))), length)

        # The number goes past the feature's tip, and past any arrow that starts there.
        away = np.array([right, -up]) / (math.hypot(right, up) or 1)
        if difference.is_death:
            label = at - LABEL * away
        else:
            label = at + (LABEL + (arrow.length if arrow else 0)) * away
        return Mark(
            number=rank,
            at=whole(at),
            end=whole(end),
            label=whole(label),
            arrow=arrow,
            is_partner=not is_own,
            is_hidden=is_hidden(self.shapes[side], place, self.viewpoint, self.box.reach),
        )

    def scene(self, features: dict[int, Difference], with_partners: bool) -> Scene:
        pictures = []
        for side in (0, 1):
            marks = [
                self.mark(rank, difference, side)
                for rank, difference in features.items()
                if with_partners or difference.side == side
            ]
            pictures.append(Picture(self.address(side), [mark for mark in marks if mark]))
        return Scene(self.viewpoint, pictures)


def whole(point: Points) -> list[int]:
    return np.rint(point).astype(int).tolist()


def vector(direction: Points) -> str:
    return "({:z.2f}, {:z.2f}, {:z.2f})".format(*direction).replace("-", "−")


def totals_in_words(curve: SphereCurve, argmax: str) -> list[str]:
    if math.isinf(curve.maximum):
        return ["Integral ∞, maximum ∞."]
    return [
        f"Integral {number(curve.integral)} ± {curve.integral_error:.2g}, maximum at least "
        f"{number(curve.maximum)}, along {argmax}.",
        f"Each of {len(curve.circles)} great circles of directions is exact. Across them, the "
        "integral is a quadrature with an estimated error, and the maximum a lower bound.",
    ]


def view_along(
    a: SphereVines,
    b: SphereVines,
    curve: SphereCurve,
    order: int,
    heading: Heading,
    first: Match | None = None,
) -> View:
    circle, theta = heading
    distance = curve.circles[circle](theta)
    return view_at(a.per_circle[circle], b.per_circle[circle], theta, distance, order, first)


def sampled_headings(circles: int) -> list[Heading]:
    steps = max(SAMPLED_DIRECTIONS // circles, 4)
    return [Heading(k, (step + 0.5) * math.tau / steps) for k, step in np.ndindex(circles, steps)]


def spatial_explanation(
    a: SphereVines, b: SphereVines, comparison: Comparison, remark: str
) -> planar.Explanation:
    curve = domain_of(a).curve(comparison, a, b)
    assert isinstance(curve, SphereCurve)
    view = partial(view_along, a, b, curve, comparison.order)
    describer = SpatialDescriber(a, b)
    remarks = [remark]
    if comparison.is_wasserstein:
        remarks.append(f"The metric is {comparison.metric}.")
        views = {heading: view(heading) for heading in sampled_headings(len(curve.circles))}
        features = contributions(describer, views, comparison.order, curve.weights.tolist())
    else:
        features = differences(describer, curve)

    shapes = [a.shape, b.shape]
    usual = suiting(shapes)
    ranked = dict(enumerate(features, 1))
    close_ups = []
    for rank, difference in ranked.items():
        viewpoint = showing(shapes[difference.side], difference, usual, describer.radius)
        camera = Camera(shapes, viewpoint, SMALL_PIXELS)
        close_ups.append(camera.scene({rank: difference}, with_partners=True))

    # The panels follow the circle of the first difference, and look along that circle's axis.
    first = features[0].match if features else None
    circle, opening = first.heading if first else Heading(0, curve.circles[0].argmax)
    along = curve.circles[circle]
    plane = Viewpoint(np.array([*curve.axes[circle], np.cross(*curve.axes[circle])]))
    points = [plane.seen(shape.vertices)[:, :2] for shape in shapes]
    box = planar.disc_around(points)
    sense = planar.arrow_sense(describer, features)
    frames = {}
    angles = planar.slider_angles(a.per_circle[circle], b.per_circle[circle], along)
    for theta in {opening, *angles}:
        heading = Heading(circle, theta)
        seen = view(heading, first if theta == opening else None)
        frames[theta] = planar.frame(points, theta, along(theta), seen, box)
        frames[theta]["direction"] = vector(sense * describer.up(heading))
    argmax = vector(sense * np.asarray(curve.argmax))

    page = render(
        "spatial_explain.html",
        names=[a.name, b.name],
        components=[a.essentials, b.essentials],
        curve=curve,
        argmax=argmax,
        metric=comparison.metric,
        remark=" ".join(remarks),
        features=features,
        overview=Camera(shapes, usual, PIXELS).scene(ranked, with_partners=False),
        close_ups=close_ups,
        picture_reach=MARGIN * planar.SIZE,
        panels=[Camera(shapes, plane, SMALL_PIXELS, box).address(side) for side in (0, 1)],
        chart=planar.chart_of(along, opening, sense),
        extended=False,
        arrow=sense,
        frames=planar.in_slider_order(frames, opening, sense),
    )
    totals = totals_in_words(curve, argmax)
    return planar.Explanation(page, [*totals, *remarks, *planar.numbered(features)])
