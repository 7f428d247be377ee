"""Holding 3D shapes and pairs against the referee.

It gets the whole mesh and a direction in space, so it also checks each projection and its thinning.
"""

import math

import numpy as np
from numpy.random import Generator

from hourglass.compare.comparison import Comparison
from hourglass.compare.directions import ARGMAX, PairRow
from hourglass.compare.quadrature import sphere_totals
from hourglass.curve import Curve
from hourglass.validation import checks
from hourglass.validation.checks import Mismatch
from hourglass.validation.diagrams import angles_to_check, check_diagram
from hourglass.validation.referee import Direction
from hourglass.vines.circles import great_circles
from hourglass.vines.sphere import SphereVines
from hourglass.vines.support import support_of
from hourglass.vines.vines import Vines


def check_shape_in_space(vines: SphereVines, rng: Generator) -> float:
    """Compare a diagram on every circle, and return the largest error."""
    errors = []
    for circle, on_it in enumerate(vines.per_circle):
        theta = rng.choice(angles_to_check(on_it, rng))
        errors.append(check_diagram(on_it, theta, vines.circles.direction(circle, theta)))
    return max(errors)


class PairInSpace:
    """The check of one pair's stored totals. It takes the circles one by one, to spare memory.

    The referee is asked at the stored maximum, and at `directions` − 1 more on random circles.
    """

    def __init__(
        self, comparison: Comparison, stored: PairRow, directions: int, rng: Generator
    ) -> None:
        self.comparison = comparison
        self.stored = stored
        self.rng = rng
        self.circles = great_circles(comparison.directions.circles)
        self.asked_on = rng.integers(comparison.directions.circles, size=directions - 1).tolist()
        self.totals: list[tuple[float, float, float]] = []
        self.error = 0.0

    def check_circle(self, a: Vines, b: Vines) -> tuple[Curve, dict[float, float]]:
        """Sweep the next circle. Return its curve, and the referee's values by angle."""
        circle = len(self.totals)
        curve = self.comparison.engine.curve(a, b)
        integral = checks.integral_of(curve, self.comparison.integral_power)
        self.totals.append((integral, curve.maximum, curve.argmax))
        samples = {}
        for _ in range(self.asked_on.count(circle)):
            breakpoint_ = self.rng.choice(curve._columns["start"])
            theta = float(self.rng.choice([breakpoint_, self.rng.uniform(0, math.tau)]))
            direction = self.circles.direction(circle, theta)
            samples[theta] = self.ask(a, b, direction, curve(theta), "our curve")
        if len(self.totals) == self.comparison.directions.circles:
            self.check_totals(a, b)
        return curve, samples

    def ask(self, a: Vines, b: Vines, direction: Direction, ours: float, source: str) -> float:
        theirs = checks.check_value(self.comparison, a, b, direction, ours, source)
        self.error = max(self.error, checks.gap(ours, theirs))
        return theirs

    def check_totals(self, a: Vines, b: Vines) -> None:
        by_circle = np.array(self.totals)[:, None]
        supports = support_of(a.shape, len(by_circle)), support_of(b.shape, len(by_circle))
        (right,) = sphere_totals(by_circle, [supports], self.comparison.integral_power)
        integral, maximum, error, *argmax = right.tolist()
        direction = np.array(
            [self.stored[part] for part in ARGMAX] if ARGMAX[0] in self.stored else argmax
        )
        checked = {"integral": integral, "maximum": maximum}
        checks.compare_totals(
            self.comparison, a, b, self.stored, checked, direction, "the checked curves'"
        )
        self.ask(a, b, direction, maximum, "the maximum")
        # It is an estimate, of which a root magnifies the rounding. Only a gross fault counts.
        stored_error = self.stored.get("integral_error", error)
        if not abs(stored_error - error) <= 1e-6 * max(a.radius, b.radius):
            what = f"the stored integral_error is {stored_error!r} but the circles give {error!r}"
            raise Mismatch([a.name, b.name], None, what)
