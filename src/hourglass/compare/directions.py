"""The directions that are swept: one circle, or great circles. The Snakefile imports this."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hourglass.compare.phrases import PLANAR, SPATIAL
from hourglass.errors import InputError
from hourglass.settings.circles import check_in_3d

if TYPE_CHECKING:
    from hourglass.vines.circles import Numbers
    from hourglass.vines.support import Supports

PairRow = Mapping[str, float]  # a pair's results, by their columns
TOTALS = ("integral", "maximum", "argmax")
ARGMAX = ("argmax_x", "argmax_y", "argmax_z")


@dataclass(frozen=True)
class Quadrature:
    """The estimated errors of a run's integrals, as shares of them. None if there are none."""

    circles: int
    median_error: float | None
    worst_error: float | None


class OneCircle:
    circles = 1
    measure = math.tau  # the integral of 1
    columns = TOTALS  # of a pair's results
    search_columns = dict.fromkeys(TOTALS[:2], ())  # by total: what a search keeps beside it
    provable = ("integral", "maximum")
    has_bounds = True  # that spare a search most of its sweeps
    has_flight_plans = True
    feature_directions = 64
    phrases = PLANAR

    def check(self, extended: bool, rotations: int | str, reflections: bool) -> None:
        """Refuse what these directions do not allow, which here is nothing."""

    def combined(self, by_circle: Numbers, supports: Supports, power: int) -> Numbers:
        """From n pairs' results on each circle, (circles, n, k), to their rows."""
        return by_circle[0]

    def for_features(self) -> Numbers:
        """Return half of the sampled directions, as (n, 3). The others are their opposites."""
        from hourglass.vines.circles import half_circle

        return half_circle(self.feature_directions // 2)


class GreatCircles:
    """The integral is a quadrature, with an estimated error. The maximum is at a unit vector."""

    measure = 2 * math.tau
    columns = ("integral", "maximum", "integral_error", *ARGMAX)
    provable = ("maximum",)
    has_bounds = has_flight_plans = False
    feature_directions = 128
    phrases = SPATIAL

    def __init__(self, circles: int) -> None:
        self.circles = int(circles)
        self.search_columns = {"integral": ("integral_error",), "maximum": ARGMAX}

    def check(self, extended: bool, rotations: int | str, reflections: bool) -> None:
        check_in_3d(self.circles, extended)
        if rotations != 1 or reflections:
            asked = "reflections alone" if rotations == 1 else f"rotations={rotations}"
            raise InputError(
                f"{asked} would move 3D shapes only within a plane. Give them a common pose "
                "instead: --rotations common, with --reflections for mirror images, or common_pose."
            )

    def combined(self, by_circle: Numbers, supports: Supports, power: int) -> Numbers:
        from hourglass.compare.quadrature import sphere_totals

        return sphere_totals(by_circle, supports, power)

    def for_features(self) -> Numbers:
        from hourglass.vines.circles import golden_spiral

        return golden_spiral(self.feature_directions // 2)


Directions = OneCircle | GreatCircles


def directions_for(dimensions: int, circles: int) -> Directions:
    """Planar shapes have one circle, whatever the number."""
    return GreatCircles(circles) if dimensions == 3 else OneCircle()
