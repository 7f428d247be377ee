"""A distance as a function of direction or time, in closed-form pieces."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hourglass.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

# A direction or a time, and several of them.
Number: TypeAlias = float | np.floating[Any] | np.integer[Any]
Numbers: TypeAlias = Sequence[Number] | NDArray[np.floating[Any] | np.integer[Any]]
ONLY_ON_CIRCLES = "in 3D there is a curve for each great circle: take one of curve.circles"


class Curve(ABC):
    """A piecewise function. Call it with a number or an array.

    ``integral`` and ``maximum`` come from the closed forms of the pieces, and ``argmax`` is where
    the maximum is reached. ``integral_error`` is 0 but in 3D, where the integral is a quadrature.
    """

    integral_error = 0.0

    def __init__(
        self, columns: Mapping[str, Any], integral: float, maximum: float, argmax: float
    ) -> None:
        self._columns = columns
        self.integral = integral
        self.maximum = maximum
        self.argmax = argmax

    @overload
    def __call__(self, at: Number) -> float: ...
    @overload
    def __call__(self, at: ArrayLike) -> NDArray[np.float64]: ...
    def __call__(self, at: ArrayLike) -> float | NDArray[np.float64]:
        """Return the value at a direction or time `at`: a float, or an array for an array."""
        where = self._within_domain(np.asarray(at, dtype=np.float64))
        piece = np.searchsorted(self._columns["start"], where, side="right") - 1
        values = self._values(piece, where)
        return float(values) if values.ndim == 0 else values

    def to_frame(self) -> pd.DataFrame:
        """Return the curve's pieces.

        Returns
        -------
        pandas.DataFrame
            A row for each piece, from ``start`` to ``end``. These are equal where an arc is too
            short for a double. The distance there is ``cos``·cos θ + ``sin``·sin θ, or for
            vineyards the line from ``start_value`` to ``end_value``. For Wasserstein's order 2, it
            is the length of the vector of that and a second form, whose columns end in 2.

            A bottleneck curve also has what realises the distance: the points' ``family``, which is
            "none" where it is 0, and their vertices ``a_birth``, ``a_death``, ``b_birth`` and
            ``b_death``. A match with the diagonal leaves the other shape's at −1, and an essential
            class its death. Relative and hole points give their lower vertex as the birth.

            A curve of `kinetic` has the bottleneck ``edge`` and its ``plan`` instead.

        Examples
        --------
        >>> curve = hg.bottleneck_curve(hg.Shape([(0, 0)], []), hg.Shape([(3, 0)], []))
        >>> curve.to_frame()["cos"].tolist()
        [3.0, -3.0, 3.0]
        """
        import pandas as pd

        return pd.DataFrame(self._columns)

    def __repr__(self) -> str:
        return (
            f"<Curve of {len(self._columns['start'])} pieces: "
            f"integral {self.integral:.6g}, maximum {self.maximum:.6g} at {self.argmax:.6g}>"
        )

    def _samples(self, most: int | None = None) -> NDArray[np.float64]:
        """Return places to draw it at: the breakpoints, or about `most`, and enough between."""
        starts = self._columns["start"]
        starts = starts[:: len(starts) // most + 1] if most else starts
        return np.union1d(starts, np.linspace(starts[0], self._columns["end"][-1], 721))

    def _repr_svg_(self) -> str | None:
        if math.isinf(self.maximum):
            return None
        at = self._samples(4000)
        values = self(at)
        low, high = min(values.min(), 0.0), max(self.maximum, 0.0)
        x, y = 500 * (at - at[0]) / np.ptp(at), 120 * (high - values) / (high - low or 1)
        line = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(x, y, strict=True))
        return (
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="-60 -24 580 166" width="580" '
            'font-family="sans-serif" font-size="12"><path d="M-60-24h580v166H-60z" fill="#fff"/>'
            f'<text y="-10">{repr(self)[1:-1]}</text><path d="M0 0V120H500" fill="none" '
            f'stroke="#999"/><polyline points="{line}" fill="none" stroke="#0072b2"/>'
            f'<g text-anchor="end"><text x="-6" y="6">{high:.3g}</text><text x="-6" y="120">'
            f'{low:.3g}</text><text x="500" y="136">{at[-1]:.3g}</text></g>'
            f'<text y="136">{at[0]:.3g}</text></svg>'
        )

    @abstractmethod
    def _within_domain(self, at: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the arguments as points of the domain, or raise."""

    @abstractmethod
    def _values(self, piece: NDArray[np.intp], at: NDArray[np.float64]) -> NDArray[np.float64]:
        """Evaluate the given pieces."""


class CircleCurve(Curve):
    """On each piece the value is ``cos``·cos θ + ``sin``·sin θ. The period is 2π."""

    def _within_domain(self, at: NDArray[np.float64]) -> NDArray[np.float64]:
        return at % math.tau

    def _values(self, piece: NDArray[np.intp], at: NDArray[np.float64]) -> NDArray[np.float64]:
        if math.isinf(self.maximum):
            return np.full(np.shape(at), np.inf)
        values = self._columns["cos"][piece] * np.cos(at) + self._columns["sin"][piece] * np.sin(at)
        return np.maximum(values, 0.0)


class IntervalCurve(Curve):
    """A curve over an interval of time, with both ends."""

    def _within_domain(self, at: NDArray[np.float64]) -> NDArray[np.float64]:
        start, end = self._columns["start"][0], self._columns["end"][-1]
        if not ((start <= at) & (at <= end)).all():
            raise InputError(f"the curve is defined for times from {start} to {end} only")
        return at


class LineCurve(IntervalCurve):
    """On each piece the value goes straight from ``start_value`` to ``end_value``."""

    def _values(self, piece: NDArray[np.intp], at: NDArray[np.float64]) -> NDArray[np.float64]:
        return self._line(piece, at, "")

    def _line(
        self, piece: NDArray[np.intp], at: NDArray[np.float64], suffix: str
    ) -> NDArray[np.float64]:
        if math.isinf(self.maximum):
            return np.full(np.shape(at), np.inf)
        start, end, first, last = (
            self._columns[column][piece]
            for column in ("start", "end", f"start_value{suffix}", f"end_value{suffix}")
        )
        return first + (last - first) * (at - start) / np.where(end > start, end - start, 1)


class NormCurve(CircleCurve):
    """On each piece the value is the length of a vector with one or two such forms as its parts."""

    def _values(self, piece: NDArray[np.intp], at: NDArray[np.float64]) -> NDArray[np.float64]:
        if math.isinf(self.maximum) or "cos2" not in self._columns:
            return super()._values(piece, at)
        first, second = (
            self._columns[f"cos{suffix}"][piece] * np.cos(at)
            + self._columns[f"sin{suffix}"][piece] * np.sin(at)
            for suffix in ("", "2")
        )
        return np.hypot(first, second)


class SeriesNormCurve(LineCurve):
    """On each piece the value is the length of a vector with one or two such lines as its parts."""

    def _values(self, piece: NDArray[np.intp], at: NDArray[np.float64]) -> NDArray[np.float64]:
        first = self._line(piece, at, "")
        second = self._line(piece, at, "2") if "end_value2" in self._columns else 0.0
        return np.hypot(first, second)


class SphereCurve(Curve):
    """The distance between two 3D shapes, on some great circles of directions.

    ``circles`` has an exact curve for each. Angle θ on circle k is the direction
    cos θ·``axes[k, 0]`` + sin θ·``axes[k, 1]``. The ``integral`` over the sphere is a quadrature
    with their ``weights``, and ``integral_error`` estimates its error. ``maximum`` is the largest
    value on the circles, so a lower bound for the sphere's, and ``argmax`` is its unit vector.
    """

    def __init__(
        self,
        circles: Sequence[Curve],
        axes: NDArray[np.float64],
        weights: NDArray[np.float64],
        totals: Sequence[float],
    ) -> None:
        integral, maximum, self.integral_error, *direction = totals
        counts = [len(curve._columns["start"]) for curve in circles]
        columns = {"circle": np.repeat(np.arange(len(circles)), counts)}
        for name in circles[0]._columns:
            columns[name] = np.concatenate([curve._columns[name] for curve in circles])
        super().__init__(columns, integral, maximum, cast(float, np.array(direction)))
        self.circles = list(circles)
        self.axes = axes
        self.weights = weights

    def __repr__(self) -> str:
        x, y, z = np.asarray(self.argmax)
        return (
            f"<Curve on {len(self.circles)} circles: integral {self.integral:.6g} ± "
            f"{self.integral_error:.2g} (a quadrature), maximum at least {self.maximum:.6g} "
            f"along ({x:.3f}, {y:.3f}, {z:.3f})>"
        )

    def _repr_svg_(self) -> str | None:
        return None

    def _samples(self, most: int | None = None) -> NDArray[np.float64]:
        raise InputError(ONLY_ON_CIRCLES)

    def _within_domain(self, at: NDArray[np.float64]) -> NDArray[np.float64]:
        raise InputError(ONLY_ON_CIRCLES)

    def _values(self, piece: NDArray[np.intp], at: NDArray[np.float64]) -> NDArray[np.float64]:
        raise InputError(ONLY_ON_CIRCLES)
