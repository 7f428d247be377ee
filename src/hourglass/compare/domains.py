"""What a pair's curve is a function of: directions in the plane or in space, or time.

Engines sweep only planar vines. A `Domain` turns a pair into a sequence of such sweeps and combines
their results, so nothing else in this package needs to know which kind of pair it has.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Generic, TypeVar

import numpy as np

from hourglass.compare.quadrature import sphere_totals
from hourglass.curve import Curve, SphereCurve
from hourglass.engines.engine import Engine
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
    # Whether a side is one planar shape, and so has poses, an extended transform, and lower bounds
    # that spare a search most of its sweeps.
    is_planar = False

    @abstractmethod
    def curve(self, engine: Engine, a: Kind, b: Kind) -> Curve:
        """Run the pair's planar sweeps, and make one curve of them."""

    @abstractmethod
    def row(self, engine: Engine, a: Kind, others: Sequence[Kind], stop: Flag) -> Records:
        """Return a row of totals for a with each of the others: the integral, the maximum, more."""

    @abstractmethod
    def essentials(self, side: Kind) -> int:
        """Return the number of classes that never die."""

    @abstractmethod
    def work(self, engine: Engine, a: Kind, b: Kind) -> int:
        """Return a pair's size for `interruptible`."""


class Circle(Domain[Vines]):
    """Two planar shapes are one sweep, once round."""

    is_planar = True

    def curve(self, engine: Engine, a: Vines, b: Vines) -> Curve:
        return engine.curve(a, b)

    def row(self, engine: Engine, a: Vines, others: Sequence[Vines], stop: Flag) -> Records:
        return engine.row(a, others, stop)

    def essentials(self, side: Vines) -> int:
        return side.essentials

    def work(self, engine: Engine, a: Vines, b: Vines) -> int:
        return engine.work(a, b)


class Sphere(Domain[SphereVines]):
    """Two 3D shapes are that sweep on each great circle, and a quadrature of those."""

    def curve(self, engine: Engine, a: SphereVines, b: SphereVines) -> Curve:
        curves = list(map(engine.curve, a.per_circle, b.per_circle))
        by_circle = np.array([[(c.integral, c.maximum, c.argmax)] for c in curves])
        supports = [(a.support, b.support)]
        (totals,) = sphere_totals(a.circles, by_circle, supports, engine.integral_power).tolist()
        return SphereCurve(curves, a.circles.axes, a.circles.weights, totals)

    def row(
        self, engine: Engine, a: SphereVines, others: Sequence[SphereVines], stop: Flag
    ) -> Records:
        by_circle = [
            engine.row(vines, [b.per_circle[circle] for b in others], stop)
            for circle, vines in enumerate(a.per_circle)
        ]
        supports = [(a.support, b.support) for b in others]
        return sphere_totals(a.circles, np.array(by_circle), supports, engine.integral_power)

    def essentials(self, side: SphereVines) -> int:
        return side.essentials

    def work(self, engine: Engine, a: SphereVines, b: SphereVines) -> int:
        return sum(map(engine.work, a.per_circle, b.per_circle))


class Steps(Domain[Vineyard]):
    """Two vineyards are a sweep for each step that they share, laid end to end."""

    def curve(self, engine: Engine, a: Vineyard, b: Vineyard) -> Curve:
        return engine.series(shared_steps(a, b))

    def row(self, engine: Engine, a: Vineyard, others: Sequence[Vineyard], stop: Flag) -> Records:
        curves = (self.curve(engine, a, b) for b in others if not stop[0])
        return np.reshape([(c.integral, c.maximum, c.argmax) for c in curves], (-1, 3))

    def essentials(self, side: Vineyard) -> int:
        return side._essentials

    def work(self, engine: Engine, a: Vineyard, b: Vineyard) -> int:
        """A curve sees to Ctrl-C by itself."""
        return 0


DOMAINS: dict[type, Domain[Any]] = {Vines: Circle(), SphereVines: Sphere(), Vineyard: Steps()}


def domain_of(side: Kind) -> Domain[Kind]:
    for kind, domain in DOMAINS.items():
        if isinstance(side, kind):
            return domain
    raise TypeError(f"no domain takes a {type(side).__name__}")


def planar(side: Side) -> Vines:
    """Return a side that is known to be a planar shape, as every side of an aligned pair is."""
    assert isinstance(side, Vines)
    return side
