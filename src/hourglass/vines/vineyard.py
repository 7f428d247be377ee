"""The diagrams of a graph whose vertex values move in straight lines between given times.

At the fraction s of a step, a value is (1 − s)·f₀ + s·f₁ = ⟨(f₀, f₁), (1 − s, s)⟩. A step is thus
the first quadrant of the transform of a shape with vertices (f₀, f₁).
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hourglass.curve import Number, Numbers
from hourglass.errors import InputError
from hourglass.geometry.grid import grid_exponent, to_grid
from hourglass.shapes.complex import LARGEST_COORDINATE, Complex, checked_indices, real_array
from hourglass.vines.pieces import Graph, sublevel_pieces
from hourglass.vines.transform import Transform, vines_in
from hourglass.vines.vines import Vines


class Vineyard:
    """0-dimensional diagrams over time. `vineyard` makes one; `diagram` reads it."""

    def __init__(self, edges: ArrayLike, values: ArrayLike, times: ArrayLike, name: str) -> None:
        self.name = str(name)
        self._values = real_array(values, "values")
        self._times = real_array(times, "times")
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
        self._steps = [Transform(self._between(*pair)) for pair in pairwise(self._values)]
        self._essentials = vines_in(self._steps[0]).essentials

    @overload
    def diagram(self, time: Number) -> NDArray[np.float64]: ...
    @overload
    def diagram(self, time: Numbers) -> list[NDArray[np.float64]]: ...
    def diagram(self, time: Number | Numbers) -> NDArray[np.float64] | list[NDArray[np.float64]]:
        """Return the diagram at one time.

        Parameters
        ----------
        time : float, or a list of them
            From the first time to the last.

        Returns
        -------
        (k, 2) array, or a list of them
            Births and deaths, sorted. Essential classes die at ``inf``.

        Examples
        --------
        >>> hg.vineyard([], [[0], [8]], times=[0, 1]).diagram(0.25).tolist()
        [[2.0, inf]]
        """
        if np.asarray(time).ndim:
            return [self.diagram(each) for each in cast(Iterable[float], time)]
        time = cast(float, time)
        if not self._times[0] <= time <= self._times[-1]:
            raise InputError(
                f"time must lie between {self._times[0]} and {self._times[-1]}, not {time}"
            )
        step, share = self._locate(time)
        if share == 1:  # A step's arc leaves out its end.
            last = self._values[step + 1]
            return self._between(last, last).diagram_at(1.0, 0.0, None)
        return vines_in(self._steps[step]).diagram_at(1 - share, share, None)

    def _locate(self, time: float) -> tuple[int, float]:
        """Return the step that holds a time, and the share of it that has passed."""
        step = min(int(np.searchsorted(self._times, time, side="right")), len(self._steps)) - 1
        return step, float((time - self._times[step]) / (self._times[step + 1] - self._times[step]))

    def _between(self, first: NDArray[np.float64], last: NDArray[np.float64]) -> Vines:
        points = np.column_stack([first, last])
        exponent = grid_exponent(points)
        (pieces,) = sublevel_pieces([Graph(to_grid(points, exponent), self._edges)], quadrants=1)
        return Vines(Complex(points, [], self.name), pieces, exponent, quadrants=1)

    def _over(self, start: float, end: float) -> Vines:
        """Return the vines of a part of one step. Values at new times are rounded."""
        step, _ = self._locate(start)
        before, after = self._times[step : step + 2]
        first, last = self._values[step : step + 2]
        if (start, end) == (before, after):
            return vines_in(self._steps[step])
        shares = [(time - before) / (after - before) for time in (start, end)]
        return self._between(*(last if s == 1 else first + s * (last - first) for s in shares))

    def __repr__(self) -> str:
        return f"<Vineyard {self.name!r}: times {self._times[0]:g} to {self._times[-1]:g}>"


def vineyard(edges: ArrayLike, values: ArrayLike, times: ArrayLike, *, name: str = "") -> Vineyard:
    """Return the vineyard of a graph whose vertex values change with time.

    It goes where a transform goes. Two are compared over the times that they share, and their
    graphs and sample times may differ. Values at the other's times are rounded to doubles.

    Parameters
    ----------
    edges : (m, 2) array-like
        Indices of vertices, from 0.
    values : (t, n) array-like
        Vertex v has ``values[i, v]`` at ``times[i]``, and moves linearly in between.
    times : (t,) array-like
        Two or more, strictly increasing.
    name : str
        Stands for it in messages.

    Returns
    -------
    Vineyard

    Examples
    --------
    >>> ridge = hg.vineyard([(0, 1), (1, 2)], [[0, 0, 0], [0, 4, 0]], times=[0, 10])
    >>> ridge.diagram(5).tolist()
    [[0.0, 2.0], [0.0, inf]]
    """
    return Vineyard(edges, values, times, name)
