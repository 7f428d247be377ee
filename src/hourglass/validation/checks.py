"""Holding stored curves and totals against the referee's."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from hourglass.compare.aligning.evenly_spaced import Poses
from hourglass.compare.comparison import ANY, Comparison, Total
from hourglass.compare.directions import GreatCircles, PairRow
from hourglass.compare.distance import best_alignment
from hourglass.curve import Curve
from hourglass.errors import InputError
from hourglass.validation import referee
from hourglass.validation.referee import Direction
from hourglass.vines.vines import Vines

# Relative to the largest distance from the origin. The grid moves a vertex by up to 2⁻⁴⁹·⁵ of that,
# and gudhi's heights are rounded as well; this allows some eighty times as much.
TOLERANCE = 1e-13
SAMPLED_DIRECTIONS = 64


class Mismatch(InputError):
    def __init__(self, names: list[str], direction: Direction | None, what: str) -> None:
        subject = f"{'shape' if len(names) == 1 else 'pair'} {' and '.join(map(repr, names))}"
        where = ""
        recorded = None
        if direction is not None:
            plain = np.asarray(direction).tolist()
            where = f" at direction {plain!r}{'' if np.ndim(direction) else ' radians'}"
            recorded = plain if np.isfinite(direction).all() else None
        super().__init__(
            f"validation failed for the {subject}{where}: {what}. No result was written. "
            "Run again: no stored table is then used, and the same check is made anew. If it "
            "fails again, report it as a bug, with validation.json and the files of these shapes."
        )
        self.names = names
        self.record = {"shapes": names, "direction": recorded, "message": str(self)}
        self.verdict: dict[str, Any] | None = None


def allowance(*many: Vines) -> float:
    return TOLERANCE * max(vines.radius for vines in many)


def disagree(comparison: Comparison, a: Vines, b: Vines, ours: float, theirs: float) -> bool:
    """A Wasserstein distance's power is a sum, so each point brings an allowance."""
    if not comparison.is_wasserstein or gap(ours, theirs) in (0, math.inf):
        return gap(ours, theirs) > allowance(a, b)
    radius = max(a.radius, b.radius) or 1
    order = comparison.order
    points = sum(len(vines.points_at(1.0, 0.0)[1]) for vines in (a, b))
    return gap((ours / radius) ** order, (theirs / radius) ** order) > TOLERANCE * (8 + points)


def integral_of(curve: Curve, power: int) -> float:
    """From the angles, so apart from the engine's own sum over unit vectors."""
    if math.isinf(curve.maximum):
        return math.inf
    columns = curve._columns
    unit = curve.maximum or 1
    start, end = columns["start"], columns["end"]
    if power == 1:
        cos, sin = columns["cos"], columns["sin"]
        return math.fsum(cos * (np.sin(end) - np.sin(start)) - sin * (np.cos(end) - np.cos(start)))
    # The square is a constant and one wave of period π, so two values give its integral.
    middle = (start + end) / 2
    half = (end - start) / 2
    here, across = (
        sum(
            (columns[f"cos{k}"] * np.cos(at) / unit + columns[f"sin{k}"] * np.sin(at) / unit) ** 2
            for k in ("", "2")
        )
        for at in (middle, middle + math.pi / 2)
    )
    return unit * math.sqrt(
        math.fsum((here + across) * half + (here - across) * np.sin(2 * half) / 2)
    )


def gap(ours: float, theirs: float) -> float:
    """Return the difference, which is zero for equal infinities and infinite for a NaN."""
    difference = 0.0 if ours == theirs else abs(ours - theirs)
    return math.inf if math.isnan(difference) else float(difference)


def check_value(
    comparison: Comparison, a: Vines, b: Vines, direction: Direction, ours: float, source: str
) -> float:
    """Return the referee's distance in one direction, if ours agrees with it."""
    theirs = math.nan
    if np.isfinite(direction).all():
        theirs = referee.distance_at(a.shape, b.shape, direction, a.extended, comparison.order)
    if disagree(comparison, a, b, ours, theirs):
        raise Mismatch(
            [a.name, b.name], direction, f"{source} is {ours!r} but gudhi gives {theirs!r}"
        )
    return theirs


def check_curve(
    comparison: Comparison, a: Vines, b: Vines, stored: PairRow, directions: int, rng: Generator
) -> dict[str, Any]:
    """Compare the pair's curve with gudhi, and whichever totals are stored with both."""
    allowed = allowance(a, b)
    curve = comparison.engine.curve(a, b)
    breakpoints = rng.permutation(curve._columns["start"])[: directions // 2]
    others = rng.uniform(0, math.tau, directions - 1 - len(breakpoints))
    claims = [(float(t), curve(t), "our curve") for t in (curve.argmax, *breakpoints, *others)]
    if "argmax" in stored:
        claims.insert(0, (stored["argmax"], stored["maximum"], "the stored maximum"))
    samples: dict[float, float] = {}
    for theta, ours, source in claims:
        if theta not in samples or disagree(comparison, a, b, ours, samples[theta]):
            samples[theta] = check_value(comparison, a, b, theta, ours, source)

    checked = {"integral": integral_of(curve, comparison.integral_power), "maximum": curve.maximum}
    compare_totals(comparison, a, b, stored, checked, curve.argmax, "the checked curve's")

    worst = max(gap(ours, samples[theta]) for theta, ours, _ in claims)
    errors = {"error": worst, "sampled_integral": 0.0, "sampled_maximum": 0.0}
    if allowed < curve.maximum < math.inf:
        sampled = curve(np.arange(SAMPLED_DIRECTIONS) * math.tau / SAMPLED_DIRECTIONS)
        power = comparison.integral_power
        mean = np.mean((sampled / curve.maximum) ** power) ** (1 / power)
        errors["sampled_integral"] = abs(
            comparison.full_turn * mean * curve.maximum / curve.integral - 1
        )
        errors["sampled_maximum"] = abs(sampled.max() / curve.maximum - 1)
    return {**errors, "curve": curve, "samples": samples}


def compare_totals(
    comparison: Comparison,
    a: Vines,
    b: Vines,
    stored: PairRow,
    right: PairRow,
    direction: Direction,
    source: str,
) -> float:
    """Return the larger difference in the totals that are stored."""
    errors = [0.0]
    for total, room in (("integral", comparison.full_turn), ("maximum", 1)):
        if total in stored:
            errors.append(gap(stored[total], right[total]))
            if disagree(comparison, a, b, stored[total] / room, right[total] / room):
                what = f"the stored {total} is {stored[total]!r} but {source} is {right[total]!r}"
                raise Mismatch([a.name, b.name], direction, what)
    return max(errors)


def claims_of(row: PairRow, objective: str) -> list[tuple[float, bool, dict[str, float]]]:
    """Split a stored row into poses of a, each with the totals that it is said to give."""
    if "distance" in row:
        total = "integral" if objective == "integral" else "maximum"
        claimed = {key: row[key] for key in GreatCircles.columns if key in row} | {
            total: row["distance"]
        }
        return [(row.get("angle", 0.0), bool(row.get("reflected")), claimed)]
    if "integral_angle" not in row:
        return [(0.0, False, dict(row))]
    return [
        (
            row[f"{keys[0]}_angle"],
            bool(row[f"{keys[0]}_reflected"]),
            {key: row[key] for key in keys},
        )
        for keys in (("integral",), ("maximum", "argmax"))
    ]


def check_no_pose_is_better(comparison: Comparison, a: Vines, b: Vines, stored: PairRow) -> float:
    """Sweep every pose to the end, each from vines of its own.

    A search claims no best pose. It must only give the same again, and the share by which a ring
    of poses beats it is returned. Nor does a row's maximum that has no search of its own.
    """
    if "argmax" in stored and not comparison.maximum_search:
        return 0.0
    poses = Poses(a, comparison)
    curves = [
        comparison.engine.curve(a.posed(*poses.pose(n, b)), b) for n in range(len(poses.posed))
    ]
    least = {total: min(getattr(c, total) for c in curves) for total in ("integral", "maximum")}
    if comparison.rotations != ANY:
        compare_totals(
            comparison, a, b, stored, least, curves[0].argmax, "the least over all poses"
        )
        return 0.0
    (total,) = least.keys() & stored.keys()
    again = best_alignment(comparison, a, b, Total(total)).distance
    compare_totals(
        comparison, a, b, stored, {total: again}, curves[0].argmax, "that of a second search"
    )
    return 1 - least[total] / again if again > least[total] + math.tau * allowance(a, b) else 0.0
