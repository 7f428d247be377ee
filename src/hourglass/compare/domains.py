"""What a pair's curve is a function of: directions in the plane or in space, or time.

Engines sweep only planar vines. A `Domain` turns a pair into a sequence of such sweeps and combines
their results, so nothing else in this package needs to know which kind of pair it has.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Generic, TypeVar

import numpy as np

from hourglass.compare.comparison import Comparison
from hourglass.compare.quadrature import sphere_totals
from hourglass.curve import Curve, SphereCurve
from hourglass.engines.series import shared_steps
from hourglass.jit.compiled import Records
from hourglass.jit.interrupt import Flag
from hourglass.vines.sphere import SphereVines
from hourglass.vines.vines import Vines
from hourglass.vines.vineyard import Vineyard

# One side of a pair. Both sides are always of one kind.
Side = Vines | SphereVines | Vineyard
Kind = TypeVar("Kind", bound=Side)


class Domain(ABC, Generic[Kind]):
    has_bounds = False  # that spare a search most of its sweeps
    remedy = ""  # for an infinite distance

    @abstractmethod
    def curve(self, comparison: Comparison, a: Kind, b: Kind) -> Curve:
        """Run the pair's planar sweeps, and make one curve of them."""

    @abstractmethod
    def row(self, comparison: Comparison, a: Kind, others: Sequence[Kind], stop: Flag) -> Records:
        """Return a row of totals for a with each of the others: the integral, the maximum, more."""


class Circle(Domain[Vines]):
    """Two planar shapes are one sweep, once round."""

    has_bounds = True
    remedy = ". With extended=True it is always finite"

    def curve(self, comparison: Comparison, a: Vines, b: Vines) -> Curve:
        return comparison.engine.curve(a, b)

    def row(self, comparison: Comparison, a: Vines, others: Sequence[Vines], stop: Flag) -> Records:
        return comparison.engine.row(a, others, stop)


class Sphere(Domain[SphereVines]):
    """Two 3D shapes are that sweep on each great circle, and a quadrature of those."""

    def curve(self, comparison: Comparison, a: SphereVines, b: SphereVines) -> Curve:
        curves = list(map(comparison.engine.curve, a.per_circle, b.per_circle))
        by_circle = np.array([[(c.integral, c.maximum, c.argmax)] for c in curves])
        supports = [(a.support, b.support)]
        (totals,) = sphere_totals(by_circle, supports, comparison.integral_power).tolist()
        return SphereCurve(curves, a.circles.axes, a.circles.weights, totals)

    def row(
        self, comparison: Comparison, a: SphereVines, others: Sequence[SphereVines], stop: Flag
    ) -> Records:
        by_circle = [
            comparison.engine.row(vines, [b.per_circle[circle] for b in others], stop)
            for circle, vines in enumerate(a.per_circle)
        ]
        supports = [(a.support, b.support) for b in others]
        return sphere_totals(np.array(by_circle), supports, comparison.integral_power)


class Steps(Domain[Vineyard]):
    """Two vineyards are a sweep for each step that they share, laid end to end."""

    def curve(self, comparison: Comparison, a: Vineyard, b: Vineyard) -> Curve:
        return comparison.engine.series(shared_steps(a, b))

    def row(
        self, comparison: Comparison, a: Vineyard, others: Sequence[Vineyard], stop: Flag
    ) -> Records:
        curves = (self.curve(comparison, a, b) for b in others if not stop[0])
        return np.reshape([(c.integral, c.maximum, c.argmax) for c in curves], (-1, 3))


DOMAINS: dict[type, Domain[Any]] = {Vines: Circle(), SphereVines: Sphere(), Vineyard: Steps()}


def domain_of(side: Kind) -> Domain[Kind]:
    return next(domain for kind, domain in DOMAINS.items() if isinstance(side, kind))


def planar(side: Side) -> Vines:
    """Return a side that is known to be a planar shape, as every side of an aligned pair is."""
    assert isinstance(side, Vines)
    return side


def spatial(side: Side) -> SphereVines:
    assert isinstance(side, SphereVines)
    return side
