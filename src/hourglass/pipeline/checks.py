"""Holding stored diagrams and curves against the referee's."""

import math
from typing import Any

import numpy as np

from hourglass.compare.pair import lazy_curve
from hourglass.compare.rows import Totals
from hourglass.errors import InputError
from hourglass.pipeline import referee
from hourglass.shapes.shape import Shape
from hourglass.vines.transform import Transform

# Relative to the largest distance from the origin. The grid moves a vertex by up to 2⁻⁴⁹·⁵ of that,
# and gudhi's heights are rounded as well; this allows some eighty times as much.
TOLERANCE = 1e-13
SAMPLED_DIRECTIONS = 64


class Mismatch(InputError):
    def __init__(self, names: list[str], theta: float, what: str) -> None:
        subject = "shape" if len(names) == 1 else "pair"
        super().__init__(
            f"validation failed for the {subject} {' and '.join(map(repr, names))} at direction "
            f"{theta!r} radians: {what}. No matrix was written."
        )
        direction = theta if math.isfinite(theta) else None
        self.record = {"shapes": names, "direction": direction, "message": str(self)}


def allowance(*shapes: Shape) -> float:
    return TOLERANCE * max(float(np.hypot(*shape.vertices.T).max()) for shape in shapes)


def gap(ours: float, theirs: float) -> float:
    """Return the difference, which is zero for equal infinities and infinite for a NaN."""
    difference = 0.0 if ours == theirs else abs(ours - theirs)
    return math.inf if math.isnan(difference) else float(difference)


def diagram_gap(ours: referee.Diagram, theirs: referee.Diagram, allowed: float) -> float:
    """Return the bottleneck distance, or an upper bound on it that is already within `allowed`.

    Matching the points in sorted order nearly always shows that, far sooner than Hera.
    """
    bound, kept = 0.0, []
    for points in (ours, theirs):
        halves = np.abs(points[:, 1] - points[:, 0]) / 2
        bound = max(bound, halves[halves <= allowed].max(initial=0.0))
        points = points[halves > allowed]
        kept.append(points[np.lexsort((points[:, 0], points[:, 0] + math.pi * points[:, 1]))])
    if len(kept[0]) == len(kept[1]):
        differ = kept[0] != kept[1]
        bound = max(np.abs(kept[0][differ] - kept[1][differ]).max(initial=0.0), bound)
        if bound <= allowed:
            return float(bound)
    return referee.bottleneck(ours, theirs)


def check_shape(shape: Shape, transform: Transform, rng: np.random.Generator) -> float:
    """Compare diagrams at a random direction and at one where a piece starts. Return the error."""
    piece = transform._pieces[rng.integers(len(transform._pieces))]
    allowed, worst = allowance(shape), 0.0
    for theta in (rng.uniform(0, math.tau), math.atan2(piece.start_y, piece.start_x) % math.tau):
        error = diagram_gap(transform.diagram(theta), referee.diagram(shape, theta), allowed)
        if not error <= allowed:
            raise Mismatch([shape.name], theta, f"its diagram is {error!r} away from gudhi's")
        worst = max(worst, error)
    return worst


def check_pair(
    shapes: tuple[Shape, Shape],
    transforms: tuple[Transform, Transform],
    stored: Totals,
    directions: int,
    rng: np.random.Generator,
) -> dict[str, Any]:
    """Compare the pair's curve with gudhi, and its stored totals with both. Return the errors."""
    names, allowed = [shape.name for shape in shapes], allowance(*shapes)
    curve = lazy_curve(*transforms)
    start, end, cos, sin = (curve._columns[key] for key in ("start", "end", "cos", "sin"))
    breakpoints = rng.permutation(start)[: directions // 2]
    others = rng.uniform(0, math.tau, directions - 1 - len(breakpoints))
    claims = [(stored.argmax, stored.maximum, "the stored maximum")]
    claims += [(float(t), curve(t), "our curve") for t in (curve.argmax, *breakpoints, *others)]
    if claims[0][:2] == claims[1][:2]:
        del claims[1]
    worst, samples = 0.0, []
    for theta, ours, source in claims:
        theirs = math.nan
        if math.isfinite(theta):
            theirs = referee.bottleneck(*(referee.diagram(shape, theta) for shape in shapes))
        if gap(ours, theirs) > allowed:
            raise Mismatch(names, theta, f"{source} is {ours!r} but gudhi gives {theirs!r}")
        worst = max(worst, gap(ours, theirs))
        samples.append((theta, theirs))

    integral = math.inf
    if math.isfinite(curve.maximum):
        # From the angles, so apart from the engine's own sum over unit vectors.
        integral = math.fsum(
            cos * (np.sin(end) - np.sin(start)) - sin * (np.cos(end) - np.cos(start))
        )
    for total, ours, theirs, room in [
        ("integral", stored.integral, integral, math.tau * allowed),
        ("maximum", stored.maximum, curve.maximum, allowed),
    ]:
        if gap(ours, theirs) > room:
            what = f"the stored {total} is {ours!r} but the checked curve's is {theirs!r}"
            raise Mismatch(names, curve.argmax, what)

    found = {"error": worst, "samples": samples, "sampled_integral": 0.0, "sampled_maximum": 0.0}
    if allowed < curve.maximum < math.inf:
        sampled = curve(np.arange(SAMPLED_DIRECTIONS) * math.tau / SAMPLED_DIRECTIONS)
        found["sampled_integral"] = abs(math.tau * sampled.mean() / curve.integral - 1)
        found["sampled_maximum"] = abs(sampled.max() / curve.maximum - 1)
    return found


def check_agreement(shapes: tuple[Shape, Shape], lazy: Totals, full: Totals) -> float:
    """Compare two engines' totals, and return the larger difference."""
    errors = gap(lazy.integral, full.integral), gap(lazy.maximum, full.maximum)
    if errors[0] > math.tau * allowance(*shapes) or errors[1] > allowance(*shapes):
        what = f"the lazy engine's integral and maximum are {lazy[:2]} but the heap's {full[:2]}"
        raise Mismatch([shape.name for shape in shapes], lazy.argmax, what)
    return max(errors)
