"""What a pair's curve is a function of: the circle of directions, or time.

Engines sweep only planar vines. A `Domain` turns a pair into a sequence of such sweeps and combines
their results, so nothing else in this package needs to know which kind of pair it has.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, Generic, TypeVar

import numpy as np

from hourglass.curve import Curve
from hourglass.engines.engine import Engine
from hourglass.engines.series import Sweep, shared_steps
from hourglass.geometry.compiled import Records
from hourglass.geometry.interrupt import Flag
from hourglass.vines.vines import Vines
from hourglass.vines.vineyard import Vineyard

# One side of a pair. Both sides are always of one kind.
Side = Vines | Vineyard
Kind = TypeVar("Kind", bound=Side)


class Domain(ABC, Generic[Kind]):
    # Whether a side is one planar shape, and so has poses, an extended transform, and lower bounds
    # that spare a search most of its sweeps.
    is_planar: bool

    @abstractmethod
    def sweeps(self, a: Kind, b: Kind) -> Iterable[Sweep]:
        """Return the planar sweeps that make up the pair."""

    @abstractmethod
    def combined(self, engine: Engine, sweeps: Iterable[Sweep]) -> Curve:
        """Run the sweeps, and make one curve of them."""

    @abstractmethod
    def essentials(self, side: Kind) -> int:
        """Return the number of classes that never die."""

    def curve(self, engine: Engine, a: Kind, b: Kind) -> Curve:
        return self.combined(engine, self.sweeps(a, b))

    def row(self, engine: Engine, a: Kind, others: Sequence[Kind], stop: Flag) -> Records:
        """Return the `Totals` of a with each of the others, as (n, 3)."""
        curves = (self.curve(engine, a, b) for b in others if not stop[0])
        return np.reshape([(c.integral, c.maximum, c.argmax) for c in curves], (-1, 3))

    def work(self, engine: Engine, a: Kind, b: Kind) -> int:
        """Return a pair's size for `interruptible`. A curve sees to Ctrl-C by itself."""
        return 0


class Circle(Domain[Vines]):
    """Two planar shapes are one sweep, once round."""

    is_planar = True

    def sweeps(self, a: Vines, b: Vines) -> Iterable[Sweep]:
        return [Sweep(a, b, 0.0, math.tau)]

    def combined(self, engine: Engine, sweeps: Iterable[Sweep]) -> Curve:
        (only,) = sweeps
        return engine.curve(only.a, only.b)

    def essentials(self, side: Vines) -> int:
        return side.essentials

    def row(self, engine: Engine, a: Vines, others: Sequence[Vines], stop: Flag) -> Records:
        """One sweep's totals are the pair's, so no curve is written down."""
        return engine.row(a, others, stop)

    def work(self, engine: Engine, a: Vines, b: Vines) -> int:
        return engine.work(a, b)


class Steps(Domain[Vineyard]):
    """Two vineyards are a sweep for each step that they share, laid end to end."""

    is_planar = False

    def sweeps(self, a: Vineyard, b: Vineyard) -> Iterable[Sweep]:
        return shared_steps(a, b)

    def combined(self, engine: Engine, sweeps: Iterable[Sweep]) -> Curve:
        return engine.series(sweeps)

    def essentials(self, side: Vineyard) -> int:
        return side._essentials


DOMAINS: dict[type, Domain[Any]] = {Vines: Circle(), Vineyard: Steps()}


def domain_of(side: Kind) -> Domain[Kind]:
    for kind, domain in DOMAINS.items():
        if isinstance(side, kind):
            return domain
    raise TypeError(f"no domain takes a {type(side).__name__}")


def planar(side: Side) -> Vines:
    """Return a side that is known to be a planar shape, as every side of an aligned pair is."""
    assert isinstance(side, Vines)
    return side
