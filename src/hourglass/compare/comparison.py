"""How shapes are compared. The Snakefile imports this, so heavy modules load only on use."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING

from hourglass.compare.directions import Directions, directions_for
from hourglass.errors import InputError, check_choice, checked_flag
from hourglass.settings.circles import CIRCLES, check_circles
from hourglass.settings.types import Settings

if TYPE_CHECKING:
    from hourglass.engines.engine import Engine
    from hourglass.engines.totals import Totals

ENGINES = ("lazy", "heap", "hanger")
# Each with the order of its Wasserstein distance. The bottleneck has none.
METRICS = {"bottleneck": 0, "wasserstein-1": 1, "wasserstein-2": 2}
OBJECTIVES = ("integral", "max")
PRINCIPAL = "principal"
ANY = "any"
COMMON = "common"
POSE = ("angle", "reflected", "bound")


class Total(Enum):
    """A number that sums up a curve. The value is its name in `Totals` and in a pair's row."""

    INTEGRAL = "integral"
    MAXIMUM = "maximum"

    @property
    def objective(self) -> str:
        """Its name as an argument or a setting."""
        return "integral" if self is Total.INTEGRAL else "max"

    @property
    def other(self) -> Total:
        return Total.MAXIMUM if self is Total.INTEGRAL else Total.INTEGRAL

    def of(self, totals: Totals) -> float:
        return totals.integral if self is Total.INTEGRAL else totals.maximum


def total_for(objective: str) -> Total:
    if objective != "maximum":
        check_choice("objective", objective, OBJECTIVES)
    return Total.INTEGRAL if objective == "integral" else Total.MAXIMUM


def refuse_beside_exemplars(settings: Settings) -> None:
    reasons = {
        "reference": settings.reference and "the shapes are compared with that set alone",
        "nearest": settings.nearest.k and "a search is exact, and needs all shapes as candidates",
        "engine": settings.engine != "lazy" and "only the lazy engine suits a large set",
    }
    for other, reason in reasons.items():
        if reason:
            raise InputError(
                f"the settings 'exemplars' and {other!r} do not go together: {reason}."
            )


def refuse_flight_plans(settings: Settings) -> None:
    asked = {
        f"engine={settings.engine}": settings.engine != "lazy",
        "flight_plans.pairs=all": settings.flight_plans.pairs == "all",
    }
    for setting, is_asked in asked.items():
        if is_asked:
            raise InputError(
                f"{setting} needs planar shapes, since only those get tables of flight plans. "
                "Leave it out for 3D shapes."
            )


@dataclass(frozen=True)
class Comparison:
    """Checked once, when it is made. Whatever takes one can trust it."""

    engine_name: str = "lazy"
    extended: bool = False
    rotations: int | str = 1
    reflections: bool = False
    metric: str = "bottleneck"
    # Whether a pair's row seeks a pose for the maximum too, or gives it in the integral's pose.
    # Whatever asks for one total alone gets that total's own pose, and seeks no other.
    maximum_search: bool = True
    circles: int = CIRCLES  # as asked for. Planar shapes have one all the same.
    dimensions: int | None = None  # of the shapes, once those are known

    def __post_init__(self) -> None:
        check_choice("engine", self.engine_name, ENGINES)
        check_choice("metric", self.metric, METRICS)
        if self.is_wasserstein and self.uses_flight_plans:
            raise InputError(
                f"the engine {self.engine_name!r} cannot compute the metric {self.metric!r}."
            )
        for flag in ("extended", "reflections", "maximum_search"):
            object.__setattr__(self, flag, checked_flag(flag, getattr(self, flag)))
        if self.rotations == COMMON:
            raise InputError(
                "rotations='common' depends on the whole set of shapes. Put them through "
                "common_pose, and compare the results without rotations"
            )
        is_count = isinstance(self.rotations, Integral) and not isinstance(self.rotations, bool)
        if self.rotations not in (PRINCIPAL, ANY) and not (is_count and self.turns > 0):
            raise InputError(
                "rotations must be a positive whole number, 'principal' or 'any', "
                f"not {self.rotations!r}"
            )
        if self.is_aligned and self.uses_flight_plans:
            raise InputError("rotations and reflections need the lazy engine.")
        check_circles(self.circles)
        if self.dimensions:
            self.directions.check(self.extended, self.rotations, self.reflections)

    @classmethod
    def of(cls, settings: Settings, dimensions: int | None) -> Comparison:
        # For a common pose, the shapes are turned as they are read, and then compared as they lie.
        is_posed = settings.align.rotations == COMMON
        comparison = cls(
            settings.engine,
            settings.extended,
            rotations=1 if is_posed else settings.align.rotations,
            reflections=settings.align.reflections and not is_posed,
            metric=settings.metric,
            circles=settings.circles,
            dimensions=dimensions,
        )
        if dimensions and not comparison.directions.has_flight_plans:
            refuse_flight_plans(settings)
        if comparison.is_aligned:
            comparison = replace(comparison, maximum_search=settings.align.maximum_search)
        if settings.nearest.k and comparison.uses_flight_plans:
            raise InputError("the setting 'nearest' needs the lazy engine.")
        if settings.exemplars:
            refuse_beside_exemplars(settings)
        if comparison.is_wasserstein and settings.flight_plans.pairs == "all":
            raise InputError(
                f"flight_plans.pairs=all needs the bottleneck, not {comparison.metric!r}."
            )
        return comparison

    @classmethod
    def compiled(cls, settings: Settings, dimensions: int) -> Comparison:
        """The same comparison on the compiled engine, for work that is no result of a run."""
        return cls.of(replace(settings, engine="lazy"), dimensions)

    @property
    def is_wasserstein(self) -> bool:
        return self.metric != "bottleneck"

    @property
    def order(self) -> int:
        """The q of the q-Wasserstein distance, or 0 for the bottleneck."""
        return METRICS[self.metric]

    @property
    def integral_power(self) -> int:
        """The integral is this root of the integral of this power of the curve."""
        return self.order if self.is_wasserstein else 1

    @property
    def full_turn(self) -> float:
        """The integral of a curve that is 1 in every direction."""
        return self.directions.measure ** (1 / self.integral_power)

    @cached_property
    def directions(self) -> Directions:
        assert self.dimensions
        return directions_for(self.dimensions, self.circles)

    @property
    def is_aligned(self) -> bool:
        return self.rotations != 1 or self.reflections

    @property
    def turns(self) -> int:
        """The number of evenly spaced rotations. A principal axis has two ends.

        "any" has none, but costs about as much as this many.
        """
        named = {PRINCIPAL: 2, ANY: 32}
        return named[self.rotations] if isinstance(self.rotations, str) else int(self.rotations)

    @property
    def uses_flight_plans(self) -> bool:
        return self.engine_name != "lazy"

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of a pair's results. Each total has its own pose."""
        poses = [f"{total.value}_{part}" for total in Total for part in POSE if self.is_aligned]
        return (*self.directions.columns, *poses)

    @cached_property
    def engine(self) -> Engine:
        if self.is_wasserstein:
            from hourglass.engines.wasserstein.engine import WassersteinEngine

            return WassersteinEngine(self.order)
        if self.uses_flight_plans:
            from hourglass.engines.paper import PaperEngine

            return PaperEngine(self.engine_name)
        from hourglass.engines.lazy.engine import LazyEngine

        return LazyEngine()
