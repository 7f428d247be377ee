"""The two searches that can be proved, each as a Lipschitz problem.

Both rest on stability: if no vertex's height changes by more than ε, the bottleneck distance
between the diagrams before and after is at most ε.
"""

import math

import numpy as np

from hourglass.compare.comparison import Total
from hourglass.compare.lipschitz import Numbers, Problem
from hourglass.curve import Curve
from hourglass.engines.lazy.engine import LazyEngine
from hourglass.engines.lazy.turned_row import PosedPair, turned_totals
from hourglass.jit.interrupt import interruptible
from hourglass.shapes.complex import Complex
from hourglass.shapes.planar.hull import steiner_point_and_perimeter
from hourglass.shapes.pose import Pose
from hourglass.vines.circles import projected, unit_vectors
from hourglass.vines.sphere import Projector, SphereVines
from hourglass.vines.vines import Vines

# As a share of the two radii. Projecting, turning and the grid together move a height far less.
ROUNDING = 2.0**-43
# A circle through the pole is cut into this many arcs. It is a multiple of 4.
ARCS = 256
ENGINE = LazyEngine()


def turning_speed(vines: Vines, total: Total) -> float:
    """Bound how fast a total can change as this shape turns, for each radian.

    In the direction ω, no height changes faster than the largest |⟨v, ω⊥⟩| of a vertex v. Its
    integral over ω is the perimeter of the hull of all ±v, by Cauchy's formula.
    """
    if total is Total.MAXIMUM or not vines.radius:
        return vines.radius
    points = vines.shape.vertices / vines.radius
    _, perimeter = steiner_point_and_perimeter(np.concatenate([points, -points]))
    return perimeter * vines.radius


def over_rotations(a: Vines, b: Vines, total: Total, reflected: bool, known: float) -> Problem:
    """The function is minus the total, with one shape turned. Some pose has the total `known`."""
    # It makes no difference which is turned, and that costs by the piece.
    turned, other = sorted((a, b), key=lambda vines: len(vines.pieces))

    def values(angles: Numbers) -> Numbers:
        pairs = [PosedPair(turned, Pose(angle, reflected), other) for angle in angles.tolist()]
        size = len(pairs) * ENGINE.work(a, b)
        swept = interruptible(lambda stop: turned_totals(pairs, stop), size)
        return np.array([[-total.of(totals)] for totals in swept])

    return Problem(
        values,
        slopes=np.array([min(turning_speed(a, total), turning_speed(b, total))]),
        span=math.tau,
        reached=-known,
        cap=0.0,
        rounding=ROUNDING * (a.radius + b.radius) * (math.tau if total is Total.INTEGRAL else 1),
        batch=256,
        most_steps=1_000_000,
    )


def arc_maxima(curve: Curve) -> Numbers:
    """Return the largest value on each of the ARCS: at an end, a breakpoint or a piece's crest."""
    at_ends = curve(np.linspace(0, math.tau, ARCS + 1))
    maxima = np.maximum(at_ends[:-1], at_ends[1:])
    pieces = curve._columns
    angles = np.append(pieces["start"], np.arctan2(pieces["sin"], pieces["cos"]) % math.tau)
    np.maximum.at(maxima, (angles * ARCS / math.tau).astype(int) % ARCS, curve(angles))
    return maxima


def largest_move(a: Complex, b: Complex) -> float:
    """Bound the distance in every direction, if one shape is the other with its vertices moved."""
    if a.vertices.shape != b.vertices.shape or not np.array_equal(a.edges, b.edges):
        return math.inf
    return float(np.hypot.reduce(a.vertices - b.vertices, axis=1).max())


def over_the_sphere(a: SphereVines, b: SphereVines, pole: Numbers, known: float) -> Problem:
    """The functions are the maxima on the arcs of the great circle through the pole, by longitude.

    At θ from the pole, a height changes by at most |sin θ| times its vertex's distance from the
    polar axis, for each radian of longitude. So the circles crowd where the slopes are least, and
    the best pole is where the largest value is `known`. Moving both shapes alike changes no
    distance, so the axis may pass through any point.
    """
    first = np.cross(pole, np.eye(3)[np.abs(pole).argmin()])
    equator = unit_vectors(np.array([first, np.cross(pole, first)]))
    flat = [projected(side.shape.vertices, equator) for side in (a, b)]
    both = np.concatenate(flat)
    centre = both.min(axis=0) / 2 + both.max(axis=0) / 2
    reaches = sum(np.hypot(*(points - centre).T).max() for points in flat)
    sines = np.abs(np.sin(np.linspace(0, math.tau, ARCS + 1)))
    projectors = Projector(a.shape), Projector(b.shape)

    def on_meridian(longitude: float) -> Numbers:
        axes = np.array([pole, math.cos(longitude) * equator[0] + math.sin(longitude) * equator[1]])
        return arc_maxima(ENGINE.curve(*(projector.vines(axes) for projector in projectors)))

    return Problem(
        lambda longitudes: np.array([on_meridian(each) for each in longitudes.tolist()]),
        slopes=reaches * np.maximum(sines[:-1], sines[1:]),
        span=math.pi,
        reached=known,
        cap=largest_move(a.shape, b.shape) * (1 + ROUNDING),
        rounding=ROUNDING * (a.radius + b.radius),
        batch=1,
        most_steps=100_000,
    )
