"""The diagrams of a graph whose vertex values move in straight lines between given times.

At the fraction s of a step, a value is (1 − s)·f₀ + s·f₁ = ⟨(f₀, f₁), (1 − s, s)⟩. A step is thus
the first quadrant of the transform of a shape with vertices (f₀, f₁).
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hourglass.errors import InputError
from hourglass.geometry.grid import grid_exponent, to_grid
from hourglass.shapes.shape import LARGEST_COORDINATE, checked_indices, real_array
from hourglass.vines.pieces import sublevel_pieces
from hourglass.vines.transform import Transform


class Vineyard:
    """0-dimensional diagrams over time. `vineyard` makes one; `diagram` reads it."""

    def __init__(self, edges: ArrayLike, values: ArrayLike, times: ArrayLike, name: str) -> None:
        self.name = str(name)
        self._values, self._times = real_array(values, "values"), real_array(times, "times")
        if (
            self._values.ndim != 2
            or not self._values.size
            or self._times.shape != self._values.shape[:1]
        ):
            raise InputError(
                "values must have a row for each time and a column for each vertex, but values is "
                f"{self._values.shape} and times is {self._times.shape}"
            )
        for what, numbers in (("values", self._values), ("times", self._times)):
            if not (usable := np.abs(numbers) <= LARGEST_COORDINATE).all():
                place = np.argwhere(~usable)[0]
                raise InputError(
                    f"{what}{place.tolist()} is {numbers[*place]}, not a finite number"
                )
        if len(self._times) < 2 or (np.diff(self._times) <= 0).any():
            raise InputError("times must be two or more numbers that strictly increase")
        self._edges = checked_indices(edges, self._values.shape[1], "edge", 2)
        self._steps = [self._between(*self._values[i : i + 2]) for i in range(len(self._times) - 1)]
        self._essentials = self._steps[0]._essentials

    def diagram(self, time: float) -> NDArray[np.float64]:
        """Return the (k, 2) births and deaths at a time, sorted. Essential ones die at ``inf``."""
        if not self._times[0] <= time <= self._times[-1]:
            raise InputError(
                f"time must lie between {self._times[0]} and {self._times[-1]}, not {time}"
            )
        step, share = self._locate(time)
        if share == 1:  # A step's arc leaves out its end.
            return self._between(*self._values[[step + 1] * 2])._diagram_at(1.0, 0.0, None)
        return self._steps[step]._diagram_at(1 - share, share, None)

    def _locate(self, time: float) -> tuple[int, float]:
        step = min(int(np.searchsorted(self._times, time, side="right")), len(self._steps)) - 1
        return step, float((time - self._times[step]) / (self._times[step + 1] - self._times[step]))

    def _between(self, first: NDArray[np.float64], last: NDArray[np.float64]) -> Transform:
        points = np.column_stack([first, last])
        exponent = grid_exponent(points)
        pieces = sublevel_pieces(to_grid(points, exponent), self._edges, quadrants=1)
        return Transform(self.name, pieces, exponent, quadrants=1)

    def _over(self, start: float, end: float) -> Transform:
        """Return the transform of a part of one step. Values at new times are rounded."""
        step, _ = self._locate(start)
        (before, after), (first, last) = self._times[step : step + 2], self._values[step : step + 2]
        if (start, end) == (before, after):
            return self._steps[step]
        shares = [(time - before) / (after - before) for time in (start, end)]
        return self._between(*(last if s == 1 else first + s * (last - first) for s in shares))

    def __repr__(self) -> str:
        return f"<Vineyard {self.name!r}: times {self._times[0]:g} to {self._times[-1]:g}>"


def vineyard(edges: ArrayLike, values: ArrayLike, times: ArrayLike, *, name: str = "") -> Vineyard:
    """Return the vineyard of a graph on which vertex v has ``values[i, v]`` at ``times[i]``.

    Values are interpolated linearly. A vineyard goes where a transform goes: two of them are
    compared over the times that they share, and their graphs and sample times may differ.
    """
    return Vineyard(edges, values, times, name)
