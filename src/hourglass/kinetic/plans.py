"""Flight plans: an edge's weight as a function of time."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import Any, Protocol, runtime_checkable

from hourglass.errors import InputError
from hourglass.kinetic.exact.arithmetic import Number, evaluate, ratio, trimmed
from hourglass.kinetic.exact.formula import Formula
from hourglass.kinetic.exact.moments import Moment, Time, as_moment
from hourglass.kinetic.exact.zeros import Zeros


@runtime_checkable
class FlightPlan(Protocol):
    """A continuous weight of your own: any object with these four methods.

    Use `Piecewise` for jumps. Once a structure holds one, it orders all its plans by their values
    in doubles.

    Examples
    --------
    >>> class Level:
    ...     def __init__(self, height): self.height = height
    ...     def __call__(self, t): return self.height
    ...     def crossings(self, other, start, end): return []  # Levels never cross each other.
    ...     def integral(self, start, end): return self.height * (end - start)
    ...     def argmax(self, start, end): return start
    >>> plans = {("a", "x"): Level(2), ("b", "y"): Level(3)}
    >>> hg.kinetic.bottleneck_curve(plans, 0, 10).integral
    30.0
    """

    def __call__(self, t: float) -> float:
        """Return the weight at time t."""

    def crossings(self, other: Any, start: float, end: float) -> Iterable[float]:
        """Return the times in the interval at which this meets another plan of the graph.

        Parameters
        ----------
        other : FlightPlan
            Never a `Piecewise`.
        start, end : float
            The interval.

        Returns
        -------
        iterable of float
            In any order. Approximate times and extra ones do no harm; a missing one may hide two
            events.

        Examples
        --------
        >>> hg.kinetic.Polynomial([0, 1]).crossings(hg.kinetic.Polynomial([3]), 0, 10)
        [3.0]
        """

    def integral(self, start: float, end: float) -> float:
        """Return the integral over the interval.

        Parameters
        ----------
        start, end : float
            The interval.

        Returns
        -------
        float

        Examples
        --------
        >>> hg.kinetic.Polynomial([0, 1]).integral(0, 4)
        8.0
        """

    def argmax(self, start: float, end: float) -> float:
        """Return a time in the closed interval at which the weight is largest.

        Parameters
        ----------
        start, end : float
            The interval.

        Returns
        -------
        float
            Any one, if there are several.

        Examples
        --------
        >>> hg.kinetic.Polynomial([0, 1]).argmax(0.0, 4.0)
        4.0
        """


class ExactPlan:
    """A flight plan with a formula. Its coefficients are taken exactly as given."""

    __slots__ = ("_formula",)

    def __init__(self, powers: Iterable[Number], cos: Number, sin: Number) -> None:
        ratios = [ratio(c) for c in (cos, sin, *powers)]
        denominator = math.lcm(*[d for _, d in ratios])
        whole = [n * (denominator // d) for n, d in ratios]
        self._formula = Formula(trimmed(whole[2:]), whole[0], whole[1], denominator)

    def __call__(self, t: Number) -> float:
        """Return the weight at time t, rounded to a double."""
        powers, cos, sin, denominator = self._formula
        polynomial = float(evaluate(powers, Fraction(*ratio(t))) / denominator) if powers else 0.0
        return polynomial + cos / denominator * math.cos(t) + sin / denominator * math.sin(t)

    def crossings(self, other: FlightPlan, start: float, end: float) -> Iterable[float]:
        """Return the times strictly inside the interval at which two plans change order.

        Parameters
        ----------
        other : FlightPlan
            A plan of your own is asked for its `crossings` instead. Not a `Piecewise`.
        start, end : float
            The interval.

        Returns
        -------
        iterable of float
            Found exactly, then rounded. Plans that only touch do not cross.

        Examples
        --------
        >>> hg.kinetic.Polynomial([0, 0, 1]).crossings(hg.kinetic.Polynomial([4]), -5, 5)
        [-2.0, 2.0]
        """
        if not isinstance(other, ExactPlan):
            return other.crossings(self, start, end)
        return sign_changes(self._formula.minus(other._formula), start, end)

    def integral(self, start: float, end: float) -> float:
        """Return the integral over the interval, from its closed form.

        Parameters
        ----------
        start, end : float
            The interval.

        Returns
        -------
        float

        Examples
        --------
        >>> hg.kinetic.Polynomial([0, 0, 1]).integral(0, 3)
        9.0
        """
        powers, cos, sin, denominator = self._formula
        primitive = [0, *(Fraction(c, k * denominator) for k, c in enumerate(powers, 1))]
        area = evaluate(primitive, Fraction(end)) - evaluate(primitive, Fraction(start))
        of_cos = math.sin(end) - math.sin(start)
        of_sin = math.cos(start) - math.cos(end)
        return float(area) + cos / denominator * of_cos + sin / denominator * of_sin

    def argmax(self, start: float, end: float) -> float:
        """Return a time in the closed interval at which the weight is largest.

        Parameters
        ----------
        start, end : float
            The interval.

        Returns
        -------
        float
            An end of the interval, or a turning point.

        Examples
        --------
        >>> hg.kinetic.Polynomial([0, 4, -1]).argmax(0, 5)
        2.0
        """
        turns = sign_changes(self._formula.slope(), start, end) if start < end else []
        return max([start, *turns, end], key=self)


def sign_changes(formula: Formula, start: float, end: float) -> list[float]:
    return [moment.near for moment in Zeros(as_moment(start), as_moment(end)).changes(formula)]


class Polynomial(ExactPlan):
    """The flight plan c₀ + c₁·t + c₂·t² + …. Call it with a time.

    Parameters
    ----------
    coefficients : iterable of int, float or Fraction
        c₀, c₁, c₂, …, taken exactly as given. Two make a line.

    Examples
    --------
    >>> hg.kinetic.Polynomial([1, 0, 2])(3)
    19.0
    """

    __slots__ = ("coefficients",)

    def __init__(self, coefficients: Iterable[Number]) -> None:
        self.coefficients = tuple(coefficients)
        super().__init__(self.coefficients, 0, 0)

    def __repr__(self) -> str:
        return f"Polynomial({list(self.coefficients)})"


class Sinusoid(ExactPlan):
    """The flight plan `cos`·cos t + `sin`·sin t + `constant`. Call it with a time.

    Parameters
    ----------
    cos, sin, constant : int, float or Fraction
        Taken exactly as given. Times are in radians, within ±10⁹.

    Examples
    --------
    >>> wave = hg.kinetic.Sinusoid(3, 4, constant=1)
    >>> wave(0), round(wave(wave.argmax(0, 6)), 12)
    (4.0, 6.0)
    """

    __slots__ = ("constant", "cos", "sin")

    def __init__(self, cos: Number, sin: Number, constant: Number = 0) -> None:
        self.cos = cos
        self.sin = sin
        self.constant = constant
        super().__init__([constant] if constant != 0 else [], cos, sin)

    def __repr__(self) -> str:
        return f"Sinusoid({self.cos}, {self.sin}, {self.constant})"


class Piecewise:
    """`plans[0]` before `breaks[0]`, `plans[1]` from then on, and so forth. It may jump.

    Parameters
    ----------
    breaks : iterable of int, float or Fraction
        Strictly increasing times.
    plans : iterable of FlightPlan or Piecewise
        One more than the breaks. Each reads the common time t, not the time since its break.

    Examples
    --------
    >>> line = hg.kinetic.Polynomial
    >>> plan = hg.kinetic.Piecewise([2], [line([5]), line([0, 1])])
    >>> plan(1), plan(2), plan(3)
    (5.0, 2.0, 3.0)
    """

    def __init__(self, breaks: Iterable[Time], plans: Iterable[Plan]) -> None:
        self._breaks = [as_moment(t) for t in breaks]
        self._plans = [checked_plan(plan) for plan in plans]
        if len(self._plans) != len(self._breaks) + 1:
            raise InputError(
                f"{len(self._breaks)} break(s) need {len(self._breaks) + 1} plans, "
                f"not {len(self._plans)}"
            )
        if not all(a < b for a, b in pairwise(self._breaks)):
            raise InputError(f"breaks must increase: {[t.near for t in self._breaks]}")

    def __call__(self, t: float) -> float:
        """Return the weight at time t; at a break, that of the later plan."""
        return piece_after(self, as_moment(t))[0](t)

    def __repr__(self) -> str:
        return f"Piecewise({[t.near for t in self._breaks]}, {self._plans})"


Plan = FlightPlan | Piecewise


def checked_plan(plan: object) -> Plan:
    if not isinstance(plan, ExactPlan | Piecewise) and not isinstance(plan, FlightPlan):
        raise TypeError(
            f"{plan!r} is not a flight plan: use Polynomial, Sinusoid or Piecewise, "
            "or give your class the four methods of FlightPlan"
        )
    return plan


def is_exact(plan: Plan) -> bool:
    if isinstance(plan, Piecewise):
        return all(map(is_exact, plan._plans))
    return isinstance(plan, ExactPlan)


def sooner(first: Moment | None, second: Moment | None) -> Moment | None:
    """None stands for never."""
    return second if first is None or (second is not None and second < first) else first


def piece_after(plan: Plan, now: Moment) -> tuple[FlightPlan, Moment | None]:
    """Return the continuous plan that holds just after now, and until when."""
    until = None
    while isinstance(plan, Piecewise):
        index = bisect_right(plan._breaks, now)
        until = sooner(until, plan._breaks[index] if index < len(plan._breaks) else None)
        plan = plan._plans[index]
    return plan, until
